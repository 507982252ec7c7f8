import type { Design } from '../../model/design/design.ts';
import { type Figures, footprintUm2, holds, netlistFigures } from '../../model/library/figures.ts';
import {
  type PlacedModule,
  type Placement,
  type Size,
  areaOf,
  centreOf,
  enclosing,
  obstaclesOf,
  onGrid,
} from '../../model/physical/placement.ts';
import { leastBy, lookup, sum } from '../../model/util/collections.ts';
import { InfeasibleError, unlessInfeasible } from '../../model/util/errors.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';
import { distortion, sized, speck } from '../../physical/floorplan/resize.ts';
import { type Room, extentOf, farSide, overlaps, roomOf } from '../../physical/floorplan/rooms.ts';
import { bodyShapes, haloOf } from '../../physical/floorplan/shape-curve.ts';
import { netsOf } from '../../physical/timing/nets.ts';
import type { ExistingFloorplan } from './existing.ts';
import { pinsAround } from './pins.ts';

/** The share of a sketch's die that its modules are to fill, if it does not say how large that is. */
const PACKING = 0.8;

/** What is placed anew keeps its shape, or is all flat or all tall, which makes a die grow by a thinner strip. */
const ASPECTS = [undefined, 100, 0.01];

type Circuit = Pick<Design, 'behaviour' | 'library' | 'constraints' | 'netlist'>;

/** Places a netlist on an earlier floorplan. What is new, or has no room to grow, goes where it disturbs nothing else. */
export class KeptPlacement {
  /** The modules whose lower left corners have not moved. */
  readonly staying = new Map<string, PlacedModule>();
  /** The die, before it is enlarged for what does not fit. */
  readonly die: Size;
  private readonly pushing = new Set<string>();
  private readonly circuit: Circuit;
  private readonly existing: ExistingFloorplan;
  private readonly figures: Map<string, Figures>;

  constructor(circuit: Circuit, existing: ExistingFloorplan) {
    const figures = (this.figures = netlistFigures(circuit.netlist, circuit.library));
    const { placement, isDieOpen } = existing;
    const isGuessed = isDieOpen && !placement.dieLocked;
    const sideUm = isGuessed ? Math.sqrt(sum(figures.values(), footprintUm2) / PACKING) : 0;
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

  /** The modules that cannot grow without moving, or moving another. */
  get crowded(): string[] {
    return this.existing.placement.modules.flatMap(({ id }) => {
      const [was, now] = [this.existing.figures.get(id), this.figures.get(id)];
      const hasGrown = was && now && (now.areaUm2 > was.areaUm2 || now.haloUm > was.haloUm);
      const kept = this.staying.get(id);
      return hasGrown && (!kept || !holds(kept, now) || this.pushing.has(id)) ? id : [];
    });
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
    const loose = [...figures.keys()].filter((id) => !staying.has(id));
    const nets = netsOf(netlist);
    const wishes = loose.map((id) => this.wishOf(id, nets));
    const settled = (aspect: number | undefined, pinned: readonly string[]): Placement => {
      const shaped = wishes.map((wish) =>
        aspect
          ? sized(
              { ...wish, widthUm: aspect, heightUm: 1 },
              centreOf(wish),
              lookup(figures, wish.id),
            )
          : wish,
      );
      const modules = [...staying.values(), ...shaped];
      return legalise({ ...placement, die, modules }, { ...constraints, pinned, loose });
    };
    const options = ASPECTS.flatMap(
      (aspect) => unlessInfeasible(() => settled(aspect, [...staying.keys()])) ?? [],
    );
    // Others make way only where the die may not grow.
    const legal =
      options.length > 0 ? leastBy(options, (one) => areaOf(one.die)) : settled(undefined, []);
    const wanted = pinsFor(behaviour, netlist, library, legal.die, legal.modules);
    const pins = pinsAround(legal.pins, wanted, legal.die, this.circuit);
    return { ...legal, pins };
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
    const options = halos
      .flatMap((haloUm) => bodyShapes(own).map((shape) => ({ ...module, ...shape, haloUm })))
      .filter((one) => this.isInside(roomOf(one), module.locked || this.existing.isDieOpen))
      .filter((one) => hitBy(one).every(({ locked }) => module.locked && !locked));
    const best = leastBy(
      options,
      (one) =>
        100 * hitBy(one).length + 10 * Number(one.haloUm < haloOf(own)) + distortion(module, one),
    );
    if (options.length === 0) {
      if (!module.locked && !holds(module, own)) staying.delete(module.id);
      return;
    }
    for (const { id } of hitBy(best)) staying.delete(id);
    if (hitBy(best).length > 0) this.pushing.add(module.id);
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
  private wishOf(id: string, nets: ReturnType<typeof netsOf>): PlacedModule {
    const { staying, die } = this;
    const figures = lookup(this.figures, id);
    const was = this.existing.placement.modules.find((module) => module.id === id);
    if (was) return sized(was, centreOf(was), figures);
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
