import type { Logic } from '../../model/design/controller.ts';
import { fanInOf, planeStages } from '../../model/design/pla.ts';
import { range } from '../../model/util/collections.ts';
import { literal, wrapped } from './syntax.ts';

/** An output column of the PLA. `more` names further nets to OR with its terms. */
export interface Sum {
  readonly column: number;
  readonly name: string;
  readonly more?: readonly string[];
}

interface Plane {
  readonly terms: Logic['terms'];
  /** By column. */
  readonly inputs: readonly (string | undefined)[];
  readonly sums: readonly Sum[];
}

function literalsOf(and: string, inputs: Plane['inputs']): string[] {
  return inputs.flatMap((input, column) =>
    and[column] === '-' ? [] : [`${and[column] === '1' ? '' : '!'}${input}`],
  );
}

function addends({ terms }: Plane, column: number, products: readonly string[]): string[] {
  return products.filter((_, term) => terms[term][1][column] === '1');
}

export function planes(plane: Plane): string[] {
  const { terms, inputs, sums } = plane;
  // Each product is a net of its own. With one vector, a simulator would wake every reader at each change.
  const products = terms.map((_, term) => `term${term}`);
  return [
    ...terms.flatMap(([and], term) =>
      wrapped(`wire ${products[term]} =`, literalsOf(and, inputs), '&', "1'b1"),
    ),
    '',
    ...sums.flatMap(({ column, name, more = [] }) =>
      wrapped(`assign ${name} =`, [...addends(plane, column, products), ...more], '|', "1'b0"),
    ),
  ];
}

/** The same logic as trees of gates, with a register after each level. Reset empties them all. */
export function stagedPlanes(plane: Plane, stages: number): string[] {
  const { terms, inputs, sums } = plane;
  const depths = planeStages(stages);
  const gates = range(stages).map((): string[] => []);
  const tree = (
    leaves: readonly string[],
    operator: string,
    first: number,
    depth: number,
  ): string => {
    const fanIn = fanInOf(leaves.length, depth);
    const [root] = range(depth).reduce<readonly string[]>(
      (signals, level) =>
        range(Math.max(1, Math.ceil(signals.length / fanIn))).map((gate) => {
          const own = signals.slice(gate * fanIn, (gate + 1) * fanIn).join(` ${operator} `);
          const bit = gates[first + level].push(own || (operator === '&' ? "1'b1" : "1'b0")) - 1;
          return `stage${first + level + 1}[${bit}]`;
        }),
      leaves,
    );
    return root;
  };
  const products = terms.map(([and]) => {
    const literals = literalsOf(and, inputs);
    return depths.products > 0
      ? tree(literals, '&', 0, depths.products)
      : `(${literals.join(' & ') || "1'b1"})`;
  });
  const assignments = sums.map(
    ({ column, name }) =>
      `assign ${name} = ${tree(addends(plane, column, products), '|', depths.products, depths.sums)};`,
  );
  return [
    ...gates.flatMap((own, index) => {
      const stage = `stage${index + 1}`;
      if (own.length === 0) return [];
      return [
        `reg [${own.length - 1}:0] ${stage};`,
        'always @(posedge clk)',
        `  if (rst) ${stage} <= ${literal(0, own.length)};`,
        '  else begin',
        ...own.map((gate, bit) => `    ${stage}[${bit}] <= ${gate};`),
        '  end',
        '',
      ];
    }),
    ...assignments,
  ];
}
