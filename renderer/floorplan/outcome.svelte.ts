import { cubicOut } from 'svelte/easing';
import { Tween, prefersReducedMotion } from 'svelte/motion';
import { type Edited, type FloorplanEdit, displaced } from '../../core/model/design/edit.ts';
import { ORIGIN, type PlacedModule } from '../../core/model/physical/placement.ts';
import { describeInWindow } from '../../core/model/settings/setting-words.ts';
import { sameData } from '../../core/model/util/collections.ts';
import type { Result } from '../../core/model/util/errors.ts';
import type { Live } from '../../main/service/api.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { Previewer } from './previewer.ts';

/** Modules glide to their new places, so that the eye can follow who makes way. */
const GLIDE_MS = 130;
/** A larger floorplan takes too long to draw for that. */
const MOST_GLIDING = 300;

/** What letting go of a drag would give: its floorplan here, and its figures in `focus.live`. */
export class Outcome {
  refusal = $state<string>();
  private previewer: Previewer | undefined;
  private asked: FloorplanEdit | undefined;
  private readonly gliding = new Tween<Edited | undefined>(undefined, {
    easing: cubicOut,
    interpolate: (from, to) => (share) => (from && to && share < 1 ? between(from, to, share) : to),
  });

  readonly displaced = $derived.by((): PlacedModule[] =>
    focus.live && doc.physical ? displaced(doc.physical.placement, focus.live) : [],
  );

  get shown(): Edited | undefined {
    return this.gliding.current;
  }

  /** Without an edit, the design is shown as it is. */
  ask(edit: FloorplanEdit | undefined): void {
    if (sameData(edit, this.asked)) return;
    this.asked = edit;
    if (edit && doc.physical) {
      this.previewer ??= new Previewer(
        api,
        doc.physical,
        () => view.switches.heat,
        (result) => this.take(result),
      );
      return this.previewer.request(edit);
    }
    this.previewer?.end();
    this.previewer = focus.live = this.refusal = undefined;
    void this.gliding.set(undefined, { duration: 0 });
  }

  private take(result: Result<Live>): void {
    if (!doc.physical) return;
    const asItIs = { placement: doc.physical.placement, corner: ORIGIN };
    const [from, to] = [this.shown ?? asItIs, result.ok ? result.value : asItIs];
    focus.live = result.ok ? result.value : undefined;
    this.refusal = result.ok ? undefined : describeInWindow(result.problem);
    // What moves alone keeps up with the pointer.
    const by = { xUm: to.corner.xUm - from.corner.xUm, yUm: to.corner.yUm - from.corner.yUm };
    const glides =
      !prefersReducedMotion.current &&
      to.placement.modules.length <= MOST_GLIDING &&
      displaced(from.placement, { ...to, corner: by }).some(({ id }) => !focus.ids.includes(id));
    if (glides) void this.gliding.set(from, { duration: 0 });
    void this.gliding.set(to, { duration: glides ? GLIDE_MS : 0 });
  }
}

function between(from: Edited, to: Edited, share: number): Edited {
  const mixed = <T extends object>(a: T, b: T): T => {
    const lengths = (['xUm', 'yUm', 'widthUm', 'heightUm'] as const).filter((key) => key in b);
    const [start, end] = [a, b] as Record<string, number>[];
    return {
      ...b,
      ...Object.fromEntries(
        lengths.map((key) => [key, start[key] + share * (end[key] - start[key])]),
      ),
    };
  };
  const { die, modules, pins, keepOuts = [] } = from.placement;
  return {
    corner: mixed(from.corner, to.corner),
    placement: {
      ...to.placement,
      die: mixed(die, to.placement.die),
      modules: to.placement.modules.map((module, index) => mixed(modules[index], module)),
      pins: to.placement.pins.map((pin, index) => mixed(pins[index], pin)),
      keepOuts: to.placement.keepOuts?.map((rect, index) => mixed(keepOuts[index], rect)),
    },
  };
}
