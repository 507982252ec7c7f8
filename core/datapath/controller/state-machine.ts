import { type Condition, type Guard, bitName } from '../../model/behaviour/guards.ts';
import type {
  Controller,
  ControllerStyle,
  Drive,
  ControlSignal,
} from '../../model/design/controller.ts';
import { greatest, lookup, range } from '../../model/util/collections.ts';
import { type Ask, type Cube, EVERYTHING, explore, withLiteral } from '../../model/util/cubes.ts';
import type { ControlSignals } from './control-signals.ts';
import { type Row, merged } from './minimise.ts';
import {
  type Ring,
  type Watch,
  separating,
  stageOf,
  statusRegisters,
  whileValid,
  wordsAt,
} from './sequencing.ts';

export interface Transition {
  readonly cube: Cube;
  readonly next: number;
  /** Its conditions, in words. */
  readonly when: string;
}

export interface MachineState {
  readonly word: number;
  readonly remembers: readonly string[];
  readonly rows: readonly Row[];
  readonly transitions: readonly Transition[];
}

/**
 * An FSM's state table. The variables of its cubes are the status bits, `start` and the inputs from the datapath.
 * Its outputs are the next status bits, `done` and the control signals.
 */
export interface Machine {
  readonly style: ControllerStyle;
  readonly states: readonly MachineState[];
  readonly statusBits: number;
  readonly inputs: number;
  readonly controlSignals: readonly ControlSignal[];
}

export interface Specification extends Pick<Controller, 'clocked'> {
  readonly rings: readonly Ring[];
  readonly words: readonly (readonly Drive[])[];
  readonly controlSignals: ControlSignals;
  readonly inputs: number;
  /** Whether a condition is read each time that it is needed, and never remembered. */
  readonly readsAfresh: boolean;
  readonly inputOf: (watch: Watch, word: number, steers: boolean) => number;
}

/** Undefined if it would have more than `mostTransitions`. */
export function machineOf(
  specification: Specification,
  style: ControllerStyle,
  mostTransitions = Infinity,
): Machine | undefined {
  return new MachineBuilder(specification, style).build(mostTransitions);
}

/** A state: a word of a basic block, and the remembered conditions that are true. */
interface Place {
  readonly ring: number;
  readonly word: number;
  readonly remembers: readonly string[];
}

/** A condition in some state: a constant, or a variable and the value of it that makes the condition true. */
type Signal =
  boolean | { readonly variable: number; readonly holds: boolean; readonly name: string };

type Look = (signal: Signal) => boolean;

class MachineBuilder {
  private readonly given: Specification;
  private readonly style: ControllerStyle;
  /** The first status bits say which stages of a pipeline hold a run. */
  private readonly validBits: number;
  private readonly statusBits: number;
  private readonly registers: Map<Watch, Map<number, number>> | undefined;

  constructor(given: Specification, style: ControllerStyle) {
    const status =
      style === 'status' ? statusRegisters(given.readsAfresh ? [] : given.rings) : undefined;
    this.given = given;
    this.style = style;
    this.validBits = greatest(given.rings, ({ stages }) => (stages > 1 ? stages : 0));
    this.statusBits = this.validBits + (status?.count ?? 0);
    this.registers = status?.at;
  }

  build(mostTransitions: number): Machine | undefined {
    const keyOf = ({ word, remembers }: Place): string => [word, ...remembers].join('\n');
    const found = new Map(
      [this.entry(0), this.entry(this.given.clocked?.powerUp ?? 0)].map((place) => [
        keyOf(place),
        { place, transitions: [] as { cube: Cube; to: string; when: string }[] },
      ]),
    );
    let count = 0;
    for (const { place, transitions } of found.values()) {
      for (const { cube, result } of explore((ask) =>
        this.described(ask, (look) => this.successor(place, look)),
      )) {
        if (++count > mostTransitions) return undefined;
        const to = keyOf(result.value);
        if (!found.has(to)) found.set(to, { place: result.value, transitions: [] });
        transitions.push({ cube, to, when: result.when });
      }
    }
    const ordered = [...found].sort(([, a], [, b]) => a.place.word - b.place.word);
    const numbers = new Map(ordered.map(([key], index) => [key, index]));
    const states = ordered.map(([, { place, transitions }]) => ({
      word: place.word,
      remembers: place.remembers,
      rows: merged([
        ...this.statusRows(place),
        ...this.signalRows(place),
        ...this.registeredRows(place),
      ]),
      transitions: transitions.map(({ cube, to, when }) => ({
        cube,
        next: lookup(numbers, to),
        when,
      })),
    }));
    return {
      style: this.style,
      states,
      statusBits: this.statusBits,
      inputs: this.given.inputs,
      controlSignals: this.given.controlSignals.all,
    };
  }

