// The tuning constants of cooling, measured by `npm run bench -- cooling`.

/** Exponents in the annealer's cost. The die may grow by 1% only if that takes 1% off the temperature rise. */
export const WEIGHTS = { heat: 1, latency: 1.1, area: 1, wire: 0.02, registers: 0 };
/** The moves of each remedy, as a share of those of a synthesis. */
export const SHARE_OF_MOVES = 0.6;
/** The annealer's first temperature, as a share of a typical uphill move. */
export const TEMPERATURE = 0.15;
/** A remedy has to take off this share of the rise to be worth offering. */
export const LEAST_GAIN = 0.01;
/** Classes whose units give at least this share of the greatest power per area count as hot. */
export const HOT_SHARE = 0.5;
