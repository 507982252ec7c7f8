import type { Analysed, Analysis } from './analysis.ts';
import { indexBy } from './collections.ts';
import type { Design } from './design.ts';
import { formatArea, formatLength, formatPower, formatTime } from './quantities.ts';

export interface Figure {
  readonly name: string;
  readonly of: (analysis: Analysis) => number;
  readonly format: (value: number) => string;
}

/** The figures that designs are judged by. For each, less is better. */
export const FIGURES: readonly Figure[] = [
  { name: 'Clock', of: ({ clockNs }) => clockNs, format: formatTime },
  { name: 'Steps', of: ({ timing }) => timing.length, format: String },
  { name: 'Latency', of: ({ latencyNs }) => latencyNs, format: formatTime },
  { name: 'Area', of: ({ areaUm2 }) => areaUm2, format: formatArea },
  { name: 'Wire length', of: ({ wireLengthUm }) => wireLengthUm, format: formatLength },
  { name: 'Power', of: ({ powerW }) => powerW, format: formatPower },
];

/** "+3.2%", or nothing if the change would round to zero. */
export function formatChange(before: number, after: number): string {
  const percent = before === after ? 0 : 100 * (after / before - 1);
  if (Math.abs(percent) < 0.05 || !Number.isFinite(percent)) return '';
  return `${percent > 0 ? '+' : '−'}${Math.abs(percent).toFixed(1)}%`;
}

export interface Differences {
  readonly figures: readonly {
    readonly name: string;
    readonly before: number;
    readonly after: number;
  }[];
  readonly modules: Readonly<Record<'added' | 'removed' | 'reshaped' | 'moved', readonly string[]>>;
  /** Each as "step 3 on add0", or null in the design that lacks it. */
  readonly operations: readonly {
    readonly id: string;
    readonly before: string | null;
    readonly after: string | null;
  }[];
}

export function differences(first: Analysed, second: Analysed): Differences {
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
  const operations = [...new Set([...was.keys(), ...now.keys()])]
    .filter((id) => was.get(id) !== now.get(id))
    .map((id) => ({ id, before: was.get(id) ?? null, after: now.get(id) ?? null }));
  return {
    figures: FIGURES.map(({ name, of }) => ({
      name,
      before: of(first.analysis),
      after: of(second.analysis),
    })),
    modules,
    operations,
  };
}

function cellsOf({ schedule }: Design): Map<string, string> {
  return new Map(schedule.operations.map(({ id, step, unit }) => [id, `step ${step} on ${unit}`]));
}
