import { formatCelsius } from '../physical/heat.ts';
import type { Rect, Size } from '../physical/placement.ts';
import type { Constraints, Inputs } from '../settings/settings.ts';
import { formatArea, formatPower, formatTime } from '../util/quantities.ts';

export const DEFAULT_DESIGNS = 24;

/** What reproduces one design of a sweep, given the sweep's inputs. */
export interface Recipe {
  /** From 1, the most informative first. */
  readonly number: number;
  readonly constraints: Constraints;
  readonly seed: number;
  readonly effort: number;
}

/** A design that has been built and verified. Its recipe builds it again. */
export interface Explored extends Recipe {
  readonly areaUm2: number;
  readonly latencyNs: number;
  /** From one start to the next, flushes included. Throughput is its inverse. */
  readonly intervalNs: number;
  readonly powerW: number;
  readonly peakC: number;
  /** In a sweep for testability: the registers that are in self-loops. */
  readonly selfLoops?: number;
  readonly clockNs: number;
  readonly steps: number;
  readonly ii: number | null;
  /** By module. */
  readonly units: Readonly<Record<string, number>>;
  /** A lower bound on the area of any design with this interval. */
  readonly boundUm2: number;
  /** Whether it is within the limits that the sweep was given. */
  readonly keepsLimits: boolean;
  readonly die: Size;
  readonly modules: readonly (Rect & { readonly id: string; readonly kind: string })[];
}

export interface Exploration extends Inputs {
  /** How many designs the whole sweep has. */
  readonly count: number;
  /** Those built so far, by number. */
  readonly designs: readonly Explored[];
}

/** For each, less is better. */
export const OBJECTIVES = {
  areaUm2: { name: 'Area', format: formatArea },
  latencyNs: { name: 'Latency', format: formatTime },
  intervalNs: { name: 'Interval', format: formatTime },
  powerW: { name: 'Power', format: formatPower },
  peakC: { name: 'Peak', format: (celsius: number): string => formatCelsius(celsius, 1) },
  selfLoops: {
    name: 'Self-loops',
    format: (count: number): string => String(Number(count.toFixed(1))),
  },
};
export type Aim = keyof typeof OBJECTIVES;

/** The objectives that these designs have been measured for. */
export function aimsOf(designs: readonly Explored[]): Aim[] {
  const aims = Object.keys(OBJECTIVES) as Aim[];
  return aims.filter((aim) => aim !== 'selfLoops' || designs.some((design) => aim in design));
}

export function figureOf(design: Explored, aim: Aim): number {
  return design[aim] ?? 0;
}

/** The Pareto front: the items that no other beats in one objective without losing in another. */
export function undominated<Key extends string, T extends Readonly<Partial<Record<Key, number>>>>(
  items: readonly T[],
  aims: readonly Key[],
): T[] {
  const beats = (a: T, b: T): boolean =>
    aims.every((aim) => (a[aim] ?? 0) <= (b[aim] ?? 0)) &&
    aims.some((aim) => (a[aim] ?? 0) < (b[aim] ?? 0));
  return items.filter((item) => !items.some((other) => beats(other, item)));
}

export function frontOf(
  designs: readonly Explored[],
  aims: readonly Aim[] = aimsOf(designs),
): Explored[] {
  return undominated(
    designs.filter(({ keepsLimits }) => keepsLimits),
    aims,
  );
}

export function withDesigns(exploration: Exploration, found: readonly Explored[]): Exploration {
  const byNumber = new Map(
    [...exploration.designs, ...found].map((design) => [design.number, design]),
  );
  return { ...exploration, designs: [...byNumber.values()].sort((a, b) => a.number - b.number) };
}

/** A sweep's inputs under a recipe's limits. */
export function inputsWith({ source, library, settings }: Inputs, { constraints }: Recipe): Inputs {
  // A pipeline has its loops unrolled, so trip counts do not apply.
  const reading =
    constraints.ii === undefined ? settings.reading : { ...settings.reading, trips: undefined };
  return { source, library, settings: { ...settings, reading, constraints } };
}

/** The inputs that reproduce a recipe's design. */
export function inputsFor(sweep: Inputs, recipe: Recipe): Inputs {
  const { settings, ...rest } = inputsWith(sweep, recipe);
  const method = { ...settings.method, seed: recipe.seed, effort: recipe.effort, restarts: 1 };
  return { ...rest, settings: { ...settings, method } };
}

/** Without the limits that a sweep varies itself. */
export function unlimited({ source, library, settings }: Inputs): Inputs {
  const { aspect, bus, controller, flushRate, multicycle, memories, memoryGroups } =
    settings.constraints;
  const selfLoops = settings.constraints.selfLoops === undefined ? undefined : 'fewest';
  return {
    source,
    library,
    settings: {
      ...settings,
      constraints: {
        aspect,
        bus,
        controller,
        flushRate,
        multicycle,
        memories,
        memoryGroups,
        selfLoops,
      },
    },
  };
}

export function describeStarts(ii: number, samples = 1): string {
  return `${samples > 1 ? `${samples} runs` : 'a run'} every ${ii > 1 ? `${ii} steps` : 'step'}`;
}

export function describePace({ ii, constraints }: Explored): string {
  return ii === null ? '' : `; ${describeStarts(ii, constraints.samples)}`;
}

export function describeUnits(units: Readonly<Record<string, number>>): string {
  return Object.entries(units)
    .map(([name, count]) => `${count} ${name}`)
    .join(', ');
}
