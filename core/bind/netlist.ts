import { buildController } from '../control/controller.ts';
import { instanceOf } from '../library/figures.ts';
import { MEMORY_CLASS } from '../library/memories.ts';
import { type Operation, operationsOf } from '../model/behaviour.ts';
import { basicBlocksOf } from '../model/blocks.ts';
import { greatest, indexBy, leastBy, lookup, range, unique } from '../model/collections.ts';
import type { ControlWishes } from '../model/controller.ts';
import { type Design, type ScheduledOperation, type Stay, lastStepOf } from '../model/design.ts';
import { type IntType, commonType } from '../model/integers.ts';
import { type Latch, latchesOf } from '../model/latches.ts';
import type { ModuleSpec } from '../model/library.ts';
import type { Names } from '../model/names.ts';
import { type Netlist, type Register, type Unit, pinId } from '../model/netlist.ts';
import { isModular } from '../model/operators.ts';
import { arrivalsOf } from '../model/turns.ts';
import { type Wiring, mapSources, typeOf, whole } from '../model/wiring.ts';
import { type Need, Wirer } from './wirer.ts';

type Scheduled = Pick<Design, 'behaviour' | 'library' | 'schedule'>;

/** A unit is named for its class, and a memory for what it holds. */
export function unitName(spec: ModuleSpec, names: Names): string {
  return spec.class === MEMORY_CLASS ? names.claim(spec.name) : names.claimNumbered(spec.class);
}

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

/** For a unit that performs these operations: the memory that it is, if any. */
export function memoryOf(
  { memories }: Design['behaviour'],
  [{ memory, port }]: readonly Operation[],
): Pick<Unit, 'memory' | 'port'> {
  const own = memories.find(({ name }) => name === memory);
  if (!own) return {};
  const { name, kind, type, words, reset, lanes, fit } = own;
  return {
    memory: {
      name,
      kind,
      type,
      words,
      ...(reset && { reset }),
      ...(lanes && { lanes }),
      ...(fit && { fit }),
    },
    ...(port ? { port } : {}),
  };
}

/** The hardware that a bound schedule implies: its units, registers, multiplexers and controller. */
export function buildNetlist(
  scheduled: Scheduled,
  unitSpecs: ReadonlyMap<string, ModuleSpec>,
  wishes: ControlWishes,
  muxCapacities?: ReadonlyMap<string, number>,
): Netlist {
  return new NetlistBuilder(scheduled, muxCapacities).build(unitSpecs, wishes);
}

class NetlistBuilder {
  private readonly scheduled: Scheduled;
  private readonly operations: Map<string, Operation>;
  private readonly slots: Map<string, ScheduledOperation>;
  /** The inputs' pins and the latches' registers, by both their names; and the stays in all other registers. */
  private readonly homes: Map<string, string>;
  private readonly stays: Map<string, Stay[]>;
  private readonly wirer: Wirer;
  /** Of values, and of modules and pins. */
  private readonly valueWidths: Map<string, number>;
  private readonly widths: Map<string, number>;

  constructor(scheduled: Scheduled, muxCapacities: ReadonlyMap<string, number> | undefined) {
    const { behaviour, schedule } = scheduled;
    const { latches } = latchesOf(behaviour);
    const arrivals = arrivalsOf(behaviour);
    const registerOf = new Map(schedule.stays.map(({ value, register }) => [value, register]));
    this.scheduled = scheduled;
    this.operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    this.slots = indexBy(schedule.operations, ({ id }) => id);
    this.homes = new Map([
      ...latches.flatMap(({ name, id }) =>
        [name, id].map((own) => [own, lookup(registerOf, id)] as const),
      ),
      ...arrivals.map(({ name, port }) => [name, pinId(behaviour.inputs[port].name)] as const),
    ]);
    this.widths = new Map([
      ...latches.map(({ id, width }) => [lookup(registerOf, id), width] as const),
      ...behaviour.inputs.map(({ name, type }) => [pinId(name), type.width] as const),
    ]);
    this.stays = Map.groupBy(
      schedule.stays.filter(({ register }) => !this.widths.has(register)),
      ({ value }) => value,
    );
    this.valueWidths = new Map([
      ...[...this.operations].map(([id, { type }]) => [id, type.width] as const),
      ...latches.map(({ name, width }) => [name, width] as const),
      ...arrivals.map(({ name, type }) => [name, type.width] as const),
    ]);
    this.wirer = new Wirer(schedule.steps, muxCapacities);
  }

