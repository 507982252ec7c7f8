import type { GrowthFrame } from '../../model/design/design.ts';
import { muxFigures, registerFigures } from '../../model/library/figures.ts';
import { greatest } from '../../model/util/collections.ts';
import type { Boxes } from '../../physical/floorplan/boxes.ts';
import { type Cluster, ClusterTree, type Leaf } from '../../physical/floorplan/cluster-tree.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import type { Allocation } from '../problem/allocation.ts';
import { type Operand, type Task, sourceKey } from '../problem/tasks.ts';
import type { PartialDesign, WireDelays } from '../timing/wire-delays.ts';
import { STALE_SHARE } from '../tuning.ts';

/** A unit's cluster: the unit, its multiplexers as one module, and a register for its results. */
const LEAVES_PER_UNIT = 3;

/** The partial floorplan, which grows as tasks are bound to units. */
export class GrowingFloorplan implements PartialDesign {
  readonly unitOf: Int32Array;
  readonly tree: ClusterTree;
  readonly controllerSpot: Cluster;
  /** By unit; absent until it is first used. */
  readonly spots: (Cluster | undefined)[] = [];
  /** A snapshot of each layout. */
  readonly growth: GrowthFrame[] = [];
  private readonly allocation: Allocation;
  private readonly delays: WireDelays;
  private readonly aspect: number | undefined;
  /** By unit and port: what it is connected to so far. */
  private readonly sources: Set<string>[][];
  /** By unit: the units that use its results. */
  private readonly consumers: Set<number>[];
  /** By unit: its cluster as last sized. `drawn` has it as last laid out. */
  private readonly leaves: Leaf[][];
  private drawn: Leaf[][] = [];
  private bodies: Boxes | undefined;

  constructor(
    allocation: Allocation,
    unitOf: Int32Array,
    delays: WireDelays,
    expectedUnits: number,
    aspect: number | undefined,
  ) {
    this.allocation = allocation;
    this.unitOf = unitOf;
    this.delays = delays;
    this.aspect = aspect;
    this.sources = allocation.units.map(() => [new Set(), new Set(), new Set()]);
    this.consumers = allocation.units.map(() => new Set());
    this.leaves = allocation.units.map(() => []);
    this.tree = new ClusterTree(expectedUnits + 1);
    this.controllerSpot = this.tree.claim([]);
    this.tree.fill(this.controllerSpot, { id: this.controllerLeaf, figures: delays.controller });
  }

  /** Whether the unit's port already has this operand's source among its inputs. */
  connects(unit: number, port: number, operand: Operand): boolean {
    return this.sources[unit][port].has(sourceKey(operand, this.unitOf));
  }

  /** Adds a task that has just been bound, opening a cluster if its unit is new. */
  add(task: Task, swapped: boolean): void {
    const unit = this.unitOf[task.index];
    const producers = task.incoming.map(({ from }) => this.unitOf[from]);
    const inputsBefore = this.inputsToDraw(unit);
    task.operands.forEach((operand, port) =>
      this.sources[unit][swapped ? 1 - port : port].add(sourceKey(operand, this.unitOf)),
    );
    for (const producer of producers) this.consumers[producer].add(unit);
    if (this.spots[unit] && this.inputsToDraw(unit) === inputsBefore) return;

    const spot = (this.spots[unit] ??= this.tree.claim(
      producers.flatMap((producer) => this.spots[producer] ?? []),
    ));
    const { library, pools } = this.allocation.graph;
    const { figures, pool } = this.allocation.units[unit];
    const { width } = pools[pool];
    const inputs = this.inputsToDraw(unit);
    const blocks = [
      figures,
      inputs > 1 ? muxFigures(library, 2 * inputs, width) : undefined,
      registerFigures(library, width),
    ];
    this.leaves[unit] = blocks.map((block, index) => ({
      id: LEAVES_PER_UNIT * unit + index,
      figures: block,
    }));
    this.tree.fill(spot, this.leaves[unit]);
  }

  /** Lays the clusters out again if enough has changed. `note` says what has just happened. */
  redraw(note: string): void {
    const changed = this.leaves.filter(
      (leaves, unit) => leaves.length > 0 && leaves !== this.drawn[unit],
    );
    if (changed.length <= STALE_SHARE * this.leaves.length - 1 || changed.length === 0) return;
    const layout = new SlicingTree(this.tree.slice(this.aspect), this.controllerLeaf + 1);
    layout.setModule(this.controllerLeaf, this.delays.controller);
    for (const { id, figures } of this.leaves.flat()) layout.setModule(id, figures);
    layout.measure(this.aspect);
    const { widthUm, heightUm } = layout.place();
    this.bodies = layout.bodies;
    this.drawn = [...this.leaves];
    this.growth.push({ note, die: { widthUm, heightUm }, blocks: this.blocks(layout.bodies) });
  }

  private blocks(bodies: Boxes): GrowthFrame['blocks'] {
    const clusters = this.drawn.flatMap((leaves, unit) => {
      const kinds = [this.allocation.units[unit].spec.class, 'mux', 'register'];
      return leaves.flatMap(({ id, figures }, index) => {
        const label = index === 0 ? this.allocation.nameOf(unit) : '';
        return figures ? { ...bodies.rect(id), kind: kinds[index], label } : [];
      });
    });
    return [...clusters, { ...bodies.rect(this.controllerLeaf), kind: 'controller', label: '' }];
  }

  muxInputs(unit: number): number {
    return greatest(this.sources[unit], ({ size }) => size);
  }

  fanOut(unit: number): number {
    return this.consumers[unit].size;
  }

  betweenUm(a: number, b: number): number | undefined {
    const inlet = this.inletOf(b);
    return inlet !== undefined && this.drawn[a]?.length
      ? this.bodies?.spanUm(LEAVES_PER_UNIT * a, inlet)
      : undefined;
  }

  fromControllerUm(unit: number): number | undefined {
    const inlet = this.inletOf(unit);
    return inlet === undefined ? undefined : this.bodies?.spanUm(this.controllerLeaf, inlet);
  }

  private get controllerLeaf(): number {
    return LEAVES_PER_UNIT * this.allocation.units.length;
  }

  /** The drawn leaf at which operands enter a unit's cluster. */
  private inletOf(unit: number): number | undefined {
    const [body, muxes] = this.drawn[unit] ?? [];
    return (muxes?.figures ? muxes : body)?.id;
  }

  private inputsToDraw(unit: number): number {
    return Math.max(this.delays.expectedInputs[unit], this.muxInputs(unit));
  }
}
