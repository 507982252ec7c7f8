import type { Analysed, Analysis, Progress } from '../../core/model/analysis.ts';
import type { Source } from '../../core/model/behaviour.ts';
import type { Design } from '../../core/model/design.ts';
import type { Result } from '../../core/model/errors.ts';
import type { Library } from '../../core/model/library.ts';
import type { Inputs, Project } from '../../core/model/project.ts';
import type { Reading } from '../../core/model/settings.ts';

export interface Example extends Inputs {
  readonly title: string;
}

export interface Welcome {
  readonly examples: readonly Example[];
  readonly libraries: readonly Library[];
  /** The file that Planform was started on. */
  readonly file: string | null;
}

export interface Opened {
  readonly project: Project;
  readonly analysis: Analysis | null;
  /** Null if the file was a source, for which there is no project yet. */
  readonly projectPath: string | null;
}

export interface Checked {
  readonly top: string;
  readonly operations: number;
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

/** All that the window can ask for, as the service implements it. */
export interface Operations {
  welcome(): Welcome;
  /** Opens a project or a source. */
  open(path: string): Opened;
  save(path: string, project: Project): void;
  loadLibrary(path: string): Library;
  /** Parses a source, to show its errors. A newer call cancels an older one. */
  check(source: Source, reading: Reading): Checked;
  synthesise(inputs: Inputs): Analysed;
  cancel(): void;
  exportDesign(
    folder: string,
    design: Design,
  ): { readonly written: readonly string[]; readonly omitted: string | null };
  /** For the browser host's file dialog. A null path is the working folder. */
  listFolder(path: string | null): Folder;
  locate(folder: string, typed: string): Located;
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
