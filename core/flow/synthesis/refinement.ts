import type { Design } from '../../model/design/design.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { WireModel } from '../../model/library/wires.ts';
import type { WeightedNet } from '../../model/physical/hpwl.ts';
import {
  type Placement,
  type Rect,
  ORIGIN,
  enclosing,
  withHalo,
  areaOf,
  fixturesOf,
  onGrid,
} from '../../model/physical/placement.ts';
import { type Analysis, needOf } from '../../model/results/analysis.ts';
import { type Method, objectiveOf } from '../../model/settings/settings.ts';
import { greatest, indexBy, lookup, sum, leastBy } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { pinsOnResizedDie } from '../../physical/floorplan/pins.ts';
import { bodyShapes } from '../../physical/floorplan/shape-curve.ts';
import { modulesIn, numberedNets, piecesOf } from '../../physical/placer/modules.ts';
import { type PlacerOptions, around, place, MOST_PIECES } from '../../physical/placer/place.ts';
import type { Net } from '../../physical/placer/problem.ts';
import { MEMORY, SOFTNESS, WIRES_SHARE } from '../../physical/placer/tuning.ts';
import { type Weights, Cost, WEIGHTS } from '../annealer/cost.ts';
import { withNewPins } from '../reuse/pins.ts';
import { FEWEST_MODULES, PACKING, PLACER_MOVES } from './tuning.ts';

/** What a floorplan is made for. */
export type Circuitry = Pick<
  Design,
  'behaviour' | 'library' | 'constraints' | 'heat' | 'schedule' | 'netlist' | 'placement'
>;

interface Refinement extends Pick<PlacerOptions, 'random'> {
  /** Whether to start from the present arrangement. */
  readonly isWarm: boolean;
  /** Present if heat is to be weighed. */
  readonly powers?: Analysis['modules'];
}

/**
 * A floorplan that need not be slicing, placed for wire length, timing and heat. Undefined if none is found.
 * With a lock or a keep-out the die stays as it is.
 */
export function placedFreely(
  design: Circuitry,
  effort: number,
  { isWarm, random, powers }: Refinement,
): Placement | undefined {
  const { constraints, library, placement, heat } = design;
  const { modules, dieLocked, keepOuts = [] } = placement;
  // The free placer would scatter the parts of each function module or island.
  const { calls, partition } = design.behaviour;
  if (modules.length > MOST_PIECES || effort === 0 || calls || partition) return undefined;
  const isHeld = dieLocked || fixturesOf(placement).length > 0;
  const { widthUm, heightUm } = placement.die;
  const scale =
    isHeld || isWarm
      ? 1
      : Math.sqrt(sum(modules.map(withHalo), areaOf) / PACKING / areaOf(placement.die));
  const die = { widthUm: onGrid(scale * widthUm), heightUm: onGrid(scale * heightUm) };
  const usual = WEIGHTS[objectiveOf(constraints)];
  const latency = constraints.clockNs === undefined ? usual.latency : 1;
  const weights = { ...usual, latency: library.fixedClockNs ? 0 : latency };
  const pins = pinsOnResizedDie(placement.pins, placement.die, { ...ORIGIN, ...die });
  const timer = new TimedNets({ ...design, placement: { ...placement, die, pins } }, weights);
  const rank = placementRank(design, timer.analyser);
  const powerOf = indexBy(powers ?? [], ({ id }) => id);
  const stretched = ({ xUm, yUm, ...size }: Rect): Rect => ({
    ...size,
    xUm: (xUm * die.widthUm) / placement.die.widthUm,
    yUm: (yUm * die.heightUm) / placement.die.heightUm,
  });
  const rooms = place(
    {
      outline: die,
      pieces: piecesOf(placement, ({ id }) =>
        bodyShapes(lookup(timer.analyser.circuit.figures, id)),
      ),
      nets: (places) => timer.netsAt(places),
      heat: powers && {
        package: heat.package,
        powersW: [...modules.map(({ id }) => lookup(powerOf, id).powerW), ...keepOuts.map(() => 0)],
        weight: 1 / (weights.wire + WIRES_SHARE * weights.latency),
      },
    },
    {
      random,
      mayGrow: !isHeld && constraints.aspect === undefined,
      moves: effort * Math.min(PLACER_MOVES.perModule * modules.length, PLACER_MOVES.most),
      from: isWarm ? modules.map(withHalo).map(stretched) : undefined,
      judge: (places) => rank(timer.placementOf(places)),
    },
  );
  return rooms && timer.placementOf(rooms);
}

