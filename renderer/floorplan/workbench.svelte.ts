import { litSegments, valueHues } from '../../core/model/bus-tracks.ts';
import type { Edit } from '../../core/model/edit.ts';
import {
  type PlacedModule,
  type Point,
  type Rect,
  type Size,
  centreOf,
  intersection,
} from '../../core/model/placement.ts';
import { applyEdit } from '../actions/editing.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { heat } from '../state/heat.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { activityIn } from './activity.ts';
import type { Board } from './board.ts';
import type { BusPicture } from './bus-overlay.ts';
import { Camera, type Pixel } from './camera.ts';
import { clusterTree } from './clusters.ts';
import type { Proposal } from './drags.ts';
import type { Table } from './gestures.ts';
import { type Frame, pictureOf, pictureOfGrowth } from './picture.ts';
import { Previewer } from './previewer.ts';

/** Joins the floorplan's gestures and its scene to the open design. */
export class Workbench implements Table {
  width = $state(0);
  height = $state(0);
  hovered = $state<string>();
  menuAt = $state.raw<Pixel>();
  /** Until the user moves the camera, it follows the die. */
  private chosenCamera = $state.raw<Camera>();
  private proposal = $state.raw<Proposal>();
  private previewer: Previewer | undefined;

  private readonly growth = $derived(doc.design?.growth.at(focus.replayFrame ?? Infinity));
  private readonly designed = $derived(
    doc.physical &&
      doc.physics &&
      pictureOf(doc.physical.placement, doc.physics, doc.submodules, view.openModules),
  );
  private readonly picture = $derived(this.growth ? pictureOfGrowth(this.growth) : this.designed);
  private readonly clusters = $derived(
    view.switches.clusters && doc.design && doc.analysis
      ? clusterTree(doc.design, doc.analysis)
      : undefined,
  );
  private readonly activity = $derived(
    doc.design && focus.step !== undefined
      ? activityIn(doc.design, focus.cycle ?? { steps: [focus.step] })
      : undefined,
  );

  readonly buses = $derived.by((): BusPicture | undefined => {
    const plan = doc.design?.bus;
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

  readonly camera = $derived.by(() => {
    // A replay is seen at one scale throughout, so that the floorplan is seen to grow.
    const dies = this.growth
      ? (doc.design?.growth ?? []).map(({ die }) => die)
      : [doc.physical?.placement.die ?? { widthUm: 1, heightUm: 1 }];
    const [widthUm, heightUm] = [
      Math.max(...dies.map((die) => die.widthUm)),
      Math.max(...dies.map((die) => die.heightUm)),
    ];
    return (
      this.chosenCamera ??
      Camera.showing({ xUm: 0, yUm: 0, widthUm, heightUm }, this.width, this.height)
    );
  });

  readonly frame = $derived.by((): Frame | undefined => {
    const { picture, camera, width, height, proposal, editable } = this;
    if (!picture || !doc.physical || width === 0 || height === 0) return undefined;
    const still = {
      picture,
      camera,
      width,
      height,
      palette: view.palette,
      layers: view.switches,
      editable,
      targetClockNs: doc.design?.targetClockNs ?? Infinity,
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

  get selected(): readonly PlacedModule[] {
    return focus.modules;
  }

  get measuring(): boolean {
    return view.measuring;
  }

  get editable(): boolean {
    return !status.job && !this.growth;
  }

  get pinsShown(): boolean {
    return view.switches.pins;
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
    if (doc.physical && (proposal?.modules || proposal?.pins)) {
      this.previewer ??= new Previewer(
        api,
        doc.physical,
        () => view.switches.heat,
        (figures) => (focus.live = figures),
      );
      this.previewer.request({ modules: proposal.modules ?? [], pins: proposal.pins ?? [] });
    } else {
      this.endPreview();
      focus.live = undefined;
    }
  }

  /** The proposal stays in sight until the edit is back, so that nothing jumps. */
  drop(edit: Edit): void {
    const dropped = this.proposal;
    this.endPreview();
    void applyEdit(edit).then(() => this.proposal === dropped && this.propose(undefined));
  }

  refuse(reason: string): void {
    status.tell(reason);
  }

  pan(dx: number, dy: number): void {
    this.chosenCamera = this.camera.panned(dx, dy);
  }

  zoom(factor: number, about: Pixel = { x: this.width / 2, y: this.height / 2 }): void {
    this.chosenCamera = this.camera.zoomed(factor, about);
  }

  zoomTo(rect: Rect): void {
    this.chosenCamera = Camera.showing(rect, this.width, this.height);
  }

  fit(): void {
    this.chosenCamera = undefined;
  }

  /** Brings a place into sight, if it is not. */
  reveal(rect: Rect): void {
    const { x, y } = this.camera.toPixel(centreOf(rect));
    if (x < 0 || y < 0 || x > this.width || y > this.height)
      this.pan(this.width / 2 - x, this.height / 2 - y);
  }

  openMenu(at: Pixel): void {
    this.menuAt = at;
  }

  private endPreview(): void {
    this.previewer?.end();
    this.previewer = undefined;
  }
}
