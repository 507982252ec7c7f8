import { buildNetlist, muxId, unitName } from '../bind/netlist.ts';
import { pinsFor } from '../floorplan/ports.ts';
import { haloOf } from '../floorplan/shape-curve.ts';
import type { Draft } from '../improve/draft.ts';
import { isStateGraph } from '../model/behaviour.ts';
import { lookup, range } from '../model/collections.ts';
import { CONTROLLER_ID, type ControlWishes } from '../model/controller.ts';
import type { Schedule, Stay } from '../model/design.ts';
import { TOP, memberId } from '../model/hierarchy.ts';
import type { ModuleSpec } from '../model/library.ts';
import { Names } from '../model/names.ts';
import type { Netlist } from '../model/netlist.ts';
import { type PlacedModule, type Placement, GRID_PER_UM, onGrid } from '../model/placement.ts';

/** Turns a draft into plain data. Its modules are named once, so its layout can be read many times. */
export class Assembly {
  readonly schedule: Schedule;
  readonly netlist: Netlist;
  private readonly draft: Draft;
  /** By site. */
  private readonly ids = new Map<number, string>();

  /** Units and registers keep the ids in `known`, by site. The draft's controller gets the size that it really has. */
  constructor(draft: Draft, wishes: ControlWishes, known: ReadonlyMap<number, string> = new Map()) {
    const { binding, hardware } = draft;
    const { sites, figures, allocation } = hardware;
    const { graph, units } = allocation;
    this.draft = draft;
    const names = new Names([CONTROLLER_ID, ...known.values()]);
    const stemAt = (site: number, stem: string): string =>
      sites.submoduleOf[site] === TOP
        ? stem
        : memberId(graph.submodules[sites.submoduleOf[site]], stem);
    const specs = new Map<string, ModuleSpec>();
    for (const unit of allocation.byPool.flat().filter((site) => figures[site])) {
      const { spec } = units[unit];
      const id = known.get(unit) ?? unitName({ ...spec, class: stemAt(unit, spec.class) }, names);
      specs.set(id, spec);
      this.ids.set(unit, id);
      for (const port of range(hardware.ports[unit]))
        this.ids.set(sites.mux(sites.portSink(unit, port)), muxId(id, port));
    }
    for (const register of range(sites.registers).filter(
      (index) => figures[sites.register(index)],
    )) {
      const site = sites.register(register);
      const id = known.get(site) ?? names.claimNumbered(stemAt(site, 'r'));
      this.ids.set(site, id).set(sites.mux(sites.registerSink(register)), muxId(id));
    }
    this.ids.set(sites.controller, CONTROLLER_ID);

    const { start, extents, loadStep, gating } = hardware.lifetimes;
    const operations = graph.tasks.map((task) => ({
      id: task.operation.id,
      step: start[task.index],
      cycles: task.cycles,
      unit: lookup(this.ids, binding.unit[task.index]),
      swapped: binding.swapped[task.index] === 1,
      ...gating.when(task),
    }));
    const blocks = extents.map((extent) => ({ ...extent }));
    this.schedule = {
      steps: draft.steps,
      blocks,
      loads: [...loadStep],
      operations,
      stays: this.stays(),
    };
    this.netlist = buildNetlist({ ...graph, schedule: this.schedule }, specs, wishes);
    this.netlist.controller.blocks?.forEach(({ id }, index) =>
      this.ids.set(sites.controller + 1 + index, id),
    );
    hardware.adopt(this.netlist.controller, this.ids);
    draft.rebuild();
  }

  /** The draft's layout as it stands. */
  placement(): Placement {
    const { layout, hardware, die: exact } = this.draft;
    const { behaviour, library } = hardware.allocation.graph;
    // Sizes are on the grid and corners at binary fractions of it, so with this threshold
    // two edges that touch are rounded alike, whatever their floating-point noise.
    const down = (lengthUm: number): number =>
      Math.floor(lengthUm * GRID_PER_UM + 0.3) / GRID_PER_UM;
    const die = { widthUm: onGrid(exact.widthUm), heightUm: onGrid(exact.heightUm) };
    const modules = [...this.ids].flatMap(([site, id]): PlacedModule[] => {
      const figures = hardware.figures[site];
      const { xUm, yUm, widthUm, heightUm } = layout.bodies.rect(site);
      if (!figures) return [];
      return [
        {
          id,
          xUm: down(xUm),
          yUm: down(yUm),
          widthUm: onGrid(widthUm),
          heightUm: onGrid(heightUm),
          haloUm: haloOf(figures),
          locked: false,
        },
      ];
    });
    return {
      die,
      dieLocked: false,
      modules,
      pins: pinsFor(behaviour, this.netlist, library, die, modules),
    };
  }

  private stays(): Stay[] {
    const { binding, hardware, steps } = this.draft;
    const { sites, lifetimes, stays, allocation } = hardware;
    const stay = (value: string, register: number, from: number, to: number): Stay => ({
      value,
      register: lookup(this.ids, sites.register(register)),
      from,
      to,
    });
    const { behaviour, values, latches, loads } = allocation.graph;
    const results = values.flatMap(({ name }, value) =>
      range(stays.count[value])
        .map((offset) => stays.first[value] + offset)
        .map((own) => stay(name, binding.register[own], stays.from[own], stays.to[own])),
    );
    const latched = latches.flatMap(({ name, id, initial }, index) => {
      const register = sites.temporaries + index;
      if (isStateGraph(behaviour)) return [stay(id, register, 1, steps + 1)];
      const load = lifetimes.loadStep[loads.findIndex(({ latch }) => latch === index)];
      const loaded = stay(id, register, load + 1, steps + 1);
      return initial === undefined ? [loaded] : [stay(name, register, 1, load), loaded];
    });
    const order = [...this.ids.values()];
    return [...results, ...latched].sort(
      (a, b) => order.indexOf(a.register) - order.indexOf(b.register) || a.from - b.from,
    );
  }
}
