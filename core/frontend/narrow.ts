import type { Operation, Output, Port, StateVariable } from '../model/behaviour.ts';
import { leastBy } from '../model/collections.ts';
import { wrap } from '../model/integers.ts';
import { isModular } from '../model/operators.ts';
import { type Wiring, cast, typeOf } from '../model/wiring.ts';

interface Dataflow {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Output[];
  readonly state: readonly StateVariable[];
  readonly operations: readonly Operation[];
}

/** Cuts every value down to the bits that reach an output. One with none left is dead, and goes. */
export function narrow(dataflow: Dataflow): Dataflow {
  const usedBits = new Map<string, number>();
  const use = ({ fields }: Wiring): void => {
    for (const field of fields) {
      if (field.kind === 'constant') continue;
      const top = field.lsb + (field.kind === 'slice' ? field.width : 1);
      usedBits.set(field.source, Math.max(top, usedBits.get(field.source) ?? 0));
    }
  };
  const carriedBits = (): string => dataflow.state.map(({ name }) => usedBits.get(name)).join();

  for (const output of dataflow.outputs) use(output.value);
  // A state variable's next value can ask for more of its present one, so repeat until settled.
  for (;;) {
    const before = carriedBits();
    const state = dataflow.state.flatMap((variable) => {
      const width = usedBits.get(variable.name);
      return width ? [narrowState(variable, width)] : [];
    });
    for (const variable of state) use(variable.next);
    const operations: Operation[] = [];
    for (const operation of dataflow.operations.toReversed()) {
      const width = usedBits.get(operation.id);
      if (!width) continue;
      const narrowed = narrowOperation(operation, width);
      narrowed.operands.forEach(use);
      operations.push(narrowed);
    }
    if (carriedBits() === before) return { ...dataflow, state, operations: operations.reverse() };
  }
}

function narrowState(variable: StateVariable, width: number): StateVariable {
  const type = { width, signed: variable.type.signed };
  const initial = String(wrap(BigInt(variable.initial), type));
  return { ...variable, type, initial, next: lowBits(variable.next, width) };
}

function narrowOperation(operation: Operation, width: number): Operation {
  const operands = operation.operands.map((operand, index) =>
    isModular(operation.kind, index) ? lowBits(operand, width) : operand,
  );
  return { ...operation, type: { width, signed: operation.type.signed }, operands };
}

/** The shortest wiring that agrees with this one in its lowest `width` bits. */
function lowBits(wiring: Wiring, width: number): Wiring {
  const readings = [wiring.signed, !wiring.signed].map((signed) => cast(wiring, { width, signed }));
  return leastBy(readings, (reading) => typeOf(reading).width);
}
