import {
  CONTROLLER_ID,
  type ControlSignal,
  type ControlWord,
  type Drive,
} from '../../model/design/controller.ts';
import { type DatapathModule, choicesOf, needsEnable } from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import { type Library, isPipelined } from '../../model/library/library.ts';
import { bitsToChoose } from '../../model/util/integers.ts';

/** The controller's outputs to the datapath, as masks of bits. */
export class ControlSignals {
  readonly all: readonly ControlSignal[];
  /** The bits that have to be 0 while their modules are idle. The others are don't-cares then. */
  readonly resting: bigint;
  /** The bits that come from flip-flops. */
  readonly registered: bigint;
  private readonly byModule = new Map<
    string,
    { choice: bigint; shift: bigint; enable: bigint; resting: bigint }
  >();
  private readonly advances: boolean;

  constructor(
    library: Library,
    datapath: readonly DatapathModule[],
    words: readonly ControlWord[],
    phases: number,
    registered: ReadonlySet<string>,
  ) {
    const resetOf = (id: string): number =>
      words[0].find(({ module }) => module === id)?.choice ?? 0;
    const chosen = new Set(
      words.flatMap((word) => word.flatMap(({ module, choice }) => (choice === 0 ? [module] : []))),
    );
    // With two phases, a pipelined unit has to be told when a step ends.
    this.advances =
      phases === 2 &&
      datapath.some(
        (module) =>
          module.kind === 'unit' && !module.memory && isPipelined(specOf(library, module)),
      );
    this.all = [
      ...datapath.flatMap((module): ControlSignal[] => [
        {
          module: module.id,
          role: 'choice',
          width: bitsToChoose(choicesOf(module)),
          ...(registered.has(module.id) && { registered: { reset: resetOf(module.id) } }),
        },
        { module: module.id, role: 'enable', width: Number(needsEnable(module)) },
      ]),
      { module: CONTROLLER_ID, role: 'enable' as const, width: Number(this.advances) },
    ].filter(({ width }) => width > 0);
    let shift = 0n;
    for (const { module, role, width } of this.all) {
      const mask = ((1n << BigInt(width)) - 1n) << shift;
      const own = this.byModule.get(module) ?? { choice: 0n, shift, enable: 0n, resting: 0n };
      // If no word selects choice 0, it is the idle choice: a register holds, and a switch is open.
      const rests = role === 'enable' || !chosen.has(module);
      this.byModule.set(module, {
        ...own,
        [role]: mask,
        resting: rests ? own.resting | mask : own.resting,
      });
      shift += BigInt(width);
    }
    this.resting = [...this.byModule.values()].reduce((all, { resting }) => all | resting, 0n);
    this.registered = [...registered].reduce(
      (all, id) => all | (this.byModule.get(id)?.choice ?? 0n),
      0n,
    );
  }

  /** The drives of a word that have control signals. */
  drivesIn(word: ControlWord, number: number): Drive[] {
    const advance = this.advances && number % 2 === 1 ? [{ module: CONTROLLER_ID, choice: 0 }] : [];
    return [...word.filter(({ module }) => this.byModule.has(module)), ...advance];
  }

  restingOf(module: string): bigint {
    return this.byModule.get(module)?.resting ?? 0n;
  }

  valuesOf(module: string, chosen: number): { on: bigint; off: bigint } {
    const { choice = 0n, shift = 0n, enable = 0n } = this.byModule.get(module) ?? {};
    const on = (BigInt(chosen) << shift) & choice;
    return { on: on | enable, off: choice & ~on };
  }
}
