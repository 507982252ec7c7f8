// The tuning constants of the search for function modules, measured by `npm run bench -- system`.

/** The moves in one pass of the variable-depth search. All but the last may make the structure worse. */
export const DEPTH = 3;
/** The weight of an estimate's excess over the limits. */
export const PER_EXCESS = 2;
/** A pass that lowers the cost by no more than this ends the search. */
export const LEAST_GAIN = 1e-4;
/** At an effort of 1: the structures that are tried, and the tasks that they may add up to. */
export const TRIES = { most: 1200, tasks: 60_000, least: 60 };
/** The clocks that the search starts from, as multiples of the shortest. */
export const FIRST_STRETCHES = [1, 1.5, 3.2];
/** The cost of merging two modules of a state graph. Without it, a merger that saves nothing would be kept. */
export const PER_MERGER = 0.002;
