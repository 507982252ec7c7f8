import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import { type Operation, isStateGraph, operationsOf } from '../model/behaviour/behaviour.ts';
import { sourcesOf } from '../model/behaviour/wiring.ts';
import { type Design, lastStepOf } from '../model/design/design.ts';
import { callOf, memberId } from '../model/design/submodules.ts';
import { indexBy, lookup, remembered } from '../model/util/collections.ts';

/** A module's units and registers serve its own calls alone, one at a time, and no chain enters or leaves a call. */
export function* checkSubmodules({ behaviour, schedule }: Design): Generator<string> {
  const { calls, inputs, partition } = behaviour;
  if (!calls) return;
  for (const { callee, line, module } of calls)
    if (module === undefined) yield `the call of ${callee} in line ${line} has no module`;
  const modules = new Map<string | undefined, string | undefined>(
    calls.map(({ id, module }) => [id, module]),
  );
  const moduleOf = (operation: Operation): string | undefined => modules.get(callOf(operation));
  const names = [...new Set(modules.values())];
  const holderOf = (id: string): string | undefined =>
    names.find((name) => name && id.startsWith(memberId(name, '')));
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const isOfSource = ({ copyOf }: Operation): boolean => copyOf === undefined;
  const modulesOfIslands = new Map<number | undefined, string>();
  for (const { id, unit } of schedule.operations) {
    const operation = lookup(operations, id);
    if (!isOfSource(operation)) continue;
    const module = moduleOf(operation);
    if (holderOf(unit) !== module)
      yield `${id} belongs to ${module ?? 'the top'}, but runs on ${unit}`;
    if (
      partition &&
      remembered(modulesOfIslands, operation.island, () => module ?? '') !== (module ?? '')
    )
      yield `${id} belongs to ${module ?? 'the top'}, but shares its island with another module`;
  }
  // A module that is an island also holds what is sent to it, and the check of islands sees to its registers.
  for (const { value, register } of partition ? [] : schedule.stays) {
    const [maker, holder] = [operations.get(value), holderOf(register)];
    const isForeign = maker
      ? moduleOf(maker) !== holder
      : inputs.some(({ name }) => name === value);
    if (holder && isForeign) yield `${register} holds ${value}, which its module does not make`;
  }
  // In a state graph, a state's operations all happen at once.
  if (isStateGraph(behaviour)) return;

  const slots = indexBy(schedule.operations, ({ id }) => id);
  const runOf = (operation: Operation): string =>
    moduleOf(operation) ? `${operation.owner} ${operation.turn ?? 0}` : '';
  for (const block of basicBlocksOf(behaviour)) {
    // Whatever the top does in the middle of a call, such as a memory access, frees the module meanwhile.
    const stretches: { run: string; module?: string; first: number; last: number }[] = [];
    for (const operation of block.operations.filter(isOfSource)) {
      const [slot, run] = [lookup(slots, operation.id), runOf(operation)];
      for (const source of operation.operands.flatMap(sourcesOf)) {
        const maker = operations.get(source);
        if (maker && runOf(maker) !== run && lookup(slots, source).step === slot.step)
          yield `${operation.id} is chained to ${source} across the boundary of a module`;
      }
      if (stretches.at(-1)?.run !== run)
        stretches.push({ run, module: moduleOf(operation), first: Infinity, last: 0 });
      const own = stretches[stretches.length - 1];
      own.first = Math.min(own.first, slot.step);
      own.last = Math.max(own.last, lastStepOf(slot));
    }
    for (const [module, own] of Map.groupBy(stretches, (one) => one.module)) {
      own.sort((a, b) => a.first - b.first);
      const late = own.slice(1).find(({ first }, before) => first <= own[before].last);
      if (module && late) yield `${module} runs two calls in step ${late.first}`;
    }
  }
}
