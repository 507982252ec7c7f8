import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { OPERATORS } from '../../model/behaviour/operators.ts';
import { sourcesOf, wiringKey } from '../../model/behaviour/wiring.ts';
import { calleesOf } from '../../model/design/submodules.ts';
import { indexBy, lookup, mapValues, remembered } from '../../model/util/collections.ts';

/**
 * Maps each operation of an edited behaviour to its counterpart in the earlier one. They are matched first by
 * expression, then by name with the same operands, by their neighbours, by name alone, and last by kind, in order.
 * Those of a function module match only within it.
 */
export function counterpartsOf(edited: Behaviour, before: Behaviour): Map<string, string> {
  const numbers = new Map<string, number>();
  const [now, was] = [edited, before].map((behaviour) => shapesOf(behaviour, numbers));
  const found = new Map<string, string>();
  const matchBy = (
    keyOf: (operation: Operation, shapes: ReadonlyMap<string, number>) => unknown[],
  ): void => {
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
  };
  matchBy(({ id }, shapes) => [shapes.get(id)]);
  matchBy(({ id, kind, memory, operands }) => [id, kind, memory, operands.map(sourcesOf)]);
  matchNeighbours(found, edited, before);
  matchBy(({ id, kind, memory }) => [id, kind, memory]);
  matchBy(({ kind, memory }) => [kind, memory]);
  return found;
}

/**
 * Spreads from the pairs that are found to their operands and readers, wherever only one is left on either side.
 * An edit changes the expression of all that depends on it, and renumbers the temporaries that follow it.
 */
function matchNeighbours(found: Map<string, string>, edited: Behaviour, before: Behaviour): void {
  const [now, was] = [edited, before].map(neighboursOf);
  const taken = new Set(found.values());
  // The loop also visits the pairs that it adds.
  for (const [id, old] of found)
    for (const [role, neighbours] of lookup(now, id)) {
      const own = neighbours.filter((one) => !found.has(one));
      const others = (lookup(was, old).get(role) ?? []).filter((one) => !taken.has(one));
      if (own.length !== 1 || others.length !== 1) continue;
      found.set(own[0], others[0]);
      taken.add(others[0]);
    }
}

/** By operation: those that it reads and that read it, by their kind and the port between them. */
function neighboursOf(behaviour: Behaviour): Map<string, Map<string, string[]>> {
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const neighbours = mapValues(operations, () => new Map<string, string[]>());
  const add = (of: Operation, { id, kind, memory }: Operation, link: string): void => {
    const role = [link, kind, memory, calleesOf(behaviour).get(id)].join();
    remembered(lookup(neighbours, of.id), role, () => []).push(id);
  };
  for (const reader of operations.values())
    reader.operands.forEach((operand, port) => {
      for (const source of sourcesOf(operand).flatMap((id) => operations.get(id) ?? [])) {
        add(reader, source, `from ${port}`);
        add(source, reader, `to ${port}`);
      }
    });
  return neighbours;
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
