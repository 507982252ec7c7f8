import { litSegments, valueHues } from '../../core/io/drawing/bus-tracks.ts';
import type { Edit } from '../../core/model/design/edit.ts';
import {
  ORIGIN,
  type PlacedModule,
  type Point,
  type Rect,
  type Size,
  atOrigin,
  enclosing,
  intersection,
} from '../../core/model/physical/placement.ts';
import { applyEdit, describeWait } from '../actions/editing.ts';
import { describePrices, offerReschedule } from '../actions/islands.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { heat } from '../state/heat.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { activityIn } from './activity.ts';
import type { Board } from './board.ts';
import type { BusPicture } from './bus-overlay.ts';
import type { Camera, Pixel } from './camera.ts';
import { clusterTree } from './clusters.ts';
import type { Proposal } from './drags.ts';
import type { Table } from './gestures.ts';
import { Outcome } from './outcome.svelte.ts';
import { type Frame, pictureOf, pictureOfGrowth } from './picture.ts';
import { Viewport, extentOf } from './viewport.svelte.ts';

/** Joins the floorplan's gestures and its scene to the open design. */
export class Workbench implements Table {
  hovered = $state<string>();
  menuAt = $state.raw<Pixel>();
  readonly viewport = new Viewport(() => this.subject);
  private proposal = $state.raw<Proposal>();
  private readonly outcome = new Outcome();

  private readonly growth = $derived(doc.design?.growth.at(focus.replayFrame ?? Infinity));
  private readonly designed = $derived(
    doc.physical &&
      doc.physics &&
      pictureOf(doc.physical.placement, doc.physics, doc.submodules, view.openModules, doc.islands),
  );
  /** During a drag: the floorplan that letting go would give. */
  private readonly settled = $derived(
    this.outcome.shown &&
      doc.physics &&
      pictureOf(
        this.outcome.shown.placement,
        doc.physics,
        doc.submodules,
        view.openModules,
        doc.islands,
      ),
  );
  private readonly picture = $derived(
    this.growth ? pictureOfGrowth(this.growth) : (this.settled ?? this.designed),
  );
  private readonly clusters = $derived(
    view.switches.clusters && doc.design ? clusterTree(doc.design) : undefined,
  );
  private readonly activity = $derived(
    doc.design && focus.step !== undefined
      ? activityIn(doc.design, focus.cycle ?? { steps: [focus.step] })
      : undefined,
  );

  readonly buses = $derived.by((): BusPicture | undefined => {
    const plan = doc.transfers;
    const { step, value } = focus;
    const shown = plan?.transfers.filter((transfer) =>
      step === undefined ? transfer.value === value : transfer.step === step,
    );
    return (
      plan && {
        plan,
        lit: litSegments(plan, shown ?? []),
        hues: valueHues(plan),
        traced: step === undefined ? undefined : value,
      }
    );
  });

  private readonly prices = $derived(
    focus.live && focus.islands.length > 0 ? describePrices(focus.live) : [],
  );

  /** What Fit shows. A replay is seen at one scale throughout, so that the floorplan is seen to grow. */
  private readonly subject = $derived.by((): Rect => {
    if (this.growth) return enclosing((doc.design?.growth ?? []).map(({ die }) => atOrigin(die)));
    return doc.physical ? extentOf(doc.physical.placement) : atOrigin({ widthUm: 1, heightUm: 1 });
  });

  readonly frame = $derived.by((): Frame | undefined => {
    const { picture, proposal, editable } = this;
    const { width, height } = this.viewport;
    const { corner = ORIGIN } = this.outcome.shown ?? {};
    if (!picture || !doc.physical || width === 0 || height === 0) return undefined;
    const still = {
      picture,
      camera: this.camera.from(corner),
      width,
      height,
      palette: view.palette,
      layers: view.switches,
      editable,
      targetClockNs: doc.design?.targetClockNs ?? Infinity,
      limitClockNs: doc.design?.constraints.clockNs,
    };
    if (this.growth) return { ...still, marked: [], selected: [] };
    const { marked, modules: selected, timing, step } = focus;
    return {
      ...still,
      marked,
      selected,
      timing,
      step,
      proposal,
      drag:
        proposal?.edit || proposal?.ghosts
          ? {
              camera: this.camera,
              displaced: this.outcome.displaced,
              refusal: this.outcome.refusal,
              prices: this.prices,
            }
          : undefined,
      hovered: this.hovered,
      clusters: this.clusters,
      activity: this.activity,
      heat: heat.picture,
      buses: this.buses,
    };
  });

  get board(): Board {
    if (!this.designed) throw new Error('there is no floorplan');
    return this.designed.board;
  }

  get camera(): Camera {
    return this.viewport.camera;
  }

  get selected(): readonly PlacedModule[] {
    return focus.modules;
  }

  get measuring(): boolean {
    return view.measuring;
  }

  get editable(): boolean {
    return !status.job && !this.growth;
  }

  get hindrance(): string | undefined {
    return status.job && describeWait(status.job);
  }

  get pinsShown(): boolean {
    return view.switches.pins;
  }

  get islands(): Table['islands'] {
    return this.designed?.islands ?? [];
  }

  get namesShown(): boolean {
    return view.switches.labels;
  }

  get snapping(): Table['snapping'] {
    return { edges: view.switches.snapToEdges, grid: view.switches.snapToGrid };
  }

  shapesOf(id: string): readonly Size[] {
    return doc.figures.get(id)?.shapes ?? [];
  }

  enclosedAt(point: Point): PlacedModule | undefined {
    const spot = { ...point, widthUm: 0, heightUm: 0 };
    const closed = this.designed?.enclosures.find((one) => one.isClosed && intersection(one, spot));
    return closed && doc.placed.get(closed.members[0]);
  }

  companyOf(module: PlacedModule): readonly PlacedModule[] {
    return (
      this.designed?.hidden.get(module.id)?.members.flatMap((id) => doc.placed.get(id) ?? []) ?? [
        module,
      ]
    );
  }

  /** A double click opens a closed module, and selects the cluster around any other. */
  isClosedIn(id: string): boolean {
    return this.designed?.hidden.has(id) ?? false;
  }

  select(ids: readonly string[]): void {
    focus.select(ids);
  }

  propose(proposal: Proposal | undefined): void {
    this.proposal = proposal;
    this.outcome.ask(proposal?.edit);
  }

  /** The proposal stays in sight until the edit is back, so that nothing jumps. */
  async drop(edit: Edit): Promise<void> {
    const before = doc.analysis;
    await applyEdit(edit);
    if (before && edit.kind === 'drop') offerReschedule(before, edit.ids);
    this.propose(undefined);
  }

  refuse(reason: string): void {
    status.tell(reason);
  }

  pan(dx: number, dy: number): void {
    this.viewport.pan(dx, dy);
  }

  zoomTo(rect: Rect): void {
    this.viewport.zoomTo(rect);
  }

  openMenu(at: Pixel): void {
    this.menuAt = at;
  }
}
