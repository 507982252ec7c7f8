// Measured by `npm run bench -- floorplans` (MCNC and GSRC), and by `hotfloorplan` (EV6) for the dissection
// and heat. A pair of numbers is a first and a last value.

// The stages

/** The price of overlap and the pairs' weights are adjusted after this many moves of each piece. */
export const SWEEPS_PER_ROUND = 5;
/** How often the nets' weights and the hot spots are updated: `pieces` over the number of pieces, within limits. */
export const REVIEWS = { least: 8, most: 40, pieces: 6000 };
/**
 * Each stage has a `share` of the moves. An annealing temperature of 1 is what a piece's nets gain
 * or lose as it moves by its own side, and `reach` is the longest move, in such sides.
 */
export const SPREADING = {
  share: 0.25,
  temperature: [1, 0.15],
  reach: [4, 2],
  /** The overlap that is aimed at, as a share of the pieces' area, and the factor by which a round steers the price. */
  overlap: [0.3, 0.06],
  gain: 1.03,
} as const;
export const PACKING = {
  share: 0.67,
  temperature: [0.15, 0.1],
  reach: 2,
  /** The factor by which the price of overlap grows in the stage, and how far past the stage's end it goes on growing. */
  priceGrowth: 300,
  mostProgress: 1.5,
  /** In each round, the weight of a pair that overlaps grows by up to this share, and that of others decays. */
  weightGrowth: 0.1,
  weightDecay: 0.98,
} as const;
export const POLISHING = { share: 0.08, temperature: [0.05, 0.002], reach: [1, 0.3] } as const;
/** If packing has found no legal placement, it goes on for up to this many times its share. */
export const OVERTIME = 3;
/**
 * A bin's penalty rises at `rate` while its density is above both `least` and the mean plus `slack`
 * of the whitespace.
 */
export const CROWDING = { rate: 0.1, least: 0.88, slack: 0.2 };
/** A placement that is given starts at this many times the usual price of overlap, so that it is only loosened. */
export const WARM_PRICE = 40;
/** The legaliser is tried once the overlap is below this share of the pieces' area. */
export const NEARLY_LEGAL = 0.01;

// The moves

/** The share of each kind of move. The rest are shifts. */
export const MOVE_SHARES = { swap: 0.3, reshape: 0.1, abut: 0.2 };

// Their costs

/** No move is expected to take more than this share off the peak rise, so one that needs more is rejected early. */
export const MOST_COOLING = 0.03;
/** The side of a density bin, in sides of the mean piece. */
export const SIDES_PER_BIN = 3;

// Soft blocks without whitespace

/** The number of annealing temperatures. The hot spots are updated at each. */
export const DISSECTION_STEPS = 100;
/** In shares of the wire length. */
export const DISSECTION_TEMPERATURE = [0.05, 0.0005] as const;
/** The cost of a shape that is e times too long. */
export const DISTORTION = [0.05, 2] as const;
/** If no shapes have fitted after this many steps, each step raises that cost and the temperature by `DEARER`. */
export const PATIENCE = 50;
export const DEARER = 1.15;
/** One move is expected to leave at least this share of the cost of heat. */
export const LEAST_HEAT_LEFT = 0.8;

// Block plans

/** With less whitespace than this, soft blocks cannot slide past each other, and the outline is cut up for them. */
export const LEAST_TO_SLIDE = 0.05;
/** One per cent off the peak rise is worth this many per cent of wire. */
export const HEAT_WEIGHT = 4;
/** At an effort of 1. With heat, each move takes longer, so there are fewer by a factor. */
export const MOVES = { perBlock: 22_000, most: 2e7, fewerWithHeat: 3 };
/** A move of the dissection visits every block, so moves times blocks is limited to `work`. */
export const DISSECTION_MOVES = { perBlock: 25_000, work: 3e8 };

// Timing-driven net weights

/** A path that is this share shorter than the clock counts 1/e as much. */
export const SOFTNESS = 0.02;
/** The share of its weight that a net keeps from one timing analysis to the next. */
export const MEMORY = 0.85;
/** Roughly the share of the clock period that placement can change. */
export const WIRES_SHARE = 0.2;
