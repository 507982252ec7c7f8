import { specNamed } from '../library/figures.ts';
import { operationsOf } from '../model/behaviour.ts';
import { indexBy, lookup, range } from '../model/collections.ts';
import { type Design, lastStepOf } from '../model/design.ts';
import type { IntType } from '../model/integers.ts';
import { type ControlWord, pinId } from '../model/netlist.ts';
import { isModular } from '../model/operators.ts';
import { type Bit, type Wiring, bitsOf, sameBit, typeOf, whole } from '../model/wiring.ts';

/** A bit of the behaviour, or undefined for one that means nothing. */
type Trace = readonly (Bit | undefined)[];

/**
 * Replays the controller's words with each bit standing for itself. This proves, for all inputs,
 * that every operand reaches its unit and that outputs and state end up where they are read from.
 */
export function* checkDataflow({
  behaviour,
  library,
  schedule,
  netlist,
}: Design): Generator<string> {
  const modules = indexBy(netlist.datapath, ({ id }) => id);
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const named = (name: string, type: IntType): Trace => bitsOf(whole(name, type));
  const stateRegisters = behaviour.state.map((variable) => ({
    variable,
    register:
      schedule.stays.find(({ value, from }) => value === variable.name && from === 1)?.register ??
      '',
  }));
  /** What pins, registers and finishing units have. */
  const held = new Map<string, Trace>([
    ...behaviour.inputs.map(({ name, type }) => [pinId(name), named(name, type)] as const),
    ...stateRegisters.map(
      ({ variable, register }) => [register, named(variable.name, variable.type)] as const,
    ),
  ]);

  const trace = (wiring: Wiring, width: number, word: ControlWord): Trace => {
    const selected = new Map<string, Trace>();
    const outputOf = (id: string): Trace => {
      const mux = modules.get(id);
      if (mux?.kind !== 'mux') return held.get(id) ?? [];
      if (!selected.has(id)) selected.set(id, trace(mux.sources[word[id] ?? 0], mux.width, word));
      return lookup(selected, id);
    };
    return bitsOf(wiring, width).map((bit) =>
      typeof bit === 'number' ? bit : outputOf(bit.source)[bit.index],
    );
  };
  const carries = (found: Trace, wanted: Wiring, width: number): boolean =>
    bitsOf(wanted, width).every(
      (bit, index) => found[index] !== undefined && sameBit(found[index], bit),
    );

  const { phases } = netlist.controller;
  const finishing = Map.groupBy(schedule.operations, lastStepOf);
  for (const [index, word] of netlist.controller.words.entries()) {
    const step = Math.floor(index / phases) + 1;
    const endsStep = (index + 1) % phases === 0;
    const finished = (endsStep && finishing.get(step)) || [];
    for (const { id, unit } of finished) held.set(unit, named(id, lookup(operations, id).type));
    for (const slot of schedule.operations) {
      const unit = lookup(modules, slot.unit);
      if (unit.kind !== 'unit' || step < slot.step || step > lastStepOf(slot)) continue;
      // Until then the operands are still on their way to the unit's latches.
      if (step === slot.step && (!endsStep || unit.startsLate)) continue;
      if (step > slot.step && specNamed(library, unit.module).pipelined) continue;
      const { kind, type, operands } = lookup(operations, slot.id);
      if (unit.functions[word[unit.id]] !== kind)
        yield `${unit.id} is not told to perform ${slot.id} in step ${step}`;
      for (const [position, operand] of operands.entries()) {
        const port = unit.ports.at(slot.swapped ? 1 - position : position);
        // One bit more than either side has shows whether both extend alike.
        const width = isModular(kind, position)
          ? type.width
          : Math.max(typeOf(operand).width, port?.type.width ?? 0) + 1;
        const bits = port ? trace(port.source, port.type.width, word) : [];
        const extended = range(width).map((bit) =>
          bit < bits.length ? bits[bit] : port?.type.signed ? bits.at(-1) : 0,
        );
        if (!port || !carries(extended, operand, width))
          yield `operand ${position + 1} of ${slot.id} is not at ${unit.id} in step ${step}`;
      }
    }
    const loads = netlist.datapath.flatMap((module) =>
      module.kind === 'register' && word[module.id] === 1
        ? [[module.id, trace(module.source, module.width, word)] as const]
        : [],
    );
    for (const [id, bits] of loads) held.set(id, bits);
    for (const { unit } of finished) held.delete(unit);
  }

  for (const { name } of behaviour.inputs) held.delete(pinId(name));
  for (const { name, type, value } of behaviour.outputs) {
    const source = netlist.outputs.find((output) => output.name === name)?.source;
    if (!source || !carries(trace(source, type.width, {}), value, type.width))
      yield `the output ${name} does not hold its value after the last step`;
  }
  for (const { variable, register } of stateRegisters) {
    const module = modules.get(register);
    const resets = module?.kind === 'register' && module.initial === variable.initial;
    if (!resets || !carries(held.get(register) ?? [], variable.next, variable.type.width))
      yield `${variable.name} is not carried to the next run`;
  }
}
