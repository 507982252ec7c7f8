import type { Random } from '../core/model/util/random.ts';

const LABELS = ['add', 'add', 'add', 'mul', 'mul', 'sub', 'les', 'lod', 'str', 'asr', 'neg'];

/** A seeded graph of ExPRESS labels, in DOT. A node reads from the `reach` nodes before it. */
export function randomGraph(random: Random, nodes: number, reach = 8): string {
  const lines = Array.from({ length: nodes }, (_, node) => {
    const edges = Array.from(
      { length: node && random.below(4) },
      () => `n${Math.max(0, node - 1 - random.below(reach))} -> n${node};`,
    );
    return `n${node} [label=${random.pick(LABELS)}]; ${edges.join(' ')}`;
  });
  return `digraph g {\n${lines.join('\n')}\n}`;
}

/** Two thirds additions and one third products, each of two values from the last eighth of the graph. So many values wait. */
export function wideGraph(random: Random, nodes: number): string {
  const reach = Math.max(14, nodes >> 3);
  const lines = Array.from({ length: nodes }, (_, node) => {
    const operands =
      node < reach / 2 ? [] : [0, 1].map(() => node - 1 - random.below(Math.min(node, reach)));
    const edges = operands.map((from) => `n${from} -> n${node};`);
    return `n${node} [label=${random.chance(1 / 3) ? 'mul' : 'add'}]; ${edges.join(' ')}`;
  });
  return `digraph g {\n${lines.join('\n')}\n}`;
}