  private entry(ring: number): Place {
    const own = ring < this.given.rings.length ? ring : 0;
    return { ring: own, word: this.given.rings[own].first, remembers: [] };
  }

  private described<T>(ask: Ask, decide: (look: Look) => T): { value: T; when: string } {
    const asked = new Set<string>();
    const value = decide((signal) => {
      const truth = looking(ask)(signal);
      if (typeof signal === 'object') asked.add(truth ? signal.name : `not ${signal.name}`);
      return truth;
    });
    return { value, when: [...asked].join(' and ') };
  }

  /** Whether the stage that a word is in holds a run. */
  private valid(ring: Ring, word: number): Signal {
    if (word === 0 && !this.given.clocked)
      return { variable: this.statusBits, holds: true, name: 'start' };
    const stage = stageOf(ring, word);
    return (
      ring.stages === 1 || {
        variable: stage,
        holds: whileValid(ring, stage),
        name: `stage ${stage + 1}`,
      }
    );
  }

  private truth(place: Place, { holds, ...bit }: Condition, word: number, steers = false): Signal {
    const name = bitName(bit);
    const watch = lookup(this.given.rings[place.ring].watches, name);
    if (word === watch.from || this.given.readsAfresh) {
      const input = this.given.inputOf(watch, word, steers);
      return { variable: this.statusBits + 1 + input, holds, name };
    }
    if (!this.registers) return place.remembers.includes(this.item(place, name, word)) === holds;
    return { variable: this.validBits + lookup(lookup(this.registers, watch), word), holds, name };
  }

  /** The name under which a state remembers a condition for a word. */
  private item(place: Place, name: string, word: number): string {
    const ring = this.given.rings[place.ring];
    return ring.stages > 1 ? `${name} in stage ${stageOf(ring, word) + 1}` : name;
  }

  private isMet(place: Place, guard: Guard, word: number, look: Look): boolean {
    return guard.every(
      (condition) =>
        look(this.truth(place, { ...condition, holds: true }, word, true)) === condition.holds,
    );
  }

  /** Whether a run is in its block's last word, and no other is under way. */
  private isLeaving(place: Place, look: Look): boolean {
    const ring = this.given.rings[place.ring];
    const words = wordsAt(ring, place.word);
    return (
      words.at(-1) === ring.last &&
      words.toReversed().every((word) => look(this.valid(ring, word)) === (word === ring.last))
    );
  }

  private target(place: Place, look: Look): number {
    const { exits, last } = this.given.rings[place.ring];
    return (
      exits.find(({ when }) => this.isMet(place, when, last, look)) ?? exits[exits.length - 1]
    ).to;
  }

  private successor(place: Place, look: Look): Place {
    const ring = this.given.rings[place.ring];
    const words = wordsAt(ring, place.word);
    const wraps = place.word === ring.first + ring.period - 1;
    // A one-state pipeline that takes its runs from outside has no other state to go to.
    if (ring.period > 1 || ring.again || ring.stages === 1) {
      if (place.word === 0 && !words.some((word) => look(this.valid(ring, word))))
        return this.entry(0);
      if (this.isLeaving(place, look)) return this.entry(this.target(place, look));
    }
    const remembers = this.registers
      ? []
      : words.flatMap((word) => this.remembered(place, word, look));
    return { ring: place.ring, word: wraps ? ring.first : place.word + 1, remembers };
  }

  /** The true conditions that the word after this one can still depend on. */
  private remembered(place: Place, word: number, look: Look): string[] {
    const ring = this.given.rings[place.ring];
    const kept = new Map<string, boolean>();
    for (const [name, { bit, from, to, uses }] of ring.watches) {
      if (word < from || word >= to) continue;
      const matters = uses.some(
        (use) => use.word > word && use.guard.every((one) => kept.get(bitName(one)) !== !one.holds),
      );
      kept.set(
        name,
        matters &&
          look(this.valid(ring, word)) &&
          look(this.truth(place, { ...bit, holds: true }, word)),
      );
    }
    return [...kept].flatMap(([name, truth]) => (truth ? [this.item(place, name, word + 1)] : []));
  }

  private statusRows(place: Place): Row[] {
    const ring = this.given.rings[place.ring];
    const words = wordsAt(ring, place.word);
    const isDone = (look: Look): boolean =>
      (ring.again
        ? this.isLeaving(place, look)
        : words.some((word) => ring.ends.includes(word) && look(this.valid(ring, word)))) &&
      this.target(place, look) === this.given.rings.length;
    const carried = [...(this.registers ? ring.watches.values() : [])].flatMap((watch) =>
      words.flatMap((word) => {
        const register = this.registers?.get(watch)?.get(word + 1);
        const truth = (look: Look): boolean =>
          look(this.truth(place, { ...watch.bit, holds: true }, word));
        return register === undefined ? [] : rowsFor(this.validBits + register, truth);
      }),
    );
    return [
      ...range(this.validBits).flatMap((stage) =>
        rowsFor(stage, (look) => this.nextValid(place, stage, look)),
      ),
      ...carried,
      ...rowsFor(this.statusBits, isDone),
    ];
  }

