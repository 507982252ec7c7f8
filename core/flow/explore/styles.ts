import type { Intent } from '../../frontend/builder/elaboration.ts';
import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import { type Behaviour, type Source, loopsOf } from '../../model/behaviour/behaviour.ts';
import {
  featuresIn,
  obstacleTo,
  pairsAmong,
  refusalOf,
} from '../../model/settings/combinations.ts';
import { type Inputs, crossesBranches } from '../../model/settings/settings.ts';
import { sum } from '../../model/util/collections.ts';
import { unlessRefused } from '../../model/util/errors.ts';
import type { Styled } from '../predict/predict.ts';

export type Reader = (source: Source, intent: Intent) => Promise<Behaviour>;

/** A pipeline is not considered unasked if unrolling would give it more operations than this. */
const MOST_UNROLLED = 2000;

/** A source, read with and without pipelining. A pragma or an initiation interval leaves only the pipeline. */
export async function readStyles(
  { source, settings: { reading, constraints } }: Inputs,
  read: Reader,
): Promise<Styled> {
  const { controllerStages } = constraints;
  const readWith = async (intent: Intent): Promise<Behaviour> => {
    const behaviour = await read(source, {
      ...reading,
      acrossBranches: crossesBranches(constraints),
      ...intent,
    });
    return typeof controllerStages === 'number' ? { ...behaviour, controllerStages } : behaviour;
  };
  const plain = await readWith({ interval: constraints.ii });
  const features = featuresIn({ behaviour: plain, constraints });
  const pair = pairsAmong(features, 'refused').at(0);
  if (pair) throw refusalOf(pair);
  if (plain.interval !== undefined) return { 'non-pipelined': undefined, pipelined: plain };
  const isBounded = loopsOf(plain).every(({ known }) => known === 'exactly' || known === 'at most');
  const isSmall =
    sum(basicBlocksOf(plain), ({ operations, runs }) => operations.length * Math.max(1, runs)) <=
    MOST_UNROLLED;
  // A pipeline that nobody asked for is tried only where the other options allow one.
  const isAllowed = !obstacleTo('pipeline', features) && !obstacleTo('ii', features);
  const pipelined =
    isAllowed && isBounded && isSmall
      ? await unlessRefused(() => readWith({ trips: undefined, interval: 1 }))
      : undefined;
  return { 'non-pipelined': plain, pipelined };
}
