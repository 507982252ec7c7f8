import { type Behaviour, operationsOf } from '../model/behaviour.ts';
import { type Wiring, bitsOf, sameBit, sourcesOf, whole } from '../model/wiring.ts';

/** A value with a register of its own, which is loaded once in a run and holds until the next. */
export interface Latch {
  /** The value that is loaded. */
  readonly id: string;
  readonly width: number;
  readonly next: Wiring;
  /** The state variable that the register holds until then, if any. */
  readonly state?: { readonly name: string; readonly initial: string };
}

export interface Latched {
  readonly latches: readonly Latch[];
  /** The outputs, in terms of values that last: results of operations, and latches. */
  readonly outputs: readonly { readonly name: string; readonly value: Wiring }[];
}

/** State variables need latches. So does an output made of inputs or old state, which do not last. */
export function latchesOf(behaviour: Behaviour): Latched {
  const latches: Latch[] = behaviour.state.map(({ name, type, initial, next }) => ({
    id: `${name}'`,
    width: type.width,
    next,
    state: { name, initial },
  }));
  const results = new Set(operationsOf(behaviour).map(({ id }) => id));
  const outputs = behaviour.outputs.map(({ name, type, value }) => {
    const bits = bitsOf(value, type.width);
    let latch = latches.find(
      ({ width, next }) =>
        width === type.width &&
        bitsOf(next, width).every((bit, index) => sameBit(bit, bits[index])),
    );
    if (!latch && sourcesOf(value).every((source) => results.has(source))) return { name, value };
    if (!latch) latches.push((latch = { id: `${name}''`, width: type.width, next: value }));
    return { name, value: whole(latch.id, type) };
  });
  return { latches, outputs };
}
