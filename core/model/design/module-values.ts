import { regionsIn } from '../behaviour/behaviour.ts';
import { stateRegistersOf } from '../behaviour/state-registers.ts';
import { sourcesOf } from '../behaviour/wiring.ts';
import type { Design } from './design.ts';

/** The operations that some modules run, and the values that they hold. */
export function valuesIn({ behaviour, schedule }: Design, modules: readonly string[]): Set<string> {
  const chosen = new Set(modules);
  const held = new Set(
    schedule.stays.filter(({ register }) => chosen.has(register)).map(({ value }) => value),
  );
  // A variable's register also holds whatever is assigned to it.
  const assignments = [
    ...stateRegistersOf(behaviour).stateRegisters.flatMap(({ name, next }) =>
      next ? [{ variable: name, value: next }] : [],
    ),
    ...regionsIn(behaviour.body).flatMap((one) => (one.kind === 'block' ? one.assignments : [])),
  ];
  return new Set([
    ...schedule.operations.filter(({ unit }) => chosen.has(unit)).map(({ id }) => id),
    ...held,
    ...assignments
      .filter(({ variable }) => held.has(variable) || held.has(`${variable}'`))
      .flatMap(({ value }) => sourcesOf(value)),
  ]);
}
