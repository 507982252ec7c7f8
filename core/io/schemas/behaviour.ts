import * as z from 'zod';
import type { Behaviour, IslandTree, Region } from '../../model/behaviour/behaviour.ts';
import { VERDICTS } from '../../model/behaviour/channels.ts';
import { memoryFitSchema } from './memories.ts';
import {
  condition,
  count,
  decimal,
  guard,
  id,
  kind,
  span,
  step,
  type,
  wiring,
  words,
} from './parts.ts';

const operation = z.object({
  id,
  kind,
  type,
  operands: z.array(wiring).max(3),
  after: z.array(id),
  span,
  memory: id.optional(),
  guard: guard.optional(),
  port: count.optional(),
  cycles: step.optional(),
  owner: id.optional(),
  turn: count.optional(),
  island: count.optional(),
  destination: count.optional(),
  copyOf: id.optional(),
});

const bounds = { min: count.max(9999), max: count.max(9999).nullable() };
export const timingConstraint = z.object({ from: id, to: id, ...bounds });
const channel = z.object({
  name: id,
  sender: id,
  receiver: id,
  line: count.optional(),
  state: id.optional(),
  verdict: z.enum(VERDICTS),
  waits: z.object(bounds).nullable(),
  mayLose: z.boolean(),
});
export const registerTraits = {
  reset: z.object({ value: decimal, isAsynchronous: z.boolean() }).optional(),
  passes: z.literal(true).optional(),
};
export const resetting = {
  resetsState: z.enum(['synchronously', 'asynchronously']).optional(),
  powerUp: count.optional(),
};

const section = { name: id, span, enter: guard, body: z.lazy(() => regions) };

const regions: z.ZodType<readonly Region[]> = z
  .array(
    z.discriminatedUnion('kind', [
      z.object({
        kind: z.literal('block'),
        operations: z.array(operation),
        assignments: z.array(
          z.object({ variable: id, value: wiring, when: z.array(guard).optional() }),
        ),
        state: z
          .object({
            name: id,
            line: count,
            exits: z.array(z.object({ when: guard, to: count, chance: z.number().min(0) })).min(1),
            interval: step.optional(),
          })
          .optional(),
      }),
      z.object({ kind: z.literal('branch'), ...section }),
      z.object({
        kind: z.literal('loop'),
        ...section,
        again: guard,
        trips: z.number().nonnegative(),
        known: z.enum(['exactly', 'at most', 'given', 'assumed']),
        interval: step.optional(),
      }),
    ]),
  )
  .refine(
    (all) =>
      (all.length > 0 &&
        all.every(
          (region) =>
            region.kind === 'block' && region.state?.exits.every(({ to }) => to <= all.length),
        )) ||
      (all.length % 2 === 1 &&
        all.every((region, index) => (region.kind === 'block') === (index % 2 === 0))),
    'blocks and sections must alternate, unless all are states',
  );

export const memoryShape = z.object({
  name: id,
  kind: z.enum(['ram', 'rom', 'port']),
  type,
  words,
  reset: z.enum(['zero', 'table']).optional(),
  lanes: z.int().min(1).optional(),
  fit: memoryFitSchema.optional(),
  isRegisterFile: z.literal(true).optional(),
});

const islandTree: z.ZodType<IslandTree> = z.union([
  count,
  z.lazy(() => z.array(islandTree).min(2)),
]);

export const behaviourSchema: z.ZodType<Behaviour> = z.object({
  name: id,
  inputs: z.array(z.object({ name: id, type })),
  outputs: z.array(z.object({ name: id, type, value: wiring })),
  state: z.array(z.object({ name: id, type, initial: decimal, next: wiring })),
  variables: z.array(z.object({ name: id, type, initial: decimal.optional(), ...registerTraits })),
  memories: z.array(memoryShape.extend({ contents: z.array(decimal) })),
  body: regions,
  odds: z.array(
    z.object({
      name: id.nullable(),
      line: count,
      condition,
      probability: z.number().min(0).max(1),
    }),
  ),
  interval: step.optional(),
  controllerStages: step.max(64).optional(),
  clocking: z
    .object({
      port: id,
      edge: z.enum(['rising', 'falling']),
      reset: condition.optional(),
      ...resetting,
      waits: z.record(id, count).optional(),
      channels: z.array(channel).optional(),
    })
    .optional(),
  repartitioned: z.array(id).optional(),
  spacings: z.array(timingConstraint).optional(),
  calls: z
    .array(z.object({ id, callee: id, line: count, process: id.optional(), module: id.optional() }))
    .optional(),
  partition: z.object({ tree: islandTree, homes: z.record(id, count) }).optional(),
  turns: z
    .array(z.object({ inputs: z.array(id), outputs: z.array(wiring) }))
    .min(2)
    .optional(),
  warnings: z.array(z.object({ message: z.string(), span })).optional(),
  precedenceOnly: z.string().nullable(),
});
