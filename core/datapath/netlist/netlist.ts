import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import { type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { portTypes } from '../../model/behaviour/port-types.ts';
import { type StateRegister, stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf } from '../../model/behaviour/turns.ts';
import { type Wiring, mapSources, whole } from '../../model/behaviour/wiring.ts';
import type { ControlWishes } from '../../model/design/controller.ts';
import {
  type Design,
  type ScheduledOperation,
  type LiveRange,
  lastStepOf,
} from '../../model/design/design.ts';
import { type Netlist, type Register, type Unit, pinId } from '../../model/design/netlist.ts';
import { instanceOf } from '../../model/library/figures.ts';
import type { ModuleSpec } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { greatest, indexBy, leastBy, lookup, range, unique } from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import { buildController } from '../controller/controller.ts';
import { type Feed, Wirer } from './wirer.ts';

type Scheduled = Pick<Design, 'behaviour' | 'library' | 'schedule'>;

/** A unit is named for its class, and a memory for what it holds. */
export function unitName(spec: ModuleSpec, names: Names): string {
  return spec.class === MEMORY_CLASS ? names.claim(spec.name) : names.claimNumbered(spec.class);
}

/** The multiplexer in front of a unit's port, or of a register. */
export function muxId(owner: string, port?: number): string {
  return `${owner}_${port === undefined ? 'in' : 'abc'[port]}`;
}

/** For a unit that performs these operations: the memory that it is, if any. */
export function memoryOf(
  { memories }: Design['behaviour'],
  [{ memory, port }]: readonly Operation[],
): Pick<Unit, 'memory' | 'port'> {
  const own = memories.find(({ name }) => name === memory);
  if (!own) return {};
  const { name, kind, type, words, reset, lanes, fit, isRegisterFile } = own;
  return {
    memory: {
      name,
      kind,
      type,
      words,
      ...(reset && { reset }),
      ...(lanes && { lanes }),
      ...(fit && { fit }),
      ...(isRegisterFile && { isRegisterFile }),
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
  /** The pins of inputs, and the state registers under both their names. `liveRanges` has all other registers. */
  private readonly homes: Map<string, string>;
  private readonly liveRanges: Map<string, LiveRange[]>;
  private readonly wirer: Wirer;
  /** Of values, and of modules and pins. */
  private readonly valueWidths: Map<string, number>;
  private readonly widths: Map<string, number>;

  constructor(scheduled: Scheduled, muxCapacities: ReadonlyMap<string, number> | undefined) {
    const { behaviour, schedule } = scheduled;
    const { stateRegisters } = stateRegistersOf(behaviour);
    const arrivals = arrivalsOf(behaviour);
    const registerOf = new Map(schedule.stays.map(({ value, register }) => [value, register]));
    this.scheduled = scheduled;
    this.operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    this.slots = indexBy(schedule.operations, ({ id }) => id);
    this.homes = new Map([
      ...stateRegisters.flatMap(({ name, id }) =>
        [name, id].map((own) => [own, lookup(registerOf, id)] as const),
      ),
      ...arrivals.map(({ name, port }) => [name, pinId(behaviour.inputs[port].name)] as const),
    ]);
    this.widths = new Map([
      ...stateRegisters.map(({ id, width }) => [lookup(registerOf, id), width] as const),
      ...behaviour.inputs.map(({ name, type }) => [pinId(name), type.width] as const),
    ]);
    this.liveRanges = Map.groupBy(
      schedule.stays.filter(({ register }) => !this.widths.has(register)),
      ({ value }) => value,
    );
    this.valueWidths = new Map([
      ...[...this.operations].map(([id, { type }]) => [id, type.width] as const),
      ...stateRegisters.map(({ name, width }) => [name, width] as const),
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
    for (const [id, liveRanges] of byRegister)
      this.widths.set(
        id,
        greatest(liveRanges, ({ value }) => lookup(this.valueWidths, value)),
      );
    const loads = basicBlocksOf(behaviour)
      .flatMap((block) => block.loads)
      .map((load, index) => ({ ...load, step: schedule.loads[index] }));
    const registers = [
      ...[...byRegister].map(([id, liveRanges]) =>
        this.register(
          id,
          liveRanges.map((liveRange) => this.arrival(liveRange)),
        ),
      ),
      ...[...Map.groupBy(loads, ({ stateRegister }) => stateRegister)].map(([stateRegister, own]) =>
        this.register(
          lookup(this.homes, stateRegister.id),
          own.flatMap(({ next, step, when: guards = [[]] }) => {
            const source = this.wire(next, step);
            return guards.map((when) => ({ source, steps: [step], when }));
          }),
          stateRegister,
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
      outputs: stateRegistersOf(behaviour).outputs.map(({ name, value }) => ({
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
    const width = greatest(jobs, ({ type }) => type.width);
    this.widths.set(id, width);
    return {
      kind: 'unit',
      id,
      ...instanceOf(this.scheduled.library, spec),
      width,
      ports,
      functions,
      ...memoryOf(this.scheduled.behaviour, jobs),
    };
  }

  /** Bits above the value's own do no harm, so all values from one module share an input. */
  private arrival({ value, register, from }: LiveRange): Feed {
    const module = this.locate(value, from - 1);
    const width = Math.min(lookup(this.widths, register), lookup(this.widths, module));
    const slot = this.slots.get(value);
    return {
      source: whole(module, { width, signed: false }),
      steps: [from - 1],
      when: slot?.unit === module ? slot.when : undefined,
    };
  }

  private register(id: string, needs: readonly Feed[], stateRegister?: StateRegister): Register {
    const width = lookup(this.widths, id);
    for (const need of needs) this.wirer.drive(id, stateRegister?.passes ? 0 : 1, need);
    const source = this.wirer.feed(muxId(id), { width, signed: false }, needs);
    const { initial = null, reset, passes } = stateRegister ?? {};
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
    const liveRanges =
      this.liveRanges.get(value)?.filter(({ from, to }) => from <= step && step <= to) ?? [];
    if (liveRanges.length > 0) return leastBy(liveRanges, ({ from }) => -from).register;
    if (slot) throw new Error(`${value} is nowhere in step ${step}`);
    return lookup(this.homes, value);
  }
}
