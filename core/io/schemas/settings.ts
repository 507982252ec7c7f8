import * as z from 'zod';
import type { Source } from '../../model/behaviour/behaviour.ts';
import { REWRITE_PATTERN } from '../../model/behaviour/rewrites.ts';
import { CONTROLLER_STYLES } from '../../model/design/controller.ts';
import { MEMORY_GOALS } from '../../model/library/memory-parts.ts';
import type { Stimulus } from '../../model/results/trial.ts';
import {
  type Constraints,
  type Method,
  RANGES,
  SCHEDULERS,
  type Settings,
} from '../../model/settings/settings.ts';
import { timingConstraint } from './behaviour.ts';
import { busRequestSchema } from './bus.ts';
import { heatSchema } from './heat.ts';
import { within } from './json.ts';

const weight = within(RANGES.weight);
const file = z.object({ name: z.string(), text: z.string() });

export const sourceSchema: z.ZodType<Source> = file.extend({ includes: z.array(file).optional() });

export const readingSchema = z.object({
  top: z.string().optional(),
  width: within(RANGES.width).optional(),
  defines: z.record(z.string().regex(/^\w+$/), within(RANGES.define)).optional(),
  trips: z.record(z.string(), within(RANGES.trips)).optional(),
  odds: z.record(z.string(), within(RANGES.share)).optional(),
  rewrites: z.array(z.string().regex(REWRITE_PATTERN)).optional(),
  timing: z.array(timingConstraint).optional(),
  modules: z.array(z.string()).optional(),
  equivalents: z.record(z.string(), z.string()).optional(),
});

export const constraintsSchema: z.ZodType<Constraints> = z.object({
  units: z.record(z.string(), within(RANGES.units)).optional(),
  steps: within(RANGES.steps).optional(),
  clockNs: within(RANGES.clockNs).optional(),
  multicycle: z.boolean().optional(),
  ii: within(RANGES.ii).optional(),
  flushRate: within(RANGES.share).optional(),
  controller: z.enum(CONTROLLER_STYLES).optional(),
  controllerStages: z.union([within(RANGES.controllerStages), z.literal('auto')]).optional(),
  controllerBlocks: within(RANGES.controllerBlocks).optional(),
  acrossBranches: z.boolean().optional(),
  repartition: z.object({ area: weight, cut: weight, slack: weight, power: weight }).optional(),
  memories: z.enum(MEMORY_GOALS).optional(),
  memoryGroups: z
    .array(z.object({ arrays: z.array(z.string()).min(1), part: z.string().optional() }))
    .optional(),
  periodNs: within(RANGES.clockNs).optional(),
  supplyV: z.union([within(RANGES.supplyV), z.literal('auto')]).optional(),
  lockstep: z.boolean().optional(),
  selfLoops: z.union([within(RANGES.selfLoops), z.literal('fewest')]).optional(),
  samples: within(RANGES.samples).optional(),
  maxAreaUm2: within(RANGES.maxAreaUm2).optional(),
  aspect: within(RANGES.aspect).optional(),
  maxTempC: within(RANGES.maxTempC).optional(),
  islands: within(RANGES.islands).optional(),
  bus: busRequestSchema.optional(),
});

export const stimulusSchema: z.ZodType<Stimulus> = z.object({
  given: z.string(),
  runs: within(RANGES.runs),
  seed: within(RANGES.seed),
});

export const methodSchema: z.ZodType<Method> = z.object({
  scheduler: z.enum(SCHEDULERS),
  seed: within(RANGES.seed),
  timeLimitS: within(RANGES.timeLimitS),
  restarts: within(RANGES.restarts),
  effort: within(RANGES.effort),
  generosity: within(RANGES.generosity),
  weights: z.object({
    distribution: weight,
    instance: weight,
    connection: weight,
    register: weight,
  }),
  wireFeedback: z.boolean(),
});

export const settingsSchema: z.ZodType<Settings> = z.object({
  reading: readingSchema,
  constraints: constraintsSchema,
  method: methodSchema,
  heat: heatSchema,
});