  build(unitSpecs: ReadonlyMap<string, ModuleSpec>, wishes: ControlWishes): Netlist {
    const { scheduled, wirer } = this;
    const { behaviour, schedule } = scheduled;
    const byUnit = Map.groupBy(schedule.operations, ({ unit }) => unit);
    const units = [...unitSpecs].flatMap(([id, spec]) =>
      byUnit.has(id) ? [this.unit(id, spec, lookup(byUnit, id))] : [],
    );

    const byRegister = Map.groupBy(
      schedule.stays.filter(({ register }) => !this.widths.has(register)),
      ({ register }) => register,
    );
    for (const [id, stays] of byRegister)
      this.widths.set(
        id,
        greatest(stays, ({ value }) => lookup(this.valueWidths, value)),
      );
    const loads = basicBlocksOf(behaviour)
      .flatMap((block) => block.loads)
      .map((load, index) => ({ ...load, step: schedule.loads[index] }));
    const registers = [
      ...[...byRegister].map(([id, stays]) =>
        this.register(
          id,
          stays.map((stay) => this.arrival(stay)),
        ),
      ),
      ...[...Map.groupBy(loads, ({ latch }) => latch)].map(([latch, own]) =>
        this.register(
          lookup(this.homes, latch.id),
          own.flatMap(({ next, step, when: guards = [[]] }) => {
            const source = this.wire(next, step);
            return guards.map((when) => ({ source, steps: [step], when }));
          }),
          latch,
        ),
      ),
    ];

    const datapath = [...units, ...registers, ...wirer.muxes];
    return {
      datapath,
      controller: buildController(
        { ...scheduled, datapath, words: wirer.words, phases: 1, wishes },
        (value, word) => this.locate(value, word + 1),
      ),
      outputs: latchesOf(behaviour).outputs.map(({ name, value }) => ({
        name,
        source: this.wire(value, schedule.steps + 1),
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
        when: slot.when,
        steps: range(spec.pipelined ? 1 : slot.cycles).map((cycle) => slot.step + cycle),
      };
    });
    const functions = unique(jobs.map(({ kind }) => kind));
    for (const job of jobs) this.wirer.drive(id, functions.indexOf(job.kind), job);
    const ports = portTypes(jobs).map((type, port) => {
      const users = jobs.filter(({ operands }) => port < operands.length);
      const needs = users.map(({ operands, steps, when }) => ({
        source: this.wire(operands[port], steps[0]),
        steps,
        when,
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
      ...instanceOf(this.scheduled.library, spec),
      width: lookup(this.widths, id),
      ports,
      functions,
      ...memoryOf(this.scheduled.behaviour, jobs),
    };
  }

  /** Bits above the value's own do no harm, so all values from one module share an input. */
  private arrival({ value, register, from }: Stay): Need {
    const module = this.locate(value, from - 1);
    const width = Math.min(lookup(this.widths, register), lookup(this.widths, module));
    const slot = this.slots.get(value);
    return {
      source: whole(module, { width, signed: false }),
      steps: [from - 1],
      when: slot?.unit === module ? slot.when : undefined,
    };
  }

  private register(id: string, needs: readonly Need[], latch?: Latch): Register {
    const width = lookup(this.widths, id);
    for (const need of needs) this.wirer.drive(id, latch?.passes ? 0 : 1, need);
    const source = this.wirer.feed(muxId(id), { width, signed: false }, needs);
    const { initial = null, reset, passes } = latch ?? {};
    return {
      kind: 'register',
      id,
      width,
      source,
      initial,
      ...(reset && { reset }),
      ...(passes && { passes }),
    };
  }

  private wire(wiring: Wiring, step: number): Wiring {
    return mapSources(wiring, (value) => this.locate(value, step));
  }

  /** The module or pin that has a value during a step. */
  private locate(value: string, step: number): string {
    const slot = this.slots.get(value);
    if (slot && lastStepOf(slot) === step) return slot.unit;
    const stays = this.stays.get(value)?.filter(({ from, to }) => from <= step && step <= to) ?? [];
    if (stays.length > 0) return leastBy(stays, ({ from }) => -from).register;
    if (slot) throw new Error(`${value} is nowhere in step ${step}`);
    return lookup(this.homes, value);
  }
}