/** Timing-driven net weights: the gradient of the cost, from each net's bits and, on slow paths, its delay. */
class TimedNets {
  readonly analyser: Analyser;
  private readonly design: Circuitry;
  private readonly weights: Weights;
  private readonly wires: WireModel;
  private readonly remembered = new Map<string, WeightedNet>();

  constructor(design: Circuitry, weights: Weights) {
    this.analyser = new Analyser(design);
    this.design = design;
    this.weights = weights;
    this.wires = new WireModel(design.library.wire);
  }

  placementOf(rooms: readonly Rect[]): Placement {
    const { placement } = this.design;
    const modules = modulesIn(rooms, placement.modules);
    const die = around(rooms.slice(0, modules.length), placement.die);
    const { nets } = this.analyser.circuit;
    return withNewPins({ ...placement, die, modules }, placement, this.design, nets);
  }

  netsAt(rooms: readonly Rect[]): Net[] {
    const { analyser, remembered, weights } = this;
    const placement = this.placementOf(rooms);
    const { timing, clockNs, wireLengthUm } = analyser.move(placement).timing();
    const { nets } = analyser.circuit;
    const terminals = terminalsOf(placement);
    const spanUm = (ids: readonly string[]): number => {
      const { widthUm, heightUm } = enclosing(ids.map((id) => lookup(terminals, id)));
      return widthUm + heightUm;
    };
    const fresh = remembered.size === 0 ? 1 : 1 - MEMORY;
    const add = (ends: readonly string[], weight: number): void =>
      void remembered.set(ends.join(), {
        ends,
        weight: fresh * weight + (remembered.get(ends.join())?.weight ?? 0),
      });
    for (const [key, net] of remembered)
      remembered.set(key, { ...net, weight: MEMORY * net.weight });

    const shares = timing.map((path) => Math.exp((needOf(path) / clockNs - 1) / SOFTNESS));
    const perNs = weights.latency / clockNs / Math.max(1, sum(shares, Number));
    timing.forEach(({ stages, cycles }, step) => {
      if (shares[step] < 0.01) return;
      for (const { from, at } of stages) {
        if (from === undefined) continue;
        const sinks = nets.get(from)?.map(({ sink }) => sink) ?? [];
        const net = [from, ...(sinks.includes(at) ? sinks : [at])];
        const [pathUm, netUm, pins] = [spanUm([from, at]), spanUm(net), net.length - 1];
        const delayNs = this.wires.delayNs(pathUm, netUm, pins);
        const weight = (perNs * shares[step]) / cycles;
        add([from, at], weight * (this.wires.delayNs(pathUm + 1, netUm, pins) - delayNs));
        add(net, weight * (this.wires.delayNs(pathUm, netUm + 1, pins) - delayNs));
      }
    });
    const plain = [...nets].map(([driver, loads]) => ({
      ends: [driver, ...loads.map(({ sink }) => sink)],
      weight: (weights.wire * greatest(loads, ({ bits }) => bits)) / Math.max(1, wireLengthUm),
    }));
    return numberedNets([...plain, ...remembered.values()], placement);
  }
}

/** A slicing floorplan, or a refinement of it that is better. */
export function bestPlacement(design: Circuitry, { effort, seed }: Method): Placement {
  const { placement, library } = design;
  const isWorthIt =
    placement.modules.length >= FEWEST_MODULES && library.fixedClockNs === undefined;
  const free =
    isWorthIt && placedFreely(design, effort, { isWarm: true, random: new Random(seed) });
  if (!free) return placement;
  return leastBy([placement, free], placementRank(design));
}

/** Ranks floorplans of one netlist as the annealer would. Lower is better. */
export function placementRank(
  design: Circuitry,
  analyser = new Analyser(design),
): (placement: Placement) => number {
  const cost = new Cost(design.constraints, design.library);
  return (placement) => {
    const { cycles, clockNs, wireLengthUm } = analyser.move(placement).timing();
    const [areaUm2, wireLength] = [areaOf(placement.die), wireLengthUm + 1];
    return cost.rank({ cycles, clockNs, areaUm2, wireLength, registers: 0, strain: 0 });
  };
}