  private nextValid(place: Place, stage: number, look: Look): boolean {
    const ring = this.given.rings[place.ring];
    const { first, last, period, stages, again } = ring;
    if (stages === 1 || stage >= stages) return false;
    const wraps = place.word === first + period - 1;
    if (stage > 0) {
      const word = place.word + (stage - Number(wraps)) * period;
      return word < last && look(this.valid(ring, word));
    }
    if (!again) return !wraps && look(this.valid(ring, place.word));
    const launches =
      look(this.valid(ring, place.word)) && (!wraps || this.isMet(place, again, place.word, look));
    return !launches && !this.isLeaving(place, look);
  }

  /** The row that sets a module's control signals to a choice, as far as they are in `mask`. */
  private rowFor(cube: Cube, module: string, choice: number, mask: bigint): Row {
    const { on, off } = this.given.controlSignals.valuesOf(module, choice);
    const shift = BigInt(this.statusBits + 1);
    return { cube, on: (on & mask) << shift, off: (off & mask) << shift };
  }

  private signalRows(place: Place): Row[] {
    const { controlSignals, words, rings } = this.given;
    const ring = rings[place.ring];
    const shift = BigInt(this.statusBits + 1);
    const drives = wordsAt(ring, place.word).flatMap((word) =>
      controlSignals.drivesIn(words[word], word).flatMap((drive) => {
        const signals = [
          this.valid(ring, word),
          ...(drive.when ?? []).map((one) => this.truth(place, one, word)),
        ];
        return signals.includes(false) ? [] : [{ ...drive, signals }];
      }),
    );
    const byModule = Map.groupBy(drives, ({ module }) => module);
    const rows: Row[] = [];
    let idle = controlSignals.resting;
    for (const [module, own] of byModule) {
      const resting = controlSignals.restingOf(module);
      idle &= ~resting;
      for (const { choice, signals } of own)
        rows.push(this.rowFor(cubeOf(signals), module, choice, ~controlSignals.registered));
      if (resting === 0n) continue;
      for (const { cube, result } of explore((ask) =>
        own.some(({ signals }) => signals.every(looking(ask))),
      ))
        if (!result) rows.push({ cube, on: 0n, off: resting << shift });
    }
    return [...rows, { cube: EVERYTHING, on: 0n, off: idle << shift }];
  }

  /** The values that the registered control signals need in the next state. */
  private registeredRows(place: Place): Row[] {
    const { controlSignals, words, rings } = this.given;
    const present = wordsAt(rings[place.ring], place.word);
    const choiceNext = (module: string, look: Look): number | undefined => {
      const next = this.successor(place, look);
      const ring = rings[next.ring];
      const isMet = (drive: Drive, word: number): boolean =>
        separating(drive, words[word])
          .filter((one) => lookup(ring.watches, bitName(one)).from < word)
          .every((one) => look(this.truth(place, one, word - 1)));
      return wordsAt(ring, next.word)
        .filter((word) => word === ring.first || present.includes(word - 1))
        .flatMap((word) =>
          words[word].filter((drive) => drive.module === module && isMet(drive, word)),
        )
        .at(0)?.choice;
    };
    return controlSignals.all
      .filter(({ registered }) => registered)
      .flatMap(({ module }) =>
        [...explore((ask) => choiceNext(module, looking(ask)))].flatMap(({ cube, result }) =>
          result === undefined ? [] : this.rowFor(cube, module, result, controlSignals.registered),
        ),
      );
  }
}

function looking(ask: Ask): Look {
  return (signal) => (typeof signal === 'boolean' ? signal : ask(signal.variable) === signal.holds);
}

function cubeOf(signals: readonly Signal[]): Cube {
  return signals.reduce<Cube>(
    (cube, signal) =>
      typeof signal === 'boolean' ? cube : withLiteral(cube, signal.variable, signal.holds),
    EVERYTHING,
  );
}

function rowsFor(output: number, truth: (look: Look) => boolean): Row[] {
  const bit = 1n << BigInt(output);
  return [...explore((ask) => truth(looking(ask)))].map(({ cube, result }) => ({
    cube,
    on: result ? bit : 0n,
    off: result ? 0n : bit,
  }));
}
