import { type Behaviour, type Variable, operationsOf } from './behaviour.ts';
import { memoised } from './collections.ts';
import { type Wiring, bitsOf, sameBit, sourcesOf, whole } from './wiring.ts';

/** A register of its own: for a state variable, a loop's variable, or an output that would not last. */
export interface Latch extends Pick<Variable, 'reset' | 'passes'> {
  /** What it is read as. */
  readonly name: string;
  /** What a value that has been loaded into it is called. */
  readonly id: string;
  readonly width: number;
  /** What it is loaded with as a run ends. A loop's variable is loaded by its assignments instead. */
  readonly next?: Wiring;
  /** A state variable's value after reset. */
  readonly initial?: string;
}

export interface Latched {
  readonly latches: readonly Latch[];
  /** The outputs, in terms of values that last until `done`, and after it. */
  readonly outputs: readonly { readonly name: string; readonly value: Wiring }[];
}

/** For an output that has a latch of its own. */
export function outputLatchId(port: string): string {
  return `${port}''`;
}

export const latchesOf = memoised((behaviour: Behaviour): Latched => {
  const { state, variables, interval } = behaviour;
  const latches = [...state, ...variables].map(({ name, type, ...held }): Latch => ({
    name,
    id: `${name}'`,
    width: type.width,
    ...held,
  }));
  // Turns pass their outputs through one register for each port.
  if (behaviour.turns) {
    const shown = behaviour.outputs.map(({ name, type }): Latch => ({
      name: outputLatchId(name),
      id: outputLatchId(name),
      width: type.width,
    }));
    return {
      latches: [...latches, ...shown],
      outputs: behaviour.outputs.map(({ name, type }, port) => ({
        name,
        value: whole(shown[port].id, type),
      })),
    };
  }
  // In a pipeline a later run would overwrite a latch, so outputs pass through registers like any value.
  // A clocked design has no time after its run.
  if (interval !== undefined || behaviour.clocking) return { latches, outputs: behaviour.outputs };
  const lasting = new Set([
    ...operationsOf(behaviour).map(({ id }) => id),
    ...variables.map(({ name }) => name),
  ]);
  const outputs = behaviour.outputs.map(({ name, type, value }) => {
    const bits = bitsOf(value, type.width);
    let latch = latches.find(
      ({ width, next }) =>
        next &&
        width === type.width &&
        bitsOf(next, width).every((bit, index) => sameBit(bit, bits[index])),
    );
    if (!latch && sourcesOf(value).every((source) => lasting.has(source))) return { name, value };
    const id = outputLatchId(name);
    if (!latch) latches.push((latch = { name: id, id, width: type.width, next: value }));
    return { name, value: whole(latch.id, type) };
  });
  return { latches, outputs };
});
