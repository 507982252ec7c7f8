import type { Source, TimingConstraint } from '../behaviour/behaviour.ts';
import type { BusRequest } from '../design/bus.ts';
import type { ControllerStyle } from '../design/controller.ts';
import type { Library } from '../library/library.ts';
import type { MemoryGoal, MemoryGroup } from '../library/memory-parts.ts';
import type { HeatModel } from '../physical/heat.ts';

/** How a source becomes a behaviour. */
export interface Reading {
  /** The entity or function, where the source has several. */
  readonly top?: string;
  /** The width of an unranged VHDL integer and of DOT values. */
  readonly width?: number;
  /** Values for C's macros and for VHDL's generics. */
  readonly defines?: Readonly<Record<string, number>>;
  /** By a loop's name: its mean trip count, where that depends on data. */
  readonly trips?: Readonly<Record<string, number>>;
  /** By a branch's name: the probability that it is taken. */
  readonly odds?: Readonly<Record<string, number>>;
  /** Such as `balance` or `unroll:loop12`. They change how the result is computed, and never what it is. */
  readonly rewrites?: readonly string[];
  readonly timing?: readonly TimingConstraint[];
  /** The functions whose calls are kept as modules. An empty list keeps all that the top calls. */
  readonly modules?: readonly string[];
  /** By function: another that computes the same, and may stand in for it. */
  readonly equivalents?: Readonly<Record<string, string>>;
}

/** How much each figure counts when logic is moved across the controller's boundary. */
export type BoundaryWeights = Readonly<Record<'area' | 'cut' | 'slack' | 'power', number>>;

export const EVEN_WEIGHTS: BoundaryWeights = { area: 1, cut: 1, slack: 1, power: 1 };

export interface Constraints {
  /** The most units, by class or by module name. A module's name also selects that module. */
  readonly units?: Readonly<Record<string, number>>;
  readonly steps?: number;
  readonly clockNs?: number;
  /** Whether a module that is slower than the clock may take several cycles. */
  readonly multicycle?: boolean;
  /** The initiation interval, for a pipeline. */
  readonly ii?: number;
  /** The share of a pipeline's runs that wait until it is empty. */
  readonly flushRate?: number;
  /** By default whichever is smaller. */
  readonly controller?: ControllerStyle;
  /** Pipelines the controller. `auto` takes the fewest stages that keep the clock's limit, or else those that do best. */
  readonly controllerStages?: number | 'auto';
  /** The most blocks that the controller is placed in. */
  readonly controllerBlocks?: number;
  /** Whether operations move across branches and the guards of loops, so that every path is short. */
  readonly acrossBranches?: boolean;
  readonly repartition?: BoundaryWeights;
  /** What arrays are grouped into memories for. Without it or any group, each has one memory of one port. */
  readonly memories?: MemoryGoal;
  readonly memoryGroups?: readonly MemoryGroup[];
  /** The time for one run, or from one start of a pipeline to the next. The clock is stretched to fill it. */
  readonly periodNs?: number;
  /** `auto` takes the lowest that keeps the limits on time, in a design that is made for least power. */
  readonly supplyV?: number | 'auto';
  /** Whether waiting processes share units where they run in lockstep. */
  readonly lockstep?: boolean;
  /** The most registers in self-loops, which feed themselves through combinational logic alone. */
  readonly selfLoops?: number | 'fewest';
  /** How many runs a pipeline starts in each initiation interval. */
  readonly samples?: number;
  readonly maxAreaUm2?: number;
  /** The die's width over its height. */
  readonly aspect?: number;
  readonly maxTempC?: number;
  /** The islands that the datapath is divided into, if it has as many units. By default the search chooses. */
  readonly islands?: number;
  /** Buses, in place of point-to-point multiplexers. */
  readonly bus?: BusRequest;
}

export const SCHEDULERS = ['3d', 'fds', 'list', 'freedom', 'exact'] as const;
export type Scheduler = (typeof SCHEDULERS)[number];

/** The weights of the four terms of the force on a (step, unit) cell. */
export interface ForceWeights {
  readonly distribution: number;
  readonly instance: number;
  readonly connection: number;
  readonly register: number;
}

