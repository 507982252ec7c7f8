import type { Edit } from '../../core/model/design/edit.ts';
import { type Island, islandsMadeOf } from '../../core/model/design/islands.ts';
import { pinId } from '../../core/model/design/netlist.ts';
import type { Pin, PlacedModule, Point, Rect, Size } from '../../core/model/physical/placement.ts';
import { unique } from '../../core/model/util/collections.ts';
import type { Camera, Pixel } from './camera.ts';
import {
  type Drag,
  type Pointer,
  type Proposal,
  type Surroundings,
  measure,
  moveModules,
  movePin,
  reshapeModule,
  resizeDie,
  stretchBox,
} from './drags.ts';
import { type IslandOutline, islandAt, islandNamedAt } from './islands.ts';

const DRAG_THRESHOLD_PX = 4;
const HANDLE_REACH_PX = 7;
const PIN_REACH_PX = 5;
/** The die's handle stands off its corner, clear of pins and modules. */
const DIE_HANDLE_OFFSET_PX = 9;

const BUTTON = { left: 0, middle: 1, right: 2 };

/** The floorplan as gestures see it, and all that they can do to it. */
export interface Table extends Surroundings {
  readonly selected: readonly PlacedModule[];
  readonly measuring: boolean;
  readonly editable: boolean;
  /** Why modules cannot be dragged just now, if the user might not see it. */
  readonly hindrance: string | undefined;
  readonly pinsShown: boolean;
  readonly islands: readonly IslandOutline[];
  readonly namesShown: boolean;
  shapesOf(id: string): readonly Size[];
  /** A member of the closed module at a point. */
  enclosedAt(point: Point): PlacedModule | undefined;
  /** The modules that go with one: all of the closed module that it is in, or else it alone. */
  companyOf(module: PlacedModule): readonly PlacedModule[];
  select(ids: readonly string[]): void;
  propose(proposal: Proposal | undefined): void;
  /** Ends a proposal by making its edit. */
  drop(edit: Edit): Promise<void>;
  refuse(reason: string): void;
  pan(dx: number, dy: number): void;
  zoomTo(rect: Rect): void;
  openMenu(at: Pixel): void;
}

export type Target =
  | { readonly kind: 'module' | 'shapeHandle'; readonly module: PlacedModule }
  | { readonly kind: 'island'; readonly island: Island }
  | { readonly kind: 'pin'; readonly pin: Pin }
  | { readonly kind: 'dieHandle' | 'nothing' };

type State =
  | { readonly name: 'idle' }
  | { readonly name: 'pointing'; readonly start: Pointer; readonly target: Target }
  | { readonly name: 'panning'; readonly last: Pixel }
  | {
      readonly name: 'dragging';
      readonly start: Pointer;
      readonly drag: Drag;
      readonly shown: Proposal;
    };

const IDLE: State = { name: 'idle' };

export function dieHandle(camera: Camera, { widthUm, heightUm }: Size): Pixel {
  const { x, y } = camera.toPixel({ xUm: widthUm, yUm: heightUm });
  return { x: x + DIE_HANDLE_OFFSET_PX, y: y - DIE_HANDLE_OFFSET_PX };
}

/** Present on a lone, unlocked module that is large enough on screen to be grabbed elsewhere too. */
export function shapeHandle(camera: Camera, selected: readonly PlacedModule[]): Pixel | undefined {
  if (selected.length !== 1 || selected[0].locked) return undefined;
  const [x, y, width, height] = camera.toBox(selected[0]);
  return Math.max(width, height) > 3 * HANDLE_REACH_PX ? { x: x + width, y } : undefined;
}

/** Turns pointer events into selections, proposals and edits. It knows nothing of the canvas. */
export class Gestures {
  private readonly table: Table;
  private state: State = IDLE;
  /** While a drop is being made: the events that wait for its floorplan. */
  private waiting: (() => void)[] | undefined;

  constructor(table: Table) {
    this.table = table;
  }

  targetAt(pixel: Pixel): Target {
    const { board, camera, selected, editable, pinsShown, islands, namesShown } = this.table;
    const near = (other: Pixel | undefined, reach: number): boolean =>
      other !== undefined && Math.hypot(other.x - pixel.x, other.y - pixel.y) <= reach;
    if (editable && near(shapeHandle(camera, selected), HANDLE_REACH_PX))
      return { kind: 'shapeHandle', module: selected[0] };
    if (editable && near(dieHandle(camera, board.placement.die), HANDLE_REACH_PX))
      return { kind: 'dieHandle' };
    const pin = pinsShown
      ? board.placement.pins.find((one) => near(camera.toPixel(one), PIN_REACH_PX))
      : undefined;
    if (pin) return { kind: 'pin', pin };
    const named = namesShown && islandNamedAt(islands, camera, pixel);
    if (named) return { kind: 'island', island: named };
    const point = camera.toPoint(pixel);
    const module =
      this.table.enclosedAt(point) ?? board.at(point, 0) ?? board.at(point, 2 / camera.scale);
    if (module) return { kind: 'module', module };
    const island = islandAt(islands, camera, pixel);
    return island ? { kind: 'island', island } : { kind: 'nothing' };
  }

  down(start: Pointer): void {
    if (this.waiting) return void this.waiting.push(() => this.down(start));
    if (this.state.name !== 'idle') return;
    this.state =
      start.button === BUTTON.middle
        ? { name: 'panning', last: start }
        : { name: 'pointing', start, target: this.targetAt(start) };
  }

