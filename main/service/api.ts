import type { ThemeName } from '../../core/io/drawing/palette.ts';
import type { Source } from '../../core/model/behaviour/behaviour.ts';
import type {
  ClockCurve,
  ClockQuery,
  Partition,
  PlannedClock,
  StageQuery,
  Stretched,
} from '../../core/model/behaviour/clocking.ts';
import type { AnyDesign, BlockPlan, Design } from '../../core/model/design/design.ts';
import type {
  Edit,
  Edited,
  FloorplanEdit,
  LegalCell,
  Rework,
} from '../../core/model/design/edit.ts';
import type { NextInputs, Project, Revision } from '../../core/model/design/project.ts';
import type { Library } from '../../core/model/library/library.ts';
import type { MemoryPlan } from '../../core/model/library/memory-parts.ts';
import type { Transient } from '../../core/model/physical/heat.ts';
import type {
  Analysed,
  AnyAnalysed,
  AnyAnalysis,
  Interconnect,
  Preview,
  Progress,
  Remedy,
} from '../../core/model/results/analysis.ts';
import type { Exploration } from '../../core/model/results/exploration.ts';
import type { Advice, Prediction } from '../../core/model/results/prediction.ts';
import type { Original, Stimulus, Trial } from '../../core/model/results/trial.ts';
import type { ExportFormat } from '../../core/model/settings/formats.ts';
import type { Inputs, Method, Reading } from '../../core/model/settings/settings.ts';
import type { Result } from '../../core/model/util/errors.ts';

export interface Example extends Inputs {
  readonly title: string;
}

export interface Preferences {
  /** By default the system's. */
  readonly theme?: ThemeName;
  /** Layers and the like, where they differ from their defaults. */
  readonly switches?: Readonly<Record<string, boolean>>;
}

/** Unsaved work from a window that did not close in order. */
export interface Recoverable {
  readonly id: string;
  readonly name: string;
  readonly path: string | null;
  readonly time: string;
}

export interface Welcome {
  /** Names the window, and its copy of unsaved work. */
  readonly windowId: string;
  readonly examples: readonly Example[];
  readonly libraries: readonly Library[];
  readonly preferences: Preferences;
  readonly recent: readonly string[];
  readonly recoverable: readonly Recoverable[];
  /** The file that Planform was started on. */
  readonly file: string | null;
}

export interface ProjectFile {
  readonly path: string;
  /** The digest of what it held when the window last read or wrote it. */
  readonly seen: string | null;
}

/** What a page tells a service that has started anew under it, as after a dropped connection. */
export interface Standing {
  readonly windowId: string;
  readonly file: ProjectFile | null;
}

export interface Saved {
  readonly file: ProjectFile;
  readonly recent: readonly string[];
}

export interface Opened {
  readonly project: Project;
  readonly analysis: AnyAnalysis | null;
  /** That of the commit which the design derives from. */
  readonly headAnalysis: AnyAnalysis | null;
  /** Null if the project has no file yet, as when a source was opened. */
  readonly file: ProjectFile | null;
  readonly recent: readonly string[];
  /** What the user should know about how it was opened. */
  readonly notes: readonly string[];
}

export interface Checked {
  readonly top: string;
  readonly operations: number;
}

export interface Exported {
  readonly written: readonly string[];
  /** What could not be written, and why. */
  readonly omitted: string | null;
}

export interface Folder {
  readonly path: string;
  readonly parent: string | null;
  readonly entries: readonly {
    readonly name: string;
    readonly path: string;
    readonly isFolder: boolean;
  }[];
}

export interface Located {
  readonly path: string;
  readonly found: 'file' | 'folder' | null;
}

/** What a drop would give. The thermogram is most of a preview's size, so it is sent only while it is shown. */
export type Live = Omit<Preview, 'thermogram'> &
  Partial<Preview> &
  Edited &
  Pick<AnyAnalysis, 'areaUm2' | 'brokenLimits'>;

