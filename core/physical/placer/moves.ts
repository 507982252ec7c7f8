import { type Size, inGridUnits } from '../../model/physical/placement.ts';
import type { Random } from '../../model/util/random.ts';
import type { Spots } from '../floorplan/spots.ts';
import { NOBODY, type Piece } from './problem.ts';
import type { Strips } from './strips.ts';
import { MOVE_SHARES } from './tuning.ts';

/** Random changes to one or two pieces. None leaves the outline. */
export class Moves {
  /** The second piece of the last move, if it had one. */
  partner = NOBODY;
  private readonly spots: Spots;
  private readonly strips: Strips;
  private readonly random: Random;
  private readonly width: number;
  private readonly height: number;
  /** By piece: the widths and heights, in turn, of its shapes that fit the outline. None if it is fixed. */
  private readonly shapes: readonly (readonly number[])[];

  constructor(
    pieces: readonly Piece[],
    outline: Size,
    spots: Spots,
    strips: Strips,
    random: Random,
  ) {
    this.spots = spots;
    this.strips = strips;
    this.random = random;
    this.width = inGridUnits(outline.widthUm);
    this.height = inGridUnits(outline.heightUm);
    this.shapes = pieces.map(({ shapes, fixedAt }) =>
      fixedAt
        ? []
        : shapes.flatMap(({ widthUm, heightUm }) => [widthUm, heightUm].map(inGridUnits)),
    );
  }

  /** `reach` is how far it may go, in grid units. */
  change(piece: number, reach: number): void {
    const choice = this.random.next();
    this.partner = NOBODY;
    if (choice < MOVE_SHARES.swap) this.swap(piece, reach);
    else if (choice < MOVE_SHARES.swap + MOVE_SHARES.reshape) this.reshape(piece);
    else if (choice < MOVE_SHARES.swap + MOVE_SHARES.reshape + MOVE_SHARES.abut) this.abut(piece);
    else this.shift(piece, reach);
  }

  private put(piece: number, left: number, bottom: number): void {
    const { spots } = this;
    spots.left[piece] = Math.max(0, Math.min(Math.floor(left), this.width - spots.width[piece]));
    spots.bottom[piece] = Math.max(
      0,
      Math.min(Math.floor(bottom), this.height - spots.height[piece]),
    );
  }

  /** Short steps are likelier than long ones, and half of all are along one axis. */
  private shift(piece: number, reach: number): void {
    const { random, spots } = this;
    const scale = random.next();
    const step = 2 * reach * scale * scale * scale;
    const axes = random.next();
    this.put(
      piece,
      spots.left[piece] + (axes < 0.75 ? step * (random.next() - 0.5) : 0),
      spots.bottom[piece] + (axes > 0.25 ? step * (random.next() - 0.5) : 0),
    );
  }

  /** A random point to hold still along a side: 0, ½ or 1. */
  private anchor(): number {
    return this.random.below(3) / 2;
  }

  private reshape(piece: number): void {
    const { spots } = this;
    const width = spots.width[piece];
    const height = spots.height[piece];
    this.takeShape(piece, true);
    this.put(
      piece,
      spots.left[piece] + this.anchor() * (width - spots.width[piece]),
      spots.bottom[piece] + this.anchor() * (height - spots.height[piece]),
    );
  }

  private takeShape(piece: number, mustDiffer: boolean): void {
    const { spots } = this;
    const shapes = this.shapes[piece];
    let at = 2 * this.random.below(shapes.length / 2);
    if (mustDiffer && shapes[at] === spots.width[piece]) at = (at + 2) % shapes.length;
    spots.width[piece] = shapes[at];
    spots.height[piece] = shapes[at + 1];
  }

  /** Slides a piece against a neighbour, along the axis on which that is nearer. */
  private abut(piece: number): void {
    const { left, bottom, width, height } = this.spots;
    const other = this.neighbour(piece, 0);
    if (other === piece) return;
    const dx =
      2 * left[piece] + width[piece] < 2 * left[other] + width[other]
        ? left[other] - width[piece] - left[piece]
        : left[other] + width[other] - left[piece];
    const dy =
      2 * bottom[piece] + height[piece] < 2 * bottom[other] + height[other]
        ? bottom[other] - height[piece] - bottom[piece]
        : bottom[other] + height[other] - bottom[piece];
    if (Math.abs(dx) < Math.abs(dy)) this.put(piece, left[piece] + dx, bottom[piece]);
    else this.put(piece, left[piece], bottom[piece] + dy);
  }

  private swap(piece: number, reach: number): void {
    const { random } = this;
    const { left, bottom, width, height } = this.spots;
    const other = this.neighbour(piece, reach * random.next());
    if (other === piece || this.shapes[other].length === 0) return;
    // Along the line between them they keep their outer edges, so that two neighbours fill what they filled.
    const dx = 2 * (left[other] - left[piece]) + width[other] - width[piece];
    const dy = 2 * (bottom[other] - bottom[piece]) + height[other] - height[piece];
    const isOuter = random.chance(0.3);
    const isAcross =
      Math.abs(dx) * (height[piece] + height[other]) > Math.abs(dy) * (width[piece] + width[other]);
    const across = isOuter && isAcross ? Number(dx < 0) : this.anchor();
    const up = isOuter && !isAcross ? Number(dy < 0) : this.anchor();
    const otherAcross = isOuter && isAcross ? 1 - across : across;
    const otherUp = isOuter && !isAcross ? 1 - up : up;
    const x = left[piece] + across * width[piece];
    const y = bottom[piece] + up * height[piece];
    const otherX = left[other] + otherAcross * width[other];
    const otherY = bottom[other] + otherUp * height[other];
    if (random.chance(0.5)) {
      this.takeShape(piece, false);
      this.takeShape(other, false);
    }
    this.put(piece, otherX - otherAcross * width[piece], otherY - otherUp * height[piece]);
    this.put(other, x - across * width[other], y - up * height[other]);
    this.partner = other;
  }

  /** One of the pieces around a place within `reach`, which may be the piece itself. */
  private neighbour(piece: number, reach: number): number {
    const { random, strips } = this;
    const { left, bottom, width, height } = this.spots;
    const x = Math.max(
      0,
      Math.min(left[piece] + 2 * reach * (random.next() - 0.5), this.width - width[piece]),
    );
    const y = Math.max(
      0,
      Math.min(bottom[piece] + 2 * reach * (random.next() - 0.5), this.height - height[piece]),
    );
    const count = strips.near(x, y, x + width[piece], y + height[piece]);
    return count === 0 ? piece : strips.found[random.below(count)];
  }
}
