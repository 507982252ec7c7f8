// The search's tuning constants, measured by `npm run bench -- schedulers`, `thesis`, `buses`, `speed` and
// `scale`. Costs are logarithmic, so 0.01 is one per cent.
import type { Ramp } from '../../model/util/annealing.ts';

// Allocation

/** An allocation grows by this share at a time, and by at least one unit. */
export const GROWTH = 0.2;
/** Adding units stops once the estimate is this much worse than the best one so far. */
export const HOPELESS = 0.25;
/**
 * It also stops after one fruitless addition for each scarce class and this many more, as where a recurrence
 * sets the initiation interval.
 */
export const PATIENCE = 6;
/** With more tasks than this, the class that grows is not chosen by trying each. */
export const MOST_TASKS_COMPARED = 200;
/** A broken timing constraint outweighs any other excess. */
export const PER_BROKEN_CONSTRAINT = 1e6;

// The shortlist

/** The allocations whose schedules are shortened: so many that keep the limits, and so many that just miss them. */
export const PROMISING = 6;
export const NEAR_MISSES = 3;
/** A scheduler that needs a horizon is tried in the list schedule's steps and in these many more or fewer. */
export const HORIZONS = [-1, 0, 1, 2, 4];
/** The tries at shortening each at an effort of 1, and the tasks that they may add up to. */
export const TIGHTENING_TRIES = 100;
export const MOST_TASKS_TRIED = 20_000;

// Construction and annealing

/** The most allocations that are built, and the tasks that they may add up to. */
export const CANDIDATES_BUILT = 4;
export const MOST_TASKS_BUILT = 1200;
/** A candidate that is estimated to be this much worse than the best one is not built. */
export const ESTIMATE_ERROR = 0.15;
/** The annealer's moves at an effort of 1. `work` caps moves × operations, and `squaredWork` moves × operations². */
export const MOVES = {
  least: 2500,
  perOperation: 320,
  most: 25_000,
  work: 3.5e6,
  squaredWork: 2.5e9,
};
/** With a clock that no floorplan changes, only area and wire are left to improve. */
export const FIXED_CLOCK_MOVES = { most: 4000, work: 1.2e5 };
/**
 * In each round the best few solutions divide a `share` of the moves. `temperature` is the initial annealing
 * temperature, relative to a typical uphill move.
 */
export const ROUNDS = [
  { solutions: 6, share: 0.25, temperature: 0.15 },
  { solutions: 2, share: 0.25, temperature: 0.15 },
  { solutions: 1, share: 0.5, temperature: 0.12 },
];
/** Clustering each function module spoils the constructed floorplan, so annealing starts hotter and takes longer. */
export const ROUNDS_IN_MODULES = [
  { solutions: 2, share: 0.6, temperature: 0.4 },
  { solutions: 1, share: 1, temperature: 0.15 },
];
/** 3D scheduling ends with an improvement pass on the winner. */
export const POLISH = { share: 0.5, temperature: 0.08 };
/** The floorplan is adjusted to the controller that was really built. */
export const SETTLING = { share: 0.08, temperature: 0.03 };
/** The blocks of a controller start side by side, and have further to go. */
export const SPREADING = { share: 0.6, temperature: 0.08 };

/** A solution that was placed level by level needs only its worst paths mended. */
export const ROUNDS_WHEN_PLACED = [{ solutions: 1, share: 0.3, temperature: 0.02 }];

// Large designs and islands. These were tuned on the inputs of `npm run bench -- islands`.

/** At an effort of 1: so many moves for `each` task or module, but `inAll` no more, unless that leaves each fewer than `least`. */
interface Budget {
  readonly each: number;
  readonly inAll: number;
  readonly least: number;
}

export function movesForEach({ each, inAll, least }: Budget, count: number): number {
  return Math.max(least, Math.min(each, inAll / count));
}

export const LARGE = {
  leastModules: 90,
  crosspointMoves: { each: 400, inAll: 4e5, least: 20 },
  levelMoves: { each: 400, inAll: 1.5e5, least: 50 },
  /** Beyond so many modules, other aspect ratios are not tried. */
  mostReshaped: 600,
  /** A unit, link or register file with so many operations gets a landing register, however quick it is. */
  busyUnit: 25,
  placing: { share: 1, temperature: [0.05, 0.003] as Ramp, softness: [0.06, 0.025] as Ramp },
  settling: { share: 0.5, temperature: [0.01, 0.003] as Ramp, softness: [0.035, 0.025] as Ramp },
  /** The weight of the clock, where it has a limit. */
  limitedLatency: 2,
};

export const ISLANDS = {
  /** They are tried for so many tasks, where a wire across the die takes this share of the slowest unit's delay. */
  leastTasks: 60,
  leastCrossing: 0.5,
  /** They are built if their estimate is better by `leastGain`, and alone if it is by `certainGain`. */
  leastGain: -0.05,
  certainGain: 0.15,
  /** Beyond so many tasks, a smaller gain counts as certain. */
  tasksBuiltTwice: 200,
  /** The allocations that are tried, and the units to an island, the likeliest first. */
  allocations: 2,
  unitsInEach: [3, 2, 5],
  /** A unit with so many operations has so many sources that it gets an island to itself. */
  tasksOfLoneUnit: 120,
  /** Clocks, as multiples of the shortest. */
  stretches: [1, 1.08, 1.16, 1.24, 1.33, 1.45, 1.6, 1.8],
  /** Long chains come out slower than predicted, so what they add to the clock counts this much more. */
  chainCaution: 0.12,
  /** Floorplans, clocks and annealed plans are tried until they add up to so many tasks. */
  tasksLaidOut: 1500,
  tasksStretched: 4000,
  tasksAnnealed: 500,
  moves: { each: 4000, inAll: 2e6, least: 60 },
  /** In each round of annealing, the best few plans divide a `share` of the moves. */
  rounds: [
    { plans: 5, share: 0.5 },
    { plans: 2, share: 0.5 },
  ],
};

// Missed limits

/** A search that breaks a limit is repeated, with its estimates corrected by what it built. */
export const SEARCHES = 3;
/** Among designs that miss limits, the cost of each limit missed and of each step too many. */
export const PER_MISS = 100;

// Refining the floorplan

/** The share of a die that placing afresh can fill with modules and their halos. */
export const PACKING = 0.9;
/**
 * Below this many modules the placer is not run, since the annealer times every move exactly and leaves it
 * too little to gain.
 */
export const FEWEST_MODULES = 48;
/** At an effort of 1. */
export const PLACER_MOVES = { perModule: 1500, most: 3e5 };

/** The annealing of the floorplan at each other aspect ratio. A large one is first annealed `byLevels` at this effort. */
export const RESHAPING = { share: 0.04, byLevels: 0.3, temperature: 0.05 };

// A row of bus blocks

export const ROW = {
  /** Unless a row is asked for, the buses of a design with more operations than this join islands. */
  mostTasks: 100,
  /** Candidates are estimated without buses, so several get a short trial before the best are searched in full. */
  trials: 10,
  trialEffort: 0.02,
  finalists: 2,
};
