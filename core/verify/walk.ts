import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import type { Behaviour, Exit, Operation, Port, Turn } from '../model/behaviour/behaviour.ts';
import { type Guard, type TestedBit, bitName } from '../model/behaviour/guards.ts';
import { turnsOf } from '../model/behaviour/turns.ts';
import { type Wiring, bitsOf, typeOf } from '../model/behaviour/wiring.ts';
import { leadsOf } from '../model/design/controller.ts';
import { periodOf } from '../model/design/cycles.ts';
import {
  type Design,
  type ScheduledOperation,
  intervalOfRuns,
  placedBlocks,
} from '../model/design/design.ts';
import { indexBy, lookup } from '../model/util/collections.ts';
import type { Random } from '../model/util/random.ts';

/** A symbolic bit. A don't-care is undefined, or is marked `isOpen`. */
export type Token = 0 | 1 | (TestedBit & { readonly isOpen?: true }) | undefined;
export type Symbols = readonly Token[];

export interface Operand {
  readonly bits: Symbols;
  readonly signed: boolean;
}

/** One execution of an operation. */
export interface Execution {
  readonly operation: Operation;
  readonly slot: ScheduledOperation;
  /** The cycle of `clk` in which its first step begins. */
  readonly cycle: number;
  /** Undefined for one that a select does not choose. */
  readonly operands: readonly (Operand | undefined)[];
  readonly result: Symbols;
  /** Whether the schedule runs it, and whether the behaviour has to. */
  readonly isRun: boolean;
  readonly isWanted: boolean;
}

export interface ConditionRead {
  readonly cycle: number;
  readonly input: number;
  readonly bit: Token;
  readonly truth: boolean;
}

export interface Run {
  readonly start: number;
  readonly inputs: readonly Symbols[];
  /** Absent if the walk was cut short. */
  readonly end?: {
    readonly cycle: number;
    readonly outputs: readonly Symbols[];
    readonly state: readonly Symbols[];
  };
}

export function symbols(source: string, width: number): Symbols {
  return Array.from({ length: width }, (_, index) => ({ source, index }));
}

export function extended<T>(
  { bits, signed }: { bits: readonly T[]; signed: boolean },
  width: number,
): (T | 0 | undefined)[] {
  return Array.from({ length: width }, (_, index) =>
    index < bits.length ? bits[index] : signed ? bits.at(-1) : 0,
  );
}

/** What has a value as the first run begins. */
export function lastingIn({ state, variables }: Behaviour): Port[] {
  return [...state, ...variables.filter(({ initial }) => initial !== undefined)];
}

/** Executes some runs of a behaviour symbolically along a random path, and notes the cycle of every event. */
export class Walk {
  readonly executions: Execution[] = [];
  readonly readings: ConditionRead[] = [];
  readonly runs: Run[] = [];
  /** For a state graph: the assignments of each cycle. */
  readonly assigned = new Map<number, (readonly [variable: string, bits: Symbols])[]>();
  /** The last cycle of the walk. */
  cycles = 0;
  private readonly design: Design;
  private readonly random: Random;
  private readonly values: Map<string, Symbols>;
  private readonly truths = new Map<string, boolean>();
  private readonly slots: Map<string, ScheduledOperation>;
  /** Shared between walks, so that each prefers the basic blocks that none has covered. */
  private readonly visited: Set<number>;

  constructor(design: Design, random: Random, visited: Set<number>) {
    const { behaviour, schedule, netlist } = design;
    const interval = intervalOfRuns(design);
    this.design = design;
    this.random = random;
    this.visited = visited;
    this.slots = indexBy(schedule.operations, ({ id }) => id);
    this.values = new Map(
      lastingIn(behaviour).map(({ name, type }) => [name, symbols(name, type.width)]),
    );
    if (behaviour.clocking) {
      this.runClocked(behaviour.clocking.powerUp ?? 0);
      return;
    }
    const count =
      interval === null
        ? 1 + Number(behaviour.body.length > 1)
        : (2 + Math.ceil(schedule.steps / interval)) * turnsOf(behaviour).length;
    for (let start = 1; this.runs.length < count;) {
      const { end } = this.run(start);
      if (!end) break;
      start =
        interval === null
          ? end.cycle + random.below(2)
          : start + interval * netlist.controller.phases * (random.chance(0.8) ? 1 : 2);
    }
  }

  /** A clocked design has new inputs in every cycle. The walk takes no reset, which simulation tries. */
  private runClocked(first: number): void {
    const { length } = this.design.behaviour.body;
    for (let state = first; this.runs.length < 3 * length + 2;) {
      const start = (this.cycles = this.runs.length);
      this.runs.push({ start, inputs: this.inputsAt(start, turnsOf(this.design.behaviour)[0]) });
      state = this.visit(state, start);
    }
  }

  private inputsAt(cycle: number, { inputs }: Turn): Symbols[] {
    return inputs.map((name, port) => {
      const { type } = this.design.behaviour.inputs[port];
      this.values.set(name, symbols(`${name} ${cycle}`, type.width));
      return lookup(this.values, name);
    });
  }

