import type { Hardware } from '../../datapath/binding/hardware.ts';
import { type Figures, footprintUm2 } from '../../model/library/figures.ts';
import { type Rect, areaOf, atOrigin } from '../../model/physical/placement.ts';
import { type Metropolis, runAnnealing } from '../../model/util/annealing.ts';
import { lookup, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { grafted, leavesOf } from '../../physical/floorplan/treemap.ts';
import { PACKING } from '../../schedule/tuning.ts';
import { TypicalRise } from './anneal.ts';
import type { ArcPrices } from './arc-prices.ts';
import { rearrange } from './layout-moves.ts';
import { WINDOWS } from './tuning.ts';

/** A subtree of a large floorplan, which is annealed in a room of its own while all around it stays. */
export class Window {
  /** Of the least rectangle that holds it and has the shape of its room. */
  areaUm2: number;
  /** By leaf. */
  private readonly sites: readonly number[];
  private readonly neighbours: readonly (readonly number[])[];
  private readonly leafOf: ReadonlyMap<number, number>;
  private readonly tree: SlicingTree;
  private readonly arcs: Int32Array;
  private readonly prices: ArcPrices;
  private readonly random: Random;
  private readonly rises = new TypicalRise();
  /** The arcs with one end outside, and what they cost as the window grows and pushes its neighbours away. */
  private readonly leaving: Int32Array;
  private perSideUm = 0;
  private room: Rect = atOrigin({ widthUm: 1, heightUm: 1 });

  constructor(slicing: Slicing, { figures }: Hardware, prices: ArcPrices, random: Random) {
    const sites = leavesOf(slicing);
    const leafOf = new Map(sites.map((site, leaf) => [site, leaf]));
    const { from, to } = prices.arcs;
    this.sites = sites;
    this.leafOf = leafOf;
    this.prices = prices;
    this.random = random;
    this.tree = new SlicingTree(
      grafted(slicing, (site) => lookup(leafOf, site)),
      sites.length,
    );
    sites.forEach((site, leaf) => this.tree.setModule(leaf, figures[site]));
    this.arcs = Int32Array.from(new Set(sites.flatMap((site) => prices.arcsAt[site])));
    this.leaving = this.arcs.filter((arc) => !leafOf.has(from[arc]) || !leafOf.has(to[arc]));
    this.neighbours = sites.map((site) =>
      prices.arcsAt[site].flatMap((arc) => leafOf.get(from[arc] + to[arc] - site) ?? []),
    );
    this.areaUm2 = sum(sites, (site) => footprintUm2(figures[site] as Figures)) / PACKING;
  }

  slicing(): Slicing {
    return grafted(this.tree.slicing(), (leaf) => this.sites[leaf]);
  }

  moveInto(room: Rect): void {
    this.room = room;
    this.measure();
    this.place();
  }

  /** `moves` are for each module, and `temperature` is a share of a typical uphill move. */
  anneal(moves: number, temperature: number): void {
    const { tree, random, prices, sites, rises } = this;
    this.perSideUm = WINDOWS.push * sum(this.leaving, (arc) => prices.slopeOf(arc));
    const kept = tree.genes.slice();
    const urgent = this.urgentPairs();
    const anyModule = (): number => random.below(sites.length);
    let [areaCost, wireCost] = [this.measure(), prices.costOf(this.arcs)];
    const tryMove = (rule: Metropolis): void => {
      const pair =
        urgent.length > 0 && random.chance(WINDOWS.aimed) ? random.pick(urgent) : undefined;
      const end = random.below(2);
      const leaf = pair?.[end] ?? anyModule();
      const neighbour = (): number =>
        pair?.[1 - end] ??
        (this.neighbours[leaf].length > 0 ? random.pick(this.neighbours[leaf]) : anyModule());
      if (!rearrange(tree, leaf, { anyModule, neighbour }, random)) return;
      const allowed = rises.typical * rule.allowedRise();
      const newArea = this.measure();
      // Wires seldom gain more than a typical move loses, so they need not be measured for a much larger window.
      const isHopeless = newArea - areaCost > allowed + WINDOWS.hopeless * rises.typical;
      if (!isHopeless) this.place();
      const newWire = isHopeless ? wireCost : prices.costOf(this.arcs);
      const rise = newArea + newWire - areaCost - wireCost;
      rises.note(rise);
      if (rise > allowed) return tree.genes.set(kept);
      [areaCost, wireCost] = [newArea, newWire];
      kept.set(tree.genes);
    };
    runAnnealing(
      { steps: sites.length > 1 ? moves * sites.length : 0, temperature, tryMove },
      random,
    );
    this.moveInto(this.room);
  }

  /** The leaves at the ends of some arcs, each about as often as it is urgent. An end outside stands for the other. */
  private urgentPairs(): number[][] {
    const {
      arcs: { from, to },
      urgency,
    } = this.prices;
    const each = sum(this.arcs, (arc) => urgency[arc]) / WINDOWS.samples;
    const pairs: number[][] = [];
    let due = each * this.random.next();
    for (const arc of each > 0 ? this.arcs : [])
      for (due -= urgency[arc]; due < 0; due += each) {
        const ends = [from[arc], to[arc]].flatMap((site) => this.leafOf.get(site) ?? []);
        pairs.push([ends[0], ends[ends.length - 1]]);
      }
    return pairs;
  }

  /** Returns the cost of the area. */
  private measure(): number {
    this.areaUm2 = areaOf(this.tree.measure(this.room.widthUm / this.room.heightUm));
    return this.prices.perUm2 * this.areaUm2 + this.perSideUm * Math.sqrt(this.areaUm2);
  }

  private place(): void {
    const { tree, sites, room } = this;
    const { widthUm, heightUm } = tree.place();
    const [dx, dy] = [
      room.xUm + (room.widthUm - widthUm) / 2,
      room.yUm + (room.heightUm - heightUm) / 2,
    ];
    const [own, all] = [tree.bodies, this.prices.bodies];
    for (let leaf = 0; leaf < sites.length; leaf++) {
      all.left[sites[leaf]] = own.left[leaf] + dx;
      all.right[sites[leaf]] = own.right[leaf] + dx;
      all.bottom[sites[leaf]] = own.bottom[leaf] + dy;
      all.top[sites[leaf]] = own.top[leaf] + dy;
    }
  }
}
