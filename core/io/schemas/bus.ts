import * as z from 'zod';
import { type BusPlan, type BusRequest, PHASES } from '../../model/design/bus.ts';
import { RANGES } from '../../model/settings/settings.ts';
import { within } from './json.ts';
import { guard, id } from './parts.ts';

const index = z.int().min(0).max(1e7);
const time = { step: index.min(1), phase: z.enum(PHASES) };

const style = z.object({
  count: within(RANGES.buses),
  phases: z.literal([1, 2]),
  segmented: z.boolean(),
  blockRegisters: within(RANGES.blockRegisters).optional(),
});

export const busRequestSchema: z.ZodType<BusRequest> = style.partial({ phases: true });

export const busPlanSchema: z.ZodType<BusPlan> = z.object({
  style,
  blocks: z.array(id).min(1),
  parts: z.array(
    z.object({
      id,
      block: index,
      role: z.enum(['unit', 'input', 'latch', 'storage', 'switch']),
      bus: index.optional(),
    }),
  ),
  transfers: z.array(
    z.object({
      value: id,
      ...time,
      bus: index,
      from: index,
      to: z.array(index).min(1),
      when: guard.optional(),
    }),
  ),
  lodgings: z.array(z.object({ value: id, register: id, block: index, from: index, to: index })),
  deferrals: z.array(z.object({ operation: id, ...time, block: index })),
  registers: z.object({ before: index, after: index }),
});
