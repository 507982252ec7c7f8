import { describeRewrite } from '../../core/model/behaviour/rewrites.ts';
import { formatChange } from '../../core/model/results/differences.ts';
import { describeUnits } from '../../core/model/results/exploration.ts';
import {
  ADVICE_COLUMNS,
  type Needs,
  type Outline,
  STYLES,
  estimatedFront,
  suitability,
} from '../../core/model/results/prediction.ts';
import { formatArea, formatTime } from '../../core/model/util/quantities.ts';
import { WORK } from '../service/work.ts';
import type { SourceOptions } from './options.ts';
import { type OutputOptions, printTable } from './output.ts';
import { onSource } from './synth.ts';

export async function predict(
  path: string,
  options: SourceOptions &
    OutputOptions & { maxLatency?: number; maxInterval?: number; maxArea?: number },
): Promise<void> {
  const [, prediction] = await onSource(path, options, (inputs) => WORK.predict(inputs));
  const needs: Needs = {
    maxLatencyNs: options.maxLatency,
    maxIntervalNs: options.maxInterval,
    maxAreaUm2: options.maxArea,
  };
  const styles = suitability(prediction, needs);
  for (const note of prediction.notes ?? []) console.error(`note: ${note}`);
  if (options.json) return console.log(JSON.stringify({ ...prediction, styles }));
  const cells = ({ units, timeNs, areaUm2, estimate }: Outline): string[] => [
    formatTime(timeNs),
    formatArea(areaUm2),
    formatTime(estimate.intervalNs),
    formatArea(estimate.areaUm2),
    describeUnits(units),
  ];
  for (const style of STYLES.filter((one) => prediction.bounds[one].length > 0)) {
    const front = estimatedFront(prediction, style).flatMap(
      ({ timeNs, areaUm2 }) =>
        prediction.outlines.find(
          ({ estimate }) => estimate.intervalNs === timeNs && estimate.areaUm2 === areaUm2,
        ) ?? [],
    );
    printTable(
      [`Least time, ${style}`, 'Units alone', 'Estimated time', 'Estimated die', 'Units'],
      front.map(cells),
    );
    console.log();
  }
  if (prediction.leastLatencyNs > 0)
    console.log(`No design has a latency below ${formatTime(prediction.leastLatencyNs)}.`);
  if (Object.values(needs).every((limit) => limit === undefined)) return;
  for (const { style, verdict, outline } of styles)
    console.log(
      `A ${style} design is ${verdict}${outline ? `: about ${formatArea(outline.estimate.areaUm2)} with ${describeUnits(outline.units)}` : ''}.`,
    );
}

export async function advise(path: string, options: SourceOptions & OutputOptions): Promise<void> {
  const [, advice] = await onSource(path, options, (inputs) => WORK.advise(inputs));
  if (options.json) return console.log(JSON.stringify({ advice }));
  if (advice.length === 0) return console.log('No rewrite would change this design.');
  printTable(
    ['--rewrite', ...ADVICE_COLUMNS.map(([, title]) => title), ''],
    advice.map((one) => [
      one.rewrite,
      ...ADVICE_COLUMNS.map(([key]) => formatChange(1, one[key] ?? 1)),
      describeRewrite(one.rewrite),
    ]),
  );
  console.log('\nThese are estimates. Give a rewrite to synth or explore to build it.');
}
