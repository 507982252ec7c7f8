import { type Behaviour, type Operation, operationsOf } from '../model/behaviour.ts';
import { range } from '../model/collections.ts';
import type { Guard } from '../model/guards.ts';
import { Names } from '../model/names.ts';
import { type Wiring, bitsOf, cast, constant, rewired, whole } from '../model/wiring.ts';

/**
 * A pipeline that takes several runs at each start, one after the other, each on ports of its own. Its units are
 * shared among them, so that the mean interval of a run need not be a whole number of steps.
 */
export function batched(behaviour: Behaviour, samples: number): Behaviour {
  const { inputs, outputs, state, memories, odds } = behaviour;
  const names = new Names([...state, ...memories].map(({ name }) => name));
  const numbered = <T extends { name: string }>(ports: readonly T[]): T[][] =>
    range(samples).map((run) =>
      ports.map((port) => ({ ...port, name: names.claim(`${port.name}_${run}`) })),
    );
  const [allInputs, allOutputs] = [numbered(inputs), numbered(outputs)];
  const operations: Operation[] = [];
  let carried = state.map(({ name, type }) => whole(name, type));
  const runs = range(samples).map((run) => {
    const values = new Map<string, Wiring>([
      ...inputs.map(
        ({ name, type }, port) => [name, whole(allInputs[run][port].name, type)] as const,
      ),
      ...state.map(({ name }, index) => [name, carried[index]] as const),
    ]);
    const ids = new Map<string, string>();
    const rewire = (wiring: Wiring): Wiring => rewired(wiring, (source) => values.get(source));
    /** Undefined if what an earlier run leaves can never meet it. */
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
      });
    }
    carried = state.map(({ next, type }) => cast(rewire(next), type));
    return {
      outputs: allOutputs[run].map((output) => ({ ...output, value: rewire(output.value) })),
      odds: odds.flatMap((one) =>
        (reguard([one.condition]) ?? []).map((condition) => ({ ...one, condition })),
      ),
    };
  });
  return {
    ...behaviour,
    samples,
    inputs: allInputs.flat(),
    outputs: runs.flatMap((run) => run.outputs),
    odds: runs.flatMap((run) => run.odds),
    state: state.map((variable, index) => ({ ...variable, next: carried[index] })),
    body: [{ kind: 'block', operations, assignments: [] }],
  };
}