/** How the design is searched for. */
export interface Method {
  readonly scheduler: Scheduler;
  readonly seed: number;
  /** Scales the number of improvement moves; 0 keeps the design as first constructed. */
  readonly effort: number;
  /** The search is run so many times, with different seeds and on all cores, and the best is kept. */
  readonly restarts: number;
  /** For the exact scheduler's solver. */
  readonly timeLimitS: number;
  /** The area allowed for redundant units, as a share of the needed units' area. */
  readonly generosity: number;
  readonly weights: ForceWeights;
  /** Whether the growing floorplan's delays steer `3d`. Turned off only to measure their worth. */
  readonly wireFeedback: boolean;
  /** Leaves a plan of islands as it was constructed. Set only to measure what annealing it is worth. */
  readonly keepsPlan?: boolean;
}

export interface Settings {
  readonly reading: Reading;
  readonly constraints: Constraints;
  readonly method: Method;
  readonly heat: HeatModel;
}

/** Everything that synthesis starts from. */
export interface Inputs {
  readonly source: Source;
  readonly library: Library;
  readonly settings: Settings;
}

export const DEFAULT_METHOD: Method = {
  scheduler: '3d',
  seed: 1,
  effort: 1,
  restarts: 1,
  timeLimitS: 60,
  generosity: 0.25,
  weights: { distribution: 1, instance: 1, connection: 1, register: 1 },
  wireFeedback: true,
};

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
}

/** What each number may be, on the command line, in the window and in a project alike. */
export const RANGES = {
  width: { min: 2, max: 64, whole: true },
  units: { min: 0, max: 1e6, whole: true },
  steps: { min: 1, max: 1e6, whole: true },
  ii: { min: 1, max: 1e4, whole: true },
  define: { min: 0, max: Number.MAX_SAFE_INTEGER, whole: true },
  share: { min: 0, max: 1 },
  trips: { min: 0, max: 1e12 },
  runs: { min: 1, max: 1e5, whole: true },
  clockNs: { min: 0.001, max: 1e9 },
  maxAreaUm2: { min: 0.001, max: 1e15 },
  aspect: { min: 0.05, max: 20 },
  maxTempC: { min: -273, max: 10_000 },
  buses: { min: 1, max: 64, whole: true },
  islands: { min: 1, max: 64, whole: true },
  blockRegisters: { min: 1, max: 1e6, whole: true },
  ambientC: { min: -273, max: 1000 },
  toAmbientKPerW: { min: 0, max: 1e9 },
  material: { min: 1e-6, max: 1e12 },
  powerW: { min: 0, max: 1e6 },
  grid: { min: 1, max: 1024, whole: true },
  seed: { min: 0, max: 2 ** 32 - 1, whole: true },
  timeLimitS: { min: 0, max: 1e6 },
  restarts: { min: 1, max: 1024, whole: true },
  whitespace: { min: 0, max: 100 },
  effort: { min: 0, max: 1000 },
  generosity: { min: 0, max: 10 },
  designs: { min: 1, max: 10_000, whole: true },
  stages: { min: 1, max: 1000, whole: true },
  controllerStages: { min: 1, max: 16, whole: true },
  controllerBlocks: { min: 1, max: 16, whole: true },
  weight: { min: 0, max: 1000 },
  supplyV: { min: 0.01, max: 100 },
  selfLoops: { min: 0, max: 1e6, whole: true },
  samples: { min: 1, max: 8, whole: true },
} satisfies Record<string, Range>;

export function isInRange(value: number, { min, max, whole }: Range): boolean {
  return value >= min && value <= max && (!whole || Number.isInteger(value));
}

export function describeRange({ min, max, whole }: Range): string {
  return `a ${whole ? 'whole ' : ''}number ${max >= 1e6 ? `of at least ${min}` : `from ${min} to ${max}`}`;
}

/** Keeps the choice of library modules, but lifts every limit on their number. */
export function withoutLimits({ units = {} }: Constraints): Constraints {
  const entries = Object.entries(units).map(
    ([name, count]) => [name, count && RANGES.units.max] as const,
  );
  return { units: Object.fromEntries(entries) };
}

/** Logic can be moved only where the controller is a state graph, which scheduling across branches makes it. */
export function crossesBranches({ acrossBranches, repartition }: Constraints): boolean {
  return acrossBranches === true || repartition !== undefined;
}

export type Objective = 'latency' | 'area' | 'area × latency' | 'power';

/** Limits on hardware leave time to minimise, and limits on time leave hardware. */
export function objectiveOf({
  units = {},
  steps,
  clockNs,
  ii,
  periodNs,
  supplyV,
  maxAreaUm2,
}: Constraints): Objective {
  if (supplyV === 'auto') return 'power';
  if (Object.keys(units).length > 0) return 'latency';
  if ((steps ?? clockNs ?? ii ?? periodNs) !== undefined) return 'area';
  return maxAreaUm2 === undefined ? 'area × latency' : 'latency';
}
