import { type Behaviour, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Library, ModuleSpec } from '../../model/library/library.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, sum, unique } from '../../model/util/collections.ts';
import { type Pool, type Preference, formPools } from '../problem/pools.ts';

/** One module for each class. */
export interface ModuleSet {
  readonly pools: readonly Pool[];
  /** Whether no module could be smaller without lengthening the clock. */
  readonly isLean: boolean;
  /** The delay per cycle of its slowest module. */
  readonly clockNs: number;
  /** The area-time product of a pipeline that keeps every unit busy, in µm² ns. */
  readonly areaTime: number;
}

/** The time that a module takes, as far as a schedule can tell. */
function timeOf({ fixedClockNs }: Library, { cycles, delayNs }: ModuleSpec): number {
  return fixedClockNs ? cycles * Math.max(fixedClockNs, delayNs / cycles) : delayNs;
}

/** Prefers the faster module, and of two equally fast ones the smaller. */
function speedOf(library: Library): Preference {
  const largestUm2 = greatest(library.modules, ({ areaUm2 }) => areaUm2);
  return (spec) => timeOf(library, spec) + 1e-9 * (spec.areaUm2 / largestUm2);
}

export function fastestSet(
  behaviour: Behaviour,
  library: Library,
  constraints: Constraints,
): Pool[] {
  return formPools(behaviour, library, constraints, speedOf(library));
}

export function modulesIn(pools: readonly Pool[]): string[] {
  return pools.map(({ options }) => options[0].spec.name);
}

/**
 * The sets worth trying, from the fastest to the smallest. Each delay in the library is taken as a limit, under
 * which each class gets its smallest module. Where some module serves several classes, sets that prefer it follow.
 */
export function moduleSets(
  behaviour: Behaviour,
  library: Library,
  constraints: Constraints,
): ModuleSet[] {
  const kinds = unique(
    operationsOf(behaviour).flatMap(({ kind, memory }) => (memory === undefined ? [kind] : [])),
  );
  const served = (spec: ModuleSpec): number =>
    sum(kinds, (kind) => Number(spec.operations.includes(kind)));
  const useful = library.modules.filter((spec) => served(spec) > 0);
  const time = (spec: ModuleSpec): number => timeOf(library, spec);
  const limits = unique([0, ...useful.map(time)]).sort((a, b) => a - b);
  const largestUm2 = greatest(useful, ({ areaUm2 }) => areaUm2);
  const speed = speedOf(library);
  const under =
    (limitNs: number, sharing: number): Preference =>
    (spec) =>
      time(spec) <= limitNs ? spec.areaUm2 / served(spec) ** sharing / largestUm2 - 2 : speed(spec);
  const tried = [0, 1].flatMap((sharing) =>
    limits.map((limitNs) => {
      const pools = formPools(behaviour, library, constraints, under(limitNs, sharing));
      const isLean = pools.every(
        ({ options: [{ spec }], operations }) =>
          operations[0].memory !== undefined || time(spec) <= limitNs,
      );
      return { pools, isLean };
    }),
  );
  return [...Map.groupBy(tried, ({ pools }) => modulesIn(pools).join()).values()].map((same) => {
    const [{ pools }] = same;
    const clockNs = greatest(
      pools,
      ({ options: [{ spec, figures }] }) => figures.delayNs / spec.cycles,
      library.fixedClockNs,
    );
    const work = sum(
      pools,
      ({ operations, options: [{ spec, figures }] }) =>
        operations.length * figures.areaUm2 * (spec.pipelined ? 1 : spec.cycles),
    );
    return { pools, isLean: same.some(({ isLean }) => isLean), clockNs, areaTime: clockNs * work };
  });
}
