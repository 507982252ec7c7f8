// Tuning constants for buses. `npm run bench -- buses` measures steps and registers, but not the floorplan.

// Effort and temperatures

/** The tasks placed at an effort of 1, in the search for few steps, in that for few registers, and in moving lifetimes. */
export const PLACEMENTS = { steps: 1.5e6, storage: 3e5, minimising: 3e5 };
/** A small graph gets no more schedules than this for each task in the first search, and fewer in proportion in the others. */
export const MOST_ATTEMPTS_PER_TASK = 1300;
/** With more units than this, each task costs more to place, so fewer are placed. */
export const SHORT_ROW = 8;
/** Scheduling a pipeline counts as this many schedules, since it is retried. */
export const TRIES_PER_PIPELINE = 4;
/** The effort spent on the schedule without buses that gives the first order of tasks. */
export const TIGHTENING_TRIES = 100;
/** In steps of lateness. It is constant. */
export const STEP_TEMPERATURE = 0.35;
/** In registers. It falls linearly to zero. */
export const STORAGE_TEMPERATURE = 0.25;

/** For moving lifetimes, in registers. It too falls linearly to zero. */
export const REROUTING_TEMPERATURE = 0.06;

// Costs

/** In registers: for each one over a bus block's limit, for bus blocks that are often full, and for each segment. */
export const PER_EXCESS = 6;
export const PER_PRESSURE = 0.25;
export const PER_SEGMENT = 0.004;
/** In registers, for the logarithm of the clock: one register is worth two per cent. */
export const PER_CLOCK = 50;

/** In the search for few registers, a step is worth more than any few of them, but less than a broken limit. */
export const REGISTERS_PER_STEP = 4;
/** The cost, in steps, of each step by which a pipeline misses its initiation interval. */
export const STEPS_PER_SHORTFALL = 20;

// The floorplan

/** Beside its unit, a bus block is predicted to take the area of so many registers. */
export const REGISTERS_IN_BLOCK = 6;

/** Heights to try: above the tracks as multiples of the tallest module's, and below them as shares of that. */
export const ABOVE = [1.01, 1.2, 1.45, 1.75, 2.2, 3, 4.5, 7];
export const BELOW = [0.15, 0.3, 0.55, 1];
/** The factor by which a bus block is widened until its modules fit. */
export const WIDENING = 1.05;
/** A long row has long buses, so the die's width counts this much more than its height. */
export const PER_LENGTH = 0.25;
