import * as z from 'zod';
import { designSchema, inputsSchema, projectSchema } from '../../core/formats/design.ts';
import { readingSchema, sourceSchema } from '../../core/formats/settings.ts';
import type { Operations } from './api.ts';

const path = z.string().min(1);

/** What each operation accepts. Nothing reaches the service without passing its schema. */
export const PAYLOADS: {
  readonly [Name in keyof Operations]: z.ZodType<Parameters<Operations[Name]>>;
} = {
  welcome: z.tuple([]),
  open: z.tuple([path]),
  save: z.tuple([path, projectSchema]),
  loadLibrary: z.tuple([path]),
  check: z.tuple([sourceSchema, readingSchema]),
  synthesise: z.tuple([inputsSchema]),
  cancel: z.tuple([]),
  exportDesign: z.tuple([path, designSchema]),
  listFolder: z.tuple([path.nullable()]),
  locate: z.tuple([path, z.string()]),
};
