// Module selection's tuning constants. No benchmark measures them alone; `npm run bench -- explore` includes them.

// The choices that are tried

/** Sets of modules beyond the fastest and the smallest are tried while they add up to no more tasks than this. */
export const MOST_TASKS_SURVEYED = 400;
export const MOST_SETS = 6;
/** The most clock periods that are tried, best first. */
export const MOST_CLOCKS = 3;
/** The annealer's moves at an effort of 1: the least of `moves`, `perTask` times the tasks, and `work` over the tasks. */
export const MIXING = { moves: 250_000, perTask: 9000, work: 1e7 };
/** Wires are only estimated, so a second mix is made for this share of the clock period. */
export const CAUTION = 0.92;
/** What the units may take of an area limit, beside registers, multiplexers and routing. */
export const UNIT_SHARES = [0.9, 0.7, 0.5];

// Annealing a mix of modules

/** Lateness is compared by ratio, above a floor that is this share of the steps. */
export const FLOOR = 0.004;
/** For changing the `units` and moving `tasks`, on the logarithm of lateness; for trading `sizes`, on that of area. */
export const TEMPERATURE = { units: 0.5, tasks: 0.15, sizes: 0.004 };
/** After a change of units, each task that shares one gets a number of moves drawn from these. */
export const REPAIRS = [0, 0, 0.5, 0.5, 2, 2, 8, 30];
/** At least this share of the tasks count as sharing a unit. */
export const LEAST_SHARING = 0.02;
/** The share of the rounds that trade sizes, where every task has a unit of its own. */
export const MOST_RESIZING = 0.8;
/**
 * The share that a round tries to cut from area or time: the `first`, and the `least` to which failures halve
 * it. A round may take a `share` of all the moves.
 */
export const STRIDE = { first: 0.4, least: 0.02, share: 0.015 };
