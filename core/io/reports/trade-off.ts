import { type Explored, aimsOf, describeUnits, frontOf } from '../../model/results/exploration.ts';
import { type Prediction, STYLES } from '../../model/results/prediction.ts';
import { CHART_MARGIN, STYLE_COLOURS, chartOf, styleOf } from '../drawing/chart.ts';
import { PALETTES } from '../drawing/palette.ts';
import { markup } from '../text/markup.ts';
import { fields, table, toCsv } from './tables.ts';

const SIZE = { width: 900, height: 520 };
const HEADING = 56;

export type ExploredReport = Omit<Explored, 'die' | 'modules'> & {
  readonly throughputPerS: number;
  /** Whether no other design is as good in area, latency, interval, power, peak and any self-loops, and better in one. */
  readonly isOnFront: boolean;
};

/** The JSON of `explore` and `merge`. Fields may be added, but none renamed. */
export interface ExplorationReport {
  readonly designs: readonly ExploredReport[];
  /** The numbers of the designs on the front. */
  readonly front: readonly number[];
  readonly bounds: Prediction['bounds'];
}

export function explorationReport(
  designs: readonly Explored[],
  { bounds }: Prediction,
): ExplorationReport {
  const front = frontOf(designs).map(({ number }) => number);
  return {
    designs: designs.map((design) => ({
      ...design,
      die: undefined,
      modules: undefined,
      throughputPerS: 1e9 / design.intervalNs,
      isOnFront: front.includes(design.number),
    })),
    front,
    bounds,
  };
}

/**
 * The files by name. The chart's x axis is the interval between runs, which without a pipeline is
 * the latency.
 */
export function explorationFiles(
  title: string,
  designs: readonly Explored[],
  prediction: Prediction,
): Record<string, string> {
  const report = explorationReport(designs, prediction);
  const rows = table('designs', report.designs, {
    ...fields('number', 'isOnFront', 'keepsLimits', 'areaUm2', 'latencyNs', 'intervalNs'),
    ...fields('throughputPerS', 'powerW', 'peakC', 'clockNs', 'steps', 'boundUm2'),
    ii: ({ ii }) => ii ?? '',
    units: ({ units }) => describeUnits(units),
    ...(aimsOf(designs).includes('selfLoops') && {
      samples: ({ constraints }) => constraints.samples ?? 1,
      selfLoops: ({ selfLoops }) => selfLoops ?? '',
    }),
  });
  const columns = rows.columns.map((key) => key.replace(/[A-Z]/g, '_$&').toLowerCase());
  return {
    'explore.json': `${JSON.stringify(report, null, 2)}\n`,
    'explore.csv': toCsv({ ...rows, columns }),
    'explore.svg': chartSvg(title, designs, prediction),
  };
}

function chartSvg(title: string, designs: readonly Explored[], prediction: Prediction): string {
  const { width, height } = SIZE;
  const { left, right, top, bottom } = CHART_MARGIN;
  const { text, die, dieEdge } = PALETTES.light;
  const { x, y, lines, front, dots } = chartOf(prediction, designs, {
    across: 'intervalNs',
    up: 'areaUm2',
    ...SIZE,
  });
  const whole = height + HEADING + 24;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${whole}" viewBox="0 0 ${width} ${whole}" font-family="Inter, sans-serif" font-size="11" fill="${text}">
<rect width="${width}" height="${whole}" fill="${die}"/>
<text x="${left}" y="26" font-size="16">${title}</text>
<text x="${left}" y="46">Solid lines are bounds, and dashed ones estimates. Dots are floorplanned designs, filled if they are on the Pareto front.</text>
${STYLES.map((style, index) => markup`<text x="${width - right - 70 * (1 - index)}" y="26" text-anchor="end" fill="${STYLE_COLOURS[style]}">${style}</text>`)}
<g transform="translate(0 ${HEADING})">
<g stroke="${dieEdge}" stroke-opacity="0.25">${x.ticks.map(({ at }) => markup`<path d="M${at} ${top}V${height - bottom}"/>`)}${y.ticks.map(({ at }) => markup`<path d="M${left} ${at}H${width - right}"/>`)}</g>
<g text-anchor="middle">${x.ticks.map(({ at, label }) => markup`<text x="${at}" y="${height - 8}">${label}</text>`)}<text x="${(left + width) / 2}" y="${height + 12}">Time from one run to the next</text></g>
<g text-anchor="end">${y.ticks.map(({ at, label }) => markup`<text x="${left - 6}" y="${at + 4}">${label}</text>`)}</g>
<g fill="none" stroke-width="1.5">${lines.map(({ kind, style, points }) => markup`<polyline points="${points}" stroke="${STYLE_COLOURS[style]}" stroke-width="${kind === 'bound' && style === 'non-pipelined' ? 3.5 : 1.5}" stroke-dasharray="${kind === 'bound' ? 'none' : '5 4'}"/>\n`)}<polyline points="${front}" stroke="${text}" stroke-opacity="0.4"/></g>
${dots.map(({ design, x: cx, y: cy, isOnFront }) => {
  const colour = STYLE_COLOURS[styleOf(design)];
  return markup`<circle cx="${cx}" cy="${cy}" r="4" stroke="${colour}" fill="${isOnFront ? colour : die}"><title>${design.number}: ${describeUnits(design.units)}</title></circle>\n`;
})}</g></svg>
`.text;
}
