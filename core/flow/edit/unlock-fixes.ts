import type { Placement } from '../../model/physical/placement.ts';
import { counted } from '../../model/util/collections.ts';
import type { Fix } from '../../model/util/errors.ts';

/** For a change that no lock can survive. */
export function unlockFixes({ modules }: Placement): Fix[] {
  const ids = modules.filter(({ locked }) => locked).map(({ id }) => id);
  if (ids.length === 0) return [];
  const label = `Unlock ${ids.length === 1 ? ids[0] : counted(ids.length, 'module')}`;
  return [{ label, edit: { kind: 'lock', ids, locked: false } }];
}
