import type { Stretched } from '../../model/behaviour/clocking.ts';
import { type Design, type ScheduledOperation, intervalOfRuns } from '../../model/design/design.ts';
import { greatest, range, unique } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';

const MOST_NODES = 2e6;
const MOST_MARKS = 2000;

/** A reservation table. By row: the steps in which its unit is busy. */
export type Reservations = ReadonlyMap<string, readonly number[]>;

function ascending(steps: readonly number[]): number[] {
  return unique(steps).sort((a, b) => a - b);
}

/** Reads rows such as `1,3,6; 2,3,7`. */
export function parseReservations(text: string): Reservations {
  const rows = text.split(';').filter((row) => row.trim() !== '');
  if (
    rows.length === 0 ||
    !rows.every((row) => /^\s*[1-9]\d{0,5}([\s,]+[1-9]\d{0,5})*\s*$/.test(row))
  )
    throw new InputError(
      `'${text}' is not a reservation table; write each row's steps, from 1, as in "1,3,6; 2,3,7"`,
    );
  const stepsIn = (row: string): number[] => ascending(row.match(/\d+/g)?.map(Number) ?? []);
  return new Map(rows.map((row, index) => [`row ${index + 1}`, stepsIn(row)]));
}

export function reservationsOf(design: Design): Reservations {
  const { schedule, netlist, library } = design;
  if (schedule.blocks.length > 1 || intervalOfRuns(design) !== null)
    throw new InputError(
      'delays can be inserted into a design that has no loops and is not a pipeline yet',
    );
  const isPipelined = (id: string): boolean =>
    netlist.datapath.some(
      (unit) =>
        unit.id === id &&
        unit.kind === 'unit' &&
        (unit.memory ?? library.modules.find(({ name }) => name === unit.module)?.pipelined),
    );
  const busySteps = ({ unit, step, cycles }: ScheduledOperation): number[] =>
    range(isPipelined(unit) ? 1 : cycles).map((cycle) => step + cycle);
  const byUnit = [...Map.groupBy(schedule.operations, ({ unit }) => unit)];
  return new Map(byUnit.map(([unit, own]) => [unit, ascending(own.flatMap(busySteps))]));
}

/**
 * Park's delay insertion. A mark may be delayed to a free slot of its row, modulo the initiation interval. All later
 * columns then shift by the longest delay in its column. Branch and bound minimises the total, starting from the
 * greedy solution.
 */
export function stretched(table: Reservations): Stretched {
  const rows = [...table.values()];
  const marks = rows
    .flatMap((steps, row) => steps.map((step) => ({ step, row })))
    .sort((a, b) => a.step - b.step);
  if (marks.length > MOST_MARKS)
    throw new InputError(
      `at most ${MOST_MARKS} marks can be arranged, and there are ${marks.length}`,
    );
  const interval = greatest(rows, ({ length }) => length, 1);
  const taken = rows.map(() => new Uint8Array(interval));
  const steps = marks.map(({ step }) => step);
  let [best, least, nodes] = [steps, Infinity, 0];
  const place = (index: number, before: number, longest: number): void => {
    if (index === marks.length) return void ([best, least] = [[...steps], before + longest]);
    const { step, row } = marks[index];
    const isNewColumn = step !== marks[index - 1]?.step;
    const [shift, waited] = isNewColumn ? [before + longest, 0] : [before, longest];
    for (
      let wait = 0;
      wait < interval &&
      shift + Math.max(waited, wait) < least &&
      (nodes++ < MOST_NODES || least === Infinity);
      wait++
    ) {
      const slot = (step + shift + wait) % interval;
      if (taken[row][slot]) continue;
      steps[index] = step + shift + wait;
      taken[row][slot] = 1;
      place(index + 1, shift, Math.max(waited, wait));
      taken[row][slot] = 0;
    }
  };
  place(0, 0, 0);
  const stepsBefore = greatest(marks, ({ step }) => step, 1);
  const allows = (tried: number): boolean =>
    rows.every((own) => unique(own.map((step) => step % tried)).length === own.length);
  return {
    interval,
    intervalBefore:
      range(stepsBefore + 1).find((tried) => tried >= interval && allows(tried)) ?? stepsBefore,
    stepsBefore,
    steps: stepsBefore + least,
    isOptimal: nodes < MOST_NODES,
    rows: [...table].map(([name, before], row) => ({
      name,
      before,
      after: best.filter((_, index) => marks[index].row === row),
    })),
  };
}
