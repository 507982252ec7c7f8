// What function modules add to a task graph: whose registers hold each value, and which tasks make up each call.
import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { type Wiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { holdersOf } from '../../model/design/islands.ts';
import {
  TOP,
  functionModuleOf,
  isOfOneCall,
  moduleNumbersOf,
  numberOfIsland,
} from '../../model/design/submodules.ts';
import { indexBy, memoised } from '../../model/util/collections.ts';
import type { Task, TaskGraph } from './tasks.ts';

/**
 * The function module that owns each private value: a result used only in its call, or a variable that no other
 * module touches. Among islands every value has an owner.
 */
export const privateValuesOf = memoised((behaviour: Behaviour): ReadonlyMap<string, number> => {
  if (behaviour.partition)
    return new Map(
      [...holdersOf(behaviour)].map(([name, island]) => [name, numberOfIsland(island)]),
    );
  const { names, of } = moduleNumbersOf(behaviour);
  if (names.length === 1) return new Map();
  const blocks = basicBlocksOf(behaviour);
  const { stateRegisters, outputs } = stateRegistersOf(behaviour);
  const operations = blocks.flatMap((block) => block.operations);
  const loads = blocks.flatMap((block) => block.loads);
  const makers = indexBy(operations, ({ id }) => id);
  const owners = new Map(operations.map((operation) => [operation.id, of(operation)]));
  for (const { stateRegister, next } of loads)
    for (const source of sourcesOf(next).flatMap((id) => makers.get(id) ?? []))
      owners.set(stateRegister.name, owners.get(stateRegister.name) || of(source));
  const nameOf = new Map(stateRegisters.map(({ id, name }) => [id, name]));
  const read = (value: Wiring, reader: number | undefined): void => {
    for (const name of sourcesOf(value).map((source) => nameOf.get(source) ?? source))
      if (owners.get(name) !== reader) owners.delete(name);
  };
  for (const operation of operations)
    for (const operand of operation.operands) {
      read(operand, of(operation));
      for (const source of sourcesOf(operand))
        if (!isOfOneCall(makers.get(source) ?? operation, operation)) owners.delete(source);
    }
  for (const { value } of outputs) read(value, TOP);
  // A variable that belongs to the top level takes with it those that are copied into it.
  for (let before = Infinity; owners.size < before;) {
    before = owners.size;
    for (const { stateRegister, next } of loads) read(next, owners.get(stateRegister.name));
  }
  return owners;
});

/** The calls among a basic block's tasks. A top-level task, such as a memory access, splits a call in two. */
export function callsAmong(tasks: readonly Task[], behaviour: Behaviour): Task[][] {
  const calls: Task[][] = [];
  const own = tasks.filter(({ operation }) => operation.copyOf === undefined);
  own.forEach((task, position) => {
    if (functionModuleOf(behaviour, task.operation) === undefined) return;
    const before = own[position - 1] as Task | undefined;
    if (before && isOfOneCall(before.operation, task.operation)) calls[calls.length - 1].push(task);
    else calls.push([task]);
  });
  return calls;
}

/** Whether calls have to be placed whole, by their profiles, which only the list scheduler does. */
export function hasProfiles({ blocks }: TaskGraph): boolean {
  return blocks.some(({ calls }) => calls.length > 0);
}
