import * as z from 'zod';
import { OPERATION_KINDS } from '../../model/behaviour/operators.ts';

export const id = z.string();
/** Names of modules reach Verilog comments and object keys, so their form is restricted. */
export const name = z
  .string()
  .regex(/^[A-Za-z][\w-]*$/, 'write a letter, then letters, digits, _ or -');
export const count = z.int().min(0);
export const step = z.int().min(1).max(1e6);
export const width = z.int().min(1).max(4096);
export const words = z
  .int()
  .min(1)
  .max(2 ** 32);
export const decimal = z.string().regex(/^-?\d+$/);
export const kind = z.enum(OPERATION_KINDS);
export const type = z.object({ width, signed: z.boolean() });
export const span = z.object({
  file: z.string(),
  line: count,
  column: count,
  endLine: count,
  endColumn: count,
});

export const wiring = z.object({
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

export const testedBit = z.object({ source: id, index: count });
export const condition = testedBit.extend({ holds: z.boolean() });
export const guard = z.array(condition);
