// Scheduling constants. `npm run bench -- optimum` measures steps, `schedulers` latency, and `scale` run time.

/** How much longer than the shortest possible clock a step may be, to make room for chains. */
export const STRETCHES = [1, 1.12, 1.3, 1.5, 1.8, 2.3, 3.2, 5, Infinity];

// 3D scheduling

/** These bring the four terms of the force to a like size, so that weights of 1 are a fair start. */
export const FORCE_PER_CONNECTION = 0.15;
export const FORCE_PER_STORED_STEP = 0.1;
/** For each step by which a task is later than its time frame allows. */
export const FORCE_PER_LATE_STEP = 10;
/** The time frames of a basic block are updated at most this often, so in a large one several tasks are placed in between. */
export const MOST_REDRAWINGS = 120;

/** A layout is costly, so it is redone only once this share of the units has changed. */
export const STALE_SHARE = 0.15;

// Predicted wires

/** Of the operands that meet at a port, about this share come from different modules. */
export const DISTINCT_SOURCES = 0.7;
/** The share of a die that modules and their halos fill. */
export const PACKING = 0.88;
/** Loads on a unit's or a register's output, until its connections are known. */
export const USUAL_FAN_OUT = 2;

// List scheduling

/** How often a pipeline is scheduled again, with tasks that came too soon held back, before its initiation interval grows. */
export const RETRIES = 8;
/** Timing constraints get more retries, since a longer initiation interval does not help them. */
export const RETRIES_PER_CONSTRAINT = 16;

// Force-directed and freedom-based scheduling

/** Past this many rounds, several tasks are fixed in each, which keeps large graphs quadratic. */
export const MOST_ROUNDS = 400;

// Shortening a schedule

/** The cost, in cycles, of each step by which a pipeline misses its initiation interval. */
export const PER_SHORTFALL = 1e4;
/**
 * Annealing moves for each task and each try. A `plain` graph has no chains, guards or pipelines, and relies
 * on annealing alone.
 */
export const SQUEEZES_PER_TRY = { plain: 40, other: 2 };

/** One task too many in a step costs 1 at first. */
export const SQUEEZING_TEMPERATURE = 0.1;
/**
 * After `every` so many moves of each task, the weight of an overfull step grows by `rise`, and that of the
 * others decays by `fall`.
 */
export const WEIGHING = { every: 4, rise: 0.3, fall: 0.98 };

// Sharing units among states

/** A multiplexer counts as this many times its area, since it costs delay and control signals too. */
export const MUX_BURDEN = 1.5;
