import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SETTINGS, withValues } from '../../core/model/settings/setting-values.ts';
import { describeFix, inWindowWords, whatIsNew } from '../../core/model/settings/setting-words.ts';
import { toProblem } from '../../core/model/util/errors.ts';
import { inputsOf } from '../../testing/designs.ts';
import { loadLibrary } from './libraries.ts';
import { ROOT } from './paths.ts';
import { WORK } from './work.ts';

const FLAG = /(?<![\w-])--[a-z]/;
const MAC = ['f.c', 'short f(short a, short b, short c) { return a * b + b * c + a; }'];
const WIRE = ['f.c', 'int f(int a) { return a; }'];
const TWO = ['f.c', 'int f(int a) { return a + 1; } int g(int a) { return a + 2; }'];
const OPAQUE = ['f.dot', 'digraph { a [label=frob]; b [label=add]; a -> b; }'];
const entity = (initial) => [
  'e.vhd',
  `entity e is generic (n : integer${initial}); port (a : in integer; y : out integer); end;
   architecture r of e is begin process (a) begin y <= a + n; end process; end;`,
];

function inputsWith(source, change) {
  const inputs = inputsOf(...source, 'osu018', { effort: 0 });
  return { ...inputs, settings: withValues(inputs.settings, change) };
}

test.each([
  [MAC, { steps: 1, units: { mul: 1 } }, [/^Set Steps to \d$/]],
  [MAC, { clockNs: 0.1 }, [/^Set Clock to [\d.]+ ns$/]],
  [MAC, { maxAreaUm2: 10, clockNs: 0.1 }, [/^Set (Clock|Area) to .* and (Clock|Area) to /]],
  [MAC, { ii: 1, units: { mul: 1 } }, [/^Set Interval to 2$/]],
  [MAC, { periodNs: 0.1 }, [/^Set Sample period to [\d.]+ ns$/]],
  [MAC, { maxTempC: 1 }, [/^Set Limit to [\d.]+ °C$/]],
  [MAC, { units: { mul: 0, add: 1 } }, [/^Set Units to mul=1, add=1$/]],
  [MAC, { units: { mul: 1, frob: 1 } }, [/^Set Units to mul=1$/]],
  [MAC, { buses: 1 }, [/^Set Buses to 2$/]],
  [WIRE, { buses: 2 }, [/^Clear Buses$/]],
  [MAC, { buses: 2, phases: 2, selfLoops: 9 }, [/^Clear Self-loops$/, /^Clear Phases/]],
  [MAC, { buses: 2, acrossBranches: true }, [/^Turn off “Schedule across/, /^Clear Buses$/]],
  [MAC, { samples: 2 }, [/^Set Interval to 2$/, /^Clear Samples$/]],
  [MAC, { lockstep: true }, [/^Turn off “Processes in lockstep/]],
  [MAC, { supplyV: 'auto' }, [/^Clear Supply$/]],
  [MAC, { supplyV: 0.1 }, [/^Set Supply to [\d.]+ V$/]],
  [MAC, { modules: [] }, [/^Clear Modules$/]],
  [TWO, {}, [/^Set Top to f$/, /^Set Top to g$/]],
  [MAC, { top: 'g' }, [/^Set Top to f$/]],
  [entity(''), {}, [/^Set Macros or generics to n=8$/]],
  [entity(' := 3'), { defines: { m: 1 } }, [/^Clear Macros or generics$/]],
  [OPAQUE, {}, [/^Use the library classic$/]],
])('refusal %# names no flag, and each of its fixes works', async (source, change, buttons) => {
  const inputs = inputsWith(source, change);
  const { message, fixes = [] } = await WORK.synthesise(inputs).catch(toProblem);
  expect(inWindowWords(message)).not.toMatch(FLAG);
  expect(fixes.map(describeFix), message).toEqual(buttons.map((one) => expect.stringMatching(one)));
  for (const fix of JSON.parse(JSON.stringify(fixes)))
    await expect(
      WORK.synthesise(
        fix.library
          ? { ...inputs, library: loadLibrary(fix.library) }
          : { ...inputs, settings: withValues(inputs.settings, fix.settings) },
      ),
    ).resolves.toHaveProperty('design');
});

test('a fix that would change nothing is not offered', () => {
  const { settings } = inputsWith(MAC, { buses: 2 });
  expect(whatIsNew({ settings: { ii: null } }, settings)).toEqual([]);
  expect(whatIsNew({ settings: { ii: null, buses: null } }, settings)).toEqual([
    { settings: { buses: null } },
  ]);
});

test("fields stand in for flags, but not in the user's own text", () => {
  expect(inWindowWords('no; --units add=1,mul=2 --clock 9.5 works')).toBe(
    'no; it works with “Units” at add=1, mul=2 and “Clock” at 9.5 ns',
  );
  expect(inWindowWords("'a --steps b' is wrong; leave out --buses")).toBe(
    "'a --steps b' is wrong; clear “Buses”",
  );
});

test('the window has words for every flag that a message can name', () => {
  // Only the command line prints a report as text, or reads a sweep's folder.
  const exclude = (path) => /\.test\.ts$|report-text\.ts$|journal\.ts$/.test(path);
  const flags = globSync(['core/**/*.ts', 'main/service/*.ts'], { cwd: ROOT })
    .filter((path) => !exclude(path))
    .flatMap((path) => readFileSync(join(ROOT, path), 'utf8').split('\n'))
    .filter((line) => /['`]/.test(line) && !/^\s*(\/\/|\/?\*)/.test(line))
    .flatMap((line) => line.match(/(?<=[ '`(])--[a-z][a-z-]+/g) ?? []);
  expect(flags).toEqual(expect.arrayContaining([SETTINGS.steps.flag, '--whitespace']));
  expect(flags.filter((flag) => FLAG.test(inWindowWords(flag)))).toEqual([]);
});
