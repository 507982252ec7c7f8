import { type AnyDesign, type Design, isBlockPlan } from '../model/design/design.ts';
import type { Analysis } from '../model/results/analysis.ts';
import { checkTransfers } from './buses.ts';
import { checkSimulation } from './check-simulation.ts';
import { checkDataflow } from './dataflow.ts';
import { checkIslands } from './islands.ts';
import { checkClockBound, checkLimits } from './limits.ts';
import { checkPages } from './pages.ts';
import { checkContents, checkRooms } from './placement.ts';
import { checkDependences, checkRamOrder, checkRegisters, checkUnits } from './schedule.ts';
import { checkStructure } from './structure.ts';
import { checkSubmodules } from './submodules.ts';

export interface Violation {
  readonly rule: string;
  readonly message: string;
}

/** Everything that is wrong with a design's structure. It shares no logic with what made the design. */
export function verify(design: AnyDesign): Violation[] {
  if (isBlockPlan(design)) return verifyFloorplans(design);
  const structural = found('structure', checkStructure(design));
  // The other checks follow the netlist's references, which must be sound first.
  if (structural.length > 0) return structural;
  return [
    ...found('dependence', checkDependences(design)),
    ...found('dependence', checkRamOrder(design)),
    ...found('unit', checkUnits(design)),
    ...found('page', checkPages(design)),
    ...found('register', checkRegisters(design)),
    ...found('module', checkSubmodules(design)),
    ...found('island', checkIslands(design)),
    ...found('bus', design.bus ? checkTransfers(design, design.bus) : []),
    ...found('dataflow', checkDataflow(design)),
    ...found('simulation', checkSimulation(design)),
    ...verifyFloorplans(design),
  ];
}

export function verifyFloorplans(design: AnyDesign): Violation[] {
  if (isBlockPlan(design)) return found('placement', checkRooms(design.placement));
  return [design.placement, ...design.alternatives].flatMap((placement) =>
    found('placement', [...checkContents(design, placement), ...checkRooms(placement)]),
  );
}

/** Whether the reported clock is shorter than the units and wires alone allow. */
export function verifyTiming(design: Design, { clockNs }: Pick<Analysis, 'clockNs'>): Violation[] {
  return found('timing', checkClockBound(design, clockNs));
}

/** Synthesis keeps the constraints. An edit may break them, and the designer is then told. */
export function verifyLimits(
  design: AnyDesign,
  analysis: Pick<Analysis, 'clockNs' | 'peakC'>,
): Violation[] {
  return found('limit', checkLimits(design, analysis));
}

export function assertNone([first]: readonly Violation[]): void {
  if (first) throw new Error(`the design fails its ${first.rule} check: ${first.message}`);
}

function found(rule: string, messages: Iterable<string>): Violation[] {
  return [...messages].map((message) => ({ rule, message }));
}
