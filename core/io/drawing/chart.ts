// The trade-off chart's geometry, for the window and for the exported picture.
import {
  type Aim,
  type Explored,
  OBJECTIVES,
  figureOf,
  frontOf,
} from '../../model/results/exploration.ts';
import {
  type AreaTime,
  type Prediction,
  STYLES,
  type Style,
  estimatedFront,
} from '../../model/results/prediction.ts';
import { maxOf, minOf, range } from '../../model/util/collections.ts';

export const CHART_MARGIN = { left: 84, right: 14, top: 10, bottom: 24 };

export interface Axis {
  readonly at: (value: number) => number;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

/** Logarithmic, with round values at least `gap` pixels apart. */
export function axisOver(
  values: readonly number[],
  [from, to]: readonly [number, number],
  gap: number,
  format: (value: number) => string,
): Axis {
  const isLinear = values.some((value) => value <= 0);
  const scaled = (value: number): number => (isLinear ? value : Math.log(value));
  const [least, most] = values.length > 0 ? [minOf(values), maxOf(values)] : [1, 10];
  const room = 0.05 * (scaled(most) - scaled(least)) || 0.05;
  const at = (value: number): number =>
    from +
    ((to - from) * (scaled(value) - scaled(least) + room)) /
      (scaled(most) - scaled(least) + 2 * room);
  const decade = 10 ** Math.floor(Math.log10(most - least || Math.abs(most) || 1));
  const wide =
    isLinear || most / least < 4
      ? []
      : range(Math.ceil(Math.log10(most / least)) + 2).map(
          (index) => 10 ** (Math.floor(Math.log10(least)) + index),
        );
  const even = (step: number): number[] =>
    range(Math.ceil((most - least) / step) + 2).map(
      (index) => (Math.floor(least / step) + index) * step,
    );
  const tiers =
    wide.length > 0
      ? [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7]].map((factors) =>
          wide.flatMap((power) => factors.map((factor) => factor * power)),
        )
      : [5, 2, 1, 0.5, 0.2, 0.1].map((factor) => even(factor * decade));
  const shown = tiers.map((tier) =>
    tier.filter((value) => (at(value) - from) * (at(value) - to) <= 0),
  );
  const isApart = (value: number, other: number | undefined): boolean =>
    other === undefined || Math.abs(at(value) - at(other)) >= gap;
  const isRoomy = (tier: number[]): boolean =>
    tier.every((value, index) => isApart(value, tier[index - 1]));
  const chosen = shown.findLast((tier) => tier.length > 1 && isRoomy(tier)) ??
    shown.find(({ length }) => length > 1) ?? [least];
  const roomy = chosen.reduce<number[]>(
    (kept, value) => (isApart(value, kept.at(-1)) ? [...kept, value] : kept),
    [],
  );
  return { at, ticks: roomy.map((value) => ({ at: at(value), label: format(value) })) };
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly {
    readonly kind: 'bound' | 'estimate';
    readonly style: Style;
    readonly points: string;
  }[];
  /** A line through the Pareto front of the two objectives shown. */
  readonly front: string;
  readonly dots: readonly {
    readonly design: Explored;
    readonly x: number;
    readonly y: number;
    readonly isOnFront: boolean;
  }[];
}

export interface ChartView {
  readonly across: Aim;
  readonly up: Aim;
  readonly width: number;
  readonly height: number;
}

/** The prediction is drawn only for area against a time. For pipelines that time must be the interval. */
export function chartOf(
  prediction: Prediction | undefined,
  designs: readonly Explored[],
  { across, up, width, height }: ChartView,
): Chart {
  const styles =
    prediction && up === 'areaUm2'
      ? STYLES.filter(
          (style) =>
            across === 'intervalNs' || (across === 'latencyNs' && style === 'non-pipelined'),
        )
      : [];
  const estimates = styles.map((style) => (prediction ? estimatedFront(prediction, style) : []));
  const longestNs = maxOf([
    ...estimates.flat().map(({ timeNs }) => timeNs),
    ...designs.map((design) => figureOf(design, across)),
  ]);
  const curves = styles.flatMap((style, index) => {
    const bound = stairs(prediction?.bounds[style] ?? [], longestNs).filter(
      ({ areaUm2 }) => areaUm2 > 0,
    );
    return [
      { kind: 'bound' as const, style, own: bound },
      { kind: 'estimate' as const, style, own: estimates[index] },
    ].filter(({ own }) => own.length > 0);
  });
  const drawn = curves.flatMap(({ own }) => own);
  const { left, right, top, bottom } = CHART_MARGIN;
  const axisFor = (aim: Aim, key: keyof AreaTime, ends: [number, number], gap: number): Axis => {
    const values = [...drawn.map((one) => one[key]), ...designs.map((one) => figureOf(one, aim))];
    return axisOver(values, ends, gap, OBJECTIVES[aim].format);
  };
  const x = axisFor(across, 'timeNs', [left, width - right], 62);
  const y = axisFor(up, 'areaUm2', [height - bottom, top], 22);
  const through = (points: readonly (readonly [number, number])[]): string =>
    points.map(([a, b]) => `${x.at(a).toFixed(1)},${y.at(b).toFixed(1)}`).join(' ');
  const front = new Set(frontOf(designs));
  return {
    x,
    y,
    lines: curves.map(({ kind, style, own }) => ({
      kind,
      style,
      points: through(own.map(({ timeNs, areaUm2 }) => [timeNs, areaUm2])),
    })),
    front: through(
      frontOf(designs, [across, up])
        .sort((a, b) => figureOf(a, across) - figureOf(b, across))
        .map((design) => [figureOf(design, across), figureOf(design, up)]),
    ),
    dots: designs.map((design) => ({
      design,
      x: x.at(figureOf(design, across)),
      y: y.at(figureOf(design, up)),
      isOnFront: front.has(design),
    })),
  };
}

/**
 * Between two points only the later one's area is a proven bound, so each stair drops before it
 * runs level.
 */
function stairs(points: readonly AreaTime[], lastNs: number): AreaTime[] {
  return points.flatMap((point, index) => {
    const from = points[index - 1]?.timeNs ?? point.timeNs;
    const ends = from > lastNs ? [] : [from, Math.min(point.timeNs, lastNs)];
    return ends.map((timeNs) => ({ ...point, timeNs }));
  });
}

export const STYLE_COLOURS: Readonly<Record<Style, string>> = {
  'non-pipelined': '#2f7de1',
  pipelined: '#e0830f',
};

export function styleOf({ ii }: Pick<Explored, 'ii'>): Style {
  return ii === null ? 'non-pipelined' : 'pipelined';
}