/** All that the window can ask for, as the service implements it. */
export interface Operations {
  welcome(): Welcome;
  savePreferences(preferences: Preferences): void;

  /** Opens a project, a source or HotSpot's files. */
  open(path: string): Opened;
  /** Gives a block plan a power trace, a configuration or materials. */
  attach(plan: BlockPlan, path: string): AnyAnalysed & Pick<Opened, 'notes'>;
  /** The copy of unsaved work is gone by the time that this answers. */
  save(path: string, project: Project, standing: Standing): Saved;
  loadLibrary(path: string): Library;
  /** Checks a library that has been edited, as JSON, and writes it to `path` if that is given. */
  checkLibrary(text: string, path: string | null): Library;
  /** Builds a library from standard cells. A technology's .tlef beside the LEF file is read too. */
  characterise(libertyPath: string, lefPath: string): Library;
  exportDesign(folder: string, revision: Revision, formats: readonly ExportFormat[]): Exported;
  /** For the browser host's file dialog. A null path is the working folder. */
  listFolder(path: string | null): Folder;
  locate(folder: string, typed: string): Located;

  /** Keeps a copy of unsaved work in case of a crash; null says that there is none. */
  keepUnsaved(project: Project | null, standing: Standing): void;
  recover(id: string): Opened;
  discardRecoverable(id: string): void;

  /** Parses a source, to show its errors. A newer call cancels an older one. */
  check(source: Source, reading: Reading, ii: number | null): Checked;
  /** Keeps the hand work of the `earlier` design, if one is given. */
  synthesise(inputs: NextInputs): Analysed;
  /** Keeps what it can of a design, or of the sketch or project at a path. */
  resynthesise(inputs: Inputs, onto: Design | string): Analysed;
  /** Null if nothing better was found. */
  rework(design: AnyDesign, kind: Rework, method: Method): AnyAnalysed | null;
  compareInterconnects(inputs: NextInputs): readonly Interconnect[];
  coolDown(design: Design, method: Method): readonly Remedy[];
  /** A newer call cancels an older one. */
  transient(design: AnyDesign, fromSteady: boolean): Transient;
  /** Runs the behaviour and the design, and writes their waveforms to `vcdPath` if that is given. `original` is run natively. */
  verify(
    design: Design,
    stimulus: Stimulus,
    shown: number,
    vcdPath: string | null,
    original?: Original | null,
  ): Trial;
  /** Of each of these seven, a newer call cancels an older one. */
  predict(inputs: Inputs): Prediction;
  advise(inputs: Inputs): readonly Advice[];
  plannedClocks(inputs: Inputs, query: ClockQuery): ClockCurve<PlannedClock>;
  placedClocks(design: Design, query: ClockQuery): ClockCurve;
  partitions(inputs: Inputs, query: StageQuery): readonly Partition[];
  stretch(design: Design): Stretched;
  memoryPlans(inputs: Inputs): readonly MemoryPlan[];
  /** Builds the designs that it lacks, and reports each as progress. */
  explore(exploration: Exploration): Exploration;
  exportExploration(folder: string, exploration: Exploration): Exported;
  rewrite(inputs: Inputs, rewrite: string): Inputs;
  /** Stops the long job that is running. */
  cancel(): void;

  analyse(design: AnyDesign): AnyAnalysis;
  /** One that routes the buses again is a long job. */
  edit(design: AnyDesign, edit: Edit): AnyAnalysed & Partial<Pick<Edited, 'corner'>>;
  legalCells(design: Design, operation: string): readonly LegalCell[];
  /** Starts a drag. Each `preview` then sends only the edit that letting go would make. */
  beginPreview(design: AnyDesign): void;
  preview(edit: FloorplanEdit, withThermogram: boolean): Live;
}

/** The operations as a client sees them: asynchronous, with failures as data. */
export type Api = {
  readonly [Name in keyof Operations]: (
    ...parameters: Parameters<Operations[Name]>
  ) => Promise<Result<ReturnType<Operations[Name]>>>;
};

export interface Events {
  progress(progress: Progress): void;
}
