import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge, ShellCalls } from '../main/desktop/bridge.ts';
import type { Api } from '../main/service/api.ts';

/** A function for each name, and no way to reach any other channel. */
function calls<Calls>(channel: string, names: Record<keyof Calls, true>): Calls {
  const call =
    (name: string) =>
    (...parameters: unknown[]): Promise<unknown> =>
      ipcRenderer.invoke(channel, name, parameters);
  return Object.fromEntries(Object.keys(names).map((name) => [name, call(name)])) as Calls;
}

const bridge: Bridge = {
  api: calls<Api>('service', {
    welcome: true,
    savePreferences: true,
    open: true,
    attach: true,
    save: true,
    loadLibrary: true,
    checkLibrary: true,
    characterise: true,
    exportDesign: true,
    listFolder: true,
    locate: true,
    keepUnsaved: true,
    recover: true,
    discardRecoverable: true,
    check: true,
    synthesise: true,
    resynthesise: true,
    rework: true,
    compareInterconnects: true,
    coolDown: true,
    transient: true,
    verify: true,
    predict: true,
    advise: true,
    plannedClocks: true,
    placedClocks: true,
    partitions: true,
    stretch: true,
    memoryPlans: true,
    explore: true,
    exportExploration: true,
    rewrite: true,
    cancel: true,
    analyse: true,
    edit: true,
    legalCells: true,
    beginPreview: true,
    preview: true,
  }),
  shell: calls<ShellCalls>('shell', {
    chooseFile: true,
    setMenu: true,
    setDocument: true,
    close: true,
  }),
  on: (name, listener) => {
    ipcRenderer.on('event', (_event, sent: string, payload: Parameters<typeof listener>[0]) => {
      if (sent === name) listener(payload);
    });
  },
};

contextBridge.exposeInMainWorld('planform', bridge);
