import * as z from 'zod';
import type { Source } from '../../model/behaviour/behaviour.ts';
import type { Reuse, Sketch } from '../../model/design/reuse.ts';
import { parseJson } from './json.ts';
import { count, id, name } from './parts.ts';

const ids = z.array(id);
const lengthUm = z.number().min(0).max(1e7);

export const reuseSchema: z.ZodType<Reuse> = z.object({
  kept: ids,
  resized: ids,
  moved: ids,
  added: ids,
  removed: ids,
  wires: z.object({ kept: count, added: count }),
});

/** Other fields are passed over, so that the JSON of a report is a sketch too. */
export const sketchSchema: z.ZodType<Sketch> = z.object({
  die: z.object({ widthUm: lengthUm.positive(), heightUm: lengthUm.positive() }).optional(),
  modules: z
    .array(
      z
        .object({
          id: name,
          kind: id,
          xUm: lengthUm.optional(),
          yUm: lengthUm.optional(),
          widthUm: lengthUm.positive().optional(),
          heightUm: lengthUm.positive().optional(),
          locked: z.boolean().optional(),
        })
        .refine(
          ({ xUm, yUm, locked }) =>
            (xUm === undefined) === (yUm === undefined) && !(locked && xUm === undefined),
          'a place needs both xUm and yUm, and a lock needs a place',
        ),
    )
    .refine(
      (all) => new Set(all.map((module) => module.id)).size === all.length,
      'two modules have one id; choose another',
    ),
  wires: z
    .array(z.object({ from: id, to: id, profit: z.number().min(0).max(10).optional() }))
    .optional(),
});

export function parseSketch(source: Source): Sketch {
  return parseJson(source, sketchSchema, 'sketch');
}
