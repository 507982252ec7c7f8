import { withRewrite } from '../../frontend/passes/apply.ts';
import { type Behaviour, loopsOf } from '../../model/behaviour/behaviour.ts';
import type { Advice, Estimate, Prediction, Style } from '../../model/results/prediction.ts';
import type { Inputs } from '../../model/settings/settings.ts';
import { minOf, sameData, unique } from '../../model/util/collections.ts';
import { unlessRefused } from '../../model/util/errors.ts';
import { type Styled, predict } from '../predict/predict.ts';
import { type Reader, readStyles } from './styles.ts';

const ALWAYS = ['balance', 'split', 'serialise:2', 'serialise:4', 'fuse', 'alu'];
const MOST_LOOPS = 8;

type Measure = (estimate: Estimate) => number;

/** Every rewrite that changes anything, with its estimated effect. The best for area × latency comes first. */
export async function advise(given: Inputs, read: Reader): Promise<Advice[]> {
  const constraints = { ...given.settings.constraints, units: undefined };
  const inputs = { ...given, settings: { ...given.settings, constraints } };
  const predicted = (styled: Styled, { library, settings }: Inputs): Prediction =>
    predict(styled, library, settings.constraints);
  const styled = await readStyles(inputs, read);
  const before = predicted(styled, inputs);
  const advice: Advice[] = [];
  const ofLoops = await loopRewrites(inputs, styled['non-pipelined'], read);
  const main = styled['non-pipelined'] ? 'non-pipelined' : 'pipelined';
  for (const rewrite of [...ALWAYS, ...ofLoops]) {
    const changed = withRewrite(inputs, rewrite);
    // A rewrite that the source or the library cannot take is not offered.
    const after = await unlessRefused(async () => {
      const own = await readStyles(changed, read);
      return rewrite === 'alu' || !sameData(own, styled) ? predicted(own, changed) : undefined;
    });
    if (!after || sameData(after, before)) continue;
    const ratio = (measure: Measure, style: Style): number =>
      least(after, measure, style) / least(before, measure, style);
    const areaInterval = ratio(({ areaUm2, intervalNs }) => areaUm2 * intervalNs, 'pipelined');
    advice.push({
      rewrite,
      area: ratio(({ areaUm2 }) => areaUm2, main),
      latency: ratio(({ latencyNs }) => latencyNs, main),
      areaLatency: ratio(({ areaUm2, latencyNs }) => areaUm2 * latencyNs, main),
      areaInterval: areaInterval > 0 && areaInterval < Infinity ? areaInterval : null,
    });
  }
  return advice.sort((a, b) => a.areaLatency - b.areaLatency);
}

function least({ outlines }: Prediction, measure: Measure, style: Style): number {
  return minOf(outlines.flatMap((one) => (one.style === style ? measure(one.estimate) : [])));
}

/** Rewrites that unroll each loop with a constant trip count, and that keep each unrolled loop as a loop. */
async function loopRewrites(
  { source, settings: { reading } }: Inputs,
  behaviour: Behaviour | undefined,
  read: Reader,
): Promise<string[]> {
  if (!behaviour) return [];
  const kept = loopsOf(behaviour);
  const counted = await unlessRefused(() => read(source, { ...reading, rewrites: ['count'] }));
  const all = counted ? loopsOf(counted) : [];
  return unique([
    ...kept.filter(({ known }) => known === 'exactly').map(({ name }) => `unroll:${name}`),
    ...all
      .filter(({ name }) => !kept.some((loop) => loop.name === name))
      .map(({ name }) => `count:${name}`),
  ]).slice(0, MOST_LOOPS);
}
