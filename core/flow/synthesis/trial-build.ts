import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import type { Design } from '../../model/design/design.ts';
import { areaOf, withHalo } from '../../model/physical/placement.ts';
import { cutBitsOf } from '../../model/results/summaries.ts';
import { sum } from '../../model/util/collections.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { PowerModel } from '../../physical/power/power.ts';
import { fastestForStates } from '../../schedule/selection/choices.ts';
import { PACKING } from '../../schedule/tuning.ts';
import { Cost } from '../annealer/cost.ts';
import { Assembly } from './assemble.ts';
import { emptyDie } from './empty-die.ts';
import type { SynthesisProblem } from './problem.ts';
import { Search } from './search.ts';

/** What variants of a behaviour are compared on. */
export interface TrialMetrics {
  readonly cycles: number;
  readonly clockNs: number;
  /** Of its modules and halos as they could be packed, which does not depend on a floorplan's luck. */
  readonly areaUm2: number;
  readonly powerW: number;
  readonly cutBits: number;
  readonly steps: number;
}

export function trialMetricsOf(design: Design): TrialMetrics {
  const analyser = new Analyser(design);
  const { cycles, clockNs } = analyser.timing();
  const powers = new PowerModel(design, analyser).at(clockNs);
  return {
    cycles,
    clockNs,
    areaUm2: sum(design.placement.modules.map(withHalo), areaOf) / PACKING,
    powerW: sum(powers.values(), ({ powerW }) => powerW),
    cutBits: cutBitsOf(design.netlist.controller),
    steps: design.schedule.steps,
  };
}

/** A quick build on the fastest modules, without annealing or limits on time and area. Undefined if units are short. */
export function trialBuild(
  behaviour: Behaviour,
  problem: SynthesisProblem,
): TrialMetrics | undefined {
  const { library, heat } = problem;
  const constraints = {
    units: problem.constraints.units,
    controller: problem.constraints.controller,
  };
  const method = { ...problem.method, effort: 0 };
  const search = new Search({
    constraints,
    method,
    startingPoint: emptyDie(
      [fastestForStates({ ...problem, behaviour })],
      { constraints, method },
      0,
    ),
    report: () => undefined,
  });
  const found = search.run();
  if (!Array.isArray(found)) return undefined;
  const [{ solution }] = found;
  const assembly = new Assembly(solution, constraints);
  return trialMetricsOf({
    behaviour,
    library,
    constraints,
    heat: { ...heat, activity: 'uniform' },
    schedule: assembly.schedule,
    netlist: assembly.netlist,
    placement: assembly.placement(),
    powerOverridesW: {},
    alternatives: [],
    targetClockNs: 0,
    growth: [],
  });
}

/** As a search would rank it. */
export function rankOf(
  metrics: TrialMetrics | undefined,
  { constraints, library }: SynthesisProblem,
): number {
  if (!metrics) return Infinity;
  const tooLong = Math.max(0, metrics.steps - (constraints.steps ?? Infinity));
  return (
    tooLong +
    new Cost(constraints, library).rank({
      ...metrics,
      wireLength: metrics.areaUm2,
      registers: 0,
      strain: 0,
    })
  );
}
