import * as z from 'zod';
import type { Source } from '../../model/behaviour/behaviour.ts';
import { SOURCE_KINDS } from '../../model/behaviour/operators.ts';
import { ARCHITECTURES, type Library } from '../../model/library/library.ts';
import { parseJson } from './json.ts';
import { memoryPartSchema } from './memories.ts';
import { name } from './parts.ts';

const positive = z.number().positive();
const nonNegative = z.number().nonnegative();
const shapes = z.array(z.number().min(1).max(20)).min(1).max(8).default([1, 2]);
const measured = { areaUm2: positive, delayNs: positive, energyPj: positive };
const RESERVED_CLASSES = ['register', 'buffer', 'mux', 'controller', 'memory'];

const moduleSchema = z
  .strictObject({
    name,
    class: name.refine(
      (text) => !RESERVED_CLASSES.includes(text),
      'this class name is reserved; choose another',
    ),
    operations: z.array(z.enum(SOURCE_KINDS)).min(1),
    delayNs: positive,
    areaUm2: positive,
    energyPj: nonNegative.default(0),
    shapes,
    cycles: z.int().min(1).max(256).default(1),
    pipelined: z.boolean().default(false),
    ripple: z.strictObject({ delayNs: positive, direction: z.enum(['up', 'down']) }).optional(),
    delayGrowth: z.enum(['constant', 'log', 'linear']).default('constant'),
    areaGrowth: z.enum(['linear', 'quadratic']).default('linear'),
    widths: z
      .array(z.strictObject({ bits: z.int().min(1), ...measured, energyPj: nonNegative }))
      .min(2)
      .refine(
        (all) => all.every(({ bits }, index) => index === 0 || bits > all[index - 1].bits),
        'list them from the narrowest up',
      )
      .optional(),
    architecture: z.enum(ARCHITECTURES).optional(),
    note: z.string().optional(),
  })
  .refine(({ ripple, delayNs }) => !ripple || ripple.delayNs < delayNs, {
    path: ['ripple', 'delayNs'],
    message: "a ripple is part of the module's delay; write less than that",
  });

const modulesSchema = z
  .array(moduleSchema)
  .min(1)
  .superRefine((modules, context) => {
    modules.forEach((module, index) => {
      const complain = (field: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [index, field], message });
      if (modules.findIndex((other) => other.name === module.name) < index) {
        complain('name', 'another module has this name; choose another');
      }
      if (module.name !== module.class && modules.some((other) => other.class === module.name)) {
        complain('name', 'another class has this name; choose another');
      }
      const first = modules.find((other) => other.class === module.class) ?? module;
      if (first.operations.toSorted().join() !== module.operations.toSorted().join()) {
        complain('operations', `modules of one class do the same; list those of ${first.name}`);
      }
    });
  });

const givenSchema = z.strictObject({
  name: z.string().min(1),
  description: z.string().default(''),
  widthBits: z.int().min(1).max(1024),
  chaining: z.boolean().default(true),
  fixedClockNs: positive.optional(),
  supplyV: nonNegative.default(0),
  leakageWPerUm2: nonNegative.default(0),
  gate: z.strictObject(measured).optional(),
  modules: modulesSchema,
  register: z.strictObject({
    clockToOutputNs: nonNegative,
    setupNs: nonNegative,
    areaUm2PerBit: positive,
    energyPjPerBit: nonNegative.default(0),
    clockEnergyPjPerBit: nonNegative.default(0),
    shapes,
  }),
  mux: z.strictObject({
    delayNs: nonNegative,
    areaUm2PerBit: positive,
    energyPjPerBit: nonNegative.default(0),
    shapes,
  }),
  controller: z.strictObject({
    cellAreaUm2: nonNegative,
    rowAreaUm2: nonNegative,
    columnAreaUm2: nonNegative,
    fixedAreaUm2: nonNegative,
    fixedDelayNs: nonNegative,
    rowDelayNs: nonNegative,
    columnDelayNs: nonNegative,
    cellEnergyPj: nonNegative.default(0),
    paired: z.boolean().optional(),
    shapes,
  }),
  memory: z
    .strictObject({
      ramUm2PerBit: positive,
      romUm2PerBit: positive,
      accessNs: positive,
      decodeNsPerBit: nonNegative,
    })
    .optional(),
  memories: z
    .array(memoryPartSchema)
    .refine(
      (parts) => new Set(parts.map((part) => part.name)).size === parts.length,
      'two memories have one name; choose another',
    )
    .optional(),
  transistor: z.strictObject({ thresholdV: positive, alpha: z.number().min(1).max(3) }).optional(),
  wire: z.strictObject({
    layer: z
      .string()
      .regex(/^[\w.-]+$/, 'write a name of letters and digits')
      .optional(),
    resistanceOhmPerUm: nonNegative,
    capacitanceFfPerUm: nonNegative,
    driverOhm: nonNegative,
    pinCapacitanceFf: nonNegative,
    bufferDelayNs: positive,
    trackPitchUm: nonNegative,
    trackUtilisation: z.number().min(0).max(1),
  }),
});

export const librarySchema: z.ZodType<Library> = givenSchema;
export const operatingLibrarySchema: z.ZodType<Library> = givenSchema.extend({
  nominal: givenSchema.optional(),
});

export function parseLibrary(source: Source): Library {
  return parseJson(source, librarySchema, 'library');
}
