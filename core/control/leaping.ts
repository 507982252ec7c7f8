import { range } from '../model/collections.ts';
import type { Echo, Logic } from '../model/controller.ts';
import { type Cube, EVERYTHING, literalsOf, withLiteral } from './cubes.ts';
import type { Machine, Transition } from './machine.ts';

export interface Leaping {
  readonly machine: Machine;
  readonly pipeline: NonNullable<Logic['pipeline']>;
}

/**
 * The machine whose logic can take so many cycles: it gives a state's outputs, and the state as many transitions
 * on. The first of those goes by the oldest echo of its conditions, and the last by the inputs themselves.
 * The plain machine has no status bits, and each input twice, the second time to steer by.
 */
export function leaping(plain: Machine, stages: number): Leaping {
  const inputs = plain.inputs / 2;
  const steering = new Set(
    plain.states
      .flatMap(({ rows, transitions }) => [...rows, ...transitions])
      .flatMap(({ cube }) => literalsOf(cube))
      .flatMap(({ variable }) => (variable > inputs ? [variable - inputs - 1] : [])),
  );
  const echoes = [-1, ...steering].flatMap((input) =>
    range(stages - 1).map((earlier): Echo => ({ input, delay: earlier + 1 })),
  );
  const variableFor = (variable: number, delay: number): number => {
    if (variable > 0 && variable <= inputs) return variable;
    const input = variable === 0 ? -1 : variable - inputs - 1;
    const echo = echoes.findIndex((one) => one.input === input && one.delay === delay);
    return 1 + (echo < 0 ? input : inputs + echo);
  };
  const joined = (before: Cube, cube: Cube, delay: number): Cube =>
    literalsOf(cube).reduce(
      (all, { variable, holds }) => withLiteral(all, variableFor(variable, delay), holds),
      before,
    );
  const onward = ({ cube, next }: Transition, delay: number): Transition[] =>
    plain.states[next].transitions.flatMap((own) => {
      const made = { ...own, cube: joined(cube, own.cube, delay) };
      return delay === 0 ? [made] : onward(made, delay - 1);
    });
  const states = plain.states.map((state, next) => ({
    ...state,
    rows: state.rows.map((row) => ({ ...row, cube: joined(EVERYTHING, row.cube, stages - 1) })),
    transitions: onward({ cube: EVERYTHING, next, when: '' }, stages - 1),
  }));
  return {
    machine: { ...plain, states, inputs: inputs + echoes.length },
    pipeline: { stages, echoes },
  };
}
