// The annealer's tuning constants, measured by `npm run bench -- schedulers`, `thesis` and `system`. Costs are
// logarithmic, so 0.01 is one per cent. The weights that define each objective are in cost.ts.
import type { Ramp } from '../../model/util/annealing.ts';

// The cooling schedule

/** Moves come in runs of one kind, since a floorplan move is cheap while the binding stays the same. */
export const MOVES_PER_RUN = 24;
/** One run in this many changes the binding or the schedule, and the others the floorplan. */
export const RUNS_PER_REBINDING = 3;
/** The last temperature, as a share of the first. */
export const COOLING = 0.04;
/**
 * Temperatures are relative to a running median of the uphill moves: its first value, and the factor by which
 * each move shifts it.
 */
export const TYPICAL_RISE = { first: 0.01, gain: 1.02 };

// The moves

/** How many tasks one move may push out of their cells before it gives up. */
export const MOST_EVICTIONS = 6;

/** A critical task is chosen as the most critical of this many random ones. */
export const TOURNAMENT = 3;

// The cost

/** Where area is the objective, a move that adds more than this share of it is rejected without being timed. */
export const MOST_GROWTH = 0.03;
/** One per cent beyond a limit on the clock or the area costs this many per cent. */
export const PER_EXCESS = 10;
/** What breaking any limit adds when designs are compared. */
export const PER_BROKEN_LIMIT = 0.5;
/** Pins find their exact places only after the search, which can lengthen the clock a little. */
export const CLOCK_MARGIN = 0.998;

/** The soft clock is the 2⁴-norm of all path delays: near their maximum, yet moved by each. */
export const SQUARINGS = 4;
/** A module's control signals count as this many bits in the wire length. */
export const SIGNAL_BITS = 4;

/** The cost of a register in a self-loop where they are to be fewest, and of each one beyond a limit. */
export const PER_LOOP = { fewest: 0.05, beyond: 0.15 };

// Large designs. These were tuned on random graphs of 400, 1,500 and 5,000 operations, on scaled-45nm.

export const CROSSPOINTS = {
  steps: 50,
  /** In inputs of a multiplexer, like the load of each wire and the cost of a register that feeds itself. */
  temperature: [0.5, 0.05] as Ramp,
  perWire: 0.5,
  perLoop: 5,
  /** Multiplexers are priced up to this size. */
  mostInputs: 200,
  /** The live ranges that one move may exchange, and the registers that it draws to choose from. */
  mostMoved: 4,
  draws: 4,
};

/** The first floorplan: rounds of so many relaxations, in which each module is tied ever more to its place. */
export const QUADRATIC = { rounds: 30, relaxations: 6, tie: [0.02, 0.5] as Ramp, softness: 0.06 };

export const WINDOWS = {
  mostModules: 100,
  /** The moves of each module between two timings of the whole design. */
  movesPerStep: 3,
  /** This share of the moves is aimed at urgent arcs, of which so many are drawn after each timing. */
  aimed: 0.5,
  samples: 64,
  /** A move whose area alone costs this many typical rises too much is rejected without measuring its wires. */
  hopeless: 1,
  /** How much longer the wires to other windows get, as a share of what a window's side grows by. */
  push: 0.7,
};

export const ARC_PRICES = {
  /** Urgency is 1 for the arc that this share of all arcs exceeds, and at most e to the `mostExponent`. */
  critical: 0.015,
  mostExponent: 4,
  /** The factor on the weight of latency, and the least weights of area and of wire length. */
  timing: 1.5,
  area: 0.2,
  wire: 0.04,
  /** The share of a spring that it keeps from one timing to the next. */
  memory: 0.5,
};

// Placing a design again

/** One try stays near the present arrangement, and the others start almost afresh. */
export const REPLACING_TEMPERATURES = [0.05, 0.2, 0.4];
/** A floorplan that was placed level by level needs only its worst paths mended. */
export const MENDING_TEMPERATURE = 0.02;
/** The moves of each try, as a share of those of a synthesis. */
export const REPLACING_MOVES = 0.7;
/** The effort of the placer that follows, as a multiple of that in a synthesis. */
export const FREE_EFFORT = 3;
