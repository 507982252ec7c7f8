import { MEMORY_CLASS } from '../library/memories.ts';
import { greatest, range } from '../model/collections.ts';
import { type ModuleSpec, cyclesOf } from '../model/library.ts';
import type { Elastic } from '../schedule/elastic.ts';
import type { Delays } from '../schedule/delays.ts';
import { type Candidate, cyclesAt, poolOf } from '../schedule/pools.ts';

/** A module that units can be made of, at the clock in question. */
export interface Offer extends Candidate {
  /** By task: the cycles that it takes on this module, or 0 if it cannot run there. */
  readonly cycles: Int32Array;
  /** The most units that could be of use. */
  readonly most: number;
}

export interface Pace {
  readonly clockNs: number;
  /** Whether a module may be given more cycles than its own, to fit the clock. */
  readonly multicycle: boolean;
  /** For what lies around the units. */
  readonly delays: Delays;
}

/** The modules that fit the clock, without those that another beats in every way. */
export function offersFor(
  { graph, library }: Elastic,
  { clockNs, multicycle, delays }: Pace,
): Offer[] {
  const offer = (given: ModuleSpec, served: typeof graph.tasks): Offer[] => {
    if (served.length === 0) return [];
    const [{ figures }] = poolOf(
      library,
      served.map(({ operation }) => operation),
      [given],
      true,
    ).candidates;
    const aroundNs = greatest(served, (task) => delays.launchNs(task) + delays.captureNs(task));
    const isMemory = given.class === MEMORY_CLASS;
    const needed = cyclesAt(clockNs, figures.delayNs + aroundNs);
    const spec =
      multicycle && !given.pipelined && !isMemory
        ? { ...given, cycles: Math.max(given.cycles, needed) }
        : given;
    if (needed > spec.cycles && !isMemory) return [];
    const cycles = new Int32Array(graph.tasks.length);
    for (const { index, operation } of served) cycles[index] = cyclesOf(spec, operation);
    return [{ spec, figures, cycles, most: isMemory ? 1 : served.length }];
  };
  const all = [
    ...library.modules.flatMap((spec) =>
      offer(
        spec,
        graph.tasks.filter(
          ({ operation }) =>
            operation.memory === undefined && spec.operations.includes(operation.kind),
        ),
      ),
    ),
    ...graph.pools.flatMap(({ className, candidates }, pool) =>
      className === MEMORY_CLASS ? offer(candidates[0].spec, graph.tasksOf[pool]) : [],
    ),
  ];
  return all.filter(
    (one, index) =>
      !all.some((other, place) => isAsGood(other, one) && (place < index || !isAsGood(one, other))),
  );
}

function isAsGood(a: Offer, b: Offer): boolean {
  return (
    a.figures.areaUm2 <= b.figures.areaUm2 &&
    a.figures.delayNs <= b.figures.delayNs &&
    (Math.abs(a.figures.rippleNs) >= Math.abs(b.figures.rippleNs) ||
      a.figures.delayNs <= b.figures.delayNs - Math.abs(b.figures.rippleNs)) &&
    (a.spec.pipelined || !b.spec.pipelined) &&
    range(a.cycles.length).every(
      (task) => b.cycles[task] === 0 || (a.cycles[task] > 0 && a.cycles[task] <= b.cycles[task]),
    )
  );
}
