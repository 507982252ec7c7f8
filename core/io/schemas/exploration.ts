import * as z from 'zod';
import type { ClockQuery, StageQuery } from '../../model/behaviour/clocking.ts';
import type { Exploration, Explored } from '../../model/results/exploration.ts';
import { RANGES } from '../../model/settings/settings.ts';
import { within } from './json.ts';
import { librarySchema } from './library.ts';
import { constraintsSchema, settingsSchema, sourceSchema } from './settings.ts';

const figure = z.number().nonnegative();
const size = { widthUm: figure, heightUm: figure };

export const exploredSchema: z.ZodType<Explored> = z.object({
  number: within(RANGES.designs),
  constraints: constraintsSchema,
  seed: within(RANGES.seed),
  effort: within(RANGES.effort),
  areaUm2: figure,
  latencyNs: figure,
  intervalNs: figure,
  powerW: figure,
  peakC: z.number(),
  selfLoops: figure.optional(),
  clockNs: figure,
  steps: within(RANGES.steps),
  ii: within(RANGES.ii).nullable(),
  units: z.record(z.string(), within(RANGES.units)),
  boundUm2: figure,
  keepsLimits: z.boolean(),
  die: z.object(size),
  modules: z.array(
    z.object({ id: z.string(), kind: z.string(), xUm: z.number(), yUm: z.number(), ...size }),
  ),
});

export const explorationSchema: z.ZodType<Exploration> = z.object({
  source: sourceSchema,
  library: librarySchema,
  settings: settingsSchema,
  count: within(RANGES.designs),
  designs: z.array(exploredSchema),
});

const time = within(RANGES.clockNs).optional();

export const clockQuerySchema: z.ZodType<ClockQuery> = z.object({
  minClockNs: time,
  maxClockNs: time,
  periodNs: time,
  resolutionNs: time,
  stages: within(RANGES.stages).optional(),
});

export const stageQuerySchema: z.ZodType<StageQuery> = z.object({
  stallRate: within(RANGES.share).optional(),
  limitNs: time,
  cuts: z.array(z.string()).optional(),
});
