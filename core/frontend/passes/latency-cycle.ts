import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Guard } from '../../model/behaviour/guards.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  constant,
  rewired,
  whole,
} from '../../model/behaviour/wiring.ts';
import { range } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';

/**
 * Builds a latency cycle: a pipeline that takes several samples in each initiation interval. Each sample (a
 * turn) has its own copy of the operations on shared units, so the mean II need not be a whole number.
 */
export function inTurns(behaviour: Behaviour, samples: number): Behaviour {
  const { inputs, outputs, state, memories, odds, spacings } = behaviour;
  const names = new Names([...inputs, ...outputs, ...state, ...memories].map(({ name }) => name));
  const allInputs = range(samples).map((run) =>
    inputs.map(({ name }) => (run > 0 ? names.claim(`${name}_${run}`) : name)),
  );
  const operations: Operation[] = [];
  let carried = state.map(({ name, type }) => whole(name, type));
  const runs = range(samples).map((run) => {
    const values = new Map<string, Wiring>([
      ...inputs.map(({ name, type }, port) => [name, whole(allInputs[run][port], type)] as const),
      ...state.map(({ name }, index) => [name, carried[index]] as const),
    ]);
    const ids = new Map<string, string>();
    const rewire = (wiring: Wiring): Wiring => rewired(wiring, (source) => values.get(source));
    /** Undefined if the state that the previous sample leaves makes the guard false. */
    const reguard = (guard: Guard): Guard | undefined => {
      const bits = guard.map(
        ({ source, index }) => bitsOf(values.get(source) ?? constant(0n), index + 1)[index],
      );
      if (bits.some((bit, place) => bit === Number(!guard[place].holds))) return undefined;
      return bits.flatMap((bit, place) =>
        typeof bit === 'number' ? [] : { ...bit, holds: guard[place].holds },
      );
    };
    const earlier = operations.filter(({ memory }) => memory !== undefined);
    for (const { guard: given = [], ...operation } of operationsOf(behaviour)) {
      const { id, kind, type, operands, after, memory } = operation;
      const guard = reguard(given);
      const own = names.claim(`${id}_${run}`);
      values.set(id, guard ? whole(own, type) : constant(0n));
      if (!guard) continue;
      ids.set(id, own);
      const before = earlier.filter(
        (other) => other.memory === memory && [kind, other.kind].includes('store'),
      );
      operations.push({
        ...operation,
        id: own,
        operands: operands.map(rewire),
        after: [
          ...after.flatMap((other) => ids.get(other) ?? []),
          ...before.map((other) => other.id),
        ],
        ...(guard.length > 0 && { guard }),
        ...(run > 0 && { turn: run }),
      });
    }
    carried = state.map(({ next, type }) => cast(rewire(next), type));
    const turn = { inputs: allInputs[run], outputs: outputs.map(({ value }) => rewire(value)) };
    const own = odds.flatMap((one) =>
      (reguard([one.condition]) ?? []).map((condition) => ({ ...one, condition })),
    );
    // An end that names no operation is left as it is, to be refused by that name.
    const idOf = (end: string): string => ids.get(end) ?? end;
    const spaced = spacings?.map((one) => ({ ...one, from: idOf(one.from), to: idOf(one.to) }));
    return { turn, odds: own, spacings: spaced ?? [] };
  });
  const last = runs[samples - 1].turn;
  return {
    ...behaviour,
    turns: runs.map(({ turn }) => turn),
    outputs: outputs.map((output, port) => ({ ...output, value: last.outputs[port] })),
    odds: runs.flatMap((run) => run.odds),
    ...(spacings && { spacings: runs.flatMap((run) => run.spacings) }),
    state: state.map((variable, index) => ({ ...variable, next: carried[index] })),
    body: [{ kind: 'block', operations, assignments: [] }],
  };
}
