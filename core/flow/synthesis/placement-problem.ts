import type { Design } from '../../model/design/design.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { WireModel } from '../../model/library/wires.ts';
import type { WeightedNet } from '../../model/physical/hpwl.ts';
import {
  ORIGIN,
  type Placement,
  type Rect,
  type Size,
  enclosing,
  withHalo,
} from '../../model/physical/placement.ts';
import { type Analysis, type Timing, needOf } from '../../model/results/analysis.ts';
import { greatest, indexBy, lookup, sum } from '../../model/util/collections.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { pinsOnResizedDie } from '../../physical/floorplan/pins.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';
import { bodyShapes } from '../../physical/floorplan/shape-curve.ts';
import { modulesIn, numberedNets, piecesOf } from '../../physical/placer/modules.ts';
import { type PlacerOptions, around, place } from '../../physical/placer/place.ts';
import type { Net } from '../../physical/placer/problem.ts';
import { MEMORY, SOFTNESS, WIRES_SHARE } from '../../physical/placer/tuning.ts';
import type { Weights } from '../annealer/cost.ts';
import { withHandPins } from '../reuse/pins.ts';

/** What a floorplan is made for. */
export type Circuitry = Pick<
  Design,
  'behaviour' | 'library' | 'constraints' | 'heat' | 'schedule' | 'netlist' | 'placement'
>;

export interface Refinement extends Omit<PlacerOptions, 'from' | 'judge'> {
  readonly rank: (timing: Timing, die: Size) => number;
  readonly die: Size;
  readonly weights: Weights;
  /** Whether to keep the present arrangement as a start. */
  readonly isWarm: boolean;
  /** Present if heat is to be weighed. */
  readonly powers?: Analysis['modules'];
}

/** The design's modules, placed freely in a die for wire length, timing and heat. Undefined if they did not fit. */
export function refined(
  design: Circuitry,
  { rank, die, weights, isWarm, powers, ...search }: Refinement,
): Placement | undefined {
  const { placement, heat } = design;
  const { modules, keepOuts = [] } = placement;
  const pins = pinsOnResizedDie(placement.pins, placement.die, { ...ORIGIN, ...die });
  const timer = new TimedNets({ ...design, placement: { ...placement, die, pins } }, weights);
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
        weight: (weights.heat ?? 0) / (weights.wire + WIRES_SHARE * weights.latency),
      },
    },
    {
      ...search,
      from: isWarm ? modules.map(withHalo).map(stretched) : undefined,
      judge: (places) => {
        const made = timer.placementOf(places);
        return rank(timer.analyser.move(made).timing(), made.die);
      },
    },
  );
  return rooms && timer.placementOf(rooms);
}

/** Nets whose weights are the slopes of the design's cost: their bits, and for those on slow paths their delay. */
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
    const { behaviour, library, placement } = this.design;
    const modules = modulesIn(rooms, placement.modules);
    const die = around(rooms.slice(0, modules.length), placement.die);
    const pins = pinsFor(
      behaviour,
      this.design.netlist,
      library,
      die,
      modules,
      this.analyser.circuit.nets,
    );
    return withHandPins({ ...placement, die, modules, pins }, placement, this.design);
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
