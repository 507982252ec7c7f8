// gcc's word on what a C function means.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Behaviour, type Source, portMemories } from '../../core/model/behaviour/behaviour.ts';
import type { Reading } from '../../core/model/settings/settings.ts';
import { type IntType, wrap } from '../../core/model/util/integers.ts';
import type { Word } from '../../core/verify/simulation/memories.ts';
import { DRIVER, RUN_LIMIT_S, STIMULUS_FILE, callerOf } from './c-harness.ts';
import { interfaceOf, prototypeIn } from './c-interface.ts';
import { SOURCE_FILE, cFilesOf } from './c-sources.ts';
import {
  CannotJudge,
  type Execution,
  type Judge,
  type Observation,
  type RunInputs,
} from './judge.ts';
import { type Finished, runTool, takeResults, writeFiles } from './tools.ts';

/** The C that the manual describes, whichever gcc and processor this is. */
const DIALECT = `-std=gnu17 -fwrapv -fsigned-char -fno-builtin -fgnu89-inline -I.
  -Wno-implicit -Wno-int-conversion -Wno-incompatible-pointer-types
  -fno-diagnostics-show-caret -ftrack-macro-expansion=0
  -D__SYNTHESIS__ -D__PLANFORM__ -Dmain=planform_main_ -Dexit=planform_exit_`.split(/\s+/);
/** Planform knows these even in a source that does not include them. */
const BUILT_IN_HEADERS = ['stdint.h', 'stddef.h', 'stdbool.h', 'limits.h', 'assert.h'];
const SANITISE = '-fsanitize=shift-exponent,integer-divide-by-zero,bounds,builtin';
const ADDRESS_SANITISER = '-fsanitize=address';
const OUTSIDE = /AddressSanitizer: [\w-]*(overflow|underflow|use-after)/;
const UNSET = 'the result depends on a variable that is never set, which C leaves undefined';

export interface GccOptions extends Pick<Reading, 'defines'> {
  /** By memory port: how many words it gets. */
  readonly lengths: readonly number[];
  readonly flags?: readonly string[];
}

export function gccVersion(folder: string): string {
  const { printed } = runTool(folder, 'gcc', ['--version']);
  if (/clang/i.test(printed)) throw new CannotJudge('gcc is not installed; this one is clang');
  return /\) (\d[\d.]*)/.exec(printed)?.[1] ?? '';
}

export class GccJudge implements Judge {
  private readonly folder: string;
  private readonly behaviour: Behaviour;
  private readonly flags: string[];
  /** What gcc warned of that leaves results undefined. */
  private readonly warning: string | undefined;
  /** By execution: the same runs in builds that expose undefined behaviour. */
  private readonly repeats = new WeakMap<Execution, Execution[]>();

  constructor(folder: string, source: Source, behaviour: Behaviour, options: GccOptions) {
    const { defines = {}, lengths, flags = [] } = options;
    this.folder = folder;
    this.behaviour = behaviour;
    this.flags = [
      ...DIALECT,
      ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
      ...flags,
    ];
    writeFiles(folder, { ...cFilesOf(source), 'driver.c': DRIVER });
    const list = (): Finished =>
      this.gcc('-fsyntax-only', '-aux-info', 'listing.txt', '-xc', SOURCE_FILE);
    const asWritten = list();
    if (!asWritten.ok) {
      for (const header of BUILT_IN_HEADERS) this.flags.push('-include', header);
      if (!list().ok) throw refusal(asWritten);
    }
    const prototype = prototypeIn(
      readFileSync(join(folder, 'listing.txt'), 'utf8'),
      behaviour.name === 'main' ? 'planform_main_' : behaviour.name,
    );
    const top = interfaceOf(prototype, behaviour, (text) => {
      writeFiles(folder, { 'probe.c': text });
      return this.gcc('-w', '-fsyntax-only', 'probe.c').printed;
    });
    writeFiles(folder, { 'caller.c': callerOf(top, lengths, behaviour.interval !== undefined) });
    const built = this.build('judge', [SANITISE, '-Wsequence-point', '-Wreturn-type'], []);
    if (!built.ok) throw refusal(built);
    const [, place, warning] =
      /^(.*?:\d+):\d+: warning: (operation on .* may be undefined|control reaches end of non-void function)/m.exec(
        built.printed,
      ) ?? [];
    this.warning = warning && `gcc warns at ${place}: ${warning}`;
  }

