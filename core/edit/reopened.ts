import { muxId } from '../bind/netlist.ts';
import { Binding } from '../improve/binding.ts';
import { Hardware, spareRegisters } from '../improve/hardware.ts';
import { MOST_PORTS, type Sites } from '../improve/sites.ts';
import { specNamed } from '../library/figures.ts';
import { operationsOf } from '../model/behaviour.ts';
import { indexBy, lookup, range } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { InputError } from '../model/errors.ts';
import { Names } from '../model/names.ts';
import { Allocation } from '../schedule/allocation.ts';
import { poolOf } from '../schedule/pools.ts';
import { type Task, buildTaskGraph } from '../schedule/tasks.ts';

/** A finished design, back in the solvers' form. Its units and registers keep their ids. */
export class Reopened {
  readonly design: Design;
  readonly allocation: Allocation;
  /** By unit number. */
  readonly unitIds: readonly string[];
  private readonly temporaryIds: readonly string[];
  private readonly latchIds: readonly string[];

  /** `spares` are further units, by class, that nothing is bound to yet. */
  constructor(design: Design, spares: ReadonlyMap<string, number> = new Map()) {
    const { behaviour, library, netlist, schedule } = design;
    const units = netlist.datapath.filter((module) => module.kind === 'unit');
    const classOf = new Map(units.map(({ id, module }) => [id, specNamed(library, module).class]));
    const slots = indexBy(schedule.operations, ({ id }) => id);
    const served = Map.groupBy(operationsOf(behaviour), ({ id }) =>
      lookup(classOf, lookup(slots, id).unit),
    );
    const names = new Names(netlist.datapath.map(({ id }) => id));
    const classes = [...served].map(([name, operations]) => {
      const present = units.filter(({ id }) => classOf.get(id) === name);
      const added = range(spares.get(name) ?? 0).map((index) => ({
        ...present[index % present.length],
        id: names.claimNumbered(name),
      }));
      return { operations, own: [...present, ...added] };
    });
    const pools = classes.map(({ operations, own }) =>
      poolOf(
        library,
        operations,
        own.map(({ module }) => specNamed(library, module)),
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
    const stays = indexBy(schedule.stays, ({ value }) => value);
    this.latchIds = graph.latches.map(({ latch }) => lookup(stays, latch.id).register);
    this.temporaryIds = netlist.datapath
      .filter(({ id, kind }) => kind === 'register' && !this.latchIds.includes(id))
      .map(({ id }) => id);
  }

  /** The steps that an operation may be moved within: one more is on offer, unless the constraints forbid it. */
  get editableSteps(): number {
    const { schedule, constraints } = this.design;
    return Math.max(schedule.steps, Math.min(schedule.steps + 1, constraints.steps ?? Infinity));
  }

  taskNamed(id: string): Task {
    const task = this.allocation.graph.tasks.find(({ operation }) => operation.id === id);
    if (!task) throw new InputError(`there is no operation named ${id}`);
    return task;
  }

  /** The design's own binding, in a table of `horizon` steps. */
  hardware(horizon = this.design.schedule.steps): Hardware {
    const { allocation, design } = this;
    const slots = indexBy(design.schedule.operations, ({ id }) => id);
    const stays = Map.groupBy(design.schedule.stays, ({ value }) => value);
    const own = allocation.graph.tasks.map(({ operation }) => lookup(slots, operation.id));
    const assignment = {
      steps: horizon,
      step: Int32Array.from(own, ({ step }) => step),
      unit: Int32Array.from(own, ({ unit }) => this.unitIds.indexOf(unit)),
    };
    const binding = new Binding(
      allocation,
      assignment,
      own.map(({ swapped }) => Number(swapped)),
    );
    own.forEach(({ id }, task) => {
      const registers = (stays.get(id) ?? [])
        .toSorted((a, b) => a.from - b.from)
        .map(({ register }) => this.temporaryIds.indexOf(register));
      binding.register.set(registers, 2 * task);
      binding.hops[task] = Number(registers.length > 1);
    });
    return new Hardware(allocation, binding, this.temporaryIds.length + spareRegisters(allocation));
  }

  /** The ids that the design's modules have, or would have, at the sites of some hardware. */
  idsAt(sites: Sites): Map<number, string> {
    const ids = new Map([[sites.controller, this.design.netlist.controller.id]]);
    this.unitIds.forEach((id, unit) => {
      ids.set(unit, id);
      for (const port of range(MOST_PORTS))
        ids.set(sites.mux(sites.portSink(unit, port)), muxId(id, port));
    });
    const name = (register: number, id: string): void =>
      void ids
        .set(sites.register(register), id)
        .set(sites.mux(sites.registerSink(register)), muxId(id));
    this.temporaryIds.slice(0, sites.temporaries).forEach((id, index) => name(index, id));
    this.latchIds.forEach((id, index) => name(sites.temporaries + index, id));
    return ids;
  }
}
