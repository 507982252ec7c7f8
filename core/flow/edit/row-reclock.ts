import type { ClockChoice, ClockCurve, ClockQuery } from '../../model/behaviour/clocking.ts';
import type { Design } from '../../model/design/design.ts';
import { leastBy, range, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { Reclocking, timeOfChoice } from './reclock.ts';

/** Each row takes a search. */
const MOST_ROWS = 6;

export function reclockingOf(design: Design): Pick<Reclocking, 'curve' | 'designAt'> {
  return design.bus ? new RowReclocking(design) : new Reclocking(design);
}

/**
 * A row of bus blocks at other clocks. New steps need new routes and switches, which change the clock again. So a few
 * rows are really built, and the choices are what those turn out to need.
 */
class RowReclocking {
  /** From the shortest clock up, each with fewer cycles than the one before. */
  private readonly rows: (ClockChoice & { readonly design: Design })[] = [];

  constructor(present: Design) {
    const estimates = new Reclocking(present);
    const { choices } = estimates.curve({});
    const tried = range(MOST_ROWS).map(
      (index) => choices[Math.round((index * (choices.length - 1)) / (MOST_ROWS - 1))].clockNs,
    );
    const built = [present, ...unique(tried).map((ns) => estimates.designAt(ns))].map((design) => {
      const { clockNs, cycles } = analyse(design);
      const ii = design.behaviour.interval;
      const roundedNs = Math.ceil(1000 * clockNs - 1e-6) / 1000;
      const choice = {
        clockNs: roundedNs,
        steps: design.schedule.steps,
        latencyNs: roundedNs * cycles,
      };
      return { ...choice, ...(ii !== undefined && { ii }), design };
    });
    const cyclesOf = (choice: ClockChoice): number => timeOfChoice(choice) / choice.clockNs;
    for (const row of built.sort((a, b) => a.clockNs - b.clockNs))
      if (this.rows.every((shorter) => cyclesOf(row) < cyclesOf(shorter) - 1e-6))
        this.rows.push(row);
  }

  curve({ minClockNs = 0, maxClockNs = Infinity }: ClockQuery): ClockCurve {
    const choices = this.rows
      .filter(({ clockNs }) => minClockNs <= clockNs && clockNs <= maxClockNs)
      .map(({ design: _, ...choice }) => choice);
    if (choices.length > 0) return { choices, best: leastBy(choices, timeOfChoice) };
    throw new InputError(`no row was found in this range of clocks; ${this.offer}`);
  }

  /** The row of fewest cycles that keeps this clock. */
  designAt(clockNs: number): Design {
    const row = this.rows.findLast((one) => one.clockNs <= clockNs + 1e-9);
    if (row) return { ...row.design, targetClockNs: clockNs };
    throw new InfeasibleError(`no row was found whose transfers fit ${clockNs} ns; ${this.offer}`);
  }

  private get offer(): string {
    return `there are rows at ${this.rows.map(({ clockNs }) => clockNs).join(', ')} ns`;
  }
}