  execute(runs: readonly RunInputs[], program = 'judge'): Execution {
    const memories = portMemories(this.behaviour);
    const numbers = runs.flatMap(({ inputs, before = [] }) => [
      ...inputs,
      ...memories.flatMap(({ name }) => {
        const own = before.filter(({ memory }) => memory === name);
        return [own.length, ...own.flatMap(({ address, value }) => [address, value])];
      }),
    ]);
    writeFiles(this.folder, { [STIMULUS_FILE]: [runs.length, ...numbers].map(halves).join('\n') });
    const ended = runTool(this.folder, join(this.folder, program), [], { output: 'ignore' });
    const lines = takeResults(this.folder);
    const observations = lines.slice(0, -1).map((line) => this.observationIn(line));
    if (observations.length === runs.length) return { observations };
    if (ended.timedOut || ended.signal === 'SIGVTALRM')
      return {
        observations,
        stopped: `the source does not end within ${RUN_LIMIT_S} s`,
        timedOut: true,
      };
    return { observations, stopped: doubtIn(lines[lines.length - 1]) ?? causeOf(ended) };
  }

  doubtAbout(runs: readonly RunInputs[], execution: Execution, run: number): string | undefined {
    if (this.warning !== undefined) return this.warning;
    const repeats = this.repeats.get(execution) ?? this.repeat(runs);
    this.repeats.set(execution, repeats);
    const shown = ({ outputs, words }: Observation): string =>
      [...outputs, ...words.map(({ address, value }) => `${address}=${value}`)].join();
    for (const { observations, stopped } of repeats) {
      if (run >= observations.length) return stopped;
      if (shown(observations[run]) !== shown(execution.observations[run])) return UNSET;
    }
    return undefined;
  }

  /** An older gcc, or one without the address sanitiser, makes fewer of these builds. */
  private repeat(runs: readonly RunInputs[]): Execution[] {
    const builds = [
      [[ADDRESS_SANITISER], [ADDRESS_SANITISER]],
      [['-ftrivial-auto-var-init=zero'], []],
      [['-ftrivial-auto-var-init=pattern'], []],
    ];
    return builds.flatMap(([compiling, linking]) => {
      if (!this.build('repeat', compiling, linking).ok) return [];
      const repeated = this.execute(runs, 'repeat');
      // A sanitiser that cannot start on this machine says nothing about the source.
      const isMute = linking.length > 0 && repeated.stopped?.includes('stops with');
      return isMute && repeated.observations.length === 0 ? [] : [repeated];
    });
  }

  /** Functions that the top does not reach are dropped, and with them their undefined names. */
  private build(program: string, compiling: string[], linking: string[]): Finished {
    const sections = ['-ffunction-sections', '-fdata-sections'];
    const compiled = this.gcc(...compiling, ...sections, '-c', 'caller.c');
    if (!compiled.ok) return compiled;
    const drop = process.platform === 'darwin' ? '-Wl,-dead_strip' : '-Wl,--gc-sections';
    const args = ['-w', ...linking, drop, '-o', program, 'driver.c', 'caller.o', '-lm'];
    const linked = runTool(this.folder, 'gcc', args);
    return linked.ok ? compiled : linked;
  }

  private gcc(...args: string[]): Finished {
    return runTool(this.folder, 'gcc', [...this.flags, ...args]);
  }

  private observationIn(line: string): Observation {
    const numbers = (line.replace(/<.*>/, '').match(/\S+/g) ?? [])
      .map((word) => (word.startsWith('-') ? -BigInt(`0x${word.slice(1)}`) : BigInt(`0x${word}`)))
      .reverse();
    const next = (): bigint => numbers.pop() ?? -1n;
    const outputs = this.behaviour.outputs.map(({ type }) => asType(next(), type));
    const words: Word[] = [];
    for (const { name, type } of portMemories(this.behaviour))
      for (let address = next(); address >= 0n; address = next())
        words.push({ memory: name, address: Number(address), value: asType(next(), type) });
    return { outputs, words, doubt: doubtIn(line) };
  }
}

/** The same bits, as an enum may have either sign. A value that needs more bits stays, and so differs. */
function asType(value: bigint, type: IntType): bigint {
  const fits = [true, false].some((signed) => wrap(value, { ...type, signed }) === value);
  return fits ? wrap(value, type) : value;
}

function halves(value: bigint | number): string {
  return [BigInt(value) >> 64n, BigInt(value)]
    .map((half) => BigInt.asUintN(64, half).toString(16))
    .join(' ');
}

function doubtIn(line: string): string | undefined {
  return /<(.*)>/.exec(line)?.[1];
}

function causeOf({ printed, signal }: Finished): string {
  if (OUTSIDE.test(printed)) return 'the source goes outside an array, which C leaves undefined';
  if (signal === 'SIGFPE') return 'a division overflows, which C leaves undefined';
  return `the source stops with ${signal ?? 'no result'}`;
}

function refusal({ printed }: Finished): CannotJudge {
  const cause = /undefined reference to .*|^.*\berror\b.*/m.exec(printed)?.[0] ?? printed.trim();
  return new CannotJudge(`gcc cannot compile the source: ${cause}`);
}
