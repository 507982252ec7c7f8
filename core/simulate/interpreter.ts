import { type Behaviour, operationsOf } from '../model/behaviour.ts';
import { lookup } from '../model/collections.ts';
import { wrap } from '../model/integers.ts';
import { compute } from '../model/operators.ts';
import { type Wiring, evaluateWiring } from '../model/wiring.ts';

/** Inputs in the order of their ports give outputs in the order of theirs. State carries over. */
export type Run = (inputs: readonly bigint[]) => bigint[];

/** Runs a behaviour, starting from reset. */
export function interpret(behaviour: Behaviour): Run {
  const values = new Map(behaviour.state.map(({ name, initial }) => [name, BigInt(initial)]));
  const valueOf = (wiring: Wiring): bigint =>
    evaluateWiring(wiring, (source) => lookup(values, source));
  return (inputs) => {
    behaviour.inputs.forEach(({ name }, index) => values.set(name, inputs[index]));
    for (const { id, kind, type, operands } of operationsOf(behaviour)) {
      values.set(id, wrap(compute(kind, operands.map(valueOf)), type));
    }
    const outputs = behaviour.outputs.map(({ value, type }) => wrap(valueOf(value), type));
    const carried = behaviour.state.map(({ next }) => valueOf(next));
    behaviour.state.forEach(({ name }, index) => values.set(name, carried[index]));
    return outputs;
  };
}
