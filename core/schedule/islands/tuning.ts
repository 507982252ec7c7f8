// Constants for islands, measured by `npm run bench -- islands`.
import type { Ramp } from '../../model/util/annealing.ts';

const E = (name: string, value: number): number => Number(process.env[name] ?? value);

// Predicted sizes and wires

/** A port of a unit in an island has about `factor` × its operations to the `power` sources. */
export const PORT_SOURCES = { factor: 1.9, power: 0.46 };
/** The registers of all islands, for each one that a single island would need. */
export const REGISTER_COPIES = 1.5;
/** Wires as shares of an island's side: from its controller or registers, and from a unit to its registers. */
export const LOCAL_REACH = { launch: E('LL', 0.65), capture: E('LC', 0.7) };
/** A wire between two islands is as long as their centres are apart, and this share of a side more. */
export const SPREAD = E('SP', 0.4);
/** A unit whose delay is at least this share of the slowest has a register for its results alone. */
export const LANDING_SHARE = E('LS', 0.3);

// The cost of a plan, where one operation that is a step too early costs 1

export const PER_HOP = { links: E('PH', 0.12), buses: E('PB', 0.3) };
/** For a path that is twice as long as the shortest clock. */
export const PER_RISK = E('PR', 1);
/** For each step in which a value waits. */
export const PER_WAIT = E('PW', 0.05);
/** In construction: for opening a unit, and for an island that is as full as it should be. */
export const PER_OPENING = 0.05;
export const PER_CROWDING = 0.3;

/** A block counts as short of units if they need this many times the steps of its longest path. */
export const CROWDED = E('CR', 1.3);

// Annealing a plan

export const PLAN_TEMPERATURE: Ramp = [E('T0', 0.1), E('T1', 0.02)];
/** After each sweep, the weight of a late operation grows by `rise`, and that of the others decays by `fall`. */
export const PLAN_WEIGHING = { rise: E('WR', 0.3), fall: E('WF', 0.97) };
/** The share of the moves that is spent on shortening. The rest saves transfers and registers. */
export const SHORTENING_SHARE = 0.75;

// Routing, in inputs of multiplexers

export const PER_BUSY_STEP = E('PBS', 1.5);
export const PER_LINK = E('PL', 2.5);
export const PER_DELAYED_STEP = E('PD', 0.3);

/** Where all buses are taken, a transfer is booked on one anyway, and the list scheduler then delays it. */
export const PER_CLASH = 100;
export const MOST_DELAY = 8;
/** The tries at shortening a schedule on buses, and the tasks that they may add up to. */
export const BUS_TRIES = { most: 100, work: 1e5 };

// Register files

/** An island gets register files if more values than this wait in it at once. */
export const MOST_WAITING = E('MW', 16);
/** A value goes into a file if it would wait at least this many steps. */
export const LEAST_WAIT = E('LW', 8);
/** What a new file costs, and a new unit that writes or reads one, in steps of waiting in a register. */
export const PER_FILE = 7;
export const PER_FILE_PARTNER = { writer: E('FW', 5), reader: E('FR', 0.5) };
export const MOST_WORDS = E('WD', 16);
/** An island gets annexes for its files, or for its outputs, from `leastWords` of either on. */
export const ANNEX = { leastWords: E('AL', 40), mostWords: E('AM', 128) };
/** Where this many values wait in an island, shorter waits go into files too, and files are larger. */
export const HEAVY = {
  waiting: 60,
  leastWait: E('HW', 4),
  mostWords: 32,
  tasksOnEach: E('TE', 40),
};
/** Beyond so many registers for each unit, an island's storage is taken to lie in annexes. */
export const MOST_LOCAL_REGISTERS = 12;
