import * as z from 'zod';
import { ACCESSES, type MemoryFit, type MemoryPart } from '../../model/library/memory-parts.ts';
import { count, id, name, words } from './parts.ts';

const MOST_PORTS = 8;
const cycles = z.int().min(1).max(256);
const ports = z
  .array(z.strictObject({ access: z.enum(ACCESSES), cycles: cycles.default(1) }))
  .min(1);
const page = z.strictObject({
  words: words.refine((size) => Number.isInteger(Math.log2(size)), 'write a power of two'),
  cycles,
});

export const memoryPartSchema: z.ZodType<MemoryPart> = z
  .strictObject({
    name,
    words,
    width: z.int().min(1).max(4096),
    ports: ports.max(MOST_PORTS),
    cycleNs: z.number().positive(),
    areaUm2: z.number().positive(),
    energyPj: z.number().nonnegative().default(0),
    page: page.optional(),
  })
  .refine(
    (part) => !part.page || part.ports.every((port) => port.cycles > (part.page?.cycles ?? 0)),
    {
      path: ['page', 'cycles'],
      message: "an access to the open page is the quicker; write less than the ports' cycles",
    },
  );

export const memoryFitSchema: z.ZodType<MemoryFit> = z.object({
  part: id,
  ports,
  page: page.optional(),
  arrays: z.array(z.object({ name: id, base: count })),
});
