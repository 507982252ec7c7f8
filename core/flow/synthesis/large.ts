// The passes for a design that is too large for an annealer that times all of it at each move.
import type { Hardware } from '../../datapath/binding/hardware.ts';
import { type Constraints, type Method, objectiveOf } from '../../model/settings/settings.ts';
import { range, unique } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { inLine } from '../../physical/floorplan/treemap.ts';
import { needsLanding } from '../../schedule/islands/island-delays.ts';
import { NONE } from '../../schedule/problem/tasks.ts';
import { Cost, WEIGHTS, type Weights } from '../annealer/cost.ts';
import { reduceCrosspoints } from '../annealer/crosspoints.ts';
import { annealByLevels } from '../annealer/levels.ts';
import { Solution } from '../annealer/solution.ts';
import { spreadOut } from '../annealer/spread.ts';
import type { SynthesisProblem } from './problem.ts';
import { LARGE, movesForEach } from './tuning.ts';

type Aims = Pick<SynthesisProblem, 'constraints' | 'method'>;

export function isLarge({ moduleCount, allocation }: Hardware): boolean {
  const { behaviour, library } = allocation.graph;
  return (
    behaviour.partition !== undefined ||
    (moduleCount >= LARGE.leastModules && !behaviour.calls && !library.fixedClockNs)
  );
}

/** A solution for a schedule, with or without islands: bound for small multiplexers, and placed level by level. */
export function placedByLevels(
  hardware: Hardware,
  islands: Slicing,
  aims: Aims,
  random: Random,
): Solution {
  const { sites, allocation } = hardware;
  bindForSmallMultiplexers(hardware, aims.method, random);
  const layout = new SlicingTree(inLine(range(sites.firstPin), 0), sites.firstPin, sites.count);
  if (allocation.graph.behaviour.partition) layout.groups = sites.submoduleOf;
  const solution = new Solution(hardware, layout, aims.constraints.aspect);
  placeAfreshByLevels(solution, islands, aims, random);
  return solution;
}

export function bindForSmallMultiplexers(
  hardware: Hardware,
  { effort }: Method,
  random: Random,
): void {
  const { length } = hardware.allocation.graph.tasks;
  giveLandings(hardware);
  reduceCrosspoints(
    hardware,
    effort * length * movesForEach(LARGE.crosspointMoves, length),
    random,
  );
}

/** Gives a solution a new floorplan, and leaves its binding as it is. */
export function placeAfreshByLevels(
  solution: Solution,
  islands: Slicing,
  aims: Aims,
  random: Random,
): void {
  const { hardware, aspect } = solution;
  solution.rearrange(
    spreadOut(hardware, islands, { aspect, weights: placingWeights(aims.constraints), random }),
  );
  annealLevels(solution, LARGE.placing, aims, random);
}

/** Anneals such a floorplan once more, after its modules have changed. */
export function settleByLevels(solution: Solution, aims: Aims, random: Random): void {
  annealLevels(solution, LARGE.settling, aims, random);
}

function annealLevels(
  solution: Solution,
  { share, ...ramps }: typeof LARGE.placing,
  { constraints, method }: Aims,
  random: Random,
): void {
  const { moduleCount, allocation } = solution.hardware;
  const moves = share * method.effort * movesForEach(LARGE.levelMoves, moduleCount);
  const cost = new Cost(constraints, allocation.graph.library);
  annealByLevels(solution, cost, { ...ramps, moves, weights: placingWeights(constraints), random });
}

/** Under a limit on time the clock counts in full, even where area is the aim. */
function placingWeights(constraints: Constraints): Weights {
  const weights = WEIGHTS[objectiveOf(constraints)];
  const isLimited = (constraints.clockNs ?? constraints.periodNs) !== undefined;
  return isLimited ? { ...weights, latency: LARGE.limitedLatency } : weights;
}

/** A slow or busy unit gets a register for its results alone, if they all go to one island. */
function giveLandings(hardware: Hardware): void {
  const { allocation, binding, sites } = hardware;
  const { tasks, values } = allocation.graph;
  const unused = sites.temporariesOf.map((registers) => [...registers]);
  for (const [unit, own] of Map.groupBy(tasks, ({ index }) => binding.unit[index])) {
    const [holder, ...others] = unique(own.map(({ index }) => values[index].submodule));
    if (others.length === 0 && (needsLanding(allocation, unit) || own.length >= LARGE.busyUnit))
      binding.landing[unit] = unused[holder].pop() ?? NONE;
  }
  if (hardware.update()) return;
  binding.landing.fill(NONE);
  hardware.update();
}
