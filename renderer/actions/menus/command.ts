import type { MenuEntry } from '../../../main/desktop/bridge.ts';

export interface Command extends MenuEntry {
  readonly run?: () => unknown;
  /** False if it means nothing for what is open. It is then not offered at all. */
  readonly applies?: boolean;
  readonly items?: readonly Command[];
}

export const SEPARATOR: Command = {};

export function command(
  id: string,
  label: string,
  run: () => unknown,
  more: Pick<Command, 'keys' | 'enabled' | 'checked' | 'applies'> = {},
): Command {
  return { id, label, run, enabled: true, ...more };
}
