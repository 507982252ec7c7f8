import type { Hardware } from '../../datapath/binding/hardware.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import { unique } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { Slices, type Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { needsLanding } from '../../schedule/islands/island-delays.ts';
import { NONE } from '../../schedule/problem/tasks.ts';
import { Cost, type Weights } from '../annealer/cost.ts';
import { reduceCrosspoints } from '../annealer/crosspoints.ts';
import { annealByLevels } from '../annealer/levels.ts';
import { Solution } from '../annealer/solution.ts';
import { spreadOut } from '../annealer/spread.ts';
import { LEVELS } from '../annealer/tuning.ts';
import type { SynthesisProblem } from './problem.ts';
import { LARGE } from './tuning.ts';

/** Whether a design has too many modules for an annealer that times all of it at each move. */
export function isLarge({ moduleCount, allocation }: Hardware): boolean {
  const { behaviour, library } = allocation.graph;
  return (
    behaviour.partition !== undefined ||
    (moduleCount >= LARGE.leastModules && !behaviour.calls && !library.fixedClockNs)
  );
}

/**
 * A solution for a schedule of a large design, with or without islands. Its slow units get landing registers, its
 * binding is annealed for small multiplexers, and it is placed level by level.
 */
export function placedByLevels(
  hardware: Hardware,
  islands: Slicing,
  { constraints, method }: Pick<SynthesisProblem, 'constraints' | 'method'>,
  random: Random,
): Solution {
  const { sites, allocation } = hardware;
  const { library, behaviour } = allocation.graph;
  const cost = new Cost(constraints, library);
  const weights = placingWeights(constraints, cost);
  bindForSmallMultiplexers(hardware, method, random);
  const layout = new SlicingTree(
    spreadOut(hardware, islands, { aspect: constraints.aspect, weights, random }),
    sites.firstPin,
    sites.count,
  );
  if (behaviour.partition) layout.groups = sites.submoduleOf;
  const solution = new Solution(hardware, layout, constraints.aspect);
  annealByLevels(solution, cost, {
    weights,
    random,
    moves: levelMoves(hardware, method),
    temperature: LEVELS.temperature,
  });
  return solution;
}

export function bindForSmallMultiplexers(hardware: Hardware, method: Method, random: Random): void {
  const { tasks } = hardware.allocation.graph;
  giveLandings(hardware);
  reduceCrosspoints(
    hardware,
    method.effort *
      Math.min(
        LARGE.crosspointMoves.perTask * tasks.length,
        Math.max(LARGE.crosspointMoves.most, LARGE.crosspointMoves.least * tasks.length),
      ),
    random,
  );
}

/** Gives a solution such a floorplan in place of its own, and leaves its binding as it is. */
export function placeAfreshByLevels(
  solution: Solution,
  islands: Slicing,
  { constraints, method }: Pick<SynthesisProblem, 'constraints' | 'method'>,
  random: Random,
): void {
  const { hardware, layout, aspect } = solution;
  const cost = new Cost(constraints, hardware.allocation.graph.library);
  const weights = placingWeights(constraints, cost);
  const slicing = spreadOut(hardware, islands, { aspect, weights, random });
  layout.genes.set(new Slices(slicing, hardware.sites.firstPin).genes);
  solution.replace();
  annealByLevels(solution, cost, {
    weights,
    random,
    moves: levelMoves(hardware, method),
    temperature: LEVELS.temperature,
  });
}

/** Anneals such a floorplan once more, after its modules have changed. */
export function settleByLevels(
  solution: Solution,
  { constraints, method }: Pick<SynthesisProblem, 'constraints' | 'method'>,
  random: Random,
): void {
  const { hardware } = solution;
  const cost = new Cost(constraints, hardware.allocation.graph.library);
  const { share, temperature } = LARGE.settling;
  annealByLevels(solution, cost, {
    weights: placingWeights(constraints, cost),
    random,
    moves: share * levelMoves(hardware, method),
    temperature,
  });
}

/** Under a limit on time the clock counts in full, even where area is the aim. */
function placingWeights({ clockNs, periodNs }: Constraints, { weights }: Cost): Weights {
  return (clockNs ?? periodNs) === undefined
    ? weights
    : { ...weights, latency: LARGE.limitedLatency };
}

function levelMoves({ moduleCount }: Hardware, { effort }: Method): number {
  const { perModule, most, least } = LARGE.levelMoves;
  return effort * Math.max(least, Math.min(perModule, most / moduleCount));
}

function giveLandings(hardware: Hardware): void {
  const { allocation, binding, sites } = hardware;
  const unused = sites.temporariesOf.map((registers) => [...registers]);
  const { tasks, values } = allocation.graph;
  for (const [unit, own] of Map.groupBy(tasks, ({ index }) => binding.unit[index])) {
    const [holder, ...others] = unique(own.map(({ index }) => values[index].submodule));
    if (others.length === 0 && (needsLanding(allocation, unit) || own.length >= LARGE.busyUnit))
      binding.landing[unit] = unused[holder].pop() ?? NONE;
  }
  if (hardware.update()) return;
  binding.landing.fill(NONE);
  hardware.update();
}
