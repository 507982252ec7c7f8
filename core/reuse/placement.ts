import { legalise } from '../floorplan/legalise.ts';
import { pinsFor } from '../floorplan/ports.ts';
import { sized, speck } from '../floorplan/resize.ts';
import { type Room, extentOf, farSide, overlaps, roomOf } from '../floorplan/rooms.ts';
import { bodyShapes, haloOf } from '../floorplan/shape-curve.ts';
import { type Figures, footprintUm2, holds, netlistFigures } from '../library/figures.ts';
import { indexBy, leastBy, lookup, sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { InfeasibleError, unlessInfeasible } from '../model/errors.ts';
import {
  type PlacedModule,
  type Placement,
  type Size,
  centreOf,
  enclosing,
  obstaclesOf,
  onGrid,
} from '../model/placement.ts';
import { netsOf } from '../timing/nets.ts';
import type { Existing } from './existing.ts';

/** The share of a sketch's die that its modules are to fill, if it does not say how large that is. */
const PACKING = 0.8;

type Circuit = Pick<Design, 'behaviour' | 'library' | 'constraints' | 'netlist'>;

/** Places a netlist on an earlier floorplan. What is new, or has no room to grow, goes where it disturbs nothing else. */
export class KeptPlacement {
  /** The modules that have their corners where they were. */
  readonly staying = new Map<string, PlacedModule>();
  private readonly circuit: Circuit;
  private readonly existing: Existing;
  private readonly figures: Map<string, Figures>;
  private readonly die: Size;

  constructor(circuit: Circuit, existing: Existing) {
    const figures = (this.figures = netlistFigures(circuit.netlist, circuit.library));
    const { placement, isDieOpen } = existing;
    const sideUm = isDieOpen ? Math.sqrt(sum(figures.values(), footprintUm2) / PACKING) : 0;
    const stretch = Math.sqrt(circuit.constraints.aspect ?? 1);
    this.circuit = circuit;
    this.existing = existing;
    this.die = {
      widthUm: onGrid(Math.max(placement.die.widthUm, sideUm * stretch)),
      heightUm: onGrid(Math.max(placement.die.heightUm, sideUm / stretch)),
    };
    const present = placement.modules.filter(({ id }) => figures.has(id));
    for (const module of present) this.staying.set(module.id, module);
    const changed = present.filter(({ id }) => {
      const [was, now] = [existing.design && existing.figures.get(id), lookup(figures, id)];
      return was?.areaUm2 !== now.areaUm2 || was.haloUm !== now.haloUm;
    });
    for (const module of changed.sort((a, b) => Number(b.locked) - Number(a.locked)))
      if (this.staying.has(module.id)) this.resize(module);
  }

  /** The multiplexers that cannot grow without moving, or moving another. */
  get crowded(): string[] {
    const { netlist } = this.circuit;
    return this.existing.placement.modules
      .filter(({ id, locked }) => {
        const [was, now] = [this.existing.figures.get(id), this.figures.get(id)];
        return was && now && now.areaUm2 > was.areaUm2 && (locked || !this.staying.has(id));
      })
      .map(({ id }) => id)
      .filter((id) => netlist.datapath.some((module) => module.id === id && module.kind === 'mux'));
  }

  placement(): Placement {
    const { staying, figures, die } = this;
    const { behaviour, library, constraints, netlist } = this.circuit;
    const { placement } = this.existing;
    const cramped = [...staying.values()].find(
      (module) => !holds(module, lookup(figures, module.id)),
    );
    if (cramped)
      throw new InfeasibleError(
        `${cramped.id} is locked, and has to grow where other locks leave no room; unlock it, or make room`,
      );
    const modules = [...figures.keys()].map((id) => staying.get(id) ?? this.wishOf(id));
    const wished = { ...placement, die, modules };
    const loose = modules.flatMap(({ id }) => (staying.has(id) ? [] : id));
    // Others make way only where the die may not grow.
    const legal =
      unlessInfeasible(() =>
        legalise(wished, { ...constraints, pinned: [...staying.keys()], loose }),
      ) ?? legalise(wished, { ...constraints, pinned: [], loose });
    const kept = indexBy(legal.pins, ({ port }) => port);
    const pins = pinsFor(behaviour, netlist, library, legal.die, legal.modules);
    return { ...legal, pins: pins.map((pin) => kept.get(pin.port) ?? pin) };
  }

  /** A locked module pushes others away, and does without a wider halo. Any other has to fit as things are. */
  private resize(module: PlacedModule): void {
    const { staying } = this;
    const own = lookup(this.figures, module.id);
    const others = [...staying.values(), ...obstaclesOf(this.existing.placement)].filter(
      ({ id }) => id !== module.id,
    );
    const hitBy = (one: PlacedModule): PlacedModule[] =>
      others.filter((other) => overlaps(roomOf(one), roomOf(other)));
    const halos = module.locked
      ? [haloOf(own), Math.min(module.haloUm, haloOf(own))]
      : [haloOf(own)];
    const ways = halos
      .flatMap((haloUm) => bodyShapes(own).map((shape) => ({ ...module, ...shape, haloUm })))
      .filter((one) => this.isInside(roomOf(one), module.locked))
      .filter((one) => hitBy(one).every(({ locked }) => module.locked && !locked));
    const change = (one: PlacedModule): number =>
      Math.abs(Math.log((one.widthUm * module.heightUm) / (one.heightUm * module.widthUm)));
    const best = leastBy(
      ways,
      (one) => 100 * hitBy(one).length + 10 * Number(one.haloUm < haloOf(own)) + change(one),
    );
    if (ways.length === 0) {
      if (!module.locked && !holds(module, own)) staying.delete(module.id);
      return;
    }
    for (const { id } of hitBy(best)) staying.delete(id);
    staying.set(module.id, best);
  }

  private isInside(room: Room, mayEnlarge: boolean): boolean {
    const extent = extentOf(this.die);
    const isOpen = mayEnlarge && !this.existing.placement.dieLocked;
    return ([0, 1] as const).every(
      (axis) => room.at[axis] >= 0 && (isOpen || farSide(room, axis) <= extent[axis]),
    );
  }

  /** Where it was, or else among those that it is wired to. */
  private wishOf(id: string): PlacedModule {
    const { staying, die } = this;
    const figures = lookup(this.figures, id);
    const was = this.existing.placement.modules.find((module) => module.id === id);
    if (was) return sized(was, centreOf(was), figures);
    const nets = netsOf(this.circuit.netlist);
    const sinks = (nets.get(id) ?? []).flatMap(({ sink }) => staying.get(sink) ?? []);
    const drivers = [...nets].flatMap(
      ([driver, loads]) => (loads.some(({ sink }) => sink === id) && staying.get(driver)) || [],
    );
    const near = sinks.length > 0 ? sinks : drivers;
    return sized(
      speck(id),
      centreOf(near.length > 0 ? enclosing(near) : { xUm: 0, yUm: 0, ...die }),
      figures,
    );
  }
}
