import * as z from 'zod';
import type { AnyDesign, BlockPlan, Design, Schedule } from '../../model/design/design.ts';
import type { NextInputs, Project, Revision } from '../../model/design/project.ts';
import { behaviourSchema } from './behaviour.ts';
import { busPlanSchema } from './bus.ts';
import { explorationSchema } from './exploration.ts';
import { heatSchema } from './heat.ts';
import { librarySchema, operatingLibrarySchema } from './library.ts';
import { netlistSchema } from './netlist.ts';
import { guard, id, step } from './parts.ts';
import { reuseSchema } from './reuse.ts';
import { constraintsSchema, settingsSchema, sourceSchema, stimulusSchema } from './settings.ts';

const scheduleSchema: z.ZodType<Schedule> = z.object({
  steps: step,
  blocks: z
    .array(z.object({ steps: step, interval: step.nullable(), bound: step.optional() }))
    .min(1),
  loads: z.array(step),
  operations: z.array(
    z.object({ id, step, cycles: step, unit: id, swapped: z.boolean(), when: guard.optional() }),
  ),
  stays: z.array(z.object({ value: id, register: id, from: step, to: step })),
});

const point = { xUm: z.number(), yUm: z.number() };
const size = { widthUm: z.number().positive(), heightUm: z.number().positive() };
const byHand = z.literal(true).optional();

const placementSchema = z.object({
  die: z.object(size),
  dieLocked: z.boolean(),
  modules: z.array(
    z.object({
      id,
      ...point,
      ...size,
      haloUm: z.number().nonnegative(),
      locked: z.boolean(),
      byHand,
    }),
  ),
  pins: z.array(z.object({ port: id, ...point, byHand })),
  keepOuts: z.array(z.object({ ...point, ...size })).optional(),
  beforeDrop: z
    .object({
      ids: z.array(id),
      die: z.object({ ...point, ...size }),
      bodies: z.array(z.object({ id, ...point, ...size })),
    })
    .optional(),
});

const watts = z.number().nonnegative();
const physical = {
  constraints: constraintsSchema,
  placement: placementSchema,
  heat: heatSchema,
  powerOverridesW: z.record(id, watts),
};

export const blockPlanSchema: z.ZodType<BlockPlan> = z.object({
  ...physical,
  name: id,
  wires: z.array(z.object({ from: id, to: id, bits: z.number() })),
  nets: z.array(z.array(id)),
  moulds: z.record(
    id,
    z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('hard'), upright: z.object(size).optional() }),
      z.object({
        kind: z.literal('soft'),
        areaUm2: z.number().positive(),
        leastAspect: z.number().positive(),
        mostAspect: z.number().positive(),
        turns: z.boolean(),
      }),
    ]),
  ),
  trace: z
    .object({
      intervalS: z.number().positive(),
      names: z.array(id),
      rows: z.array(z.array(watts)).min(1),
    })
    .nullable(),
  config: sourceSchema.nullable(),
  materials: sourceSchema.nullable(),
});

export const designSchema: z.ZodType<Design> = z.object({
  ...physical,
  behaviour: behaviourSchema,
  library: operatingLibrarySchema,
  schedule: scheduleSchema,
  netlist: netlistSchema,
  bus: busPlanSchema.optional(),
  alternatives: z.array(placementSchema),
  targetClockNs: z.number().positive(),
  reuse: reuseSchema.optional(),
  growth: z.array(
    z.object({
      note: z.string(),
      die: z.object(size),
      blocks: z.array(z.object({ ...point, ...size, kind: id, label: z.string() })),
    }),
  ),
});

/** Unlike a union, this names the field at fault. */
export const anyDesignSchema: z.ZodType<AnyDesign> = z
  .looseObject({})
  .transform((value, context) => {
    const { data, error } = ('wires' in value ? blockPlanSchema : designSchema).safeParse(value);
    for (const { path, message } of error?.issues ?? [])
      context.addIssue({ code: 'custom', path, message });
    return data ?? z.NEVER;
  });

const inputs = { source: sourceSchema, library: librarySchema, settings: settingsSchema };
export const revisionSchema: z.ZodType<Revision> = z.object({
  source: sourceSchema,
  settings: settingsSchema,
  design: anyDesignSchema,
});

export const inputsSchema: z.ZodType<NextInputs> = z.object({
  ...inputs,
  earlier: revisionSchema.optional(),
});
export const projectSchema: z.ZodType<Project> = z.object({
  ...inputs,
  current: revisionSchema.nullable(),
  commits: z.array(
    z.object({
      id: step,
      name: z.string().min(1),
      parent: step.nullable(),
      time: z.iso.datetime(),
      revision: revisionSchema,
    }),
  ),
  head: step.nullable(),
  stimulus: stimulusSchema,
  exploration: explorationSchema.nullable(),
});
