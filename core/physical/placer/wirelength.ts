import { inGridUnits } from '../../model/physical/placement.ts';
import { lookup, range, unique } from '../../model/util/collections.ts';
import type { Spots } from '../floorplan/spots.ts';
import { NOBODY, type Net } from './problem.ts';

/** Lists of numbers, end to end: list n is `items[first[n]]` up to the next one's first. */
interface Lists {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

/**
 * The weighted half-perimeter length of all nets, in grid units, as pieces move. A net of three ends is exactly
 * half the three wires between them, so only larger nets need a box.
 */
export class Wirelength {
  private readonly spots: Spots;
  /** Of the pieces' centres, and then of the pads. */
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  /** By piece: the other ends of its wires, with their weights; and its larger nets. */
  private readonly wires: Lists;
  private readonly wireWeight: Float64Array;
  private readonly netsOf: Lists;
  private readonly ends: Lists;
  private readonly weight: Float64Array;
  private readonly length: Float64Array;
  /** The nets that the move being tried changes, and their new lengths. */
  private readonly touched: Int32Array;
  private readonly tried: Float64Array;
  private readonly stamp: Int32Array;
  private count = 0;
  private move = 0;

  constructor(nets: readonly Net[], spots: Spots) {
    const pads = unique(nets.flatMap((net) => net.pads));
    const numbers = new Map(pads.map((pad, index) => [pad, spots.count + index]));
    const wires = range(spots.count).map(() => new Map<number, number>());
    const large = new Map<string, { ends: number[]; weight: number }>();
    for (const { pieces, pads: own, weight } of nets) {
      const ends = unique([...pieces, ...own.map((pad) => lookup(numbers, pad))]).sort(
        (a, b) => a - b,
      );
      if (ends.length > 3)
        large.set(ends.join(), { ends, weight: weight + (large.get(ends.join())?.weight ?? 0) });
      else
        for (const from of ends.filter((end) => end < spots.count))
          for (const to of ends.filter((end) => end !== from))
            wires[from].set(to, (wires[from].get(to) ?? 0) + weight / (ends.length - 1));
    }
    const boxed = [...large.values()];
    const netsOf = wires.map((): number[] => []);
    boxed.forEach(({ ends }, net) => ends.forEach((end) => netsOf.at(end)?.push(net)));
    this.spots = spots;
    this.x = Float64Array.from([...spots.left, ...pads.map(({ xUm }) => inGridUnits(xUm))]);
    this.y = Float64Array.from([...spots.bottom, ...pads.map(({ yUm }) => inGridUnits(yUm))]);
    this.wires = flattened(wires.map((own) => [...own.keys()]));
    this.wireWeight = Float64Array.from(wires.flatMap((own) => [...own.values()]));
    this.netsOf = flattened(netsOf);
    this.ends = flattened(boxed.map(({ ends }) => ends));
    this.weight = Float64Array.from(boxed, ({ weight }) => weight);
    this.length = new Float64Array(boxed.length);
    this.touched = new Int32Array(boxed.length);
    this.tried = new Float64Array(boxed.length);
    this.stamp = new Int32Array(boxed.length);
    this.measure();
  }

  /** Recomputes the total from where all pieces now are. */
  measure(): number {
    const { x, y, wires, wireWeight, length } = this;
    const { count } = this.spots;
    let total = 0;
    for (let piece = 0; piece < count; piece++) this.follow(piece);
    for (let piece = 0; piece < count; piece++) {
      for (let wire = wires.first[piece]; wire < wires.first[piece + 1]; wire++) {
        const to = wires.items[wire];
        if (to > piece)
          total += wireWeight[wire] * (Math.abs(x[piece] - x[to]) + Math.abs(y[piece] - y[to]));
      }
    }
    for (let net = 0; net < length.length; net++) total += length[net] = this.boxOf(net);
    return total;
  }

  /** What the total has grown by, now that these have moved. Either `accept` or `follow` has to come next. */
  growth(piece: number, partner: number): number {
    this.count = 0;
    this.move++;
    if (partner === NOBODY) return this.stretch(piece) + this.rebox(piece);
    return this.stretch(piece) + this.stretch(partner) + this.rebox(piece) + this.rebox(partner);
  }

  accept(): void {
    const { touched, tried, length } = this;
    for (let index = 0; index < this.count; index++) length[touched[index]] = tried[touched[index]];
  }

  follow(piece: number): void {
    const { left, bottom, width, height } = this.spots;
    this.x[piece] = left[piece] + width[piece] / 2;
    this.y[piece] = bottom[piece] + height[piece] / 2;
  }

  private stretch(piece: number): number {
    const { x, y, wireWeight } = this;
    const { first, items } = this.wires;
    const oldX = x[piece];
    const oldY = y[piece];
    this.follow(piece);
    const newX = x[piece];
    const newY = y[piece];
    let growth = 0;
    for (let wire = first[piece], last = first[piece + 1]; wire < last; wire++) {
      const toX = x[items[wire]];
      const toY = y[items[wire]];
      growth +=
        wireWeight[wire] *
        (Math.abs(newX - toX) - Math.abs(oldX - toX) + Math.abs(newY - toY) - Math.abs(oldY - toY));
    }
    return growth;
  }

  private rebox(piece: number): number {
    const { stamp, tried, length, move } = this;
    const { first, items } = this.netsOf;
    let growth = 0;
    for (let index = first[piece]; index < first[piece + 1]; index++) {
      const net = items[index];
      if (stamp[net] === move) continue;
      stamp[net] = move;
      this.touched[this.count++] = net;
      growth += (tried[net] = this.boxOf(net)) - length[net];
    }
    return growth;
  }

  private boxOf(net: number): number {
    const { x, y } = this;
    const { first, items } = this.ends;
    let west = x[items[first[net]]];
    let south = y[items[first[net]]];
    let east = west;
    let north = south;
    for (let index = first[net] + 1, last = first[net + 1]; index < last; index++) {
      const ownX = x[items[index]];
      const ownY = y[items[index]];
      if (ownX < west) west = ownX;
      if (ownX > east) east = ownX;
      if (ownY < south) south = ownY;
      if (ownY > north) north = ownY;
    }
    return this.weight[net] * (east - west + north - south);
  }
}

function flattened(lists: readonly (readonly number[])[]): Lists {
  const first = new Int32Array(lists.length + 1);
  lists.forEach(({ length }, index) => (first[index + 1] = first[index] + length));
  return { first, items: Int32Array.from(lists.flat()) };
}
