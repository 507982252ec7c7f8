import { memoised } from '../util/collections.ts';
import { type Behaviour, type Variable, operationsOf } from './behaviour.ts';
import { type Wiring, bitsOf, sameBit, sourcesOf, whole } from './wiring.ts';

/** A dedicated register: for a state variable, a loop variable, or an output that would be overwritten. */
export interface StateRegister extends Pick<Variable, 'reset' | 'passes'> {
  /** The name by which operands read it. */
  readonly name: string;
  /** The name of its new value, once that is loaded. */
  readonly id: string;
  readonly width: number;
  /** What it is loaded with as a run ends. A loop's variable is loaded by its assignments instead. */
  readonly next?: Wiring;
  /** A state variable's value after reset. */
  readonly initial?: string;
}

export interface StateRegisters {
  readonly stateRegisters: readonly StateRegister[];
  /** The outputs, in terms of values that last until `done`, and after it. */
  readonly outputs: readonly { readonly name: string; readonly value: Wiring }[];
}

/** For an output that has a state register of its own. */
export function outputRegisterId(port: string): string {
  return `${port}''`;
}

export const stateRegistersOf = memoised((behaviour: Behaviour): StateRegisters => {
  const { state, variables, interval } = behaviour;
  const stateRegisters = [...state, ...variables].map(({ name, type, ...held }): StateRegister => ({
    name,
    id: `${name}'`,
    width: type.width,
    ...held,
  }));
  // The runs of a latency cycle share one register for each output port.
  if (behaviour.turns) {
    const outputs = behaviour.outputs.map(({ name, type }) => {
      const id = outputRegisterId(name);
      stateRegisters.push({ name: id, id, width: type.width });
      return { name, value: whole(id, type) };
    });
    return { stateRegisters, outputs };
  }
  // In a pipeline a later run would overwrite a state register, so outputs use ordinary registers. A clocked
  // design's outputs need not last beyond their cycle.
  if (interval !== undefined || behaviour.clocking)
    return { stateRegisters, outputs: behaviour.outputs };
  const lasting = new Set([
    ...operationsOf(behaviour).map(({ id }) => id),
    ...variables.map(({ name }) => name),
  ]);
  const outputs = behaviour.outputs.map(({ name, type, value }) => {
    const bits = bitsOf(value, type.width);
    let stateRegister = stateRegisters.find(
      ({ width, next }) =>
        next &&
        width === type.width &&
        bitsOf(next, width).every((bit, index) => sameBit(bit, bits[index])),
    );
    if (!stateRegister && sourcesOf(value).every((source) => lasting.has(source)))
      return { name, value };
    const id = outputRegisterId(name);
    if (!stateRegister)
      stateRegisters.push((stateRegister = { name: id, id, width: type.width, next: value }));
    return { name, value: whole(stateRegister.id, type) };
  });
  return { stateRegisters, outputs };
});
