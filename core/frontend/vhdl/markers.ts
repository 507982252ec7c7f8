import type { TimingConstraint } from '../../model/behaviour/behaviour.ts';
import { type Wiring, bitsOf, fromBits } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { BIT } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Flow } from '../builder/flow.ts';
import type { Cell } from '../builder/paths.ts';

/**
 * For each timing constraint of a clocked design, three bits that say what a cycle does to it: whether its first
 * statement runs and is left waiting, whether its second ends an earlier wait, and whether one follows the other at once.
 */
export class Markers {
  private readonly flow: Flow;
  private readonly marked: readonly {
    readonly timingConstraint: TimingConstraint;
    readonly cells: readonly Cell[];
  }[];

  constructor(
    flow: Flow,
    timingConstraints: readonly TimingConstraint[],
    labels: readonly string[],
  ) {
    const stray = timingConstraints
      .flatMap(({ from, to }) => [from, to])
      .find((label) => !labels.includes(label.toLowerCase()));
    if (stray !== undefined)
      throw new InputError(
        `no statement is labelled '${stray}'; ${labels.length > 0 ? `choose from ${labels.join(', ')}` : `write ${stray}: before one`}`,
      );
    this.flow = flow;
    this.marked = timingConstraints.map((timingConstraint) => ({
      timingConstraint,
      cells: ['began', 'ended', 'instant'].map((name) => flow.preset(name, BIT, FALSE)),
    }));
  }

  pass(label: string, span: Span): void {
    const { flow } = this;
    const either = (cell: Cell, more: Wiring): Wiring =>
      flow.write(cell, flow.builder.or(this.read(cell), more, span));
    for (const { timingConstraint, cells } of this.marked) {
      const [began, ended, instant] = cells;
      if (timingConstraint.to.toLowerCase() === label) {
        either(instant, this.read(began));
        either(ended, flow.builder.not(this.read(began), span));
        flow.write(began, FALSE);
      }
      if (timingConstraint.from.toLowerCase() === label) flow.write(began, TRUE);
    }
  }

  finish(): void {
    for (const { timingConstraint, cells } of this.marked)
      this.flow.builder.output(
        `${timingConstraint.from} to ${timingConstraint.to}`,
        { width: cells.length, signed: false },
        fromBits(cells.flatMap((cell) => bitsOf(this.read(cell), 1))),
      );
  }

  private read(cell: Cell): Wiring {
    return this.flow.read(cell) ?? FALSE;
  }
}
