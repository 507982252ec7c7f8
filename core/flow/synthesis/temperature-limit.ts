import type { Analysed, Progress } from '../../model/results/analysis.ts';
import type { Method } from '../../model/settings/settings.ts';
import { leastBy, pushAll } from '../../model/util/collections.ts';
import { Cost } from '../annealer/cost.ts';
import { Cooling, TREATMENTS, type Treatment } from '../edit/cool.ts';
import { metricsOf } from './metrics.ts';

/** Tried in turn while the limit is not met: the usual remedies, then dies of up to five times the area. */
const ESCALATION: readonly (readonly Treatment[])[] = [
  TREATMENTS,
  ...[1.2, 2.2, 4].map((room): Treatment[] => [
    { kind: 'spread', room },
    { kind: 'duplicate', room, moreUnits: 1 },
  ]),
];

/** The best version of the design that keeps every limit, the temperature's included; or else the coolest that keeps the others. */
export function withinTemperature(
  start: Analysed,
  method: Method,
  report: (progress: Progress) => void,
): Analysed {
  const { constraints, library } = start.design;
  const { maxTempC = Infinity, clockNs = Infinity, maxAreaUm2 = Infinity } = constraints;
  if (start.analysis.peakC <= maxTempC) return start;
  const cooling = new Cooling(start.design, method, true);
  const cost = new Cost(constraints, library);
  const tried = [start];
  for (const treatments of ESCALATION) {
    pushAll(
      tried,
      cooling
        .remedies(treatments, report)
        .filter(({ analysis }) => analysis.clockNs <= clockNs && analysis.areaUm2 <= maxAreaUm2),
    );
    const cool = tried.filter(({ analysis }) => analysis.peakC <= maxTempC);
    if (cool.length > 0) return leastBy(cool, (candidate) => cost.rank(metricsOf(candidate)));
  }
  return leastBy(tried, ({ analysis }) => analysis.peakC);
}
