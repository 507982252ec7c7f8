import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { OPERATORS } from '../../model/behaviour/operators.ts';
import { type Wiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { greatest, pushAll } from '../../model/util/collections.ts';
import { Rewriter } from './rewriter.ts';

/** Turns each chain of one associative operator into a tree, joining first the operands that come first. */
export function balanced(behaviour: Behaviour): Behaviour {
  const rewriter = new Rewriter(behaviour);
  const depths = new Map<string, number>();
  const depthOf = (wiring: Wiring): number =>
    greatest(sourcesOf(wiring), (id) => depths.get(id) ?? 0);
  for (const { id, operands } of operationsOf(behaviour))
    depths.set(id, 1 + greatest(operands, depthOf));

  return rewriter.rewritten((root) => {
    const { commutative, modular } = OPERATORS[root.kind];
    if (!commutative || !modular) return undefined;
    const [absorbed, operations]: Operation[][] = [[], []];
    const leaves: { value: Wiring; depth: number }[] = [];
    for (const open = [...root.operands]; open.length > 0;) {
      const value = open.pop() as Wiring;
      const feeder = rewriter.feeder(value, root);
      if (feeder?.kind !== root.kind) leaves.unshift({ value, depth: depthOf(value) });
      else pushAll(open, absorbed[absorbed.push(feeder) - 1].operands);
    }
    for (;;) {
      const [a, b] = leaves.sort((one, other) => one.depth - other.depth).splice(0, 2);
      const [operands, depth] = [[a.value, b.value], b.depth + 1];
      if (leaves.length === 0)
        return depth < (depths.get(root.id) ?? 0)
          ? { operations: [...operations, { ...root, operands }], absorbed }
          : undefined;
      leaves.push({ value: rewriter.part(operations, root, root.kind, operands), depth });
    }
  });
}
