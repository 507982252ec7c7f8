import type { Intent } from '../frontend/elaboration.ts';
import { type Behaviour, type Source, regionsIn } from '../model/behaviour.ts';
import { basicBlocksOf } from '../model/blocks.ts';
import { sum } from '../model/collections.ts';
import { checkAction } from '../model/combinations.ts';
import { unlessRefused } from '../model/errors.ts';
import type { Inputs } from '../model/settings.ts';
import type { Styled } from '../predict/predict.ts';

export type Reader = (source: Source, intent: Intent) => Promise<Behaviour>;

/** A pipeline is not considered unasked if unrolling would give it more operations than this. */
const MOST_UNROLLED = 2000;

/** A source as it reads in each style that it can have. A pragma or a limit on the interval leaves only the pipeline. */
export async function readStyles(
  { source, settings: { reading, constraints } }: Inputs,
  read: Reader,
): Promise<Styled> {
  const plain = await read(source, { ...reading, interval: constraints.ii });
  checkAction('explore', { behaviour: plain, constraints });
  if (plain.interval !== undefined) return { 'non-pipelined': undefined, pipelined: plain };
  const isBounded = regionsIn(plain.body).every(
    (region) => region.kind !== 'loop' || ['exactly', 'at most'].includes(region.known),
  );
  const isSmall =
    sum(basicBlocksOf(plain), ({ operations, runs }) => operations.length * Math.max(1, runs)) <=
    MOST_UNROLLED;
  const pipelined =
    isBounded && isSmall
      ? await unlessRefused(() => read(source, { ...reading, trips: undefined, interval: 1 }))
      : undefined;
  return { 'non-pipelined': plain, pipelined };
}
