import type { Progress } from '../../core/model/results/analysis.ts';
import type { Api } from '../service/api.ts';

export interface FileRequest {
  readonly mode: 'open' | 'save' | 'folder';
  readonly title: string;
  readonly extensions: readonly string[];
  /** The folder to begin in. */
  readonly folder?: string;
  readonly name?: string;
}

/** A command, a submenu if it has items, or a separator if it has no label. */
export interface MenuEntry {
  readonly label?: string;
  readonly id?: string;
  /** Such as `Mod+Shift+S`, where Mod is Command on a Mac and Ctrl elsewhere. */
  readonly keys?: string;
  readonly enabled?: boolean;
  readonly checked?: boolean;
  readonly items?: readonly MenuEntry[];
}

/** What the page tells the desktop shell. */
export interface ShellCalls {
  chooseFile(request: FileRequest): Promise<string | null>;
  setMenu(menus: readonly MenuEntry[]): Promise<void>;
  setDocument(document: { readonly path: string | null; readonly unsaved: boolean }): Promise<void>;
  /** Closes the window without asking again. */
  close(): Promise<void>;
}

/** What the shell tells the page. */
export interface ShellEvents {
  progress: Progress;
  command: string;
  openFile: string;
  /** The window is to close, with work unsaved. Unlike a command, this is heard while a dialog is open. */
  closeRequested: null;
}

/** `window.planform` in the desktop window. */
export interface Bridge {
  readonly api: Api;
  readonly shell: ShellCalls;
  on<Name extends keyof ShellEvents>(
    name: Name,
    listener: (payload: ShellEvents[Name]) => void,
  ): void;
}
