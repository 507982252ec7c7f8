// Constants for editing designs with islands.

/** The room that a relay is expected to take, as a share of the side of an island with units. */
export const RELAY_SIDE = 0.5;
/** Relays are laid out for each of these multiples of the shortest clock. */
export const RELAY_STRETCHES = [1, 1.2, 1.5];
/** Without a limit, Reschedule plans for clocks of up to this multiple of the one that the design was made for. */
export const MOST_SLOWING = 1.1;
/** The plans that Reschedule fits onto the floorplan. */
export const PLANS_FITTED = 3;

/** Packing islands afresh: the weight of their area against the clock, and the effort that it needs at least. */
export const REPACKING = { area: 0.4, leastEffort: 0.3 };

/** The moves with which a plan is annealed during a drag. */
export const FORECAST_MOVES = 4000;
/**
 * Detailed placement. `moves` are for each module at an effort of 1, and `settlingMoves` for each that an edit has
 * displaced; beyond `mostModules` they level off. The design is timed between `rounds`. Holes are sought within
 * `reach` times a module's longer side, and the most critical module of a `tournament` is moved.
 */
export const DETAIL = {
  moves: 100,
  settlingMoves: 15,
  mostModules: 100,
  rounds: 20,
  tournament: 6,
  mostPushed: 3,
  reach: 1.5,
};
/** Units make way for an edit only if that shortens the clock by this share. */
export const LEAST_GAIN_BY_SHIFTING = 0.02;
/** The legaliser pushes neighbours while the loose modules times the square of all modules are at most this. */
export const MOST_PUSHING = 2e6;
