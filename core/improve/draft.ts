import type { Cluster, Group } from '../floorplan/cluster-tree.ts';
import { SlicingTree } from '../floorplan/slicing-tree.ts';
import type { Figures } from '../library/figures.ts';
import { leastBy, range } from '../model/collections.ts';
import { type Size, areaOf } from '../model/placement.ts';
import type { Allocation } from '../schedule/allocation.ts';
import type { Sketch } from '../schedule/sketch.ts';
import type { Construction } from '../schedule/three-d.ts';
import { Binding } from './binding.ts';
import { Clock } from './clock.ts';
import type { Merits } from './cost.ts';
import { Hardware } from './hardware.ts';

export interface Snapshot {
  readonly binding: Int32Array;
  readonly layout: Int32Array;
}

/** A whole design in the form that is quick to change and to measure. */
export class Draft implements Merits {
  aspect: number | undefined;
  die: Size = { widthUm: 0, heightUm: 0 };
  readonly binding: Binding;
  readonly hardware: Hardware;
  readonly layout: SlicingTree;
  readonly clock: Clock;
  /** By site: the figures that the layout was last told. */
  private readonly laidOut: (Figures | undefined)[];

  /** Binds the registers, and completes the construction's floorplan with every module. */
  constructor(
    allocation: Allocation,
    { assignment, swapped, sketch }: Construction,
    aspect: number | undefined,
  ) {
    this.aspect = aspect;
    this.binding = new Binding(allocation, assignment, swapped);
    this.hardware = new Hardware(allocation, this.binding);
    if (!this.hardware.update()) throw new Error('a constructed schedule cannot be built');
    const { sites, figures } = this.hardware;
    this.fillClusters(sketch);
    this.layout = new SlicingTree(sketch.tree.slice(aspect), sites.firstPin, sites.count);
    this.clock = new Clock(this.hardware, this.layout.bodies);
    this.laidOut = figures.map(() => undefined);
    this.rebuild();
  }

  get steps(): number {
    return this.hardware.lifetimes.steps;
  }

  get clockNs(): number {
    return this.clock.clockNs;
  }

  get areaUm2(): number {
    return areaOf(this.die);
  }

  get wireLength(): number {
    return this.clock.wireLength;
  }

  get registers(): number {
    return this.hardware.registerCount;
  }

  /** Follows a change of the binding. Returns false if that cannot be built. */
  rebuild(): boolean {
    if (!this.hardware.update()) return false;
    const { figures } = this.hardware;
    for (let site = 0; site < figures.length; site++) {
      if (figures[site] !== this.laidOut[site])
        this.layout.setModule(site, (this.laidOut[site] = figures[site]));
    }
    this.replace();
    return true;
  }

  /** Follows a change of the layout alone. */
  replace(): void {
    this.die = this.layout.place(this.aspect);
    this.clock.update(this.die);
  }

  snapshot(): Snapshot {
    return { binding: this.binding.genes.slice(), layout: this.layout.genes.slice() };
  }

  saveTo(snapshot: Snapshot): void {
    snapshot.binding.set(this.binding.genes);
    snapshot.layout.set(this.layout.genes);
  }

  /** Restores the choices. The figures follow at the next `rebuild`. */
  restore(snapshot: Snapshot): void {
    this.binding.genes.set(snapshot.binding);
    this.layout.genes.set(snapshot.layout);
  }

  /** A unit's cluster holds its multiplexers, and a share of the registers that it writes. */
  private fillClusters(sketch: Sketch): void {
    const { sites, figures, allocation, interconnect } = this.hardware;
    const leaf = (id: number): Group => ({ id, figures: figures[id] });
    const contents = new Map<Cluster, Group[]>([[sketch.controllerSpot, [leaf(sites.controller)]]]);
    const spotOf = (unit: number): Cluster =>
      sketch.spots[unit] ??
      sketch.spots[
        allocation.byPool[allocation.units[unit].pool].find((other) => sketch.spots[other]) ?? 0
      ] ??
      sketch.controllerSpot;
    const add = (spot: Cluster, group: Group): void =>
      void contents.set(spot, [...(contents.get(spot) ?? []), group]);
    for (const unit of range(sites.units)) {
      const muxes = range(this.hardware.ports[unit]).map((port) =>
        leaf(sites.mux(sites.portSink(unit, port))),
      );
      add(spotOf(unit), [leaf(unit), ...muxes]);
    }
    const wires = range(interconnect.wires).filter(
      (wire) => interconnect.wireSource[wire] < sites.units,
    );
    for (const register of range(sites.registers)) {
      const pair = [sites.register(register), sites.mux(sites.registerSink(register))];
      const writers = wires
        .filter((wire) => pair.includes(interconnect.wireTarget[wire]))
        .map((wire) => spotOf(interconnect.wireSource[wire]));
      const spot = leastBy(
        writers.length > 0 ? writers : [...contents.keys()],
        (one) => contents.get(one)?.length ?? 0,
      );
      add(spot, pair.map(leaf));
    }
    for (const [spot, content] of contents) sketch.tree.fill(spot, content);
  }
}
