import { memoised } from '../util/collections.ts';
import { type Behaviour, operationsOf, withBlocks } from './behaviour.ts';
import { type Wiring, mapSources } from './wiring.ts';

/** The behaviour as it was before it was divided into islands: without transfers and register files. */
export const undivided = memoised((behaviour: Behaviour): Behaviour => {
  const { partition, ...rest } = behaviour;
  if (!partition) return behaviour;
  const origins = new Map(operationsOf(behaviour).map(({ id, copyOf }) => [id, copyOf]));
  const original = (wiring: Wiring): Wiring =>
    mapSources(wiring, (source) => origins.get(source) ?? source);
  const whole = withBlocks(rest, (block) => ({
    ...block,
    operations: block.operations
      .filter(({ copyOf }) => copyOf === undefined)
      .map(({ island: _, ...operation }) => ({
        ...operation,
        operands: operation.operands.map(original),
      })),
    assignments: block.assignments.map((one) => ({ ...one, value: original(one.value) })),
  }));
  return {
    ...whole,
    state: whole.state.map((one) => ({ ...one, next: original(one.next) })),
    outputs: whole.outputs.map((one) => ({ ...one, value: original(one.value) })),
    memories: whole.memories.filter(({ isRegisterFile }) => !isRegisterFile),
  };
});