  /** Makes one run, or all those of a latency cycle, and returns the last. */
  private run(start: number): Run {
    const { behaviour, schedule, netlist } = this.design;
    const { phases } = netlist.controller;
    const blocks = basicBlocksOf(behaviour);
    const turns = turnsOf(behaviour);
    const inputs = turns.map((turn) => this.inputsAt(start + turn.delay * phases, turn));
    let [cycle, block] = [start + leadsOf(behaviour).steering, 0];
    for (let left = 3 * blocks.length + 16; block < blocks.length && left > 0; left--) {
      const next = this.visit(block, cycle);
      cycle +=
        phases * (next === block ? periodOf(schedule.blocks[block]) : schedule.blocks[block].steps);
      block = next;
    }
    const ends = block < blocks.length ? undefined : this.endings(cycle);
    this.cycles = cycle - Number(!ends);
    turns.forEach(({ delay }, turn) =>
      this.runs.push({ start: start + delay * phases, inputs: inputs[turn], end: ends?.[turn] }),
    );
    return this.runs[this.runs.length - 1];
  }

  private endings(cycle: number): Run['end'][] {
    const { behaviour, netlist } = this.design;
    const state = behaviour.state.map(({ next, type }) => this.trace(next, type.width));
    const ends = turnsOf(behaviour).map(({ outputs, lead }) => ({
      cycle: cycle - lead * netlist.controller.phases,
      outputs: behaviour.outputs.map(({ type }, port) => this.trace(outputs[port], type.width)),
      state,
    }));
    behaviour.state.forEach(({ name }, index) => this.values.set(name, state[index]));
    return ends;
  }

  /** Returns the block that follows. */
  private visit(index: number, begin: number): number {
    const { behaviour, schedule, netlist } = this.design;
    const { phases, samples } = netlist.controller;
    const blocks = basicBlocksOf(behaviour);
    const { operations, exits, block } = blocks[index];
    const { first, last } = placedBlocks(schedule)[index];
    this.visited.add(index);
    for (const { id, type } of operations)
      this.values.set(id, symbols(`${id} ${begin}`, type.width));
    const { to } = this.choose(exits);
    for (const operation of operations) {
      const { id, kind, operands, guard = [] } = operation;
      const slot = lookup(this.slots, id);
      const [choice, ...more] = kind === 'select' ? bitsOf(operands[2]) : [];
      const unchosen =
        typeof choice === 'object' && more.length === 0 ? Number(this.truthOf(choice)) : undefined;
      const isWanted = this.meets(guard);
      this.executions.push({
        operation,
        slot,
        cycle: begin + (slot.step - first) * phases,
        operands: operands.map((operand, port) =>
          port === unchosen ? undefined : { bits: this.trace(operand), signed: operand.signed },
        ),
        result: lookup(this.values, id),
        isRun: this.meets(slot.when ?? []),
        isWanted,
      });
      if (!isWanted) this.leaveOpen(id);
    }
    for (const { bit, word, input, lead = 0 } of samples.filter(
      (one) => one.word >= (first - 1) * phases && one.word < last * phases,
    ))
      this.readings.push({
        cycle: begin + word - (first - 1) * phases - lead,
        input,
        bit: this.bitOf(bit),
        truth: this.truthOf(bit),
      });
    const widths = new Map(behaviour.variables.map(({ name, type }) => [name, type.width]));
    const made = block.assignments
      .filter(({ when }) => when?.some((guard) => this.meets(guard)) ?? true)
      .map(
        ({ variable, value }) => [variable, this.trace(value, lookup(widths, variable))] as const,
      );
    for (const [variable, bits] of made) this.values.set(variable, bits);
    if (block.state) {
      // A pipelined loop loads each variable as soon as it can.
      if (block.state.interval === undefined) this.assigned.set(begin + last - first, made);
      return to;
    }
    for (const skipped of blocks.slice(index + 1, to))
      for (const { id } of skipped.operations) this.leaveOpen(id);
    return to;
  }

  /** A value that is not computed is a don't-care, but every test of it has the same outcome. */
  private leaveOpen(id: string): void {
    this.values.set(
      id,
      (this.values.get(id) ?? []).map((bit) =>
        typeof bit === 'object' ? { ...bit, isOpen: true } : bit,
      ),
    );
  }

  /** Chooses the undecided conditions in favour of some exit, and returns the exit that is then taken. */
  private choose(exits: readonly Exit[]): Exit {
    const wish =
      exits.find(({ to }) => !this.visited.has(to) && this.random.chance(0.7)) ??
      this.random.pick(exits);
    for (const { holds, ...bit } of wish.when) this.truthOf(bit, holds);
    for (const { when } of exits.slice(0, exits.indexOf(wish)))
      for (const { holds, ...bit } of when.slice(-1)) this.truthOf(bit, !holds);
    return exits.find(({ when }) => this.meets(when)) ?? wish;
  }

  private meets(guard: Guard): boolean {
    return guard.every((condition) => this.truthOf(condition) === condition.holds);
  }

  private bitOf({ source, index }: TestedBit): Token {
    return this.values.get(source)?.[index];
  }

  private truthOf(tested: TestedBit, wish = this.random.chance(0.5)): boolean {
    const bit = this.bitOf(tested);
    if (typeof bit === 'number') return bit === 1;
    const name = bitName(bit ?? tested);
    if (!this.truths.has(name)) this.truths.set(name, wish);
    return lookup(this.truths, name);
  }

  private trace(wiring: Wiring, width = typeOf(wiring).width): Symbols {
    return bitsOf(wiring, width).map((bit) => (typeof bit === 'number' ? bit : this.bitOf(bit)));
  }
}
