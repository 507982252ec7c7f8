import * as z from 'zod';
import {
  anyDesignSchema,
  blockPlanSchema,
  designSchema,
  inputsSchema,
  projectSchema,
  revisionSchema,
} from '../../core/io/schemas/design.ts';
import { editSchema, floorplanEditSchema } from '../../core/io/schemas/edit.ts';
import {
  clockQuerySchema,
  explorationSchema,
  stageQuerySchema,
} from '../../core/io/schemas/exploration.ts';
import { within } from '../../core/io/schemas/json.ts';
import {
  methodSchema,
  readingSchema,
  sourceSchema,
  stimulusSchema,
} from '../../core/io/schemas/settings.ts';
import { REWORKS } from '../../core/model/design/edit.ts';
import { EXPORT_FORMATS } from '../../core/model/settings/formats.ts';
import { RANGES } from '../../core/model/settings/settings.ts';
import type { Operations } from './api.ts';
import { preferencesSchema } from './preferences.ts';

const path = z.string().min(1);
const standing = z.object({
  windowId: z.uuid(),
  file: z.object({ path, seen: z.string().nullable() }).nullable(),
});

/** What each operation accepts. Nothing reaches the service without passing its schema. */
export const PAYLOADS: {
  readonly [Name in keyof Operations]: z.ZodType<Parameters<Operations[Name]>>;
} = {
  welcome: z.tuple([]),
  savePreferences: z.tuple([preferencesSchema]),
  open: z.tuple([path]),
  attach: z.tuple([blockPlanSchema, path]),
  save: z.tuple([path, projectSchema, standing]),
  loadLibrary: z.tuple([path]),
  checkLibrary: z.tuple([z.string(), path.nullable()]),
  characterise: z.tuple([path, path]),
  exportDesign: z.tuple([path, revisionSchema, z.array(z.enum(EXPORT_FORMATS))]),
  listFolder: z.tuple([path.nullable()]),
  locate: z.tuple([path, z.string()]),
  keepUnsaved: z.tuple([projectSchema.nullable(), standing]),
  recover: z.tuple([z.uuid()]),
  discardRecoverable: z.tuple([z.uuid()]),
  check: z.tuple([sourceSchema, readingSchema, within(RANGES.ii).nullable()]),
  synthesise: z.tuple([inputsSchema]),
  resynthesise: z.tuple([inputsSchema, z.union([path, designSchema])]),
  rework: z.tuple([anyDesignSchema, z.enum(REWORKS), methodSchema]),
  compareInterconnects: z.tuple([inputsSchema]),
  coolDown: z.tuple([designSchema, methodSchema]),
  transient: z.tuple([anyDesignSchema, z.boolean()]),
  verify: z.tuple([
    designSchema,
    stimulusSchema,
    z.int().min(0),
    path.nullable(),
    z.object({ source: sourceSchema, reading: readingSchema }).nullish(),
  ]),
  predict: z.tuple([inputsSchema]),
  advise: z.tuple([inputsSchema]),
  plannedClocks: z.tuple([inputsSchema, clockQuerySchema]),
  placedClocks: z.tuple([designSchema, clockQuerySchema]),
  partitions: z.tuple([inputsSchema, stageQuerySchema]),
  stretch: z.tuple([designSchema]),
  memoryPlans: z.tuple([inputsSchema]),
  explore: z.tuple([explorationSchema]),
  exportExploration: z.tuple([path, explorationSchema]),
  rewrite: z.tuple([inputsSchema, z.string()]),
  cancel: z.tuple([]),
  analyse: z.tuple([anyDesignSchema]),
  edit: z.tuple([anyDesignSchema, editSchema]),
  legalCells: z.tuple([designSchema, z.string()]),
  beginPreview: z.tuple([anyDesignSchema]),
  preview: z.tuple([floorplanEditSchema, z.boolean()]),
};
