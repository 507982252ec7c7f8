import { type Controller, stateName, stepOf } from '../../core/model/design/controller.ts';
import { greatest, indexBy, lookup } from '../../core/model/util/collections.ts';

export interface StateNode {
  readonly name: string;
  readonly step: number;
  readonly remembers: readonly string[];
  readonly column: number;
  readonly row: number;
}

export interface StateEdge {
  readonly from: StateNode;
  readonly to: StateNode;
  readonly when: string;
  /** 0 for an edge to the next column. Others go round the states: above them if positive, below if negative. */
  readonly level: number;
}

export interface StateDiagram {
  readonly nodes: readonly StateNode[];
  readonly edges: readonly StateEdge[];
  readonly columns: number;
  readonly rows: number;
  readonly above: number;
  readonly below: number;
}

/** A column for each control word. Jumps forward pass above and jumps back below, the short inside the long. */
export function layOutStates(controller: Controller): StateDiagram {
  const { states } = controller.logic;
  const columns = [...Map.groupBy(states.entries(), ([, { word }]) => word).values()];
  const nodes = columns.flatMap((same, column) =>
    same.map(([state, { word, remembers }], row) => ({
      name: stateName(controller, state),
      step: stepOf(controller, word),
      remembers,
      column,
      row,
    })),
  );
  const links = states.flatMap(({ next }, state) =>
    next.map(({ state: to, when }) => ({ from: nodes[state], to: nodes[to], when })),
  );
  const reachOf = ({ from, to }: Omit<StateEdge, 'level'>): number => to.column - from.column;
  const keyOf = ({ from, to }: Omit<StateEdge, 'level'>): string => `${from.column} ${to.column}`;
  const [above, below] = [columns.map(() => 0), columns.map(() => 0)];
  const jumps = [...indexBy(links, keyOf).values()].filter((link) => reachOf(link) !== 1);
  const levels = new Map(
    jumps
      .sort((a, b) => Math.abs(reachOf(a)) - Math.abs(reachOf(b)))
      .map((jump) => {
        const [left, right] = [jump.from.column, jump.to.column].sort((a, b) => a - b);
        const taken = reachOf(jump) > 0 ? above : below;
        const level = greatest(taken.slice(left, right + 1), Number) + 1;
        taken.fill(level, left, right + 1);
        return [keyOf(jump), taken === above ? level : -level];
      }),
  );
  return {
    nodes,
    edges: links.map((link) => ({
      ...link,
      level: reachOf(link) === 1 ? 0 : lookup(levels, keyOf(link)),
    })),
    columns: columns.length,
    rows: greatest(columns, ({ length }) => length),
    above: greatest(above, Number),
    below: greatest(below, Number),
  };
}
