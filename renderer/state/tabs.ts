import { isStateGraph } from '../../core/model/behaviour/behaviour.ts';
import { cycleCounts } from '../../core/model/design/cycles.ts';
import { type Design, placedBlocks } from '../../core/model/design/design.ts';
import { selfLoopsOf } from '../../core/model/design/feeders.ts';
import { submodulesOf } from '../../core/model/design/submodules.ts';
import { transferPlanOf } from '../../core/model/design/transfer-plan.ts';
import { branchesOf, memoriesOf, sharedUnitsOf } from '../../core/model/results/summaries.ts';

/** The views under the floorplan, with their keys. A view keeps its key whichever others are offered. */
export const TAB_KEYS = {
  Schedule: '1',
  Dataflow: '2',
  Timing: '3',
  Shapes: '4',
  Heat: '5',
  Buses: '6',
  Control: '7',
  Cycles: '8',
  Verify: '9',
  Explore: '0',
  System: undefined,
};
export type LowerTab = keyof typeof TAB_KEYS;
export const LOWER_TABS = Object.keys(TAB_KEYS) as LowerTab[];

/** Islands that are not on buses have the same view, of their links. */
export function tabName(tab: LowerTab, design: Design | undefined): string {
  return tab === 'Buses' && design && transferPlanOf(design)?.isPointToPoint ? 'Links' : tab;
}

function hasPathsOrPipelines(design: Design): boolean {
  const { behaviour, schedule } = design;
  return (
    isStateGraph(behaviour) ||
    placedBlocks(schedule).some(({ interval }) => interval !== null) ||
    branchesOf(design).length + cycleCounts(behaviour, schedule).loops.length > 0
  );
}

function hasSystemFacts(design: Design): boolean {
  return (
    Boolean(
      design.reuse ?? design.library.nominal ?? design.behaviour.clocking?.channels?.length,
    ) || [submodulesOf, memoriesOf, sharedUnitsOf, selfLoopsOf].some((of) => of(design).length > 0)
  );
}

/** Whether a view has anything to say about a design. */
export function tabApplies(tab: LowerTab, design: Design): boolean {
  switch (tab) {
    case 'Shapes':
      return !design.bus;
    case 'Buses':
      // Islands that lie close together may need no link.
      return (transferPlanOf(design)?.style.count ?? 0) > 0;
    case 'Cycles':
      return hasPathsOrPipelines(design);
    case 'System':
      return hasSystemFacts(design);
    default:
      return true;
  }
}
