export interface Size {
  readonly widthUm: number;
  readonly heightUm: number;
}

/** The origin is the die's lower left corner, with y upward. */
export interface Point {
  readonly xUm: number;
  readonly yUm: number;
}

export interface Rect extends Point, Size {}

/** A module's body. Its halo, which is kept free for routing, lies around that. */
export interface PlacedModule extends Rect {
  readonly id: string;
  readonly haloUm: number;
}

export interface Pin extends Point {
  readonly port: string;
}

export interface Placement {
  readonly die: Size;
  readonly modules: readonly PlacedModule[];
  readonly pins: readonly Pin[];
}

/** Stored coordinates are whole nanometres. */
export const GRID_PER_UM = 1000;

export function onGrid(lengthUm: number): number {
  return Math.round(lengthUm * GRID_PER_UM) / GRID_PER_UM;
}

export function areaOf({ widthUm, heightUm }: Size): number {
  return widthUm * heightUm;
}

export function centreOf(rect: Rect): Point {
  return { xUm: rect.xUm + rect.widthUm / 2, yUm: rect.yUm + rect.heightUm / 2 };
}

export function withHalo({ xUm, yUm, widthUm, heightUm, haloUm }: PlacedModule): Rect {
  return {
    xUm: xUm - haloUm,
    yUm: yUm - haloUm,
    widthUm: widthUm + 2 * haloUm,
    heightUm: heightUm + 2 * haloUm,
  };
}

export function enclosing(rects: readonly Rect[]): Rect {
  const xUm = Math.min(...rects.map((rect) => rect.xUm));
  const yUm = Math.min(...rects.map((rect) => rect.yUm));
  return {
    xUm,
    yUm,
    widthUm: Math.max(...rects.map((rect) => rect.xUm + rect.widthUm)) - xUm,
    heightUm: Math.max(...rects.map((rect) => rect.yUm + rect.heightUm)) - yUm,
  };
}
