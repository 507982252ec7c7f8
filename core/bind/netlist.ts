import { type Behaviour, type Operation, operationsOf } from '../model/behaviour.ts';
import { greatest, indexBy, lookup, range, unique } from '../model/collections.ts';
import { type Schedule, type ScheduledOperation, type Stay, lastStepOf } from '../model/design.ts';
import { type IntType, commonType } from '../model/integers.ts';
import type { ModuleSpec } from '../model/library.ts';
import { CONTROLLER_ID, type Netlist, type Register, type Unit, pinId } from '../model/netlist.ts';
import { isModular } from '../model/operators.ts';
import { type Wiring, mapSources, typeOf, whole } from '../model/wiring.ts';
import { type Latch, latchesOf } from './latches.ts';
import { Wirer } from './wirer.ts';

/** The multiplexer in front of a unit's port, or of a register. */
export function muxId(owner: string, port?: number): string {
  return `${owner}_${port === undefined ? 'in' : 'abc'[port]}`;
}

/** The type of each port of a unit that performs all these operations, in the given operand order. */
export function portTypes(
  operations: readonly Pick<Operation, 'kind' | 'type' | 'operands'>[],
): IntType[] {
  const resultWidth = greatest(operations, ({ type }) => type.width);
  return range(greatest(operations, ({ operands }) => operands.length)).map((port) => {
    const users = operations.filter(({ operands }) => port < operands.length);
    const { width, signed } = commonType(users.map(({ operands }) => typeOf(operands[port])));
    const onlyLowBitsMatter = users.every(({ kind }) => isModular(kind, port));
    return { width: onlyLowBitsMatter ? Math.min(width, resultWidth) : width, signed };
  });
}

/** The hardware that a bound schedule implies: its units, registers, multiplexers and controller. */
export function buildNetlist(
  behaviour: Behaviour,
  schedule: Schedule,
  unitSpecs: ReadonlyMap<string, ModuleSpec>,
): Netlist {
  return new NetlistBuilder(behaviour, schedule).build(unitSpecs);
}

class NetlistBuilder {
  private readonly behaviour: Behaviour;
  private readonly schedule: Schedule;
  private readonly operations: Map<string, Operation>;
  private readonly slots: Map<string, ScheduledOperation>;
  private readonly stays: Map<string, Stay[]>;
  private readonly wirer: Wirer;
  private readonly widths = new Map<string, number>();

  constructor(behaviour: Behaviour, schedule: Schedule) {
    this.behaviour = behaviour;
    this.schedule = schedule;
    this.operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    this.slots = indexBy(schedule.operations, ({ id }) => id);
    this.stays = Map.groupBy(schedule.stays, ({ value }) => value);
    this.wirer = new Wirer(schedule.steps);
  }

  build(unitSpecs: ReadonlyMap<string, ModuleSpec>): Netlist {
    const { latches, outputs } = latchesOf(this.behaviour);
    const byUnit = Map.groupBy(this.schedule.operations, ({ unit }) => unit);
    const units = [...unitSpecs].flatMap(([id, spec]) =>
      byUnit.has(id) ? [this.unit(id, spec, lookup(byUnit, id))] : [],
    );

    const latchOf = indexBy(latches, ({ id }) => id);
    const loads = Map.groupBy(
      this.schedule.stays.filter(({ from }) => from > 1),
      ({ register }) => register,
    );
    const widthOf = ({ value }: Stay): number =>
      (latchOf.get(value) ?? lookup(this.operations, value).type).width;
    for (const [id, stays] of loads) this.widths.set(id, greatest(stays, widthOf));
    const registers = [...loads].map(([id, stays]) =>
      this.register(id, stays, latchOf.get(stays[0].value)),
    );

    return {
      datapath: [...units, ...registers, ...this.wirer.muxes],
      controller: { kind: 'controller', id: CONTROLLER_ID, words: this.wirer.words, phases: 1 },
      outputs: outputs.map(({ name, value }) => ({
        name,
        source: this.wire(value, this.schedule.steps + 1),
      })),
    };
  }

  private unit(id: string, spec: ModuleSpec, slots: readonly ScheduledOperation[]): Unit {
    const jobs = slots.map((slot) => {
      const operation = lookup(this.operations, slot.id);
      const operands = slot.swapped ? operation.operands.toReversed() : operation.operands;
      return {
        ...operation,
        operands,
        steps: range(spec.pipelined ? 1 : slot.cycles).map((cycle) => slot.step + cycle),
      };
    });
    const functions = unique(jobs.map(({ kind }) => kind));
    for (const { kind, steps } of jobs) this.wirer.drive(id, functions.indexOf(kind), steps);
    const ports = portTypes(jobs).map((type, port) => {
      const users = jobs.filter(({ operands }) => port < operands.length);
      const needs = users.map(({ operands, steps }) => ({
        source: this.wire(operands[port], steps[0]),
        steps,
      }));
      return { type, source: this.wirer.feed(muxId(id, port), type, needs) };
    });
    this.widths.set(
      id,
      greatest(jobs, ({ type }) => type.width),
    );
    return {
      kind: 'unit',
      id,
      module: spec.name,
      width: lookup(this.widths, id),
      ports,
      functions,
    };
  }

  private register(id: string, stays: readonly Stay[], latch: Latch | undefined): Register {
    const width = lookup(this.widths, id);
    const needs = stays.map(({ value, from }) => {
      const step = from - 1;
      this.wirer.drive(id, 1, [step]);
      if (latch) return { source: this.wire(latch.next, step), steps: [step] };
      // Bits above the value's own do no harm, so all values from one module share an input.
      const module = this.locate(value, step);
      const type = { width: Math.min(width, lookup(this.widths, module)), signed: false };
      return { source: whole(module, type), steps: [step] };
    });
    const source = this.wirer.feed(muxId(id), { width, signed: false }, needs);
    return { kind: 'register', id, width, source, initial: latch?.state?.initial ?? null };
  }

  private wire(wiring: Wiring, step: number): Wiring {
    return mapSources(wiring, (value) => this.locate(value, step));
  }

  /** The module or pin that has a value during a step. */
  private locate(value: string, step: number): string {
    const slot = this.slots.get(value);
    if (slot && lastStepOf(slot) === step) return slot.unit;
    const stay = this.stays.get(value)?.find(({ from, to }) => from <= step && step <= to);
    if (stay) return stay.register;
    if (slot || this.stays.has(value)) throw new Error(`${value} is nowhere in step ${step}`);
    return pinId(value);
  }
}
