import type { Operation } from '../../model/behaviour/behaviour.ts';
import { bitsOf, typeOf } from '../../model/behaviour/wiring.ts';
import { sum } from '../../model/util/collections.ts';
import { Memo } from '../../model/util/recursion.ts';
import type { Dag } from './dag.ts';
import type { Absorbing } from './decider.ts';

/** The most input bits of a comparison that goes into the PLA: by default, and when repartitioning. */
const COMPARED_BITS = { usual: 4, most: 10 };
const GATES = ['and', 'or', 'xor', 'select'];

/** The split of logic between the controller and the datapath. */
export interface Boundary {
  /** The registers whose values are encoded in the FSM's state. */
  readonly unfolded: readonly string[];
  /**
   * Whether a register's multiplexer may depend on a unit's result in the same cycle. If not, a select unit is
   * used.
   */
  readonly waitsForUnits: boolean;
  /** The behaviour's operations that are not on their usual side. */
  readonly moved: ReadonlySet<string>;
}

/** The default boundary that gives the controller most. */
export const EAGER = { waitsForUnits: true, moved: new Set<string>() };

function openBits({ operands }: Operation): number {
  return sum(
    operands,
    (operand) => bitsOf(operand).filter((bit) => typeof bit !== 'number').length,
  );
}

export function mayBeAbsorbed(operation: Operation): boolean {
  if (operation.kind === 'select') return typeOf(operation.operands[2]).width === 1;
  return (
    operation.memory === undefined &&
    (GATES.includes(operation.kind) || openBits(operation) <= COMPARED_BITS.most)
  );
}

export function absorbing(
  dag: Dag,
  { waitsForUnits, moved }: Omit<Boundary, 'unfolded'>,
): Absorbing {
  const isMoved = ({ id }: Operation): boolean => moved.has(dag.originOf(id) ?? '');
  const decides = (operation: Operation): boolean =>
    mayBeAbsorbed(operation) &&
    isMoved(operation) !==
      (GATES.includes(operation.kind) ||
        (operation.type.width === 1 && openBits(operation) <= COMPARED_BITS.usual));
  const early = new Memo(
    (made: Operation): boolean => decides(made) && made.operands.every(isEarly),
  );
  const isEarly = (operand: Operation['operands'][number]): boolean =>
    operand.fields.every((field) => {
      const made = field.kind === 'constant' ? undefined : dag.operationOf(field.source);
      return !made || early.get(made);
    });
  return {
    decides,
    chooses: (select) =>
      mayBeAbsorbed(select) && isMoved(select) !== (waitsForUnits || isEarly(select.operands[2])),
  };
}
