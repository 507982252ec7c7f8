// How a synthesis that follows a design keeps the designer's locks and hand placement.
import { analyse } from '../../core/analyse/analyse.ts';
import { Cost } from '../../core/improve/cost.ts';
import type { Analysed } from '../../core/model/analysis.ts';
import { sameData } from '../../core/model/collections.ts';
import { allows } from '../../core/model/combinations.ts';
import { type Design, isBlockPlan } from '../../core/model/design.ts';
import { attempt, unwrap } from '../../core/model/errors.ts';
import { amountOf, hasHandWork, isOfLikeScale, lostHandWork } from '../../core/model/hand-work.ts';
import { nominalOf } from '../../core/model/library.ts';
import { type NextInputs, isOnlySourceNew, staleInputs } from '../../core/model/project.ts';
import { ofDesign } from '../../core/reuse/existing.ts';
import { reuseOf } from '../../core/reuse/fates.ts';
import { meritsOf } from '../../core/synthesis/merits.ts';
import type { Report, Request } from '../../core/synthesis/request.ts';
import { verifyLimits } from '../../core/verify/verify.ts';

/** The whole floorplan stays if that costs no more than this. The scale is logarithmic, so 0.01 is one per cent. */
const PRICE_OF_STAYING = 0.02;

type Build = (request: Request, report?: Report) => Promise<Analysed>;

/** The earlier design, if it has hand work that means something to this request. */
export function designToKeep({ earlier }: NextInputs, request: Request): Design | undefined {
  const design = earlier?.design;
  if (!design || isBlockPlan(design)) return undefined;
  return design.behaviour.name === request.behaviour.name && canKeep(design, request)
    ? design
    : undefined;
}

/** Synthesis that keeps the earlier revision's hand work. After an edit of the source alone it keeps the rest too. */
export async function following(
  inputs: NextInputs,
  request: Request,
  build: Build,
  report?: Report,
): Promise<Analysed> {
  const { earlier, source, settings } = inputs;
  const design = designToKeep(inputs, request);
  if (!earlier || isBlockPlan(earlier.design)) return build(request, report);
  const project = { ...inputs, current: earlier };
  if (!design)
    return build(isOnlySourceNew(project) ? { ...request, onto: earlier.design } : request, report);
  if (staleInputs(project).length === 0 && sameData(source, earlier.source)) {
    const analysis = analyse(design);
    if (verifyLimits(design, analysis).length === 0) return { design, analysis };
  }
  if (isOnlySourceNew(project)) {
    const whole = await attempt(() => build({ ...request, onto: design }, report));
    if (whole.ok || whole.problem.kind !== 'infeasible') return unwrap(whole);
  } else if (sameData(settings.method, earlier.settings.method)) {
    return ontoOrAround(request, design, build, report);
  }
  return around(request, design, build, report);
}

/** Synthesis onto a design. Hand work must not keep new constraints from taking effect, so the rest may then move. */
export function onto(
  request: Request,
  design: Design,
  build: Build,
  report?: Report,
): Promise<Analysed> {
  const isAsBefore = fitsOnto(request, design) && sameData(request.constraints, design.constraints);
  return isAsBefore || !canKeep(design, request)
    ? build({ ...request, onto: design }, report)
    : ontoOrAround(request, design, build, report);
}

function canKeep(design: Design, { library }: Request): boolean {
  return hasHandWork(design.placement) && isOfLikeScale(design.library, library);
}

/** Whether the design's datapath and floorplan could serve the request as they are. */
function fitsOnto({ behaviour, library, constraints }: Request, design: Design): boolean {
  return (
    allows('resynthesise', design) &&
    allows('resynthesise', { behaviour, constraints }) &&
    !behaviour.calls === !design.behaviour.calls &&
    constraints.aspect === design.constraints.aspect &&
    nominalOf(design.library).name === library.name
  );
}

async function around(
  request: Request,
  earlier: Design,
  build: Build,
  report?: Report,
): Promise<Analysed> {
  const { design, analysis } = await build({ ...request, around: earlier }, report);
  const reuse = reuseOf(ofDesign(earlier, earlier.library), design);
  return { design: { ...design, reuse }, analysis };
}

/** The whole floorplan stays where that is as good as placing afresh around the hand work, or is the only way. */
async function ontoOrAround(
  request: Request,
  earlier: Design,
  build: Build,
  report?: Report,
): Promise<Analysed> {
  if (!fitsOnto(request, earlier)) return around(request, earlier, build, report);
  const half =
    (index: number): Report =>
    ({ stage, done }) =>
      report?.({ stage, done: (index + done) / 2 });
  const fresh = await attempt(() => around(request, earlier, build, half(0)));
  if (!fresh.ok && fresh.problem.kind !== 'infeasible') return unwrap(fresh);
  const whole = await attempt(() => build({ ...request, onto: earlier }, half(1)));
  if (!whole.ok) return unwrap(whole.problem.kind === 'internal' ? whole : fresh);
  if (!fresh.ok) return whole.value;
  const cost = new Cost(request.constraints, request.library);
  const [a, b] = [whole.value, fresh.value].map((made) => ({
    rank: cost.rank(meritsOf(made)),
    lost: amountOf(lostHandWork(earlier.placement, made.design.placement)),
  }));
  return a.rank <= b.rank + PRICE_OF_STAYING && a.lost <= b.lost ? whole.value : fresh.value;
}
