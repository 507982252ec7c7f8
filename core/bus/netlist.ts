import { latchesOf } from '../bind/latches.ts';
import { muxId, portTypes } from '../bind/netlist.ts';
import { type Need as Feed, Wirer } from '../bind/wirer.ts';
import type { BlockPart, BusPlan, Lodging } from '../model/bus.ts';
import { greatest, lookup, range, unique } from '../model/collections.ts';
import type { Design, Stay } from '../model/design.ts';
import type { IntType } from '../model/integers.ts';
import { Names } from '../model/names.ts';
import { CONTROLLER_ID, type Register, type Unit, pinId } from '../model/netlist.ts';
import { type Wiring, mapSources, sourcesOf, whole, wiringKey } from '../model/wiring.ts';
import type { Task } from '../schedule/tasks.ts';
import { type BlockRegister, type Occupant, allocateRegisters } from './registers.ts';
import { type Hold, type Move, type Need, isChain } from './router.ts';
import type { Routing } from './routing.ts';
import type { Routed } from './search.ts';
import { Switches, sharedBits } from './switches.ts';

/** The schedule, netlist and bus plan of a routing. `known` gives the ids of units that have one. */
export function buildOnBuses(
  { routing, registersBefore }: Routed,
  known: readonly string[] = [],
): Pick<Design, 'schedule' | 'netlist'> & { bus: BusPlan } {
  return new BusNetlistBuilder(routing, known).build(registersBefore);
}

class BusNetlistBuilder {
  private readonly routing: Routing;
  private readonly wirer: Wirer;
  private readonly switches: Switches;
  private readonly unitIds: string[];
  private readonly registers: (BlockRegister & { id: string; block: number })[];
  private readonly registerOf = new Map<Hold, string>();
  private readonly latchIds: string[] = [];
  private readonly widths = new Map<string, number>();
  private readonly parts: BlockPart[] = [];

  constructor(routing: Routing, known: readonly string[]) {
    const { allocation, style, values } = routing.problem;
    const names = new Names([CONTROLLER_ID, ...known]);
    this.routing = routing;
    this.wirer = new Wirer(routing.steps * style.phases);
    this.switches = new Switches(routing);
    this.unitIds = routing.row.map(
      (unit) => known.at(unit) ?? names.claimNumbered(allocation.units[unit].spec.class),
    );
    this.unitIds.forEach((id, block) =>
      this.widths.set(
        id,
        greatest(this.tasksAt(block), ({ index }) => values[index].width),
      ),
    );
    this.registers = allocateRegisters(routing).flatMap((own, block) =>
      own.map((register) => ({ ...register, block, id: names.claimNumbered('r') })),
    );
    for (const { id, latch, occupants } of this.registers) {
      if (latch !== undefined) this.latchIds[latch] = id;
      for (const { hold } of occupants) if (hold) this.registerOf.set(hold, id);
      this.widths.set(
        id,
        greatest(occupants, ({ value }) => values[value].width),
      );
    }
  }

  build(before: number): ReturnType<typeof buildOnBuses> {
    const { routing, unitIds, wirer } = this;
    const { style, allocation } = routing.problem;
    const { tasks, behaviour } = allocation.graph;
    this.parts.push(
      ...this.switches.wire(wirer, this.widths, (move, value) => this.driverOf(move, value)),
    );
    const latches: Register[] = [];
    const units = unitIds.map((_, block) => this.unit(block, latches));
    const registers = this.registers.map((register) => this.register(register));
    const lodgings = this.registers.flatMap(({ id, block, occupants }) =>
      occupants
        .map((occupant): Lodging => ({
          value: this.nameOf(occupant),
          register: id,
          block,
          from: occupant.from,
          to: occupant.to,
        }))
        .sort((a, b) => a.from - b.from),
    );
    const lasting = new Map(
      lodgings
        .filter(({ to }) => to === routing.end)
        .map(({ value, register }) => [value, register]),
    );
    routing.problem.copies.forEach((value, latch) => {
      const name = value === undefined ? undefined : routing.problem.values[value].name;
      if (name !== undefined && !lasting.has(name)) lasting.set(name, this.latchIds[latch]);
    });
    const operations = tasks.map(({ index, operation: { id }, cycles }) => ({
      id,
      step: routing.step[index],
      cycles,
      unit: unitIds[routing.block[index]],
      swapped: false,
    }));
    return {
      schedule: { steps: routing.steps, operations, stays: lodgings.flatMap(staysOf) },
      netlist: {
        datapath: [...units, ...registers, ...latches, ...wirer.muxes],
        controller: {
          kind: 'controller',
          id: CONTROLLER_ID,
          words: wirer.words,
          phases: style.phases,
        },
        outputs: latchesOf(behaviour).outputs.map(({ name, value }) => ({
          name,
          source: mapSources(value, (read) => lookup(lasting, read)),
        })),
      },
      bus: {
        style,
        blocks: unitIds,
        parts: this.parts,
        transfers: [...this.switches.carried.values()].map(({ transfer }) => transfer),
        lodgings,
        deferrals: routing.deferrals,
        registers: { before, after: registers.length },
      },
    };
  }

  private driverOf(move: Move, value: number): string {
    const { source, from } = move;
    if (!source) return this.unitIds[from];
    if (source.latch !== undefined) return this.latchIds[source.latch];
    if (source.by) return lookup(this.registerOf, source);
    const { name, width } = this.routing.problem.values[value];
    this.widths.set(pinId(name), width);
    return pinId(name);
  }

