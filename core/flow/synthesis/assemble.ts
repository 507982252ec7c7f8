import { buildNetlist, muxId, unitName } from '../../datapath/netlist/netlist.ts';
import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { CONTROLLER_ID, type ControlWishes } from '../../model/design/controller.ts';
import type { LiveRange, Schedule } from '../../model/design/design.ts';
import type { Netlist } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { memberId } from '../../model/design/submodules.ts';
import type { ModuleSpec } from '../../model/library/library.ts';
import {
  GRID_PER_UM,
  type PlacedModule,
  type Placement,
  onGrid,
} from '../../model/physical/placement.ts';
import { lookup, range } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';
import { haloOf } from '../../physical/floorplan/shape-curve.ts';
import type { Solution } from '../annealer/solution.ts';

/** Turns a solution into plain data. Its modules are named once, so its layout can be read many times. */
export class Assembly {
  readonly schedule: Schedule;
  readonly netlist: Netlist;
  private readonly solution: Solution;
  /** By site. */
  private readonly ids = new Map<number, string>();

  /** Units and registers keep the ids in `known`, by site. The solution's controller gets the size that it really has. */
  constructor(
    solution: Solution,
    wishes: ControlWishes,
    known: ReadonlyMap<number, string> = new Map(),
  ) {
    const { binding, hardware } = solution;
    const { sites, figures, allocation } = hardware;
    const { graph, units } = allocation;
    this.solution = solution;
    const names = new Names([CONTROLLER_ID, ...known.values()]);
    const stemAt = (site: number, stem: string): string =>
      memberId(graph.submodules[sites.submoduleOf[site]], stem);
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
      steps: solution.steps,
      blocks,
      loads: [...loadStep],
      operations,
      stays: this.liveRanges(),
    };
    this.netlist = buildNetlist({ ...graph, schedule: this.schedule }, specs, wishes);
    controlPartsOf(this.netlist.controller).forEach(({ id }, part) =>
      this.ids.set(sites.controller + part, id),
    );
    hardware.adopt(this.netlist.controller, this.ids);
    solution.rebuild();
  }

  /** The solution's layout as it stands. */
  placement(): Placement {
    const { layout, hardware, die: exact } = this.solution;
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

  private liveRanges(): LiveRange[] {
    const { binding, hardware, steps } = this.solution;
    const { sites, lifetimes, liveRanges, allocation } = hardware;
    const liveRange = (value: string, register: number, from: number, to: number): LiveRange => ({
      value,
      register: lookup(this.ids, sites.register(register)),
      from,
      to,
    });
    const { behaviour, values, stateRegisters, loads } = allocation.graph;
    const results = values.flatMap(({ name }, value) =>
      range(liveRanges.count[value])
        .map((offset) => liveRanges.first[value] + offset)
        .map((own) =>
          liveRange(name, binding.register[own], liveRanges.from[own], liveRanges.to[own]),
        ),
    );
    const loaded = stateRegisters.flatMap(({ name, id, initial }, index) => {
      const register = sites.temporaries + index;
      if (isStateGraph(behaviour)) return [liveRange(id, register, 1, steps + 1)];
      const load =
        lifetimes.loadStep[loads.findIndex(({ stateRegister }) => stateRegister === index)];
      const loaded = liveRange(id, register, load + 1, steps + 1);
      return initial === undefined ? [loaded] : [liveRange(name, register, 1, load), loaded];
    });
    const order = new Map([...this.ids.values()].map((id, index) => [id, index]));
    return [...results, ...loaded].sort(
      (a, b) => lookup(order, a.register) - lookup(order, b.register) || a.from - b.from,
    );
  }
}
