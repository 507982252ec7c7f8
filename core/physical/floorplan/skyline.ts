import { type PlacedModule, type Rect, type Size, onGrid } from '../../model/physical/placement.ts';
import { greatest } from '../../model/util/collections.ts';

const TOUCHING_UM = 1e-6;

export interface Item {
  readonly id: string;
  readonly haloUm: number;
  /** The shapes that it can take, with the halo. */
  readonly rooms: readonly Size[];
}

/** Modules dropped into a strip, each where its top ends up lowest. */
export class Skyline {
  readonly modules: PlacedModule[] = [];
  private readonly rooms: Rect[] = [];
  private readonly mostUm: number;

  constructor(mostUm: number) {
    this.mostUm = mostUm;
  }

  get widthUm(): number {
    return greatest(this.rooms, ({ xUm, widthUm }) => xUm + widthUm);
  }

  get heightUm(): number {
    return greatest(this.rooms, topOf);
  }

  /** The lowest room for an item that stays under a ceiling, if there is one. */
  lowest({ rooms }: Item, ceilingUm: number): Rect | undefined {
    let best: Rect | undefined;
    for (const xUm of [0, ...this.rooms.map((room) => onGrid(room.xUm + room.widthUm))]) {
      for (const { widthUm, heightUm } of rooms) {
        if (xUm + widthUm > this.mostUm) continue;
        let yUm = 0;
        for (const room of this.rooms) {
          if (room.xUm < xUm + widthUm - TOUCHING_UM && xUm < room.xUm + room.widthUm - TOUCHING_UM)
            yUm = Math.max(yUm, topOf(room));
        }
        if (yUm + heightUm < (best ? topOf(best) : ceilingUm))
          best = { xUm, yUm, widthUm, heightUm };
      }
    }
    return best;
  }

  put({ id, haloUm }: Item, room: Rect): void {
    const [widthUm, heightUm] = [room.widthUm, room.heightUm].map((lengthUm) =>
      onGrid(lengthUm - 2 * haloUm),
    );
    this.rooms.push(room);
    this.modules.push({
      id,
      xUm: room.xUm + haloUm,
      yUm: room.yUm + haloUm,
      widthUm,
      heightUm,
      haloUm,
      locked: false,
    });
  }
}

export function topOf({ yUm, heightUm }: Rect): number {
  return yUm + heightUm;
}
