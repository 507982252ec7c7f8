import { isBlockPlan } from '../../core/model/design/design.ts';
import { islandsOf } from '../../core/model/design/islands.ts';
import { type Project, staleInputs } from '../../core/model/design/project.ts';
import { submodulesOf } from '../../core/model/design/submodules.ts';
import { transferPlanOf } from '../../core/model/design/transfer-plan.ts';
import { type AnyAnalysis, isTimed } from '../../core/model/results/analysis.ts';
import { indexBy } from '../../core/model/util/collections.ts';
import type { ProjectFile } from '../../main/service/api.ts';
import { type Change, History } from './history.ts';

/** One step of the history. */
export interface Snapshot {
  readonly project: Project;
  readonly analysis: AnyAnalysis | null;
  /** What the figures are compared with: the head commit, or else the design as it was made or opened. */
  readonly baseline: AnyAnalysis | null;
}

/** The project that is open, with its undo history. */
class Document {
  private history = $state.raw<History<Snapshot>>();
  private saved = $state.raw<Project>();
  file = $state.raw<ProjectFile | null>(null);
  /** Counts the projects that have been opened, so that a long job can tell whether its own is still here. */
  generation = $state(0);

  readonly path = $derived(this.file?.path ?? null);
  readonly project = $derived(this.history?.present.project);
  /** The design of either kind, and its analysis. */
  readonly physical = $derived(this.project?.current?.design);
  readonly physics = $derived(this.history?.present.analysis ?? undefined);
  readonly blockPlan = $derived(
    this.physical && isBlockPlan(this.physical) ? this.physical : undefined,
  );
  /** The same, if it has a behaviour and a schedule. */
  readonly design = $derived(
    this.physical && !isBlockPlan(this.physical) ? this.physical : undefined,
  );
  readonly analysis = $derived(this.physics && isTimed(this.physics) ? this.physics : undefined);
  readonly submodules = $derived(this.design ? submodulesOf(this.design) : []);
  readonly islands = $derived(this.design ? islandsOf(this.design) : []);
  readonly transfers = $derived(this.design && transferPlanOf(this.design));
  readonly baseline = $derived(this.history?.present.baseline ?? undefined);
  readonly head = $derived(this.project?.commits.find(({ id }) => id === this.project?.head));
  readonly unsaved = $derived(this.project !== this.saved);
  readonly stale = $derived(this.project ? staleInputs(this.project) : []);
  readonly undoLabel = $derived(this.history?.undoLabel);
  readonly redoLabel = $derived(this.history?.redoLabel);
  readonly name = $derived(this.path?.replace(/^.*[\\/]/, '') ?? this.project?.source.name ?? '');
  readonly placed = $derived(indexBy(this.physical?.placement.modules ?? [], ({ id }) => id));
  readonly figures = $derived(indexBy(this.physics?.modules ?? [], ({ id }) => id));

  load(snapshot: Snapshot, file: ProjectFile | null, saved = true): void {
    this.generation++;
    this.history = History.of(snapshot);
    this.file = file;
    this.saved = saved ? snapshot.project : undefined;
  }

  markSaved(project: Project, file: ProjectFile | null): void {
    this.saved = project;
    this.file = file;
  }

  change(change: Change, update: (present: Snapshot) => Partial<Snapshot>): void {
    if (!this.history) return;
    const { present } = this.history;
    const next = { ...present, ...update(present) };
    const { current } = next.project;
    // The first design is no step of its own, but joins those before it: undo never empties the window.
    this.history =
      current && !present.project.current
        ? this.history.revise(({ project }, isPresent) =>
            isPresent ? next : { ...next, project: { ...project, current } },
          )
        : this.history.record(next, change, performance.now());
  }

  changeProject(change: Change, update: (project: Project) => Partial<Project>): void {
    this.change(change, ({ project }) => ({ project: { ...project, ...update(project) } }));
  }

  undo(): void {
    this.history = this.history?.undo();
  }

  redo(): void {
    this.history = this.history?.redo();
  }
}

export const doc = new Document();
