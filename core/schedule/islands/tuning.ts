// Constants for plans of islands. They were tuned on the inputs of `npm run bench -- islands`, and those for
// register files and annexes on random graphs of 1,500 to 15,000 operations.
import type { Ramp } from '../../model/util/annealing.ts';

// Predicted sizes and wires

/** A port of a unit in an island has about `factor` × its operations to the `power` sources. */
export const PORT_SOURCES = { factor: 1.9, power: 0.46 };
/** The registers of all islands, for each one that a single island would need. */
export const REGISTER_COPIES = 1.5;
/** Wires as shares of an island's side: from its controller or registers, and from a unit to its registers. */
export const LOCAL_REACH = { launch: 0.65, capture: 0.7 };
/** A wire between two islands is as long as their centres are apart, and this share of a side more. */
export const SPREAD = 0.4;
/** A unit whose delay is at least this share of the slowest has a register for its results alone. */
export const LANDING_SHARE = 0.3;

// The cost of a plan, where one operation that is a step too early costs 1

/** For each cycle of a transfer. */
export const PER_HOP = { links: 0.12, buses: 0.3 };
/** For a path that is twice as long as the shortest clock. */
export const PER_RISK = 2;
/** For each step in which a value waits. */
export const PER_WAIT = 0.05;
/** In construction: for opening a unit, and for an island that is as full as it should be. */
export const PER_OPENING = 0.05;
export const PER_CROWDING = 0.3;

/** A block counts as short of units if they need this many times the steps of its longest path. */
export const CROWDED = 1.3;

// Annealing a plan

export const PLAN_TEMPERATURE: Ramp = [0.1, 0.02];
/** After each sweep, the weight of a late operation grows by `rise`, and that of the others decays by `fall`. */
export const PLAN_WEIGHING = { rise: 0.3, fall: 0.97 };
/** The share of the moves that is spent on shortening. The rest saves transfers and registers. */
export const SHORTENING_SHARE = 0.75;

// Routing, in inputs of multiplexers

/** For a new link, and for each step by which a transfer misses its best one, in a plain and in a busy design. */
export const PER_LINK = 2.5;
export const PER_DELAYED_STEP = 0.3;
export const PER_BUSY_STEP = 1.5;

/** Where all buses are taken, a transfer is booked on one anyway, and the list scheduler then delays it. */
export const PER_CLASH = 100;
/** The steps that are tried for a transfer, beside its best one. */
export const MOST_DELAY = 8;
/** The tries at shortening a schedule on buses, and the tasks that they may add up to. */
export const BUS_TRIES = { most: 100, work: 1e5 };

// Register files

/** An island gets register files if more values than this wait in it at once. */
export const MOST_WAITING = 16;
/** A value goes into a file if it would wait at least this many steps. */
export const LEAST_WAIT = 8;
/** What a new file costs, and a new unit that writes or reads one, in steps of waiting in a register. */
export const PER_FILE = 7;
export const PER_FILE_PARTNER = { writer: 5, reader: 0.5 };
export const MOST_WORDS = 16;
/** An island gets annexes for its files, or for its outputs, from `leastWords` of either on. */
export const ANNEX = { leastWords: 40, mostWords: 128 };
/**
 * A design is busy from `tasksOnEach` unit on. Where `waiting` values wait in an island, shorter waits go into files
 * too, and files are larger.
 */
export const HEAVY = {
  waiting: 60,
  leastWait: 4,
  mostWords: 32,
  tasksOnEach: 40,
};
/** Beyond so many registers for each unit, an island's storage is taken to lie in annexes. */
export const MOST_LOCAL_REGISTERS = 12;
