import { counted } from '../../model/util/collections.ts';
import type { Fix } from '../../model/util/errors.ts';

export const UNLOCK_DIE: Fix = {
  label: 'Unlock the die',
  edit: { kind: 'lockDie', locked: false },
};

/** What to offer when an edit is refused because these modules are locked. */
export function unlockFixes(ids: string[]): Fix[] {
  if (ids.length === 0) return [];
  const label = `Unlock ${ids.length === 1 ? ids[0] : counted(ids.length, 'module')}`;
  return [{ label, edit: { kind: 'lock', ids, locked: false } }];
}