  private unit(block: number, latches: Register[]): Unit {
    const { routing, wirer } = this;
    const { allocation, style } = routing.problem;
    const { spec } = allocation.units[routing.row[block]];
    const [id, tasks] = [this.unitIds[block], this.tasksAt(block)];
    const isLatched = style.phases === 2 || tasks[0].busy > 1;
    const readIn = ({ index }: Task): number => this.wordOf(2 * (routing.step[index] - 1));
    const worksIn = ({ index, busy }: Task): number[] =>
      range(style.phases * (busy - 1) + 1).map((word) => style.phases * routing.step[index] + word);
    const functions = unique(tasks.map(({ operation }) => operation.kind));
    for (const task of tasks)
      wirer.drive(id, functions.indexOf(task.operation.kind), worksIn(task));
    this.parts.push({ id, block, role: 'unit' });

    const ports = portTypes(tasks.map(({ operation }) => operation)).map((type, port) => {
      const operands = tasks
        .filter((task) => port < task.operands.length)
        .map((task) => ({
          task,
          source: this.operand(task, port),
          isChained: task.operands[port].values.some(
            (value) => routing.step[value] === routing.step[task.index],
          ),
        }));
      const isFixed = operands.every(
        ({ source }) =>
          sourcesOf(source).length === 0 && wiringKey(source) === wiringKey(operands[0].source),
      );
      const read = isLatched && !isFixed ? operands.filter(({ isChained }) => !isChained) : [];
      const latch = `${muxId(id, port)}_held`;
      if (read.length > 0) {
        wirer.drive(
          latch,
          1,
          read.map(({ task }) => readIn(task)),
        );
        const source = this.feed(
          `${latch}_in`,
          block,
          'input',
          type,
          read.map((one) => ({ source: one.source, steps: [readIn(one.task)] })),
        );
        latches.push({ kind: 'register', id: latch, width: type.width, source, initial: null });
        this.parts.push({ id: latch, block, role: 'latch' });
      }
      const needs = operands.map((one) => ({
        source: read.includes(one) ? whole(latch, type) : one.source,
        steps: worksIn(one.task),
      }));
      return { type, source: this.feed(muxId(id, port), block, 'input', type, needs) };
    });
    return {
      kind: 'unit',
      id,
      module: spec.name,
      width: lookup(this.widths, id),
      ports,
      functions,
      ...(style.phases === 1 && isLatched && { startsLate: true }),
    };
  }

  private operand(task: Task, port: number): Wiring {
    return this.delivered(
      task.operation.operands[port],
      task.operands[port].values,
      (need) => need.task === task.index,
    );
  }

  /** A wiring over values, read from the buses that bring them, or from the units that they are chained to. */
  private delivered(
    wiring: Wiring,
    values: readonly number[],
    isOwn: (need: Need) => boolean,
  ): Wiring {
    const names = sourcesOf(wiring);
    return mapSources(wiring, (name) => {
      const [{ need, move }] = this.routing.routes[values[names.indexOf(name)]].met.filter((one) =>
        isOwn(one.need),
      );
      return isChain(need) ? this.unitIds[move.from] : this.switches.tapped(move, need.block);
    });
  }

  private register({
    id,
    block,
    latch,
    occupants,
  }: BusNetlistBuilder['registers'][number]): Register {
    const { latches } = this.routing.problem.allocation.graph;
    const width = lookup(this.widths, id);
    const needs = occupants.flatMap(({ hold, from }): Feed[] => {
      if (from === 0) return [];
      const steps = [this.wordOf(from - 1)];
      if (hold?.by)
        return [
          { source: sharedBits(this.switches.tapped(hold.by, block), id, this.widths), steps },
        ];
      const { latch: loaded, next } = latches[latch as number];
      return [
        { source: this.delivered(loaded.next, next.values, (need) => need.latch === latch), steps },
      ];
    });
    this.wirer.drive(
      id,
      1,
      needs.flatMap(({ steps }) => steps),
    );
    this.parts.push({ id, block, role: 'storage' });
    const source = this.feed(muxId(id), block, 'storage', { width, signed: false }, needs);
    return {
      kind: 'register',
      id,
      width,
      source,
      initial: (latch !== undefined && latches[latch].latch.state?.initial) || null,
    };
  }

  private feed(
    id: string,
    block: number,
    role: BlockPart['role'],
    type: IntType,
    needs: readonly Feed[],
  ): Wiring {
    const source = this.wirer.feed(id, type, needs);
    if (sourcesOf(source)[0] === id) this.parts.push({ id, block, role });
    return source;
  }

  private nameOf({ value, hold }: Occupant): string {
    const { values, allocation } = this.routing.problem;
    return hold
      ? values[value].name
      : allocation.graph.latches[this.routing.latchOf(value) as number].latch.id;
  }

  private tasksAt(block: number): Task[] {
    return this.routing.problem.allocation.graph.tasks.filter(
      ({ index }) => this.routing.block[index] === block,
    );
  }

  private wordOf(tick: number): number {
    return this.routing.router.traffic.slotOf(tick) + 1;
  }
}

/** The steps at whose start the register has the value. */
function staysOf({ value, register, from, to }: Lodging): Stay[] {
  const [first, last] = [Math.ceil(from / 2) + 1, Math.floor(to / 2) + 1];
  return first <= last ? [{ value, register, from: first, to: last }] : [];
}
