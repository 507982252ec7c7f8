export interface Size {
  readonly widthUm: number;
  readonly heightUm: number;
}

/** The origin is the die's lower left corner, with y upward. */
export interface Point {
  readonly xUm: number;
  readonly yUm: number;
}

export const ORIGIN: Point = { xUm: 0, yUm: 0 };

export interface Rect extends Point, Size {}

/** A module's body. Its halo, which is kept free for routing, lies around that. */
export interface PlacedModule extends Rect {
  readonly id: string;
  readonly haloUm: number;
  /** A locked module is moved by nothing. */
  readonly locked: boolean;
  /** Whether the designer chose its place or shape. Synthesis keeps such work where it can. */
  readonly byHand?: true;
}

export interface Pin extends Point {
  readonly port: string;
  readonly byHand?: true;
}

/** A data connection. Its ends are modules or pins. */
export interface Connection {
  readonly from: string;
  readonly to: string;
  readonly bits: number;
}

export interface Placement {
  readonly die: Size;
  /** Whether the die keeps its size when modules need more room. */
  readonly dieLocked: boolean;
  readonly modules: readonly PlacedModule[];
  readonly pins: readonly Pin[];
  /** Areas that no module or halo may enter. */
  readonly keepOuts?: readonly Rect[];
  readonly beforeDrop?: BeforeDrop;
}

/** What the last drop changed, so that dragging the same modules back undoes its disturbance. */
export interface BeforeDrop {
  /** The modules that were dragged. */
  readonly ids: readonly string[];
  /** The die, and the bodies that have since moved or changed shape, in the present coordinates. */
  readonly die: Rect;
  readonly bodies: readonly (Rect & { readonly id: string })[];
}

/** Stored coordinates are whole nanometres. */
export const GRID_PER_UM = 1000;

export function inGridUnits(lengthUm: number): number {
  return Math.round(lengthUm * GRID_PER_UM);
}

export function onGrid(lengthUm: number): number {
  return inGridUnits(lengthUm) / GRID_PER_UM;
}

export function rectOnGrid({ xUm, yUm, widthUm, heightUm }: Rect): Rect {
  return {
    xUm: onGrid(xUm),
    yUm: onGrid(yUm),
    widthUm: onGrid(widthUm),
    heightUm: onGrid(heightUm),
  };
}

export function areaOf({ widthUm, heightUm }: Size): number {
  return widthUm * heightUm;
}

export function atOrigin({ widthUm, heightUm }: Size): Rect {
  return { xUm: 0, yUm: 0, widthUm, heightUm };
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

/** The keep-outs, as locked modules. */
export function obstaclesOf({ keepOuts = [] }: Placement): PlacedModule[] {
  return keepOuts.map((rect, index) => ({
    ...rect,
    id: `keep-out ${index + 1}`,
    haloUm: 0,
    locked: true,
  }));
}

/** The ids of the locked modules and keep-outs, which a new floorplan would have to respect. */
export function fixturesOf(placement: Placement): string[] {
  const locked = [...placement.modules, ...obstaclesOf(placement)].filter(
    (module) => module.locked,
  );
  return locked.map(({ id }) => id);
}

export function enclosing(rects: readonly Rect[]): Rect {
  let [xUm, yUm, rightUm, topUm] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const rect of rects) {
    xUm = Math.min(xUm, rect.xUm);
    yUm = Math.min(yUm, rect.yUm);
    rightUm = Math.max(rightUm, rect.xUm + rect.widthUm);
    topUm = Math.max(topUm, rect.yUm + rect.heightUm);
  }
  return { xUm, yUm, widthUm: rightUm - xUm, heightUm: topUm - yUm };
}

export function intersection(a: Rect, b: Rect): Rect | undefined {
  const [xUm, yUm] = [Math.max(a.xUm, b.xUm), Math.max(a.yUm, b.yUm)];
  const widthUm = Math.min(a.xUm + a.widthUm, b.xUm + b.widthUm) - xUm;
  const heightUm = Math.min(a.yUm + a.heightUm, b.yUm + b.heightUm) - yUm;
  return widthUm >= 0 && heightUm >= 0 ? { xUm, yUm, widthUm, heightUm } : undefined;
}

/** The point of the die's edge that is nearest to one inside it or outside. */
export function nearestEdgePoint(x: number, y: number, { widthUm, heightUm }: Size): Point {
  const xUm = Math.min(Math.max(x, 0), widthUm);
  const yUm = Math.min(Math.max(y, 0), heightUm);
  if (Math.min(xUm, widthUm - xUm) < Math.min(yUm, heightUm - yUm)) {
    return { xUm: 2 * xUm < widthUm ? 0 : widthUm, yUm };
  }
  return { xUm, yUm: 2 * yUm < heightUm ? 0 : heightUm };
}

export function movedBy<T extends Point>(item: T, by: Point): T {
  return { ...item, xUm: onGrid(item.xUm + by.xUm), yUm: onGrid(item.yUm + by.yUm) };
}

/** The module with a body of `size` around `centre`. */
export function centredOn(
  module: PlacedModule,
  centre: Point,
  { widthUm, heightUm }: Size = module,
): PlacedModule {
  return {
    ...module,
    xUm: onGrid(centre.xUm - widthUm / 2),
    yUm: onGrid(centre.yUm - heightUm / 2),
    widthUm,
    heightUm,
  };
}

/** The modules, moved as little as brings them and their halos right of and above the origin. */
export function clearOfOrigin(modules: readonly PlacedModule[]): PlacedModule[] {
  const { xUm, yUm } = enclosing(modules.map(withHalo));
  return modules.map((module) =>
    movedBy(module, { xUm: Math.max(0, -xUm), yUm: Math.max(0, -yUm) }),
  );
}
