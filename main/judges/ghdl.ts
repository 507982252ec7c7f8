// GHDL's word on what an entity means.
import type { Behaviour, Source } from '../../core/model/behaviour/behaviour.ts';
import type { Reading } from '../../core/model/settings/settings.ts';
import { CannotJudge, type Execution, type Judge, type RunInputs } from './judge.ts';
import { runTool, takeResults, writeFiles } from './tools.ts';
import { BENCH, VhdlBench } from './vhdl-bench.ts';
import { withoutMatchingCases } from './vhdl-matching.ts';
import {
  entityIn,
  inOrderOfUse,
  inWorkLibrary,
  startingAtZero,
  synthesisedText,
} from './vhdl-sources.ts';

const OPTIONS = ['--std=08', '-fsynopsys', '-frelaxed', '-fexplicit', '-fno-caret-diagnostics'];
/** Hardware has no assertions. */
const RUN_OPTIONS = ['--ieee-asserts=disable', '--assert-level=none'];
const LIMIT_S = { least: 15, perRun: 0.01 };
const INTEGER_WIDTH = 32;

export function ghdlVersion(folder: string): string {
  return /GHDL (\S+)/.exec(runTool(folder, 'ghdl', ['--version']).printed)?.[1] ?? '';
}

export class GhdlJudge implements Judge {
  private readonly folder: string;
  private readonly behaviour: Behaviour;
  private readonly bench: VhdlBench;
  /** By file on disk: its real name. They are numbered, since a name in a project could lead out of the folder. */
  private readonly names: ReadonlyMap<string, string>;
  private readonly doubt: string | undefined;

  constructor(folder: string, source: Source, behaviour: Behaviour, reading: Reading = {}) {
    const [own, ...packages] = [source, ...(source.includes ?? [])].map(({ name, text }) => ({
      name,
      text: withoutMatchingCases(inWorkLibrary(synthesisedText(text))),
    }));
    const allTexts = [own, ...packages].map(({ text }) => text).join('\n');
    const entity = entityIn(own.text, behaviour.name);
    const files = [
      ...inOrderOfUse(packages),
      { ...own, text: startingAtZero(own.text, entity, allTexts) },
    ].map((file, index) => ({ ...file, stored: `planform_${index}.vhd` }));
    writeFiles(folder, Object.fromEntries(files.map(({ stored, text }) => [stored, text])));
    this.folder = folder;
    this.behaviour = behaviour;
    this.names = new Map(files.map(({ stored, name }) => [stored, name]));
    this.bench = new VhdlBench(entity, behaviour, allTexts, reading);
    this.doubt = departureOf(behaviour, reading, allTexts);
  }

  execute(runs: readonly RunInputs[]): Execution {
    writeFiles(this.folder, { 'bench.vhd': this.bench.textFor(runs) });
    const limitS = Math.round(LIMIT_S.least + LIMIT_S.perRun * runs.length);
    const { printed, timedOut } = runTool(
      this.folder,
      'ghdl',
      ['-c', ...OPTIONS, ...this.names.keys(), 'bench.vhd', '-r', BENCH, ...RUN_OPTIONS],
      { limitS },
    );
    const observations = takeResults(this.folder)
      .slice(0, -1)
      .map((line) => this.bench.observationIn(line));
    if (observations.length === runs.length) return { observations };
    if (timedOut)
      return { observations, stopped: `the source does not end within ${limitS} s`, timedOut };
    return { observations, stopped: this.causeIn(printed) };
  }

  doubtAbout(runs: readonly RunInputs[], _: Execution, run: number): string | undefined {
    const { clocking, state } = this.behaviour;
    const isRepeated = (index: number): boolean =>
      index > 0 &&
      runs[index].inputs.every((value, port) => value === runs[index - 1].inputs[port]);
    if (!clocking && state.length > 0 && runs.some((_, index) => index <= run && isRepeated(index)))
      return 'a run repeats the inputs of the one before, which wakes no process in a simulator';
    return this.doubt;
  }

  /** Throws if nothing was simulated because of the source. */
  private causeIn(printed: string): string {
    const named = printed.replace(/planform_\d+\.vhd/g, (file) => this.names.get(file) ?? file);
    const [, failure] = /:error: (.*(?:check fail|overflow|out of|by zero).*)/.exec(named) ?? [];
    if (failure !== undefined)
      return failure.includes('bench.vhd')
        ? "an input is outside its port's range"
        : `GHDL stops: ${failure}`;
    if (/stop-delta/.test(named)) return 'the signals of the source never settle';
    const [error] = /^.*:\d+:\d+: ?(?!\s|warning|note|@).*/m.exec(named) ?? [];
    if (error !== undefined) throw new CannotJudge(`GHDL cannot compile the source: ${error}`);
    return `GHDL stops: ${/:error: (.*)/.exec(named)?.[1] ?? named.trim().split('\n').at(-1)}`;
  }
}

/** Where the designer has asked for hardware that is not the source, cycle for cycle and bit for bit. */
function departureOf(
  { clocking }: Behaviour,
  { width }: Reading,
  text: string,
): string | undefined {
  if (width !== undefined && width !== INTEGER_WIDTH)
    return `integers have ${width} bits in the design, and ${INTEGER_WIDTH} in GHDL`;
  if (!clocking) return undefined;
  if (Object.keys(clocking.waits ?? {}).length > 0)
    return 'the design has elastic waits, which a simulator takes as one cycle';
  const clock = new RegExp(`\\b${clocking.port.replace(/\W/g, '\\$&')}\\b`, 'i');
  const waits = text.match(/\bwait\b[^;]*\buntil\b[^;]*/gi) ?? [];
  return waits.some((wait) => !clock.test(wait))
    ? 'a wait has no clock, so it ends at once in a simulator, and at the next edge in the design'
    : undefined;
}
