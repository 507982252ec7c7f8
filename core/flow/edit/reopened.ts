import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { type Sites } from '../../datapath/binding/sites.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { type Design, placedBlocks } from '../../model/design/design.ts';
import type { Unit } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { TOP, memberId, moduleNumbersOf, moduleOfMember } from '../../model/design/submodules.ts';
import { specOf } from '../../model/library/figures.ts';
import { indexBy, lookup, range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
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
  private readonly temporaryIds: readonly string[];
  private readonly stateRegisterIds: readonly string[];

  /** `spares` are further units, by class, that nothing is bound to yet. */
  constructor(design: Design, spares: ReadonlyMap<string, number> = new Map()) {
    const { behaviour, library, netlist, schedule } = design;
    const units = netlist.datapath.filter((module) => module.kind === 'unit');
    const { names: modules } = moduleNumbersOf(behaviour);
    // Only units of one module that keep the same time can stand in for each other.
    const kindOf = (unit: Unit): string => {
      const { class: name, cycles, pipelined } = specOf(library, unit);
      return unit.memory
        ? unit.id
        : `${name} ${cycles} ${pipelined} ${moduleOfMember(unit.id, modules)}`;
    };
    const classOf = new Map(units.map((unit) => [unit.id, kindOf(unit)]));
    const unspent = new Map(spares);
    const slots = indexBy(schedule.operations, ({ id }) => id);
    const served = Map.groupBy(operationsOf(behaviour), ({ id }) =>
      lookup(classOf, lookup(slots, id).unit),
    );
    const names = new Names(netlist.datapath.map(({ id }) => id));
    const classes = [...served].map(([kind, operations]) => {
      const present = units.filter(({ id }) => classOf.get(id) === kind);
      const [name] = kind.split(' ');
      const module = moduleOfMember(present[0].id, modules);
      const added = range(unspent.get(name) ?? 0).map((index) => ({
        ...present[index % present.length],
        id: names.claimNumbered(module === TOP ? name : memberId(modules[module], name)),
      }));
      unspent.delete(name);
      return { operations, own: [...present, ...added] };
    });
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
    const liveRanges = indexBy(schedule.stays, ({ value }) => value);
    this.stateRegisterIds = graph.stateRegisters.map(({ id }) => lookup(liveRanges, id).register);
    this.temporaryIds = netlist.datapath
      .filter(({ id, kind }) => kind === 'register' && !this.stateRegisterIds.includes(id))
      .map(({ id }) => id);
  }

  /** The steps that a task may be moved within: its block's, and one more unless the constraints or a protocol forbid it. */
  editableSteps({ block }: Task): { first: number; last: number } {
    const { behaviour, schedule, constraints } = this.design;
    const { first, last } = placedBlocks(schedule)[block];
    const mayGrow = !behaviour.clocking && schedule.steps < (constraints.steps ?? Infinity);
    return { first, last: last + Number(mayGrow) };
  }

  taskNamed(id: string): Task {
    const task = this.allocation.graph.tasks.find(({ operation }) => operation.id === id);
    if (!task) throw new InputError(`there is no operation named ${id}`);
    return task;
  }

  /** The design's own binding, with room for moving a task if one is given. */
  hardware(moving?: Task): Hardware {
    const { allocation, design } = this;
    const { graph } = allocation;
    const placed = placedBlocks(design.schedule);
    const slots = indexBy(design.schedule.operations, ({ id }) => id);
    const own = graph.tasks.map(({ operation }) => lookup(slots, operation.id));
    const blocks = placed.map(({ steps, interval, first }, block) => ({
      steps: block === moving?.block ? this.editableSteps(moving).last - first + 1 : steps,
      interval,
    }));
    const assignment = {
      steps: design.schedule.steps,
      blocks,
      step: Int32Array.from(
        own,
        ({ step }, task) => step - placed[graph.tasks[task].block].first + 1,
      ),
      unit: Int32Array.from(own, ({ unit }) => this.unitIds.indexOf(unit)),
    };
    const binding = new Binding(
      allocation,
      assignment,
      own.map(({ swapped }) => Number(swapped)),
    );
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
      kept: this.temporaryIds,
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
    return idsAt(sites, {
      units: this.unitIds,
      temporaries: this.temporaryIds,
      stateRegisters: this.stateRegisterIds,
      control: controlPartsOf(this.design.netlist.controller).map(({ id }) => id),
    });
  }
}
