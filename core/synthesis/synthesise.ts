import { analyse } from '../analyse/analyse.ts';
import { Cost } from '../improve/cost.ts';
import type { Analysed, Analysis, Progress } from '../model/analysis.ts';
import { type Behaviour, operationsOf } from '../model/behaviour.ts';
import { leastBy } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { InfeasibleError } from '../model/errors.ts';
import type { Library } from '../model/library.ts';
import { Random } from '../model/random.ts';
import type { Constraints, Method } from '../model/settings.ts';
import { formPools } from '../schedule/pools.ts';
import { type TaskGraph, buildTaskGraph } from '../schedule/tasks.ts';
import { assertValid } from '../verify/verify.ts';
import { reshape } from './alternatives.ts';
import { Assembly } from './assemble.ts';
import { type Relaxation, explainInfeasible } from './infeasible.ts';
import { Search, moveBudget } from './search.ts';

export interface Request {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly constraints: Constraints;
  readonly method: Method;
}

type Report = (progress: Progress) => void;

/** A search that breaks a limit is repeated, with its estimates corrected by what it built. */
const SEARCHES = 3;
const RESHAPING_SHARE = 0.12;

/** Finds a verified design, or throws an `InfeasibleError` that names constraints which work. */
export function synthesise(request: Request, report: Report = () => undefined): Analysed {
  const graphs = moduleChoices(request);
  let outcome = attempt(graphs, request, report);
  if ('design' in outcome) return outcome;

  // Advice is only given once synthesis has really succeeded with it.
  let working: Relaxation = {};
  while (!('design' in outcome)) {
    working = { ...working, ...outcome };
    const constraints = { ...request.constraints, ...working };
    outcome = attempt(graphs, { ...request, constraints }, ({ done }) =>
      report({ stage: 'Looking for limits that work', done }),
    );
  }
  throw new InfeasibleError(explainInfeasible(graphs, request.constraints, working));
}

/** The behaviour on the fastest modules and, if they differ, on the smallest. */
function moduleChoices({ behaviour, library, constraints }: Request): TaskGraph[] {
  const choices = (['fastest', 'smallest'] as const).map((preference) =>
    formPools(operationsOf(behaviour), library, constraints, preference),
  );
  const distinct = Map.groupBy(choices, (pools) =>
    pools.map(({ candidates }) => candidates[0].spec.name).join(),
  );
  return [...distinct.values()].map(([pools]) => buildTaskGraph(behaviour, library, pools));
}

function attempt(
  graphs: readonly TaskGraph[],
  request: Request,
  report: Report,
): Analysed | Relaxation {
  const { behaviour, library, constraints, method } = request;
  const search = new Search(graphs, constraints, method, report);
  let bias = { clock: 1, area: 1 };
  const misses: Relaxation[] = [];
  while (misses.length < SEARCHES) {
    const found = search.run(bias);
    if (typeof found === 'number') return misses.at(-1) ?? { steps: found };
    const assembly = new Assembly(found.draft);
    const { schedule, netlist } = assembly;
    const placed = {
      behaviour,
      library,
      constraints,
      schedule,
      netlist,
      placement: assembly.placement(),
      alternatives: [],
    };
    const miss = brokenLimits(analyse(placed), constraints);
    if (Object.keys(miss).length === 0) {
      report({ stage: 'Trying other aspect ratios', done: 0.9 });
      const moves = RESHAPING_SHARE * moveBudget(schedule.operations.length, method);
      const alternatives = reshape(found.draft, assembly, {
        moves,
        heat: 0.05,
        cost: new Cost({}),
        random: new Random(method.seed),
      });
      const design = { ...placed, alternatives };
      const analysis = analyse(design);
      assertValid(design, analysis);
      return { design, analysis };
    }
    misses.push(miss);
    bias = found.bias;
  }
  return leastBy(
    misses,
    ({ clockNs, maxAreaUm2 }) =>
      (clockNs ?? constraints.clockNs ?? 1) * (maxAreaUm2 ?? constraints.maxAreaUm2 ?? 1),
  );
}

function brokenLimits({ clockNs, areaUm2 }: Analysis, limits: Constraints): Relaxation {
  return {
    ...(clockNs > (limits.clockNs ?? Infinity) && { clockNs: roundedUp(clockNs) }),
    ...(areaUm2 > (limits.maxAreaUm2 ?? Infinity) && { maxAreaUm2: roundedUp(areaUm2) }),
  };
}

/** To three significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((Math.ceil(value / unit) * unit).toPrecision(3));
}
