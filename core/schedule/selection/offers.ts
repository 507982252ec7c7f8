import { type ModuleSpec, cyclesOf } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { range } from '../../model/util/collections.ts';
import type { ElasticGraph } from '../problem/elastic-graph.ts';
import { type UnitOption, cyclesAt, figuresFor } from '../problem/pools.ts';
import { type Delays, overheadNs } from '../timing/delays.ts';

/** A library module that units can be made of, at a given clock. */
export interface ModuleOffer extends UnitOption {
  /** By task: the cycles that it takes on this module, or 0 if it cannot run there. */
  readonly cycles: Int32Array;
  /** The most units that could be of use. */
  readonly most: number;
}

export interface OfferTiming {
  readonly clockNs: number;
  /** Whether a module may be given more cycles than its own, to fit the clock. */
  readonly multicycle: boolean;
  /** The delays around the units: registers, multiplexers and wires. */
  readonly delays: Delays;
}

/** The library modules that fit the clock, without those that another dominates. */
export function offersFor(
  { graph, library }: ElasticGraph,
  { clockNs, multicycle, delays }: OfferTiming,
): ModuleOffer[] {
  const offer = (given: ModuleSpec, served: typeof graph.tasks): ModuleOffer[] => {
    if (served.length === 0) return [];
    const operations = served.map(({ operation }) => operation);
    const figures = figuresFor(library, given, operations);
    const isMemory = given.class === MEMORY_CLASS;
    const needed = cyclesAt(clockNs, figures.delayNs + overheadNs(served, delays));
    const spec =
      multicycle && !given.pipelined && !isMemory
        ? { ...given, cycles: Math.max(given.cycles, needed) }
        : given;
    if (needed > spec.cycles && !isMemory) return [];
    const cycles = new Int32Array(graph.tasks.length);
    for (const { index, operation } of served) cycles[index] = cyclesOf(spec, operation);
    return [{ spec, figures, cycles, most: isMemory ? 1 : served.length }];
  };
  const ableOn = (spec: ModuleSpec): typeof graph.tasks =>
    graph.tasks.filter(
      ({ operation: { memory, kind } }) => memory === undefined && spec.operations.includes(kind),
    );
  const all = [
    ...library.modules.flatMap((spec) => offer(spec, ableOn(spec))),
    ...graph.pools.flatMap(({ className, options }, pool) =>
      className === MEMORY_CLASS ? offer(options[0].spec, graph.tasksOf[pool]) : [],
    ),
  ];
  return all.filter(
    (one, index) =>
      !all.some((other, place) => isAsGood(other, one) && (place < index || !isAsGood(one, other))),
  );
}

function isAsGood(a: ModuleOffer, b: ModuleOffer): boolean {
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
