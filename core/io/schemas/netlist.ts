import * as z from 'zod';
import { CONTROLLER_STYLES } from '../../model/design/controller.ts';
import type { Netlist } from '../../model/design/netlist.ts';
import { registerTraits, memoryShape, resetting } from './behaviour.ts';
import { count, decimal, guard, id, kind, step, testedBit, type, width, wiring } from './parts.ts';

/** Module ids reach Verilog comments and object keys, so they are held to the form that synthesis gives them. */
const moduleId = z.string().regex(/^[A-Za-z][\w-]*$/);

const logic = z.object({
  style: z.enum(CONTROLLER_STYLES),
  states: z
    .array(
      z.object({
        word: count,
        remembers: z.array(id),
        name: id.optional(),
        code: count,
        next: z.array(z.object({ state: count, when: z.string() })),
      }),
    )
    .min(1),
  stateBits: count,
  statusBits: count,
  lines: z.array(
    z.object({
      module: moduleId,
      role: z.enum(['choice', 'enable']),
      width,
      registered: z.object({ reset: count }).optional(),
    }),
  ),
  terms: z.array(z.tuple([z.string().regex(/^[01-]*$/), z.string().regex(/^[01]*$/)])),
  specifiedTerms: count,
  pipeline: z
    .object({
      stages: step.max(64),
      echoes: z.array(z.object({ input: z.int().min(-1), delay: step })),
    })
    .optional(),
});

export const netlistSchema: z.ZodType<Netlist> = z.object({
  datapath: z.array(
    z.discriminatedUnion('kind', [
      z.object({
        kind: z.literal('unit'),
        id: moduleId,
        module: id,
        cycles: z.int().min(1).max(4096).optional(),
        width,
        ports: z.array(z.object({ type, source: wiring })).max(3),
        functions: z.array(kind).min(1),
        startsLate: z.boolean().optional(),
        memory: memoryShape.optional(),
        port: count.optional(),
      }),
      z.object({
        kind: z.literal('register'),
        id: moduleId,
        width,
        source: wiring,
        initial: decimal.nullable(),
        ...registerTraits,
      }),
      z.object({
        kind: z.literal('mux'),
        id: moduleId,
        width,
        sources: z.array(wiring).min(2),
        oneHot: z.literal(true).optional(),
      }),
    ]),
  ),
  controller: z.object({
    kind: z.literal('controller'),
    id: moduleId,
    words: z.array(z.array(z.object({ module: id, choice: count, when: guard.optional() }))),
    phases: z.literal([1, 2]),
    inputs: z.array(testedBit),
    samples: z.array(
      z.object({ bit: testedBit, word: count, input: count, lead: count.optional() }),
    ),
    logic,
    blocks: z
      .array(z.object({ kind: z.literal('logic'), id: moduleId, firstTerm: count }))
      .optional(),
    locals: z
      .array(
        logic
          .pick({ lines: true, terms: true, specifiedTerms: true })
          .extend({ kind: z.literal('logic'), id: moduleId }),
      )
      .optional(),
    clocked: z.object(resetting).optional(),
  }),
  outputs: z.array(z.object({ name: id, source: wiring })),
});
