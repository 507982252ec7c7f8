import * as z from 'zod';
import type { Behaviour } from '../model/behaviour.ts';
import type { AnyDesign, BlockPlan, Design, Schedule } from '../model/design.ts';
import type { Netlist } from '../model/netlist.ts';
import { OPERATION_KINDS } from '../model/operators.ts';
import type { Inputs, Project, Revision } from '../model/project.ts';
import { busPlanSchema } from './bus.ts';
import { heatSchema } from './heat.ts';
import { librarySchema } from './library.ts';
import { constraintsSchema, settingsSchema, sourceSchema } from './settings.ts';

const id = z.string();
const count = z.int().min(0);
const step = z.int().min(1).max(1e6);
const width = z.int().min(1).max(4096);
const decimal = z.string().regex(/^-?\d+$/);
const kind = z.enum(OPERATION_KINDS);
const type = z.object({ width, signed: z.boolean() });
const span = z.object({
  file: z.string(),
  line: count,
  column: count,
  endLine: count,
  endColumn: count,
});

const wiring = z.object({
  fields: z
    .array(
      z.discriminatedUnion('kind', [
        z.object({ kind: z.enum(['slice', 'fill']), source: id, lsb: count, width }),
        z.object({ kind: z.literal('constant'), digits: z.string().regex(/^[01]+$/) }),
      ]),
    )
    .min(1),
  signed: z.boolean(),
});

const behaviourSchema: z.ZodType<Behaviour> = z.object({
  name: id,
  inputs: z.array(z.object({ name: id, type })),
  outputs: z.array(z.object({ name: id, type, value: wiring })),
  state: z.array(z.object({ name: id, type, initial: decimal, next: wiring })),
  body: z.object({
    kind: z.literal('block'),
    operations: z.array(
      z.object({ id, kind, type, operands: z.array(wiring).max(3), after: z.array(id), span }),
    ),
  }),
  precedenceOnly: z.string().nullable(),
});

const scheduleSchema: z.ZodType<Schedule> = z.object({
  steps: step,
  operations: z.array(z.object({ id, step, cycles: step, unit: id, swapped: z.boolean() })),
  stays: z.array(z.object({ value: id, register: id, from: step, to: step })),
});

/** Module ids reach Verilog comments and object keys, so they are held to the form that synthesis gives them. */
const moduleId = z.string().regex(/^[A-Za-z][\w-]*$/);

const netlistSchema: z.ZodType<Netlist> = z.object({
  datapath: z.array(
    z.discriminatedUnion('kind', [
      z.object({
        kind: z.literal('unit'),
        id: moduleId,
        module: id,
        width,
        ports: z.array(z.object({ type, source: wiring })).max(3),
        functions: z.array(kind).min(1),
        startsLate: z.boolean().optional(),
      }),
      z.object({
        kind: z.literal('register'),
        id: moduleId,
        width,
        source: wiring,
        initial: decimal.nullable(),
      }),
      z.object({ kind: z.literal('mux'), id: moduleId, width, sources: z.array(wiring).min(2) }),
    ]),
  ),
  controller: z.object({
    kind: z.literal('controller'),
    id: moduleId,
    words: z.array(z.record(id, count)),
    phases: z.literal([1, 2]),
  }),
  outputs: z.array(z.object({ name: id, source: wiring })),
});

const point = { xUm: z.number(), yUm: z.number() };
const size = { widthUm: z.number().positive(), heightUm: z.number().positive() };

export const placementSchema = z.object({
  die: z.object(size),
  dieLocked: z.boolean(),
  modules: z.array(
    z.object({ id, ...point, ...size, haloUm: z.number().nonnegative(), locked: z.boolean() }),
  ),
  pins: z.array(z.object({ port: id, ...point })),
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
  library: librarySchema,
  schedule: scheduleSchema,
  netlist: netlistSchema,
  bus: busPlanSchema.optional(),
  alternatives: z.array(placementSchema),
  targetClockNs: z.number().positive(),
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

export const inputsSchema: z.ZodType<Inputs> = z.object(inputs);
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
});
