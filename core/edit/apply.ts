import { analyse } from '../analyse/analyse.ts';
import { Cost, polishingWeights } from '../improve/cost.ts';
import type { Analysed, Progress } from '../model/analysis.ts';
import { leastBy } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import type { Edit, Rework } from '../model/edit.ts';
import { InfeasibleError } from '../model/errors.ts';
import { type Method, objectiveOf } from '../model/settings.ts';
import { assertNone, verify, verifyFloorplans, verifyTiming } from '../verify/verify.ts';
import { editFloorplan } from './floorplan-edits.ts';
import { Rebinding } from './rebind.ts';
import { replaced } from './replace.ts';
import { rescheduled } from './reschedule.ts';

/** The verified design after an edit. A refusal is an error that gives the reason. */
export function applyEdit(design: Design, edit: Edit): Analysed {
  if (edit.kind === 'rebind') {
    const rebound = new Rebinding(design, edit.operation).moveTo(edit.step, edit.unit);
    return checked({ design: rebound, analysis: analyse(rebound) }, verify);
  }
  const edited = { ...design, placement: editFloorplan(design, edit) };
  return checked({ design: edited, analysis: analyse(edited) }, verifyFloorplans);
}

/** Redoes the floorplan or the schedule. Returns null if nothing better than the design was found. */
export function rework(
  design: Design,
  kind: Rework,
  method: Method,
  report: (progress: Progress) => void = () => undefined,
): Analysed | null {
  const proposals = (kind === 'replace' ? replaced : rescheduled)(design, method, report).flatMap(
    (finish) => {
      try {
        return [finish()];
      } catch (error) {
        if (error instanceof InfeasibleError) return [];
        throw error;
      }
    },
  );
  // A search sees a proposal before it is legal, so the choice is made on the real thing.
  const { constraints, library } = design;
  const cost = new Cost(
    constraints,
    library.fixedClockNs,
    polishingWeights(kind === 'reschedule' ? 'latency' : objectiveOf(constraints)),
  );
  const best = leastBy(
    [design, ...proposals].map((candidate) => ({
      design: candidate,
      analysis: analyse(candidate),
    })),
    ({ design: { schedule, netlist }, analysis: { clockNs, areaUm2, wireLengthUm } }) => {
      const registers = netlist.datapath.filter((module) => module.kind === 'register').length;
      return cost.rank({
        steps: schedule.steps,
        clockNs,
        areaUm2,
        wireLength: wireLengthUm + 1,
        registers,
        strain: 0,
      });
    },
  );
  return best.design === design ? null : checked(best, verify);
}

function checked({ design, analysis }: Analysed, check: typeof verify): Analysed {
  assertNone([...check(design), ...verifyTiming(design, analysis)]);
  return { design, analysis };
}
