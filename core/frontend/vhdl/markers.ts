import type { TimingConstraint } from '../../model/behaviour/behaviour.ts';
import { type Wiring, fromFlags } from '../../model/behaviour/wiring.ts';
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
  private readonly marked: readonly (TimingConstraint & { readonly cells: readonly Cell[] })[];

  constructor(flow: Flow, constraints: readonly TimingConstraint[], labels: readonly string[]) {
    const stray = constraints
      .flatMap(({ from, to }) => [from, to])
      .find((label) => !labels.includes(label.toLowerCase()));
    if (stray !== undefined)
      throw new InputError(
        `no statement is labelled '${stray}'; ${labels.length > 0 ? `choose from ${labels.join(', ')}` : `write ${stray}: before one`}`,
      );
    this.flow = flow;
    this.marked = constraints.map((constraint) => ({
      ...constraint,
      cells: ['began', 'ended', 'instant'].map((name) => flow.preset(name, BIT, FALSE)),
    }));
  }

  pass(label: string, span: Span): void {
    const { flow } = this;
    const either = (cell: Cell, more: Wiring): Wiring =>
      flow.write(cell, flow.builder.or(this.read(cell), more, span));
    for (const { from, to, cells } of this.marked) {
      const [began, ended, instant] = cells;
      if (to.toLowerCase() === label) {
        either(instant, this.read(began));
        either(ended, flow.builder.not(this.read(began), span));
        flow.write(began, FALSE);
      }
      if (from.toLowerCase() === label) flow.write(began, TRUE);
    }
  }

  finish(): void {
    for (const { from, to, cells } of this.marked) {
      const flags = fromFlags(cells.map((cell) => this.read(cell)));
      this.flow.builder.output(`${from} to ${to}`, { width: cells.length, signed: false }, flags);
    }
  }

  private read(cell: Cell): Wiring {
    return this.flow.read(cell) ?? FALSE;
  }
}
