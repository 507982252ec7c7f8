import { basicBlocksOf } from '../../../model/behaviour/basic-blocks.ts';
import { portTypes } from '../../../model/behaviour/port-types.ts';
import { stateRegistersOf } from '../../../model/behaviour/state-registers.ts';
import {
  type Wiring,
  mapSources,
  sourcesOf,
  whole,
  wiringKey,
} from '../../../model/behaviour/wiring.ts';
import {
  type BlockPart,
  type BusPlan,
  type BusLiveRange,
  timeOf,
} from '../../../model/design/bus.ts';
import { CONTROLLER_ID, type ControllerStyle } from '../../../model/design/controller.ts';
import type { Design, LiveRange } from '../../../model/design/design.ts';
import { type Register, type Unit, pinId } from '../../../model/design/netlist.ts';
import { instanceOf } from '../../../model/library/figures.ts';
import {
  greatest,
  lookup,
  pushAll,
  range,
  remembered,
  unique,
} from '../../../model/util/collections.ts';
import type { IntType } from '../../../model/util/integers.ts';
import { Names } from '../../../model/util/names.ts';
import { NONE, type Task } from '../../../schedule/problem/tasks.ts';
import { buildController } from '../../controller/controller.ts';
import { memoryOf, muxId, unitName } from '../../netlist/netlist.ts';
import { type Feed, type Occasion, Wirer } from '../../netlist/wirer.ts';
import { type BlockRegister, type Occupant, allocateRegisters } from './registers.ts';
import { type Hold, type Need, isChain } from './router.ts';
import type { Routing } from './routing.ts';
import type { Routed } from './search.ts';
import { Switches, sharedBits } from './switches.ts';

/** The schedule, netlist and bus plan of a routing. `known` gives the ids of units that have one. */
export function buildOnBuses(
  { routing, registersBefore }: Routed,
  controller: ControllerStyle | undefined,
  known: readonly string[] = [],
): Pick<Design, 'schedule' | 'netlist'> & { bus: BusPlan } {
  return new BusNetlistBuilder(routing, known).build(registersBefore, controller);
}

type NamedRegister = BlockRegister & { readonly id: string; readonly block: number };

class BusNetlistBuilder {
  private readonly routing: Routing;
  private readonly wirer: Wirer;
  private readonly switches: Switches;
  private readonly unitIds: string[];
  private readonly registers: NamedRegister[];
  private readonly registerOf = new Map<Hold, (Occupant & { id: string })[]>();
  private readonly stateRegisterIds: string[] = [];
  private readonly widths = new Map<string, number>();
  private readonly parts: BlockPart[] = [];

  constructor(routing: Routing, known: readonly string[]) {
    const { allocation, style } = routing.problem;
    const { values, behaviour } = routing.graph;
    const names = new Names([CONTROLLER_ID, ...known]);
    this.routing = routing;
    this.wirer = new Wirer(routing.steps * style.phases);
    this.switches = new Switches(routing, ({ source, from, tick }, value) =>
      source ? this.holder(value, source, tick) : this.unitIds[from],
    );
    this.unitIds = routing.row.map(
      (unit) => known.at(unit) ?? unitName(allocation.units[unit].spec, names),
    );
    this.unitIds.forEach((id, block) => {
      const width = greatest(this.tasksAt(block), ({ index }) => values[index].width);
      this.widths.set(id, width);
    });
    for (const { name, type } of behaviour.inputs) this.widths.set(pinId(name), type.width);
    this.registers = allocateRegisters(routing).flatMap((own, block) =>
      own.map((register) => ({ ...register, block, id: names.claimNumbered('r') })),
    );
    for (const { id, stateRegister, occupants } of this.registers) {
      if (stateRegister !== undefined) this.stateRegisterIds[stateRegister] = id;
      for (const occupant of occupants)
        if (occupant.hold)
          remembered(this.registerOf, occupant.hold, () => []).push({ ...occupant, id });
      const width = greatest(occupants, ({ value }) => values[value].width);
      this.widths.set(id, width);
    }
  }

