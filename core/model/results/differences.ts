import { operationsOf } from '../behaviour/behaviour.ts';
import { type AnyDesign, type Design, isBlockPlan } from '../design/design.ts';
import { islandCountOf, islandId, islandTransfersOf } from '../design/islands.ts';
import { formatCelsius, formatKelvin } from '../physical/heat.ts';
import { indexBy, lookup, unique } from '../util/collections.ts';
import {
  formatArea,
  formatEnergy,
  formatLength,
  formatPower,
  formatTime,
  signed,
} from '../util/quantities.ts';
import { type Analysis, type AnyAnalysed, type AnyAnalysis, isTimed, slackOf } from './analysis.ts';

export interface Figure {
  readonly name: string;
  /** Undefined where a block plan has no such figure. */
  readonly of: (analysis: AnyAnalysis) => number | undefined;
  readonly format: (value: number) => string;
  readonly formatChange: (before: number, after: number) => string;
}

function timed(of: (analysis: Analysis) => number): Figure['of'] {
  return (analysis) => (isTimed(analysis) ? of(analysis) : undefined);
}

/** The figures that designs are judged by. For each, less is better. */
const FIGURES: readonly Figure[] = [
  {
    name: 'Clock',
    of: timed(({ clockNs }) => clockNs),
    format: formatTime,
    formatChange: formatClockChange,
  },
  { name: 'Steps', of: timed(({ timing }) => timing.length), format: String, formatChange },
  { name: 'Latency', of: timed(({ latencyNs }) => latencyNs), format: formatTime, formatChange },
  { name: 'Area', of: ({ areaUm2 }) => areaUm2, format: formatArea, formatChange },
  { name: 'Wire length', of: (one) => one.wireLengthUm, format: formatLength, formatChange },
  { name: 'Power', of: ({ powerW }) => powerW, format: formatPower, formatChange },
  {
    name: 'Peak',
    of: ({ peakC }) => peakC,
    format: (celsius) => formatCelsius(celsius, 1),
    formatChange: formatWarming,
  },
];

export const INTERCONNECT_COLUMNS = [
  ['steps', 'Steps', String],
  ['registers', 'Registers', String],
  ['areaUm2', 'Area', formatArea],
  ['latencyNs', 'Latency', formatTime],
  ['energyPj', 'Energy', formatEnergy],
] as const;

export interface Comparison {
  readonly figure: Figure;
  readonly before: number;
  readonly after: number;
}

/** The figures that both have. */
export function compareFigures(first: AnyAnalysis, second: AnyAnalysis): Comparison[] {
  return FIGURES.flatMap((one) => {
    const [before, after] = [one.of(first), one.of(second)];
    return before === undefined || after === undefined ? [] : [{ figure: one, before, after }];
  });
}

/** Names and values, for reading. */
export function figuresOf(analysis: AnyAnalysis): [string, string][] {
  return compareFigures(analysis, analysis).map(({ figure: { name, format }, after }) => [
    name,
    format(after),
  ]);
}

/** "+3.2%", or nothing if the change would round to zero. */
export function formatChange(before: number, after: number): string {
  const percent = before === after ? 0 : 100 * (after / before - 1);
  if (Math.abs(percent) < 0.05 || !Number.isFinite(percent)) return '';
  return `${percent > 0 ? '+' : '−'}${Math.abs(percent).toFixed(1)}%`;
}

/** A clock has changed exactly when its digits have, since its slack then changes too. */
export function formatClockChange(before: number, after: number): string {
  if (slackOf(after, before) === 0) return '';
  const percent = Math.max(Math.abs(100 * (after / before - 1)), 0.01);
  return formatChange(before, after) || `${signed(after > before ? percent : -percent, 2)}%`;
}

/** "+0.25 K": a share of a temperature in °C would mean nothing. */
export function formatWarming(before: number, after: number): string {
  return Math.abs(after - before) < 0.005 ? '' : formatKelvin(after - before);
}

interface Counts {
  readonly before: number;
  readonly after: number;
}

export interface Differences {
  readonly figures: readonly {
    readonly name: string;
    readonly before: number;
    readonly after: number;
  }[];
  readonly modules: Readonly<Record<'added' | 'removed' | 'reshaped' | 'moved', readonly string[]>>;
  readonly islands: Counts;
  readonly transfers: Counts;
  /** Those of the source. Each as "step 3 on add0", or null in the design that lacks it. */
  readonly operations: readonly {
    readonly id: string;
    readonly before: string | null;
    readonly after: string | null;
  }[];
}

export function differences(first: AnyAnalysed, second: AnyAnalysed): Differences {
  const [before, after] = [first, second].map(({ design }) =>
    indexBy(design.placement.modules, ({ id }) => id),
  );
  const modules = {
    added: [] as string[],
    removed: [...before.keys()].filter((id) => !after.has(id)),
    reshaped: [] as string[],
    moved: [] as string[],
  };
  for (const [id, now] of after) {
    const was = before.get(id);
    if (!was) modules.added.push(id);
    else if (was.widthUm !== now.widthUm || was.heightUm !== now.heightUm)
      modules.reshaped.push(id);
    else if (was.xUm !== now.xUm || was.yUm !== now.yUm) modules.moved.push(id);
  }
  const [was, now] = [first, second].map(({ design }) => cellsOf(design));
  const operations = unique([...was.keys(), ...now.keys()])
    .filter((id) => was.get(id) !== now.get(id))
    .map((id) => ({ id, before: was.get(id) ?? null, after: now.get(id) ?? null }));
  const countsOf = (count: (design: Design) => number, none: number): Counts => {
    const [before, after] = [first, second].map(({ design }) =>
      isBlockPlan(design) ? none : count(design),
    );
    return { before, after };
  };
  return {
    figures: compareFigures(first.analysis, second.analysis).map(
      ({ figure: { name }, before, after }) => ({ name, before, after }),
    ),
    modules,
    islands: countsOf(({ behaviour }) => islandCountOf(behaviour), 1),
    transfers: countsOf((design) => islandTransfersOf(design).length, 0),
    operations,
  };
}

/** "Islands: 1 → 4. Transfers: 0 → 31.", or nothing if neither design has islands. */
export function describeIslandChange({ islands, transfers }: Differences): string {
  return islands.before + islands.after > 2
    ? `Islands: ${islands.before} → ${islands.after}. Transfers: ${transfers.before} → ${transfers.after}.`
    : '';
}

function cellsOf(design: AnyDesign): Map<string, string> {
  if (isBlockPlan(design)) return new Map();
  const operations = indexBy(operationsOf(design.behaviour), ({ id }) => id);
  return new Map(
    design.schedule.operations.flatMap(({ id, step, unit }) => {
      const { island, copyOf } = lookup(operations, id);
      const place = island === undefined ? '' : ` in ${islandId(island)}`;
      return copyOf === undefined ? [[id, `step ${step} on ${unit}${place}`]] : [];
    }),
  );
}
