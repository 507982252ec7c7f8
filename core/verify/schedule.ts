import { specNamed } from '../library/figures.ts';
import { operationsOf } from '../model/behaviour.ts';
import { indexBy, lookup } from '../model/collections.ts';
import { type Design, lastStepOf } from '../model/design.ts';
import { OPERATORS } from '../model/operators.ts';
import { sourcesOf } from '../model/wiring.ts';

export function* checkDependences({ behaviour, library, schedule }: Design): Generator<string> {
  const slots = indexBy(schedule.operations, ({ id }) => id);
  for (const { id, operands, after } of operationsOf(behaviour)) {
    const slot = lookup(slots, id);
    if (slot.step < 1 || lastStepOf(slot) > schedule.steps)
      yield `${id} runs outside steps 1 to ${schedule.steps}`;
    for (const source of [...operands.flatMap(sourcesOf), ...after]) {
      const before = slots.get(source);
      if (!before || lastStepOf(before) < slot.step) continue;
      const chained =
        library.chaining && before.step === slot.step && before.cycles === 1 && slot.cycles === 1;
      if (!chained || after.includes(source))
        yield `${id} starts in step ${slot.step}, before ${source} is done`;
    }
  }
}

export function* checkUnits({ behaviour, library, schedule, netlist }: Design): Generator<string> {
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const byUnit = Map.groupBy(schedule.operations, ({ unit }) => unit);
  for (const unit of netlist.datapath) {
    if (unit.kind !== 'unit') continue;
    const spec = specNamed(library, unit.module);
    const slots = (byUnit.get(unit.id) ?? []).toSorted((a, b) => a.step - b.step);
    for (const [index, { id, step, cycles, swapped }] of slots.entries()) {
      const { kind, type } = lookup(operations, id);
      if (!spec.operations.includes(kind) || type.width > unit.width)
        yield `${unit.id} cannot perform ${id}`;
      if (cycles !== spec.cycles)
        yield `${id} takes ${spec.cycles} cycles on ${unit.id}, not ${cycles}`;
      if (swapped && !OPERATORS[kind].commutative) yield `the operands of ${id} cannot be swapped`;
      const next = slots.at(index + 1);
      if (next && next.step < step + (spec.pipelined ? 1 : cycles))
        yield `${id} and ${next.id} both need ${unit.id} in step ${next.step}`;
    }
  }
}

export function* checkRegisters({ schedule }: Design): Generator<string> {
  for (const [register, stays] of Map.groupBy(schedule.stays, (stay) => stay.register)) {
    const ordered = stays.toSorted((a, b) => a.from - b.from);
    for (const [index, { value, to }] of ordered.entries()) {
      const next = ordered.at(index + 1);
      if (next && next.from <= to)
        yield `${value} and ${next.value} both need ${register} in step ${next.from}`;
    }
  }
}
