import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../core/model/util/collections.ts';
import { PLANFORM } from '../testing/hosts.ts';
import { REPORT_MEMORY, inScratch, megabytesIn, table } from './support.ts';

const CAPS = { heapMb: 1024, seconds: 30 };
const DEEP = 100_000;

const lines = (count: number, line: (index: number) => string): string =>
  range(count).map(line).join('\n');
const nested = (open: string, inner: string, close: string): string =>
  open.repeat(DEEP) + inner + close.repeat(DEEP);
const c = (body: string, before = ''): string => `${before}\nint top(int a) { ${body} }`;
const vhdl = (body: string, declared = ''): string =>
  `entity top is port (a : in integer; y : out integer); end;
architecture b of top is begin process (a) variable v : integer; ${declared} begin v := a; ${body} y <= v; end process; end;`;
const doubling = (line: (level: number) => string): string => lines(40, (level) => line(level + 1));

const FLP = 'core 0.002 0.004 0 0';
const SYNTH = ['synth', '--top', 'top'];

/** What is too much, the file that has it, and the command that is given that file. */
const EXCESSES: readonly (readonly [
  what: string,
  name: string,
  text: () => string,
  command?: string[],
])[] = [
  ['File size', 'a.c', () => ' '.repeat(20 * 2 ** 20)],
  ['Brackets in C', 'a.c', () => c(`return ${nested('(', 'a', ')')};`)],
  ['Blocks in C', 'a.c', () => c(nested('if (a) {', 'return 1;', '}'))],
  ['Brackets in #if', 'a.c', () => c('return a;', `#if ${nested('(', '1', ')')}\n#endif`)],
  ['A sum in C', 'a.c', () => c(`return a${' + a'.repeat(DEEP)};`)],
  ['A ladder in VHDL', 'a.vhd', () => vhdl(`v := ${'1 when a = 1 else '.repeat(DEEP)} 0;`)],
  ['Brackets in VHDL', 'a.vhd', () => vhdl(`v := ${nested('(', 'a', ')')};`)],
  [
    'Subgraphs in DOT',
    'a.dot',
    () => `digraph top ${nested('{', 'a [label=add]', '}')}`,
    ['synth'],
  ],
  ['Brackets in JSON', 'a.json', () => nested('[', '', ']'), ['synth', 'a.json', '--library']],
  ['Groups in Liberty', 'a.lib', () => nested('library (a) {', '', '}'), ['library', 'a.lib']],
  [
    'Macro expansion',
    'a.c',
    () =>
      c('return M40;', `#define M0 a\n${doubling((n) => `#define M${n} M${n - 1} + M${n - 1}`)}`),
  ],
  [
    'Empty macros',
    'a.c',
    () => c('M40 return a;', `#define M0\n${doubling((n) => `#define M${n} M${n - 1} M${n - 1}`)}`),
  ],
  ['Includes', 'a.c', () => '#include "a.c"\n#include "a.c"'],
  [
    'Calls',
    'a.c',
    () =>
      c(
        'return f40(a);',
        `int f0(int a) { return a; }\n${doubling((n) => `int f${n}(int a) { return f${n - 1}(f${n - 1}(a)); }`)}`,
      ),
  ],
  [
    'Unrolling',
    'a.c',
    () => c('\n#pragma unroll\nfor (int i = 0; i < 2000000000; i++) a ^= a >> 1; return a;'),
  ],
  [
    'Nested unrolling',
    'a.c',
    () =>
      c(
        `${lines(3, (n) => `\n#pragma unroll\nfor (int i${n} = 0; i${n} < 60000; i${n}++)`)}; return a;`,
      ),
  ],
  ['Operations in C', 'a.c', () => c(`${lines(60_000, () => 'a = a * a;')} return a;`)],
  [
    'Operations in DOT',
    'a.dot',
    () => `digraph { ${lines(60_000, (n) => `n${n} [label=add]`)} }`,
    ['synth'],
  ],
  [
    'Edges in DOT',
    'a.dot',
    () =>
      `digraph { node [label=add]; ${['a', 'b'].map((side) => `{ ${lines(20_000, (n) => side + n)} }`).join(' -> ')} }`,
    ['synth'],
  ],
  ['An array', 'a.c', () => c('int t[100000][100000]; return t[a][a];')],
  ['A vector', 'a.vhd', () => vhdl('', 'variable w : bit_vector(2000000000 downto 0);')],
  ['A power', 'a.vhd', () => vhdl('v := v + 3 ** 2000000000;')],
  [
    'A grid',
    'a.flp',
    () => FLP,
    ['thermal', '-p', 'a.p', '-grid_rows', '65536', '-grid_cols', '65536', '-f'],
  ],
  [
    'Blocks to place',
    'a.blocks',
    () => lines(50_000, (n) => `b${n} softrectangular 9 1 2`),
    ['floorplan'],
  ],
];

/** Each is to be refused as bad input, within the caps. */
export function benchLimits(): void {
  const row = table('Too much', 'Exit status', 'Seconds', 'Memory (MB)', 'Message');
  for (const [what, name, text, command = SYNTH] of EXCESSES)
    inScratch((cwd) => {
      writeFileSync(join(cwd, name), text());
      writeFileSync(join(cwd, 'a.p'), 'core 1');
      const start = performance.now();
      const { status, signal, stdout, stderr } = spawnSync(
        process.execPath,
        [
          `--max-old-space-size=${CAPS.heapMb}`,
          '--import',
          REPORT_MEMORY,
          PLANFORM,
          ...command,
          name,
        ],
        { cwd, encoding: 'utf8', timeout: 1000 * CAPS.seconds, killSignal: 'SIGKILL' },
      );
      if (status !== 2) process.exitCode = 1;
      row(
        what,
        status ?? String(signal),
        ((performance.now() - start) / 1000).toFixed(1),
        megabytesIn(stdout),
        stderr.split('\n')[0].slice(0, 120),
      );
    });
}
