/**
 * The costs of a drop. A cost of 1 is a complete miss: a small module that stays where it was after
 * a drag of usual length. Lengths are in sides of the die. Tuned on random drops on the examples,
 * EV6, n100 and ami33; `npm run bench -- drops` measures the result, on other seeds.
 */
export const TUNING = {
  usualTravel: 0.5,
  /** The extra cost of a miss for a module as large as the die, which cannot move without disturbing much. */
  heldBulk: 4,
  /** For changing the shape of the module that is held. */
  heldReshaped: 0.04,

  /** For each share by which the die grows. */
  growth: 3,
  /** The die grows by no more than this share, unless it is pulled or the place is insisted on. */
  mostGrowth: 0.085,
  /** For growth beyond what is allowed. The search may pass through such floorplans, but not end in one. */
  overflow: 25,
  /** Modules this near to an edge of the die count as reaching it. */
  sliver: 0.01,

  /** For moving another module at all, for changing its shape, and for each length that it moves. */
  moved: 0.002,
  reshaped: 0.011,
  distance: 0.035,
  /** How much dearer `reshaped` and `distance` are for a module as large as the die. */
  bulk: 12,
  /** How many times dearer it is to disturb what the designer has placed. */
  byHand: 4,
  /** A module of this many times the held one's area moves by no more than the held one's length. */
  large: 3,
  /**
   * Held modules move as one block if the others inside their bounding box have at most this share
   * of their area.
   */
  intruders: 0.5,

  /** The pointer is snapped to this many steps across the die. */
  lattice: 40,
  /** The search's budget, in pieces packed and gaps tried. It takes about 5 ms. */
  work: 100_000,
  /**
   * Beyond so many pieces the work shrinks with their square, as timing and power take more of the
   * frame. Among many small pieces the first gaps tried are good: at 200, more work changed little.
   */
  fullWorkPieces: 100,
  /** The most pieces that are taken out at once. */
  ruin: 10,
  /** An insertion tries the gaps around so many pieces. */
  nearPieces: 20,
  /** An insertion's guess at the cost of pushing a neighbour by one length. */
  push: 1.2,
  /** An insertion that alone costs this many times the best floorplan is not tried. */
  ceiling: 1.5,
  /** The share of ruins that start from the best allowed floorplan, rather than the best of all. */
  fromAllowed: 0.4,
};
