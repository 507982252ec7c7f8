import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import type { Sites } from '../../datapath/binding/sites.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { type Design, type ScheduledOperation, placedBlocks } from '../../model/design/design.ts';
import type { Unit } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { memberId, moduleNumbersOf, numberingOf } from '../../model/design/submodules.ts';
import { specOf } from '../../model/library/figures.ts';
import { indexBy, leastBy, lookup, range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import type { TaskAssignment } from '../../schedule/problem/assignment.ts';
import { poolOf } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import { NONE, type Task } from '../../schedule/problem/tasks.ts';
import { idsAt } from '../annealer/naming.ts';

/** A finished design, back in the solvers' form. Its units and registers keep their ids. */
export class Reopened {
  readonly design: Design;
  readonly allocation: Allocation;
  /** By unit number. */
  readonly unitIds: readonly string[];
  /** By task: its entry in the schedule, its step within its basic block, and its unit. */
  readonly slots: readonly ScheduledOperation[];
  readonly steps: readonly number[];
  readonly units: readonly number[];
  private readonly temporaryIds: readonly string[];
  private readonly stateRegisterIds: readonly string[];
  private readonly numberOf: (id: string) => number;

  /** `spares` are further units, by class, that nothing is bound to yet. */
  constructor(design: Design, spares: ReadonlyMap<string, number> = new Map()) {
    const { behaviour, library, netlist, schedule } = design;
    const units = netlist.datapath.filter((module) => module.kind === 'unit');
    const { names: modules } = moduleNumbersOf(behaviour);
    const numberOf = (this.numberOf = numberingOf(design));
    // Units are interchangeable only within one function module, and only if their cycles and pipelining agree.
    const kindOf = (unit: Unit): string => {
      const { class: name, cycles, pipelined } = specOf(library, unit);
      return unit.memory ? unit.id : `${name} ${cycles} ${pipelined} ${numberOf(unit.id)}`;
    };
    const classOf = new Map(units.map((unit) => [unit.id, kindOf(unit)]));
    const slots = indexBy(schedule.operations, ({ id }) => id);
    const served = Map.groupBy(operationsOf(behaviour), ({ id }) =>
      lookup(classOf, lookup(slots, id).unit),
    );
    const names = new Names(netlist.datapath.map(({ id }) => id));
    const classes = [...served].map(([kind, operations]) => ({
      name: kind.split(' ')[0],
      operations,
      own: units.filter(({ id }) => classOf.get(id) === kind),
    }));
    // Each spare is a copy of a unit in the function module or island that has most work for each.
    for (const [name, count] of spares) {
      const alike = classes
        .filter((one) => one.name === name)
        .map((one) => ({ ...one, present: [...one.own] }));
      for (let left = count; left > 0; left--) {
        const { own, present } = leastBy(
          alike,
          (one) => -one.operations.length / (one.own.length + 1),
        );
        const id = names.claimNumbered(memberId(modules[numberOf(own[0].id)], name));
        own.push({ ...present[own.length % present.length], id });
      }
    }
    const pools = classes.map(({ operations, own }) =>
      poolOf(
        library,
        operations,
        own.map((unit) => specOf(library, unit)),
        true,
      ),
    );
    const graph = buildTaskGraph(behaviour, library, pools);
    this.design = design;
    this.allocation = Allocation.of(
      graph,
      classes.map(({ own }) => own.length),
    );
    this.unitIds = classes.flatMap(({ own }) => own.map(({ id }) => id));
    const placed = placedBlocks(schedule);
    this.slots = graph.tasks.map(({ operation }) => lookup(slots, operation.id));
    this.steps = graph.tasks.map(
      ({ index, block }) => this.slots[index].step - placed[block].first + 1,
    );
    this.units = this.slots.map(({ unit }) => this.unitIds.indexOf(unit));
    const liveRanges = indexBy(schedule.stays, ({ value }) => value);
    this.stateRegisterIds = graph.stateRegisters.map(({ id }) => lookup(liveRanges, id).register);
    this.temporaryIds = netlist.datapath
      .filter(({ id, kind }) => kind === 'register' && !this.stateRegisterIds.includes(id))
      .map(({ id }) => id);
  }

  /** The steps that a task may move to: those of its basic block, and one more if limits and protocol allow. */
  editableSteps({ block }: Task): { first: number; last: number } {
    const { behaviour, schedule, constraints } = this.design;
    const { first, last } = placedBlocks(schedule)[block];
    const mayGrow = !behaviour.clocking && schedule.steps < (constraints.steps ?? Infinity);
    return { first, last: last + Number(mayGrow) };
  }

  /** Each step and unit that a task could be dragged to, whether it is free or not. */
  cellsFor(task: Task): { step: number; unit: number }[] {
    const { first, last } = this.editableSteps(task);
    return range(last - first + 1).flatMap((offset) =>
      this.allocation.byPool[task.pool].map((unit) => ({ step: first + offset, unit })),
    );
  }

  /** A dependence of the task that these steps would break, in words. */
  brokenDependence(task: Task, steps: ArrayLike<number>): string | undefined {
    const { tasks } = this.allocation.graph;
    const broken = [...task.incoming, ...task.outgoing].find(
      ({ from, to, gap }) => steps[from] + gap > steps[to],
    );
    return (
      broken && `${tasks[broken.to].operation.id} needs ${tasks[broken.from].operation.id} first`
    );
  }

  /** A binding in which operands are swapped as they are in the design. */
  binding(assignment: TaskAssignment): Binding {
    const swapped = this.slots.map((slot) => Number(slot.swapped));
    return new Binding(this.allocation, assignment, swapped);
  }

  taskNamed(id: string): Task {
    const task = this.allocation.graph.tasks.find(({ operation }) => operation.id === id);
    if (!task) throw new InputError(`there is no operation named ${id}`);
    return task;
  }

  /** The design's own steps and units, with room for moving a task if one is given. */
  presentBinding(moving?: Task): Binding {
    const { schedule } = this.design;
    const blocks = placedBlocks(schedule).map(({ steps, interval, first }, block) => ({
      steps: block === moving?.block ? this.editableSteps(moving).last - first + 1 : steps,
      interval,
    }));
    return this.binding({
      steps: schedule.steps,
      blocks,
      step: Int32Array.from(this.steps),
      unit: Int32Array.from(this.units),
    });
  }

  /** The same with the design's own registers. */
  hardware(moving?: Task): Hardware {
    const { allocation, design } = this;
    const { graph } = allocation;
    const placed = placedBlocks(design.schedule);
    const binding = this.presentBinding(moving);
    const liveRanges = Map.groupBy(
      design.schedule.stays.filter(({ register }) => !this.stateRegisterIds.includes(register)),
      ({ value }) => value,
    );
    graph.values.forEach(({ name, block }, value) => {
      if (block === NONE) return;
      const registers = (liveRanges.get(name) ?? [])
        .filter(({ from }) => from > placed[block].first && from <= placed[block].last + 1)
        .sort((a, b) => a.from - b.from)
        .map(({ register }) => this.temporaryIds.indexOf(register));
      binding.register.set(registers, binding.firstLiveRange[value]);
      if (placed[block].interval === null) binding.hops[value] = Number(registers.length > 1);
    });
    const hardware = new Hardware(allocation, binding, {
      kept: this.temporaryIds.map(this.numberOf),
      controllerBlocks: Math.max(
        design.constraints.controllerBlocks ?? 1,
        controlPartsOf(design.netlist.controller).length,
      ),
    });
    hardware.adopt(design.netlist.controller, this.idsAt(hardware.sites));
    hardware.update();
    return hardware;
  }

  /** The ids that the design's modules have, or would have, at the sites of some hardware. */
  idsAt(sites: Sites): Map<number, string> {
    return idsAt(
      sites,
      {
        units: this.unitIds,
        temporaries: this.temporaryIds,
        stateRegisters: this.stateRegisterIds,
        control: controlPartsOf(this.design.netlist.controller).map(({ id }) => id),
      },
      this.numberOf,
    );
  }
}
