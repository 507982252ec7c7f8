import * as z from 'zod';
import { ALIGNMENTS, type Edit, type FloorplanEdit } from '../../model/design/edit.ts';
import { RANGES } from '../../model/settings/settings.ts';
import { heatSchema } from './heat.ts';
import { within } from './json.ts';
import { id } from './parts.ts';

/** Ten metres: far beyond any die, and well within exact arithmetic on the grid. */
const FARTHEST_UM = 1e7;

const ids = z.array(id).min(1);
const coordinate = z.number().min(-FARTHEST_UM).max(FARTHEST_UM);
const length = z.number().min(0.001).max(FARTHEST_UM);
const point = z.object({ xUm: coordinate, yUm: coordinate });
const nearby = z.boolean().optional();

const floorplanEdits = [
  z.object({
    kind: z.literal('drop'),
    ids,
    by: point,
    pointer: point.optional(),
    exact: z.boolean().optional(),
  }),
  z.object({ kind: z.literal('move'), ids, by: point }),
  z.object({ kind: z.literal('rotate'), ids, nearby }),
  z.object({ kind: z.literal('reshape'), id, widthUm: length, nearby }),
  z.object({ kind: z.literal('swap'), ids: ids.min(2, 'name two modules'), nearby }),
  z.object({ kind: z.literal('align'), ids, to: z.enum(ALIGNMENTS) }),
  z.object({ kind: z.literal('lock'), ids, locked: z.boolean() }),
  z.object({ kind: z.literal('lockDie'), locked: z.boolean() }),
  z.object({ kind: z.literal('resizeDie'), die: z.object({ widthUm: length, heightUm: length }) }),
  z.object({ kind: z.literal('trimDie') }),
  z.object({
    kind: z.literal('keepOut'),
    rects: z.array(point.extend({ widthUm: length, heightUm: length })),
  }),
  z.object({ kind: z.literal('movePin'), port: id, to: point }),
  z.object({ kind: z.literal('chooseAlternative'), index: z.int().min(0) }),
] as const;

export const floorplanEditSchema: z.ZodType<FloorplanEdit> = z.discriminatedUnion(
  'kind',
  floorplanEdits,
);

export const editSchema: z.ZodType<Edit> = z.discriminatedUnion('kind', [
  ...floorplanEdits,
  z.object({ kind: z.literal('rebind'), operation: id, step: z.int(), unit: id }),
  z.object({ kind: z.literal('reorder'), ids }),
  z.object({ kind: z.literal('reclock'), clockNs: within(RANGES.clockNs) }),
  z.object({ kind: z.literal('setHeat'), heat: heatSchema }),
  z.object({ kind: z.literal('limitHeat'), maxTempC: within(RANGES.maxTempC).nullable() }),
  z.object({ kind: z.literal('setPower'), id, powerW: within(RANGES.powerW).nullable() }),
]);
