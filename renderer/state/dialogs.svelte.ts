import type { Library } from '../../core/model/library/library.ts';
import type { Analysed, Interconnect, Remedy } from '../../core/model/results/analysis.ts';
import type { ExportFormat } from '../../core/model/settings/formats.ts';
import type { FileRequest } from '../../main/desktop/bridge.ts';

export interface Question {
  readonly title: string;
  readonly text: string;
  /** The first is the default. */
  readonly answers: readonly string[];
}

/** What each dialog is given, and what it answers. */
interface Dialogs {
  file: [FileRequest, string];
  question: [Question, string];
  commit: [null, string];
  cool: [{ readonly present: Analysed; readonly remedies: readonly Remedy[] }, Remedy];
  interconnects: [readonly Interconnect[], Analysed];
  library: [Library, Library];
  export: [null, readonly ExportFormat[]];
  /** The commit to compare with. */
  compare: [number, never];
  palette: ['commands' | 'find', () => void];
  shortcuts: [null, never];
}

export type OpenDialog = {
  [Kind in keyof Dialogs]: {
    readonly kind: Kind;
    readonly given: Dialogs[Kind][0];
    readonly close: (answer?: Dialogs[Kind][1]) => void;
  };
}[keyof Dialogs];

/** The modal dialogs that are open, the topmost last. */
class DialogStack {
  open = $state.raw<readonly OpenDialog[]>([]);

  /** Resolves to undefined if the dialog is dismissed. */
  show<Kind extends keyof Dialogs>(
    kind: Kind,
    given: Dialogs[Kind][0],
  ): Promise<Dialogs[Kind][1] | undefined> {
    return new Promise((resolve) => {
      const close = (answer?: Dialogs[Kind][1]): void => {
        this.open = this.open.filter((other) => other !== dialog);
        resolve(answer);
      };
      const dialog = { kind, given, close } as OpenDialog;
      this.open = [...this.open, dialog];
    });
  }
}

export const dialogs = new DialogStack();
