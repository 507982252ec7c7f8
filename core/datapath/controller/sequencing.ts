import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import type { Exit } from '../../model/behaviour/behaviour.ts';
import {
  type Guard,
  type TestedBit,
  bitName,
  negated,
  requires,
} from '../../model/behaviour/guards.ts';
import { turnsOf } from '../../model/behaviour/turns.ts';
import type { ControlWord, Drive } from '../../model/design/controller.ts';
import { periodOf } from '../../model/design/cycles.ts';
import { type Design, lastStepOf, placedBlocks } from '../../model/design/design.ts';
import { lookup, range, remembered } from '../../model/util/collections.ts';

/** A condition's lifetime in the controller: from the word that samples it to the last that depends on it. */
export interface Watch {
  readonly bit: TestedBit;
  readonly from: number;
  to: number;
  /** The guards that it is part of, each with its word. An exit's guard `steers`. */
  readonly uses: Use[];
}

interface Use {
  readonly word: number;
  readonly guard: Guard;
  readonly steers: boolean;
}

/** A basic block as a ring of FSM states, round which a pipeline goes once per II. Control words count from 0. */
export interface Ring {
  readonly first: number;
  readonly last: number;
  /** The words after which it is back at its first state. */
  readonly period: number;
  /** How many iterations can be under way at once. */
  readonly stages: number;
  /** The word in which each sample of a latency cycle ends. Without one, it is just the last word. */
  readonly ends: readonly number[];
  /** For a pipelined loop: whether another iteration follows. */
  readonly again: Guard | undefined;
  readonly exits: readonly Exit[];
  /** By the condition's name, in the order of sampling. */
  readonly watches: ReadonlyMap<string, Watch>;
}

export function ringsOf(
  { behaviour, schedule }: Pick<Design, 'behaviour' | 'schedule'>,
  words: readonly ControlWord[],
  phases: number,
  registered: ReadonlySet<string> = new Set(),
): Ring[] {
  const placed = placedBlocks(schedule);
  const madeIn = new Map(schedule.operations.map((slot) => [slot.id, lastStepOf(slot)]));
  return basicBlocksOf(behaviour).map((block, index) => {
    const extent = placed[index];
    const first = (extent.first - 1) * phases;
    const last = extent.last * phases - 1;
    const period = periodOf(extent) * phases;
    const stages = Math.ceil((last - first + 1) / period);
    const again = stages > 1 ? block.exits.find(({ to }) => to === index)?.when : undefined;
    const exits = block.exits.filter(({ when }) => when !== again);
    const deciding = first + period - 1;
    const own = new Set(block.operations.map(({ id }) => id));
    const isThereIn = (word: number, { source }: TestedBit): boolean =>
      word >= (own.has(source) ? lookup(madeIn, source) * phases : first);
    const usesIn = (word: number): (Use & { read: number })[] =>
      words[word].flatMap((drive) => {
        const { module, when: guard } = drive;
        if (!guard) return [];
        // A registered control signal is computed a word early, from the conditions that tell its choices apart.
        const early = registered.has(module)
          ? separating(drive, words[word]).filter((one) => isThereIn(word - 1, one))
          : [];
        return [
          { word, read: word, guard, steers: false },
          { word, read: word - 1, guard: early, steers: false },
        ];
      });
    const uses = [
      ...range(last - first + 1).flatMap((offset) => usesIn(first + offset)),
      ...block.exits.map(({ when }) => ({
        word: when === again ? deciding : last,
        read: deciding,
        guard: when,
        steers: true,
      })),
    ].sort((a, b) => a.read - b.read);
    // The block's own loads may overwrite a state register before the step that depends on it.
    const overwritten = new Set(
      extent.interval === null ? block.loads.map(({ stateRegister }) => stateRegister.name) : [],
    );
    const watches = new Map<string, Watch>();
    for (const { word, read, guard, steers } of uses) {
      for (const { source, index: position } of guard) {
        const bit = { source, index: position };
        const from = overwritten.has(source) ? first : read;
        const watch = remembered(watches, bitName(bit), () => ({ bit, from, to: word, uses: [] }));
        watch.to = Math.max(watch.to, word);
        watch.uses.push({ word, guard, steers });
      }
    }
    return {
      first,
      last,
      period,
      stages,
      ends: turnsOf(behaviour).map(({ lead }) => last - lead * phases),
      again,
      exits,
      watches: new Map([...watches].sort(([, a], [, b]) => a.from - b.from)),
    };
  });
}

/** The conditions of a drive that tell it from the word's other choices for the same module. */
export function separating({ module, choice, when = [] }: Drive, word: ControlWord): Guard {
  const rivals = word.filter((other) => other.module === module && other.choice !== choice);
  return when.filter((one) => rivals.some((other) => requires(other.when ?? [], negated(one))));
}

/** The control words that one state issues together, one for each pipeline stage. */
export function wordsAt({ last, period, stages }: Ring, word: number): number[] {
  return range(stages)
    .map((stage) => word + stage * period)
    .filter((own) => own <= last);
}

export function stageOf({ first, period }: Ring, word: number): number {
  return Math.floor((word - first) / period);
}

/** The value of a stage's status bit that means "valid". It is 0 for a loop's first stage, which starts out valid. */
export function whileValid({ again }: Ring, stage: number): boolean {
  return stage > 0 || !again;
}

/**
 * Gives each remembered condition a status register in each word, by lifetime. In a pipeline it moves to another
 * register at each stage, since the next iteration then needs the first.
 */
export function statusRegisters(rings: readonly Ring[]): {
  count: number;
  at: Map<Watch, Map<number, number>>;
} {
  const at = new Map<Watch, Map<number, number>>();
  let count = 0;
  for (const ring of rings) {
    const taken: Set<number>[] = [];
    for (const watch of ring.watches.values()) {
      const words = range(watch.to - watch.from).map((offset) => watch.from + 1 + offset);
      const registers = new Map<number, number>();
      for (const own of Map.groupBy(words, (word) => stageOf(ring, word)).values()) {
        const slots = new Set(own.map((word) => (word - ring.first) % ring.period));
        let register = taken.findIndex((others) => others.isDisjointFrom(slots));
        if (register < 0) register = taken.push(new Set()) - 1;
        taken[register] = taken[register].union(slots);
        for (const word of own) registers.set(word, register);
      }
      at.set(watch, registers);
    }
    count = Math.max(count, taken.length);
  }
  return { count, at };
}
