import type { BusStyle } from '../../model/design/bus.ts';
import {
  type Figures,
  muxFigures,
  registerFigures,
  unitFigures,
} from '../../model/library/figures.ts';
import { LINK_CLASS, linkModule } from '../../model/library/links.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { WireModel } from '../../model/library/wires.ts';
import { greatest, leastBy, maxOf, minOf, range, sum } from '../../model/util/collections.ts';
import type { Allocation } from '../problem/allocation.ts';
import type { UnitOption } from '../problem/pools.ts';
import type { ClockGoal } from '../timing/delays.ts';
import { type IslandFloorplan, portSourcesOf } from './island-floorplan.ts';
import { LANDING_SHARE, LOCAL_REACH } from './tuning.ts';

/** What a datapath of islands is to be. */
export interface IslandProblem {
  readonly allocation: Allocation;
  readonly goal: ClockGoal;
  /** Present if values travel on buses that pass each island in turn, and not on links of their own. */
  readonly bus?: Pick<BusStyle, 'count' | 'segmented'>;
}

/** The loads that a register's or a unit's output is taken to have. */
const LOADS = 4;
const LINK_SOURCES = 6;
const REGISTER_SOURCES = 4;

/** Whether a unit is so slow that its results should go straight into a register of their own. */
export function needsLanding({ units }: Allocation, unit: number): boolean {
  const cycleNs = ({ figures, spec }: UnitOption): number => figures.delayNs / spec.cycles;
  return (
    ![LINK_CLASS, MEMORY_CLASS].includes(units[unit].spec.class) &&
    cycleNs(units[unit]) >= LANDING_SHARE * greatest(units, cycleNs)
  );
}

/**
 * The delays of one floorplan of islands, the clock that they give, and the cycles that each transfer then takes.
 * Tables for pairs of islands are indexed by `from × count + to`.
 */
export class IslandDelays {
  readonly count: number;
  /** The shortest clock that the floorplan allows, and the one that is aimed for. */
  readonly leastNs: number;
  readonly clockNs: number;
  /** The clock that each hop of a transfer fits. */
  readonly routedNs: number;
  /** By island: when its selects and its own registers reach a multiplexer. */
  readonly launchNs: Float64Array;
  /** By unit: from its multiplexers to its output, and from there into a register. */
  readonly throughNs: Float64Array;
  readonly captureNs: Float64Array;
  /** By pair: when a register of one island reaches a multiplexer of the other over a wire, without a transfer. */
  readonly readNs: Float64Array;
  /** By pair: the wire from a unit to one that is chained to it. */
  readonly chainNs: Float64Array;
  /** By pair: the clock that one hop needs, which is infinite where no bus joins the two. */
  readonly hopNs: readonly number[];
  /** By pair: the cycles of a transfer, and the first island on its way. */
  readonly hops: Int32Array;
  readonly next: Int32Array;