  build(
    before: number,
    controllerStyle: ControllerStyle | undefined,
  ): ReturnType<typeof buildOnBuses> {
    const { routing, unitIds, wirer } = this;
    const { style, allocation } = routing.problem;
    const { graph } = allocation;
    const { tasks, behaviour, values } = graph;
    pushAll(this.parts, this.switches.wire(wirer, this.widths));
    const operandRegisters: Register[] = [];
    const units = unitIds.map((_, block) => this.unit(block, operandRegisters));
    const registers = this.registers.map((register) => this.register(register));
    const lodgings = this.registers.flatMap(({ id, block, occupants }) =>
      occupants
        .map((occupant): BusLiveRange => ({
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
    graph.stateRegisters.forEach(
      ({ name, initial }, stateRegister) =>
        initial === undefined && lasting.set(name, this.stateRegisterIds[stateRegister]),
    );
    routing.problem.copies.forEach((value, stateRegister) => {
      const name = value === undefined ? undefined : values[value].name;
      if (name !== undefined && !lasting.has(name))
        lasting.set(name, this.stateRegisterIds[stateRegister]);
    });
    const operations = tasks.map((task) => ({
      id: task.operation.id,
      step: routing.step[task.index],
      cycles: task.cycles,
      unit: unitIds[routing.busBlock[task.index]],
      swapped: false,
      ...routing.gating.when(task),
    }));
    const schedule = {
      steps: routing.steps,
      blocks: routing.extents.map(({ steps, interval }) => ({ steps, interval })),
      loads: routing.loads.map(({ tick }) => timeOf(tick).step),
      operations,
      stays: lodgings.flatMap(liveRangesOf),
    };
    const datapath = [...units, ...registers, ...operandRegisters, ...wirer.muxes];
    const problem = {
      ...graph,
      schedule,
      datapath,
      words: wirer.words,
      phases: style.phases,
      wishes: { controller: controllerStyle },
    };
    return {
      schedule,
      netlist: {
        datapath,
        controller: buildController(problem, (name, word) =>
          this.condition(name, (2 * word) / style.phases),
        ),
        outputs: stateRegistersOf(behaviour).outputs.map(({ name, value }) => ({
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

  /** The register or pin that has a hold's value in a tick. */
  private holder(value: number, hold: Hold, tick: number): string {
    const own = this.registerOf.get(hold)?.find(({ from, to }) => from <= tick && tick <= to);
    if (own) return own.id;
    return hold.stateRegister === undefined
      ? pinId(this.routing.graph.values[value].name)
      : this.stateRegisterIds[hold.stateRegister];
  }

  /** The register or pin that the controller reads a condition from, over a wire of its own. */
  private condition(name: string, tick: number): string {
    const { graph, extents, routes } = this.routing;
    const block = extents.findLastIndex(({ first }) => 2 * (first - 1) <= tick);
    const value =
      graph.watched.find((one) => one.block === block && one.bit.source === name)?.value ?? NONE;
    return this.holder(value, routes[value].holds[0], tick);
  }

  private unit(block: number, operandRegisters: Register[]): Unit {
    const { routing, wirer } = this;
    const { allocation, style } = routing.problem;
    const { spec } = allocation.units[routing.row[block]];
    const [id, tasks] = [this.unitIds[block], this.tasksAt(block)];
    const isRegistered = style.phases === 2 || tasks[0].busy > 1;
    const readIn = ({ index }: Task): number => this.wordOf(2 * (routing.step[index] - 1));
    const worksIn = ({ index, busy }: Task): number[] =>
      range(style.phases * (busy - 1) + 1).map((word) => style.phases * routing.step[index] + word);
    const during = (task: Task, steps = worksIn(task)): Occasion => ({
      steps,
      ...routing.gating.when(task),
    });
    const operations = tasks.map(({ operation }) => operation);
    const functions = unique(operations.map(({ kind }) => kind));
    for (const task of tasks) wirer.drive(id, functions.indexOf(task.operation.kind), during(task));
    this.parts.push({ id, block, role: 'unit' });

    const ports = portTypes(operations).map((type, port) => {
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
      const read = isRegistered && !isFixed ? operands.filter(({ isChained }) => !isChained) : [];
      const held = `${muxId(id, port)}_held`;
      if (read.length > 0) {
        const loads = read.map((one) => ({
          source: one.source,
          ...during(one.task, [readIn(one.task)]),
        }));
        for (const load of loads) wirer.drive(held, 1, load);
        const source = this.feed(`${held}_in`, block, 'input', type, loads);
        operandRegisters.push({
          kind: 'register',
          id: held,
          width: type.width,
          source,
          initial: null,
        });
        this.parts.push({ id: held, block, role: 'latch' });
      }
      const needs = operands.map((one) => ({
        source: read.includes(one) ? whole(held, type) : one.source,
        ...during(one.task),
      }));
      return { type, source: this.feed(muxId(id, port), block, 'input', type, needs) };
    });
    return {
      kind: 'unit',
      id,
      ...instanceOf(routing.graph.library, spec),
      width: lookup(this.widths, id),
      ports,
      functions,
      ...(style.phases === 1 && isRegistered && { startsLate: true }),
      ...memoryOf(routing.graph.behaviour, operations),
    };
  }

  private operand(task: Task, port: number): Wiring {
    const { routes, step } = this.routing;
    const wiring = task.operation.operands[port];
    const wired = this.routing.offBus(task, port);
    if (wired === undefined)
      return this.delivered(wiring, task.operands[port].values, (need) => need.task === task.index);
    const tick = 2 * (step[task.index] - 1);
    return mapSources(wiring, () => this.holder(wired, routes[wired].holds[0], tick));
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

  private register({ id, block, stateRegister, occupants }: NamedRegister): Register {
    const { graph, loads } = this.routing;
    const width = lookup(this.widths, id);
    const arrivals = occupants.flatMap(({ value, hold, from }): Feed[] => {
      if (!hold || from === 0) return [];
      const driver =
        hold.by && from === hold.from
          ? this.switches.tapped(hold.by, block)
          : this.holder(value, hold, from - 1);
      return [{ source: sharedBits(driver, id, this.widths), steps: [this.wordOf(from - 1)] }];
    });
    const assigned = basicBlocksOf(graph.behaviour).flatMap((basic) => basic.loads);
    const needs = [
      ...arrivals,
      ...graph.loads
        .filter((load) => load.stateRegister === stateRegister)
        .map(({ index, next }) => ({
          source: this.delivered(assigned[index].next, next.values, (need) => need.load === index),
          steps: [this.wordOf(loads[index].tick)],
        })),
    ];
    for (const need of needs) this.wirer.drive(id, 1, need);
    this.parts.push({ id, block, role: 'storage' });
    const source = this.feed(muxId(id), block, 'storage', { width, signed: false }, needs);
    return {
      kind: 'register',
      id,
      width,
      source,
      initial: (stateRegister !== undefined && graph.stateRegisters[stateRegister].initial) || null,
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
    const { values, stateRegisters } = this.routing.graph;
    return hold ? values[value].name : stateRegisters[values[value].index].id;
  }

  private tasksAt(block: number): Task[] {
    const { graph, busBlock } = this.routing;
    return graph.tasks.filter(({ index }) => busBlock[index] === block);
  }

  private wordOf(tick: number): number {
    return this.routing.router.traffic.wordOf(tick) + 1;
  }
}

/** The steps at whose start the register has the value. */
function liveRangesOf({ value, register, from, to }: BusLiveRange): LiveRange[] {
  const [first, last] = [Math.ceil(from / 2) + 1, Math.floor(to / 2) + 1];
  return first <= last ? [{ value, register, from: first, to: last }] : [];
}
