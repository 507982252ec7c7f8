import { type Operation, operationsOf } from '../../core/model/behaviour/behaviour.ts';
import { sourcesOf } from '../../core/model/behaviour/wiring.ts';
import type { Design, ScheduledOperation } from '../../core/model/design/design.ts';
import { greatest, indexBy, lookup, sum, unique } from '../../core/model/util/collections.ts';

export interface GraphNode {
  readonly operation: Operation;
  readonly slot: ScheduledOperation;
  /** In steps from the start of step 1. */
  readonly x: number;
  /** The share of its step's width that is its own. */
  readonly share: number;
  row: number;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  /** An edge that is not `data` only orders its ends. */
  readonly edges: readonly {
    readonly from: GraphNode;
    readonly to: GraphNode;
    readonly data: boolean;
  }[];
  readonly rows: number;
  readonly longestChain: number;
}

const SWEEPS = 4;

/** Operations stand in their steps, chained ones side by side, and each near the rows of its neighbours. */
export function layOut({ behaviour, schedule }: Design): Graph {
  const slots = indexBy(schedule.operations, ({ id }) => id);
  const operations = operationsOf(behaviour);
  const needs = ({ operands }: Operation): string[] =>
    unique(operands.flatMap(sourcesOf)).filter((id) => slots.has(id));
  const depths = new Map<string, number>();
  for (const operation of operations) {
    const chained = needs(operation).filter(
      (id) => lookup(slots, id).step === lookup(slots, operation.id).step,
    );
    depths.set(
      operation.id,
      greatest(chained, (id) => lookup(depths, id) + 1),
    );
  }
  const chainIn = new Map(
    [...Map.groupBy(schedule.operations, ({ step }) => step)].map(([step, same]) => [
      step,
      greatest(same, ({ id }) => lookup(depths, id)) + 1,
    ]),
  );
  const nodes = operations.map((operation): GraphNode => {
    const slot = lookup(slots, operation.id);
    return {
      operation,
      slot,
      x: slot.step - 1 + (lookup(depths, slot.id) + 0.5) / lookup(chainIn, slot.step),
      share: 1 / lookup(chainIn, slot.step),
      row: 0,
    };
  });
  const byId = indexBy(nodes, ({ slot }) => slot.id);
  const edges = nodes.flatMap((to) => [
    ...needs(to.operation).map((id) => ({ from: lookup(byId, id), to, data: true })),
    ...to.operation.after.map((id) => ({ from: lookup(byId, id), to, data: false })),
  ]);

  const columns = [...Map.groupBy(nodes, ({ x }) => x)]
    .sort(([a], [b]) => a - b)
    .map(([, column]) => column);
  const rows = greatest(columns, (column) => column.length, 1) + 1;
  const neighbours = Map.groupBy(
    edges.flatMap(({ from, to }) => [
      [from, to],
      [to, from],
    ]),
    ([own]) => own,
  );
  for (const column of columns) column.forEach((node, row) => (node.row = row));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 ? columns.toReversed() : columns) {
      const wishes = column.map((node) => {
        const pairs = neighbours.get(node) ?? [[node, node]];
        return { node, wish: sum(pairs, ([, other]) => other.row) / pairs.length };
      });
      let free = 0;
      for (const [index, { node, wish }] of wishes.sort((a, b) => a.wish - b.wish).entries()) {
        node.row = Math.min(Math.max(Math.round(wish), free), rows - column.length + index);
        free = node.row + 1;
      }
    }
  }
  return { nodes, edges, rows, longestChain: greatest(chainIn.values(), (length) => length, 1) };
}