  move(pointer: Pointer): void {
    if (this.waiting) return void this.waiting.push(() => this.move(pointer));
    const { state, table } = this;
    if (state.name === 'panning') {
      table.pan(pointer.x - state.last.x, pointer.y - state.last.y);
      this.state = { name: 'panning', last: pointer };
    }
    if (
      state.name === 'pointing' &&
      Math.hypot(pointer.x - state.start.x, pointer.y - state.start.y) >= DRAG_THRESHOLD_PX
    ) {
      const drag = this.dragFrom(state.start, state.target);
      this.state = drag ? { name: 'dragging', start: state.start, drag, shown: {} } : IDLE;
    }
    if (this.state.name !== 'dragging') return;
    this.state = { ...this.state, shown: this.state.drag(pointer) };
    table.propose(this.state.shown);
  }

  /** It does what was last proposed, even if a modifier key comes up together with the button. */
  up(): void {
    if (this.waiting) return void this.waiting.push(() => this.up());
    const { state, table } = this;
    this.state = IDLE;
    if (state.name === 'pointing') this.click(state.start, state.target);
    if (state.name !== 'dragging') return;
    const { edit, box, ruler } = state.shown;
    if (edit) return void this.drop(edit);
    if (!ruler) table.propose(undefined);
    if (box && state.start.button === BUTTON.right) table.zoomTo(box);
    else if (box)
      table.select(
        unique(
          [...(state.start.shift ? table.selected : []), ...table.board.under(box)].map(
            ({ id }) => id,
          ),
        ),
      );
  }

  /** Returns whether there was a gesture to cancel. */
  cancel(): boolean {
    const wasBusy = this.state.name !== 'idle';
    this.state = IDLE;
    if (wasBusy) this.table.propose(undefined);
    return wasBusy;
  }

  private async drop(edit: Edit): Promise<void> {
    const waiting: (() => void)[] = [];
    this.waiting = waiting;
    try {
      await this.table.drop(edit);
    } finally {
      this.waiting = undefined;
      for (const event of waiting) event();
    }
  }

  private click(pointer: Pointer, target: Target): void {
    const { table } = this;
    const ids = table.selected.map(({ id }) => id);
    const company =
      target.kind === 'module'
        ? table.companyOf(target.module).map((one) => one.id)
        : target.kind === 'island'
          ? target.island.members
          : [];
    const id = company.at(0);
    if (pointer.button === BUTTON.right) {
      if (id !== undefined && !ids.includes(id)) table.select(company);
      table.openMenu(pointer);
    } else if (table.measuring) table.propose(undefined);
    else if (id !== undefined)
      table.select(
        !pointer.shift
          ? company
          : company.every((one) => ids.includes(one))
            ? ids.filter((other) => !company.includes(other))
            : unique([...ids, ...company]),
      );
    else if (target.kind === 'pin') table.select([pinId(target.pin.port)]);
    else if (target.kind === 'nothing' && !pointer.shift) table.select([]);
  }

  private dragFrom(start: Pointer, target: Target): Drag | undefined {
    const { table } = this;
    const from = table.camera.toPoint(start);
    if (start.button === BUTTON.left && table.measuring) return measure(table, start);
    const holdsModules = target.kind === 'module' || target.kind === 'island';
    if (start.button === BUTTON.left && holdsModules && table.hindrance) {
      table.refuse(table.hindrance);
      return undefined;
    }
    if (start.button !== BUTTON.left || !table.editable) return stretchBox(table, from);
    switch (target.kind) {
      case 'nothing':
        return stretchBox(table, from);
      case 'dieHandle':
        return resizeDie(table, from);
      case 'shapeHandle':
        return reshapeModule(table, target.module, table.shapesOf(target.module.id));
      case 'pin':
        table.select([pinId(target.pin.port)]);
        return movePin(table, target.pin);
      case 'island':
        return start.shift ? stretchBox(table, from) : this.dragIsland(target.island, from);
      case 'module': {
        const { module } = target;
        const ids = table.selected.map(({ id }) => id);
        const isSelected = ids.includes(module.id);
        // A member moves without its island only once it has been selected without it.
        const island = table.islands.find(({ members }) => members.includes(module.id));
        if (island && (!isSelected || islandsMadeOf(table.islands, ids).length > 0))
          return this.dragIsland(island, from);
        const held = isSelected ? table.selected : table.companyOf(module);
        table.select(held.map(({ id }) => id));
        if (!module.locked)
          return moveModules(
            table,
            held.filter(({ locked }) => !locked),
            from,
          );
        table.refuse(`${module.id} is locked; press L to unlock it.`);
        return undefined;
      }
    }
  }

  /** With the rest of the selection, if it is part of that. */
  private dragIsland({ id, members }: Island, from: Point): Drag | undefined {
    const { table } = this;
    const selected = table.selected.map((module) => module.id);
    const ids = members.every((one) => selected.includes(one)) ? selected : members;
    table.select(ids);
    const held = table.selected;
    const locked = held.find((module) => module.locked);
    if (!locked) return moveModules(table, held, from);
    table.refuse(
      `${id} cannot move, as ${locked.id} is locked; press L to lock or unlock all of it.`,
    );
    return undefined;
  }
}
