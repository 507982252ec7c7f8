import type { MenuEntry } from '../../../main/desktop/bridge.ts';

export interface Command extends MenuEntry {
  readonly run?: () => unknown;
  readonly items?: readonly Command[];
}

export const SEPARATOR: Command = {};

export function command(
  id: string,
  label: string,
  run: () => unknown,
  more: Pick<Command, 'keys' | 'enabled' | 'checked'> = {},
): Command {
  return { id, label, run, enabled: true, ...more };
}
