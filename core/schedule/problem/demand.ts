import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import type { Behaviour, Operation } from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, both, requires } from '../../model/behaviour/guards.ts';
import { type Wiring, bitsOf, sourcesOf } from '../../model/behaviour/wiring.ts';

/**
 * By operation: the conditions under which its result is used, which are those that all its uses have in common. A
 * select uses one operand if its condition holds, and the other if it does not.
 */
export function demandGuards(behaviour: Behaviour): Map<string, Guard> {
  const guards = new Map<string, Guard>();
  const ports = new Set(
    behaviour.memories.flatMap(({ name, kind }) => (kind === 'port' ? [name] : [])),
  );
  const useSource = (source: string, when: Guard): void =>
    void guards.set(source, guards.get(source)?.filter((one) => requires(when, one)) ?? when);
  const use = (wiring: Wiring, when: Guard): void =>
    sourcesOf(wiring).forEach((source) => useSource(source, when));
  const test = (guard: Guard): void =>
    guard.forEach(({ source }, position) => useSource(source, guard.slice(0, position)));
  for (const { value } of behaviour.outputs) use(value, []);
  for (const { block, operations, loads, exits } of basicBlocksOf(behaviour).toReversed()) {
    // A result that a later basic block reads is needed whatever this block's conditions are.
    for (const { id } of operations) if (guards.has(id)) guards.set(id, []);
    for (const { next, when: cases = [[]] } of loads) for (const when of cases) use(next, when);
    // A state's exits are the paths of one decision tree, so each condition matters only after those before it.
    for (const { when } of exits)
      if (block.state) test(when);
      else for (const { source } of when) useSource(source, []);
    for (const when of loads.flatMap((load) => load.when ?? [])) test(when);
    for (const operation of operations.toReversed()) {
      const { id, kind, operands, memory, guard: required = [] } = operation;
      const isSeen = kind === 'store' || ports.has(memory ?? '');
      const guard = isSeen ? required : (guards.get(id) ?? []);
      guards.set(id, guard);
      test(required);
      operands.forEach((operand, port) => {
        const choice = choiceOf(operation, port);
        if (!areExclusive(guard, choice)) use(operand, both(guard, choice));
      });
    }
  }
  return guards;
}

function choiceOf({ kind, operands }: Operation, port: number): Guard {
  const [bit, ...more] = kind === 'select' && port < 2 ? bitsOf(operands[2]) : [];
  return typeof bit === 'object' && more.length === 0 ? [{ ...bit, holds: port === 0 }] : [];
}
