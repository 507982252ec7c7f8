// How a synthesis that follows a design keeps the designer's locks and hand placement.
import { Cost, metricsOf } from '../../core/flow/annealer/cost.ts';
import { architectureObstacle } from '../../core/flow/reuse/architecture.ts';
import { ofDesign, reuseOf } from '../../core/flow/reuse/existing.ts';
import type { ProgressCallback, SynthesisProblem } from '../../core/flow/synthesis/problem.ts';
import { type Design, isBlockPlan } from '../../core/model/design/design.ts';
import {
  amountOf,
  hasHandWork,
  isOfLikeScale,
  lostHandWork,
} from '../../core/model/design/hand-work.ts';
import { type NextInputs, isOnlySourceNew, staleInputs } from '../../core/model/design/project.ts';
import { nominalOf } from '../../core/model/library/library.ts';
import type { Analysed } from '../../core/model/results/analysis.ts';
import { allows } from '../../core/model/settings/combinations.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { attempt, unwrap } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { verifyLimits } from '../../core/verify/verify.ts';

/** The whole floorplan stays if that costs no more than this. The scale is logarithmic, so 0.01 is one per cent. */
const PRICE_OF_STAYING = 0.02;

type Build = (problem: SynthesisProblem, report?: ProgressCallback) => Promise<Analysed>;

/** The earlier design, if it has hand work that means something to this request. */
export function designToKeep(
  { earlier }: NextInputs,
  problem: SynthesisProblem,
): Design | undefined {
  const design = earlier?.design;
  if (!design || isBlockPlan(design)) return undefined;
  return design.behaviour.name === problem.behaviour.name && canKeep(design, problem)
    ? design
    : undefined;
}

/** Synthesis that keeps the earlier revision's hand work. After an edit of the source alone it keeps the rest too. */
export async function following(
  inputs: NextInputs,
  problem: SynthesisProblem,
  build: Build,
  report?: ProgressCallback,
): Promise<Analysed> {
  const { earlier, source, settings } = inputs;
  const design = designToKeep(inputs, problem);
  if (!earlier || isBlockPlan(earlier.design)) return build(problem, report);
  const project = { ...inputs, current: earlier };
  const keepsAll = isOnlySourceNew(project) && !architectureObstacle(earlier.design, problem);
  if (!design) return build(keepsAll ? { ...problem, onto: earlier.design } : problem, report);
  if (staleInputs(project).length === 0 && sameData(source, earlier.source)) {
    const analysis = analyse(design);
    if (verifyLimits(design, analysis).length === 0) return { design, analysis };
  }
  if (keepsAll) {
    const whole = await attempt(() => build({ ...problem, onto: design }, report));
    if (whole.ok || whole.problem.kind !== 'infeasible') return unwrap(whole);
  } else if (sameData(settings.method, earlier.settings.method)) {
    return ontoOrAround(problem, design, build, report);
  }
  return around(problem, design, build, report);
}

/** Synthesis onto a design. Hand work must not keep new constraints from taking effect, so the rest may then move. */
export function onto(
  problem: SynthesisProblem,
  design: Design,
  build: Build,
  report?: ProgressCallback,
): Promise<Analysed> {
  const isAsBefore = fitsOnto(problem, design) && sameData(problem.constraints, design.constraints);
  return isAsBefore || !canKeep(design, problem)
    ? build({ ...problem, onto: design }, report)
    : ontoOrAround(problem, design, build, report);
}

function canKeep(design: Design, { library }: SynthesisProblem): boolean {
  return hasHandWork(design.placement) && isOfLikeScale(design.library, library);
}

/** Whether the design's datapath and floorplan could serve the request as they are. */
function fitsOnto({ behaviour, library, constraints }: SynthesisProblem, design: Design): boolean {
  return (
    allows('resynthesise', design) &&
    allows('resynthesise', { behaviour, constraints }) &&
    !architectureObstacle(design, { behaviour, constraints }) &&
    !behaviour.calls === !design.behaviour.calls &&
    constraints.aspect === design.constraints.aspect &&
    nominalOf(design.library).name === library.name
  );
}

async function around(
  problem: SynthesisProblem,
  earlier: Design,
  build: Build,
  report?: ProgressCallback,
): Promise<Analysed> {
  const { design, analysis } = await build({ ...problem, around: earlier }, report);
  const reuse = reuseOf(ofDesign(earlier, earlier.library), design);
  return { design: { ...design, reuse }, analysis };
}

/** The whole floorplan stays where that is as good as placing afresh around the hand work, or is the only way. */
async function ontoOrAround(
  problem: SynthesisProblem,
  earlier: Design,
  build: Build,
  report?: ProgressCallback,
): Promise<Analysed> {
  if (!fitsOnto(problem, earlier)) return around(problem, earlier, build, report);
  const half =
    (index: number): ProgressCallback =>
    ({ stage, done }) =>
      report?.({ stage, done: (index + done) / 2 });
  const fresh = await attempt(() => around(problem, earlier, build, half(0)));
  if (!fresh.ok && fresh.problem.kind !== 'infeasible') return unwrap(fresh);
  const whole = await attempt(() => build({ ...problem, onto: earlier }, half(1)));
  if (!whole.ok) return unwrap(whole.problem.kind === 'internal' ? whole : fresh);
  if (!fresh.ok) return whole.value;
  const cost = new Cost(problem.constraints, problem.library);
  const [a, b] = [whole.value, fresh.value].map((made) => ({
    rank: cost.rank(metricsOf(made)),
    lost: amountOf(lostHandWork(earlier.placement, made.design.placement)),
  }));
  return a.rank <= b.rank + PRICE_OF_STAYING && a.lost <= b.lost ? whole.value : fresh.value;
}
