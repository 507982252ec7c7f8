import { availableParallelism } from 'node:os';
import type { Explored, Recipe } from '../../core/model/results/exploration.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { range } from '../../core/model/util/collections.ts';
import { unwrap } from '../../core/model/util/errors.ts';
import { Lane } from './lane.ts';

interface Builder {
  build(inputs: Inputs, recipe: Recipe): Promise<Explored>;
}

export interface Sweeping {
  /** By default as many as there are cores. */
  readonly jobs?: number;
  /** Builds one on this thread, if there is to be no other. */
  readonly here: (recipe: Recipe) => Promise<Explored>;
  readonly found: (design: Explored) => void;
}

/** Builds designs on worker threads, each taking the next recipe when it is free. */
export async function sweep(
  inputs: Inputs,
  recipes: readonly Recipe[],
  { jobs = availableParallelism(), here, found }: Sweeping,
): Promise<void> {
  const waiting = [...recipes];
  const drain = async (build: (recipe: Recipe) => Promise<Explored>): Promise<void> => {
    for (let recipe = waiting.shift(); recipe; recipe = waiting.shift()) found(await build(recipe));
  };
  if (Math.min(jobs, recipes.length) <= 1) return drain(here);
  const lanes = range(Math.min(jobs, recipes.length)).map(() => new Lane<Builder>());
  try {
    await Promise.all(
      lanes.map((lane) => drain(async (recipe) => unwrap(await lane.run('build', inputs, recipe)))),
    );
  } finally {
    for (const lane of lanes) lane.close();
  }
}
