import type { Source } from './behaviour.ts';
import type { Design } from './design.ts';
import type { Library } from './library.ts';
import { DEFAULT_METHOD, type Settings } from './settings.ts';

export const PROJECT_EXTENSION = 'planform';

/** Everything that synthesis starts from. */
export interface Inputs {
  readonly source: Source;
  readonly library: Library;
  readonly settings: Settings;
}

/** A design, with the source and settings that it was made from. */
export interface Revision {
  readonly source: Source;
  readonly settings: Settings;
  readonly design: Design;
}

export interface Project extends Inputs {
  readonly current: Revision | null;
}

export const DEFAULT_SETTINGS: Settings = { reading: {}, constraints: {}, method: DEFAULT_METHOD };