  /** With `routedNs`, hops are chosen to fit that clock instead. A pair that then has no route has 0 hops. */
  constructor(
    { allocation, goal, bus }: IslandProblem,
    floorplan: IslandFloorplan,
    routedNs?: number,
  ) {
    const { library, pools } = allocation.graph;
    const { clockToOutputNs, setupNs } = library.register;
    const { count, meanSideUm } = floorplan;
    const wires = new WireModel(library.wire);
    const wireNs = (lengthUm: number, loads = 1): number =>
      wires.delayNs(lengthUm, lengthUm, loads);
    const width = greatest(pools, (pool) => pool.width);
    const register = registerFigures(library, width);
    const abuttingNs = (a: Figures, b: Figures): number => {
      const sides = [a, b].map((one) => Math.sqrt(one.areaUm2));
      return wireNs(sum(sides, Number) + maxOf(sides) + a.haloUm + b.haloUm);
    };
    const selectingNs = (inputs: number, fed: Figures): number => {
      const mux = muxFigures(library, inputs, width);
      return inputs > 1 ? mux.delayNs + abuttingNs(mux, fed) : 0;
    };
    const storeNs = selectingNs(REGISTER_SOURCES, register) + setupNs;
    const pairs = range(count * count).map((pair) => [Math.floor(pair / count), pair % count]);
    const localNs = (island: number): number =>
      wireNs(LOCAL_REACH.launch * floorplan.sideUm(island), LOADS);

    this.count = count;
    this.launchNs = Float64Array.from(
      range(count),
      (island) => clockToOutputNs + wireNs(LOCAL_REACH.launch * floorplan.sideUm(island), width),
    );
    this.throughNs = Float64Array.from(
      allocation.units,
      ({ figures, spec }, unit) =>
        selectingNs(portSourcesOf(allocation, unit), figures) +
        figures.delayNs / (spec.pipelined ? spec.cycles : 1),
    );
    this.captureNs = Float64Array.from(allocation.units, ({ figures }, unit) =>
      needsLanding(allocation, unit)
        ? abuttingNs(figures, register) + setupNs
        : wireNs(LOCAL_REACH.capture * meanSideUm, LOADS) + storeNs,
    );
    this.chainNs = Float64Array.from(pairs, ([from, to]) =>
      from === to ? localNs(from) : bus ? Infinity : wireNs(floorplan.wireUm(from, to), LOADS + 1),
    );
    this.readNs = this.chainNs.map((ns) => clockToOutputNs + ns);

    const link = unitFigures(library, linkModule(library), [width], width);
    const linkNs = selectingNs(LINK_SOURCES, link) + link.delayNs + storeNs;
    const hopNs = pairs.map(([from, to]) => {
      const middle = count >> 1;
      const lengthUm =
        bus?.segmented === false
          ? floorplan.wireUm(from, middle) + floorplan.wireUm(middle, to)
          : floorplan.wireUm(from, to);
      const isJoined = !bus?.segmented || Math.abs(from - to) === 1;
      return isJoined ? this.launchNs[from] + linkNs + wireNs(lengthUm, LOADS) : Infinity;
    });
    const aloneNs = greatest(allocation.units.entries(), ([unit, { spec }]) => {
      const launchNs = maxOf(this.launchNs);
      return (
        (launchNs + this.throughNs[unit] + this.captureNs[unit]) /
        (spec.pipelined ? 1 : spec.cycles)
      );
    });
    this.hopNs = hopNs;
    const leastHopNs = bus?.segmented === false ? maxOf(hopNs) : bottleneckOf(hopNs, count);
    const leastNs = (this.leastNs = Math.max(aloneNs, leastHopNs, library.fixedClockNs ?? 0));
    this.clockNs = Math.max(leastNs, Math.min(goal.stretch * leastNs, goal.limitNs));
    this.routedNs = routedNs ?? this.clockNs;
    [this.hops, this.next] = routesWithin(hopNs, count, this.routedNs);
  }
}

/** The shortest clock at which every island can reach every other, hop by hop. */
function bottleneckOf(hopNs: readonly number[], count: number): number {
  const reached = [0];
  let longestNs = 0;
  for (const left = range(count).slice(1); left.length > 0;) {
    const joiningNs = (to: number): number =>
      minOf(reached.map((from) => Math.max(hopNs[from * count + to], hopNs[to * count + from])));
    const nearest = leastBy(left, joiningNs);
    longestNs = Math.max(longestNs, joiningNs(nearest));
    reached.push(nearest);
    left.splice(left.indexOf(nearest), 1);
  }
  return longestNs;
}

/** Floyd and Warshall's shortest paths: the fewest hops that fit the clock, and among those the quickest. */
function routesWithin(
  hopNs: readonly number[],
  count: number,
  clockNs: number,
): [hops: Int32Array, next: Int32Array] {
  const lengths = hopNs.map((ns, pair) =>
    pair % (count + 1) === 0 ? 0 : ns <= clockNs ? 1 + (ns / clockNs) ** 2 / count / 2 : Infinity,
  );
  const next = Int32Array.from(hopNs, (_, pair) => pair % count);
  for (const via of range(count))
    for (const from of range(count))
      for (const to of range(count)) {
        const length = lengths[from * count + via] + lengths[via * count + to];
        if (length >= lengths[from * count + to]) continue;
        lengths[from * count + to] = length;
        next[from * count + to] = next[from * count + via];
      }
  return [Int32Array.from(lengths, Math.floor), next];
}
