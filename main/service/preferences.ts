import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { unique } from '../../core/model/util/collections.ts';
import type { Preferences } from './api.ts';
import { readNote, writeNote } from './home.ts';

const MOST_RECENT = 8;

export const preferencesSchema: z.ZodType<Preferences> = z.object({
  theme: z.enum(['light', 'dark']).optional(),
  switches: z.record(z.string(), z.boolean()).optional(),
});

export function loadPreferences(): Preferences {
  return readNote('preferences.json', preferencesSchema) ?? {};
}

export function savePreferences(preferences: Preferences): void {
  writeNote('preferences.json', preferences);
}

export function recentFiles(): string[] {
  return (readNote('recent.json', z.array(z.string())) ?? []).filter((path) => existsSync(path));
}

/** Puts a file first among the recent ones. */
export function noteRecent(path: string): string[] {
  const recent = unique([resolve(path), ...recentFiles()]).slice(0, MOST_RECENT);
  try {
    writeNote('recent.json', recent);
  } catch {
    // A home that cannot be written must not fail the open or the save that led here.
  }
  return recent;
}
