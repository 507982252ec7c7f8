// The tuning constants of the searches on state graphs, measured by `npm run bench -- control`.

/** Across branches, units without a limit are tried in these numbers. */
export const COUNTS = [1, 2, 4, Infinity];
/** Chains are tried up to these multiples of the slowest operation's delay. */
export const STRETCHES = [1, 2, Infinity];
/**
 * Under a limit on the clock: the shares that chains may take of the time that registers, multiplexers and
 * wires leave.
 */
export const SHARES = [1.25, 1, 0.7, 0.4, 0];
/** A unit is shared only if its area is this many times that of a multiplexer of its width. */
export const WORTH_SHARING = 2;
/** The tasks that all those trials may add up to. */
export const MOST_TASKS_TRIED = 2500;

/**
 * A clocked design that misses the clock is rescheduled up to this often, with its estimates corrected by
 * what was built.
 */
export const ROUNDS = 4;
/** Each further round aims at this share of the corrected clock period. */
export const MARGIN = 0.98;

/**
 * Rescheduling: the most moves tried, those in a row that may gain nothing, and the operations that they may
 * add up to.
 */
export const TRIES = { most: 400, patience: 48, operations: 40_000 };

/** Choosing the cycles of elastic waits: the most moves tried, and those in a row that may gain nothing. */
export const SEARCH = { tries: 200, patience: 12 };
/** A cycle too many or too few for a timing constraint weighs more than any lack of units. */
export const PER_CYCLE = 1000;

/** Repartitioning keeps a move while it leaves the cost within this share of the best so far. */
export const DELUGE = 0.05;
/** At an effort of 1. Work is counted in operations and in the controller's rows. */
export const TRIALS = { least: 6, most: 120, work: 12_000 };
/** A register is unfolded into FSM states only within these limits on its width, the states and the operations. */
export const UNFOLDING = { width: 6, states: 64, operations: 2000 };
