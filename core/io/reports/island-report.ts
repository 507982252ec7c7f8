import { type IslandTree, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { OperationKind } from '../../model/behaviour/operators.ts';
import type { Design } from '../../model/design/design.ts';
import {
  type IslandTransfer,
  islandId,
  islandTransfersOf,
  islandsOf,
  outlineOf,
} from '../../model/design/islands.ts';
import { type Rect, rectOnGrid } from '../../model/physical/placement.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';

/** The fields of a report that tell of islands. A design that is not divided has one, with every module. */
export interface IslandReport {
  readonly islands: readonly (Rect & { id: string; modules: readonly string[] })[];
  /** The islands by their indices, in nested lists of those that lie together. */
  readonly clusterTree: IslandTree;
  /** One for each cycle of a value's way. `from` and `to` are the ids of islands. */
  readonly transfers: readonly (Omit<IslandTransfer, 'from' | 'to'> & {
    from: string;
    to: string;
    width: number;
  })[];
  /** The stores to register files, and the loads from them. */
  readonly spills: readonly {
    id: string;
    kind: OperationKind;
    value: string;
    step: number;
    unit: string;
  }[];
}

export function islandReportOf(design: Design): IslandReport {
  const { behaviour, schedule, placement } = design;
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const islands = behaviour.partition
    ? islandsOf(design)
    : [{ id: islandId(0), members: placement.modules.map(({ id }) => id) }];
  return {
    islands: islands.map((island) => ({
      id: island.id,
      ...rectOnGrid(outlineOf(island, placement)),
      modules: island.members,
    })),
    clusterTree: behaviour.partition?.tree ?? 0,
    transfers: islandTransfersOf(design).map((transfer) => ({
      ...transfer,
      from: islandId(transfer.from),
      to: islandId(transfer.to),
      width: lookup(operations, transfer.id).type.width,
    })),
    spills: schedule.operations.flatMap(({ id, step, unit }) => {
      const { kind, copyOf: value } = lookup(operations, id);
      return value === undefined || kind === 'move' ? [] : { id, kind, value, step, unit };
    }),
  };
}

/** Such as "((0, 1), (2, 3))". */
export function describeTree(tree: IslandTree): string {
  return typeof tree === 'number' ? String(tree) : `(${tree.map(describeTree).join(', ')})`;
}
