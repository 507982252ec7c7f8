import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { OPERATORS } from '../../model/behaviour/operators.ts';
import { sourcesOf, wiringKey } from '../../model/behaviour/wiring.ts';
import { calleesOf } from '../../model/design/submodules.ts';
import { remembered } from '../../model/util/collections.ts';

/**
 * Maps each operation of an edited behaviour to its counterpart in the earlier one. They are matched first by
 * expression, then by name, and last by kind, in order. Those of a function module match only within it.
 */
export function counterpartsOf(edited: Behaviour, before: Behaviour): Map<string, string> {
  const numbers = new Map<string, number>();
  const [now, was] = [edited, before].map((behaviour) => shapesOf(behaviour, numbers));
  const found = new Map<string, string>();
  const keys: ((operation: Operation, shapes: ReadonlyMap<string, number>) => string)[] = [
    ({ id }, shapes) => String(shapes.get(id)),
    ({ id, kind, memory }) => [id, kind, memory].join(),
    ({ kind, memory }) => [kind, memory].join(),
  ];
  for (const keyOf of keys) {
    const taken = new Set(found.values());
    const open = Map.groupBy(
      operationsOf(before).filter(({ id }) => !taken.has(id)),
      (operation) => [keyOf(operation, was), calleesOf(before).get(operation.id)].join(),
    );
    for (const operation of operationsOf(edited).filter(({ id }) => !found.has(id))) {
      const counterpart = open
        .get([keyOf(operation, now), calleesOf(edited).get(operation.id)].join())
        ?.shift();
      if (counterpart) found.set(operation.id, counterpart.id);
    }
  }
  return found;
}

/** By operation: a number that is the same for the same expression. */
function shapesOf(behaviour: Behaviour, numbers: Map<string, number>): Map<string, number> {
  const shapes = new Map<string, number>();
  for (const { id, kind, memory, operands } of operationsOf(behaviour)) {
    const parts = operands.map((operand) => {
      const sources = sourcesOf(operand).map((source) => shapes.get(source) ?? source);
      return sources.length > 0 ? sources.join('+') : wiringKey(operand);
    });
    const expression = [
      kind,
      memory,
      ...(OPERATORS[kind].commutative ? parts.sort() : parts),
    ].join();
    shapes.set(
      id,
      remembered(numbers, expression, () => numbers.size),
    );
  }
  return shapes;
}
