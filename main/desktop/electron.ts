/** The part of Electron that the desktop host uses. It is passed in, so that a stand-in can be. */
export type Electron = Pick<
  typeof import('electron'),
  | 'app'
  | 'BrowserWindow'
  | 'Menu'
  | 'dialog'
  | 'ipcMain'
  | 'protocol'
  | 'session'
  | 'utilityProcess'
>;
