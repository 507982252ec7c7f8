import type { DelayedCondition, Logic } from '../../model/design/controller.ts';
import { range } from '../../model/util/collections.ts';
import {
  type Cube,
  EVERYTHING,
  conflicts,
  literalsOf,
  withLiteral,
} from '../../model/util/cubes.ts';
import { merged } from './minimise.ts';
import type { Machine, Transition } from './state-machine.ts';

export interface Lookahead {
  readonly machine: Machine;
  readonly pipeline: NonNullable<Logic['pipeline']>;
}

/** Consecutive transitions as one, with the states that they leave. */
interface Sequence extends Transition {
  readonly through: readonly number[];
}

/**
 * Look-ahead transformation of an FSM, so that its logic may take `stages` cycles. The result gives a state's
 * outputs, and the state and status bits that come `stages` transitions later. Each of those transitions tests its
 * conditions one cycle after the one before. So the last reads the inputs themselves, and earlier ones read delayed
 * copies (`echoes`). The plain FSM has each input twice: first for its outputs, and then for its transitions.
 */
export function lookahead(plain: Machine, stages: number): Lookahead {
  const { statusBits } = plain;
  const inputs = plain.inputs / 2;
  const [start, firstSteering] = [statusBits, statusBits + 1 + inputs];
  const steering = new Set(
    plain.states
      .flatMap(({ rows, transitions }) => [...rows, ...transitions])
      .flatMap(({ cube }) => literalsOf(cube))
      .flatMap(({ variable }) => (variable >= firstSteering ? [variable - firstSteering] : [])),
  );
  const echoes = [-1, ...steering].flatMap((input) =>
    range(stages - 1).map((earlier): DelayedCondition => ({ input, delay: earlier + 1 })),
  );
  const variableFor = (variable: number, delay: number): number => {
    if (variable !== start && variable < firstSteering) return variable;
    const input = variable === start ? -1 : variable - firstSteering;
    const copy = echoes.findIndex((one) => one.input === input && one.delay === delay);
    return start + 1 + (copy < 0 ? input : inputs + copy);
  };

  /** The parts of `known` in which `cube` holds for the plain FSM, after it has gone `through` some states. */
  const meeting = (known: Cube, cube: Cube, through: readonly number[]): Cube[] =>
    literalsOf(cube).reduce(
      (cubes, { variable, holds }) => {
        const last = through.at(-1);
        if (variable < statusBits && last !== undefined) {
          // A status bit is what the state before has made it.
          const rows = plain.states[last].rows.filter(
            ({ on, off }) => ((holds ? on : off) >> BigInt(variable)) & 1n,
          );
          return cubes.flatMap((own) =>
            rows.flatMap((row) => meeting(own, row.cube, through.slice(0, -1))),
          );
        }
        const own = variableFor(variable, stages - 1 - through.length);
        return cubes
          .filter((one) => conflicts(one, withLiteral(EVERYTHING, own, holds)) === 0n)
          .map((one) => withLiteral(one, own, holds));
      },
      [known],
    );
  const completed = (sequence: Sequence): Sequence[] => {
    if (sequence.through.length === stages) return [sequence];
    const through = [...sequence.through, sequence.next];
    return plain.states[sequence.next].transitions.flatMap((own) =>
      meeting(sequence.cube, own.cube, sequence.through).flatMap((cube) =>
        completed({ ...own, cube, through }),
      ),
    );
  };

  const outputs = -1n << BigInt(statusBits);
  const states = plain.states.map((state, next) => {
    const transitions = completed({ cube: EVERYTHING, next, when: '', through: [] });
    const outputRows = state.rows.flatMap(({ cube, on, off }) =>
      meeting(EVERYTHING, cube, []).map((own) => ({
        cube: own,
        on: on & outputs,
        off: off & outputs,
      })),
    );
    const statusRows = transitions.flatMap(({ cube, through }) =>
      range(statusBits).flatMap((bit) =>
        [true, false].flatMap((holds) => {
          const mask = 1n << BigInt(bit);
          return meeting(cube, withLiteral(EVERYTHING, bit, holds), through).map((own) => ({
            cube: own,
            on: holds ? mask : 0n,
            off: holds ? 0n : mask,
          }));
        }),
      ),
    );
    return { ...state, rows: [...outputRows, ...merged(statusRows)], transitions };
  });
  return {
    machine: { ...plain, states, inputs: inputs + echoes.length },
    pipeline: { stages, echoes },
  };
}
