import { HISTORY_KEYS, TEXT_KEYS } from '../../core/model/settings/shortcuts.ts';
import type { MenuEntry } from '../../main/desktop/bridge.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { keysOf } from './keys.ts';
import type { Command } from './menus/command.ts';
import { menus } from './menus/menus.ts';

function flatten(
  commands: readonly Command[],
  trail: readonly string[] = [],
): (Command & { trail: readonly string[] })[] {
  return commands.flatMap((command) => [
    { ...command, trail },
    ...flatten(command.items ?? [], [...trail, command.label ?? '']),
  ]);
}

/** Without the commands that do not apply, nor the separators that they leave stranded. */
function offered(commands: readonly Command[]): Command[] {
  return commands
    .filter(({ applies }) => applies !== false)
    .filter(({ label }, index, all) => label !== undefined || all[index + 1]?.label !== undefined)
    .map((command) => (command.items ? { ...command, items: offered(command.items) } : command));
}

function withoutActions({ label, id, keys, enabled, checked, items }: Command): MenuEntry {
  return { label, id, keys, enabled, checked, items: items?.map(withoutActions) };
}

/** The commands as they stand, and the ways to reach them. */
class CommandTable {
  private readonly table = $derived(menus());
  /** With those that do not apply to what is open. */
  readonly whole = $derived(flatten(this.table));
  readonly menus = $derived(offered(this.table));
  readonly all = $derived(flatten(this.menus));
  readonly native = $derived(this.menus.map(withoutActions));

  get(id: string): Command {
    return this.all.find((command) => command.id === id) ?? {};
  }

  /** Gives what the command gives: a promise, if it takes time. */
  run(id: string): unknown {
    const { enabled, run } = this.get(id);
    return enabled && dialogs.open.length === 0 ? run?.() : undefined;
  }

  press(event: KeyboardEvent): void {
    if (event.defaultPrevented || dialogs.open.length > 0 || !(event.target instanceof Element))
      return;
    const keys = keysOf(event).replace('Mod+Y', 'Mod+Shift+Z');
    const { target } = event;
    const inField = target.matches('textarea, input:not([type=checkbox], [type=range])');
    const typing = inField || target.matches('select, [contenteditable=true]');
    if (typing && (!keys.startsWith('Mod') || TEXT_KEYS.includes(keys))) return;
    // A field undoes its own typing, until that is taken.
    if (HISTORY_KEYS.includes(keys) && target.matches('[data-edited=true]')) return;
    if (keys === 'Space' && target.matches('button, input, summary')) return;
    const id = this.all.find((command) => command.keys === keys)?.id;
    if (id === undefined) return;
    event.preventDefault();
    // Leaving a field hands in its value, which the command may need.
    if (inField) (target as HTMLElement).blur();
    this.run(id);
  }
}

export const commands = new CommandTable();
