import type { Behaviour, Region } from '../../model/behaviour/behaviour.ts';
import type { Condition, Guard } from '../../model/behaviour/guards.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  packBits,
  sourcesOf,
} from '../../model/behaviour/wiring.ts';

/** Replaces every use of some values by other bits, lowest first. A bit that is tested must not become a constant. */
export function withResults(
  behaviour: Behaviour,
  results: ReadonlyMap<string, readonly Bit[]>,
): Behaviour {
  const bitFor = (bit: Bit): Bit =>
    typeof bit === 'number' ? bit : (results.get(bit.source)?.[bit.index] ?? bit);
  const rewire = (wiring: Wiring): Wiring => ({
    fields: packBits(bitsOf(wiring).map(bitFor)),
    signed: wiring.signed,
  });
  const retest = (condition: Condition): Condition => ({
    ...condition,
    ...(bitFor(condition) as Exclude<Bit, number>),
    holds: condition.holds,
  });
  const reguard = (guard: Guard): Guard => guard.map(retest);
  const partsOf = (id: string): string[] => {
    const bits = results.get(id);
    return bits ? sourcesOf({ fields: packBits(bits), signed: false }) : [id];
  };
  const rewrite = (region: Region): Region => {
    if (region.kind !== 'block')
      return {
        ...region,
        enter: reguard(region.enter),
        body: region.body.map(rewrite),
        ...(region.kind === 'loop' && { again: reguard(region.again) }),
      };
    return {
      ...region,
      operations: region.operations.map((operation) => ({
        ...operation,
        operands: operation.operands.map(rewire),
        after: operation.after.flatMap(partsOf),
        ...(operation.guard && { guard: reguard(operation.guard) }),
      })),
      assignments: region.assignments.map((one) => ({ ...one, value: rewire(one.value) })),
    };
  };
  return {
    ...behaviour,
    outputs: behaviour.outputs.map((output) => ({ ...output, value: rewire(output.value) })),
    ...(behaviour.turns && {
      turns: behaviour.turns.map((turn) => ({ ...turn, outputs: turn.outputs.map(rewire) })),
    }),
    state: behaviour.state.map((held) => ({ ...held, next: rewire(held.next) })),
    odds: behaviour.odds.map((one) => ({ ...one, condition: retest(one.condition) })),
    body: behaviour.body.map(rewrite),
  };
}
