import { type AnyDesign, type Design, isBlockPlan } from '../../model/design/design.ts';
import type { Edit, Edited, LegalCell, Rework } from '../../model/design/edit.ts';
import { rowAfter } from '../../model/design/row-order.ts';
import type { Analysed, AnyAnalysed, Remedy } from '../../model/results/analysis.ts';
import { checkAction } from '../../model/settings/combinations.ts';
import { type Method, objectiveOf } from '../../model/settings/settings.ts';
import { leastBy } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { checkActivity } from '../../physical/power/power.ts';
import { assertNone, verify, verifyFloorplans, verifyTiming } from '../../verify/verify.ts';
import { Cost, metricsOf, polishingWeights } from '../annealer/cost.ts';
import type { ProgressCallback } from '../synthesis/problem.ts';
import { Rerouting, reworkedOnBuses } from './bus-edits.ts';
import { Cooling, TREATMENTS } from './cool.ts';
import { editFloorplan } from './floorplan-edits.ts';
import { IslandRebinding } from './islands/rebind.ts';
import { Rebinding } from './rebind.ts';
import { replaced } from './replace.ts';
import { rescheduled } from './reschedule.ts';
import { reclockingOf } from './row-reclock.ts';

/** Present after an edit of the floorplan. */
type Shift = Partial<Pick<Edited, 'corner'>>;

/** The verified design after an edit. A refusal is an error that gives the reason. */
export function applyEdit(design: Design, edit: Edit): Analysed & Shift;
export function applyEdit(design: AnyDesign, edit: Edit): AnyAnalysed & Shift;
export function applyEdit(design: AnyDesign, edit: Edit): AnyAnalysed & Shift {
  const rebound = isBlockPlan(design) ? undefined : withNewNetlist(design, edit);
  if (rebound) return checked({ design: rebound, analysis: analyse(rebound) });
  if (edit.kind === 'rebind' || edit.kind === 'reclock' || edit.kind === 'reorder')
    throw new InputError(
      `only a design ${edit.kind === 'reorder' ? 'on buses' : 'with a schedule'} can be edited so`,
    );
  if (edit.kind === 'setHeat' || edit.kind === 'limitHeat' || edit.kind === 'setPower') {
    const heated = withHeatEdited(design, edit);
    return { design: heated, analysis: analyse(heated) };
  }
  const { placement, corner } = editFloorplan(design, edit);
  const edited = { ...design, placement };
  assertNone(verifyFloorplans(edited));
  return { design: edited, analysis: analyse(edited), corner };
}

/** The design after an edit that changes its netlist, or undefined for any other edit. */
function withNewNetlist(design: Design, edit: Edit): Design | undefined {
  const { bus } = design;
  if (edit.kind === 'rebind') {
    checkAction('rebind', design);
    const { operation, step, unit } = edit;
    return bus
      ? new Rerouting(design, bus).moveTo(operation, step, unit)
      : rebinding(design, operation).moveTo(step, unit);
  }
  if (edit.kind === 'reclock') return reclockingOf(design).designAt(edit.clockNs);
  if (!bus) return undefined;
  const row = rowAfter(design, bus, edit);
  return row && new Rerouting(design, bus).inRow(row);
}

export function legalCells(design: Design, operation: string): LegalCell[] {
  checkAction('rebind', design);
  return design.bus
    ? new Rerouting(design, design.bus).legalCells(operation, analyse(design).clockNs)
    : rebinding(design, operation).legalCells();
}

function rebinding(design: Design, operation: string): Rebinding | IslandRebinding {
  return new (design.behaviour.partition ? IslandRebinding : Rebinding)(design, operation);
}

function withHeatEdited(
  design: AnyDesign,
  edit: Extract<Edit, { kind: 'setHeat' | 'limitHeat' | 'setPower' }>,
): AnyDesign {
  switch (edit.kind) {
    case 'setHeat':
      checkActivity({ ...design, heat: edit.heat });
      return { ...design, heat: edit.heat };
    case 'limitHeat':
      return {
        ...design,
        constraints: { ...design.constraints, maxTempC: edit.maxTempC ?? undefined },
      };
    case 'setPower': {
      const { id, powerW } = edit;
      if (!design.placement.modules.some((module) => module.id === id))
        throw new InputError(`there is no module named ${id}`);
      const others = Object.entries(design.powerOverridesW).filter(([other]) => other !== id);
      // A block has no modelled power to go back to.
      const own = powerW === null && !isBlockPlan(design) ? [] : [[id, powerW ?? 0] as const];
      return { ...design, powerOverridesW: Object.fromEntries([...others, ...own]) };
    }
  }
}

/** For what needs a schedule and a netlist. */
export function scheduled(design: AnyDesign): Design {
  if (isBlockPlan(design))
    throw new InputError('this is a floorblock plan, without a behaviour to schedule or time');
  return design;
}

/** Redoes the floorplan or the schedule. Returns null if nothing better than the design was found. */
export function rework(
  design: Design,
  kind: Exclude<Rework, 'replaceRest'>,
  method: Method,
  report: ProgressCallback = () => undefined,
): Analysed | null {
  if (kind === 'reschedule') checkAction(kind, design);
  const search = kind === 'replace' ? replaced : rescheduled;
  const proposals = design.bus
    ? [reworkedOnBuses(design, design.bus, kind, method)]
    : search(design, method, report);
  const [present, ...others] = [design, ...proposals].map((candidate) => ({
    design: candidate,
    analysis: analyse(candidate),
  }));
  // The search's cost ignores legalisation and heat, so proposals are compared on their full analysis.
  const { constraints, library } = design;
  const cost = new Cost(
    constraints,
    library,
    polishingWeights(kind === 'reschedule' ? 'latency' : objectiveOf(constraints)),
  );
  const hottestC = Math.max(constraints.maxTempC ?? Infinity, present.analysis.peakC);
  const allowed = [present, ...others.filter(({ analysis }) => analysis.peakC <= hottestC)];
  const cool = allowed.filter(
    ({ analysis }) => analysis.peakC <= (constraints.maxTempC ?? Infinity),
  );
  const best = leastBy(cool.length > 0 ? cool : allowed, (candidate) =>
    cost.rank(metricsOf(candidate)),
  );
  return best === present ? null : checked(best);
}

/** The ways that were found to lower the design's peak temperature. */
export function coolDown(
  design: Design,
  method: Method,
  report: ProgressCallback = () => undefined,
): Remedy[] {
  checkAction('cool', design);
  return new Cooling(design, method, false).remedies(TREATMENTS, report);
}

function checked({ design, analysis }: Analysed): Analysed {
  assertNone([...verify(design), ...verifyTiming(design, analysis)]);
  return { design, analysis };
}
