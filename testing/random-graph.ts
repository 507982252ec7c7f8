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
