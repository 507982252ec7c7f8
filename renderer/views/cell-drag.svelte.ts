import type { Design, ScheduledOperation } from '../../core/model/design/design.ts';
import type { LegalCell } from '../../core/model/design/edit.ts';
import { applyEdit } from '../actions/editing.ts';
import { api } from '../host.ts';
import { status } from '../state/status.svelte.ts';

const THRESHOLD_PX = 4;

/** Dragging an operation to another cell of the schedule. */
export class CellDrag {
  /** Set once the pointer has moved far enough for a drag. */
  slot = $state.raw<ScheduledOperation>();
  cells = $state.raw<readonly LegalCell[]>([]);
  over = $state.raw<{ step: number; unit: string }>();
  private pressed: { slot: ScheduledOperation; x: number; y: number } | undefined;

  press(slot: ScheduledOperation, { button, clientX, clientY }: PointerEvent): void {
    if (button === 0 && !status.job) this.pressed = { slot, x: clientX, y: clientY };
  }

  move({ clientX, clientY }: PointerEvent, design: Design, stepPx: number): void {
    const { pressed } = this;
    if (!pressed) return;
    if (!this.slot && Math.hypot(clientX - pressed.x, clientY - pressed.y) >= THRESHOLD_PX) {
      this.slot = pressed.slot;
      void status
        .expect(api.legalCells(design, pressed.slot.id))
        .then((cells) => this.slot === pressed.slot && (this.cells = cells ?? []));
    }
    const track = document.elementFromPoint(clientX, clientY)?.closest<HTMLElement>('[data-unit]');
    const unit = track?.dataset.unit;
    if (!this.slot || !track || unit === undefined) return void (this.over = undefined);
    // A long operation is held by the cycle that was grabbed.
    const stepAt = (x: number): number =>
      Math.floor((x - track.getBoundingClientRect().left) / stepPx) + 1;
    const grabbed = Math.min(Math.max(stepAt(pressed.x) - this.slot.step, 0), this.slot.cycles - 1);
    this.over = { unit, step: stepAt(clientX) - grabbed };
  }

  /** A drop on a cell that is not legal is sent too, so that the user learns why not. */
  release(): void {
    const { slot, over } = this;
    this.cancel();
    if (slot && over && (over.step !== slot.step || over.unit !== slot.unit))
      void applyEdit({ kind: 'rebind', operation: slot.id, ...over });
  }

  /** Returns whether there was a drag to cancel. */
  cancel(): boolean {
    const wasDragging = this.slot !== undefined;
    this.pressed = this.slot = this.over = undefined;
    this.cells = [];
    return wasDragging;
  }
}
