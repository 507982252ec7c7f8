// What each kind of drag makes of the pointer. Each works from where it began, never from its last result.
import type { FloorplanEdit } from '../../core/model/design/edit.ts';
import {
  ORIGIN,
  type Pin,
  type PlacedModule,
  type Point,
  type Rect,
  type Size,
  centreOf,
  centredOn,
  enclosing,
  movedBy,
  nearestEdgePoint,
  withHalo,
} from '../../core/model/physical/placement.ts';
import { leastBy } from '../../core/model/util/collections.ts';
import type { Board } from './board.ts';
import type { Camera, Pixel } from './camera.ts';
import { Snapper } from './snapping.ts';

export interface Pointer extends Pixel {
  readonly button: number;
  readonly shift: boolean;
  readonly ctrl: boolean;
  readonly alt: boolean;
}

/** What a gesture shows before it takes effect. */
export interface Proposal {
  /** Where the pointer holds modules. They may settle elsewhere. */
  readonly ghosts?: readonly PlacedModule[];
  readonly die?: Size;
  readonly guides?: Partial<Point>;
  readonly box?: Rect;
  readonly ruler?: readonly [Point, Point];
  /** What letting go would do to the design. */
  readonly edit?: FloorplanEdit;
}

export interface Surroundings {
  readonly board: Board;
  readonly camera: Camera;
  readonly snapping: { readonly edges: boolean; readonly grid: boolean };
}

export type Drag = (pointer: Pointer) => Proposal;

function snappingFor({ snapping }: Surroundings, { ctrl }: Pointer): Surroundings['snapping'] {
  return ctrl ? { edges: false, grid: false } : snapping;
}

function travel(around: Surroundings, from: Point, pointer: Pointer): Point {
  const { xUm, yUm } = around.camera.toPoint(pointer);
  return { xUm: xUm - from.xUm, yUm: yUm - from.yUm };
}

function snapPoint(around: Surroundings, snapper: Snapper, pointer: Pointer): Point {
  const point = around.camera.toPoint(pointer);
  const { by } = snapper.snap(
    { ...point, widthUm: 0, heightUm: 0 },
    point,
    { xUm: 0, yUm: 0 },
    around.camera,
    snappingFor(around, pointer),
  );
  return movedBy(point, by);
}

export function moveModules(
  around: Surroundings,
  modules: readonly PlacedModule[],
  from: Point,
): Drag {
  const { placement } = around.board;
  const ids = modules.map(({ id }) => id);
  const moving = new Set(ids);
  const snapper = new Snapper(
    placement.modules.filter(({ id }) => !moving.has(id)).map(withHalo),
    placement.die,
  );
  const outline = enclosing(modules.map(withHalo));
  const anchor = enclosing(modules);
  return (pointer) => {
    const free = travel(around, from, pointer);
    const { by, guides } = snapper.snap(
      outline,
      anchor,
      free,
      around.camera,
      snappingFor(around, pointer),
    );
    const held = !pointer.shift
      ? {}
      : Math.abs(free.xUm) > Math.abs(free.yUm)
        ? { yUm: 0 }
        : { xUm: 0 };
    const total = movedBy(ORIGIN, { ...by, ...held });
    const drop = { kind: 'drop', ids, by: total, pointer: around.camera.toPoint(pointer) } as const;
    return {
      ghosts: modules.map((module) => movedBy(module, total)),
      guides,
      edit: total.xUm === 0 && total.yUm === 0 ? undefined : { ...drop, exact: pointer.alt },
    };
  };
}

/** The shape whose upper right corner is nearest the pointer. */
export function reshapeModule(
  around: Surroundings,
  module: PlacedModule,
  shapes: readonly Size[],
): Drag {
  const centre = centreOf(module);
  return (pointer) => {
    const { xUm, yUm } = travel(around, centre, pointer);
    const shape = leastBy(shapes, ({ widthUm, heightUm }) =>
      Math.hypot(widthUm / 2 - xUm, heightUm / 2 - yUm),
    );
    const edit =
      shape.widthUm === module.widthUm
        ? undefined
        : ({
            kind: 'reshape',
            id: module.id,
            widthUm: shape.widthUm,
            nearby: !pointer.alt,
          } as const);
    return { ghosts: [centredOn(module, centre, shape)], edit };
  };
}

export function movePin(around: Surroundings, { port }: Pin): Drag {
  return (pointer) => {
    const { xUm, yUm } = around.camera.toPoint(pointer);
    const to = nearestEdgePoint(xUm, yUm, around.board.placement.die);
    return { edit: { kind: 'movePin', port, to } };
  };
}

export function resizeDie(around: Surroundings, from: Point): Drag {
  const { die, modules } = around.board.placement;
  const snapper = new Snapper(modules.map(withHalo), die);
  const corner = { xUm: die.widthUm, yUm: die.heightUm, widthUm: 0, heightUm: 0 };
  return (pointer) => {
    const { by, guides } = snapper.snap(
      corner,
      corner,
      travel(around, from, pointer),
      around.camera,
      snappingFor(around, pointer),
    );
    const leastUm = 1 / around.camera.scale;
    const resized = {
      widthUm: Math.max(leastUm, die.widthUm + by.xUm),
      heightUm: Math.max(leastUm, die.heightUm + by.yUm),
    };
    return { die: resized, guides, edit: { kind: 'resizeDie', die: resized } };
  };
}

export function measure(around: Surroundings, start: Pointer): Drag {
  const { die, modules } = around.board.placement;
  const snapper = new Snapper(modules, die);
  const from = snapPoint(around, snapper, start);
  return (pointer) => ({ ruler: [from, snapPoint(around, snapper, pointer)] });
}

export function stretchBox(around: Surroundings, from: Point): Drag {
  return (pointer) => ({ box: around.camera.between(around.camera.toPixel(from), pointer) });
}
