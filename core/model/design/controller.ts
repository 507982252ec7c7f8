import type { Behaviour, Clocking } from '../behaviour/behaviour.ts';
import type { Guard, TestedBit } from '../behaviour/guards.ts';
import { memoised } from '../util/collections.ts';

export const CONTROLLER_STYLES = ['status', 'states'] as const;
/** Conditions are remembered in status registers, or by a state for each of their combinations. */
export type ControllerStyle = (typeof CONTROLLER_STYLES)[number];

/**
 * A control value: a multiplexer's input, a unit's function, or 1 for a register that loads.
 * Several drives of one module in one word have mutually exclusive guards.
 */
export interface Drive {
  readonly module: string;
  readonly choice: number;
  readonly when?: Guard;
}

/** What is driven in one phase of one step. Modules that are left out are idle. */
export type ControlWord = readonly Drive[];

/** The controller reads a condition from the datapath once in a basic block, and remembers it after that. */
export interface Sample {
  readonly bit: TestedBit;
  /** The control word during which it is read, from 0. */
  readonly word: number;
  /** Which of the controller's inputs has it. */
  readonly input: number;
  /** For a pipelined controller: how many cycles before that word it is read. */
  readonly lead?: number;
}

export interface State {
  /** Its control word. In a pipeline it also issues the words that are whole initiation intervals later. */
  readonly word: number;
  /** The remembered conditions that are true in it. */
  readonly remembers: readonly string[];
  /** In a state graph. */
  readonly name?: string;
  readonly code: number;
  /** Its successors, each with the conditions of the transitions that lead there. */
  readonly next: readonly { readonly state: number; readonly when: string }[];
}

/** A run of the PLA's outputs that goes to one module, lowest bit first. */
export interface ControlSignal {
  readonly module: string;
  readonly role: 'choice' | 'enable';
  readonly width: number;
  /** Present if it comes from flip-flops, and so cannot glitch. The PLA then gives its value for the next cycle. */
  readonly registered?: { readonly reset: number };
}

/** An input of the controller as it was some cycles ago. `start` is input −1. */
export interface DelayedCondition {
  readonly input: number;
  readonly delay: number;
}

/**
 * A Mealy machine as a PLA. Its inputs are the state's bits, the status bits, `start` and the
 * inputs from the datapath. Its outputs are the next state, status and `done`, and then the control
 * signals (`lines`).
 */
export interface Logic {
  readonly style: ControllerStyle;
  /** The first is the state after reset, and its code is 0. */
  readonly states: readonly State[];
  readonly stateBits: number;
  readonly statusBits: number;
  readonly lines: readonly ControlSignal[];
  /** Product terms: a 0, 1 or - for each input, and a 0 or 1 for each output. */
  readonly terms: readonly (readonly [string, string])[];
  /** How many there were before minimisation. */
  readonly specifiedTerms: number;
  /**
   * Present if the PLA is pipelined. It then looks `stages` states ahead, and its last inputs are
   * the `echoes`: delayed copies of its other inputs.
   */
  readonly pipeline?: { readonly stages: number; readonly echoes: readonly DelayedCondition[] };
}

/** A separate PLA for the terms from `firstTerm`. The controller keeps the flip-flops and the earliest terms. */
export interface ControlBlock {
  readonly kind: 'logic';
  readonly id: string;
  readonly firstTerm: number;
}

/** An island's own copy of the FSM. It has the controller's states, inputs and codes, but other control signals. */
export interface LocalController extends Pick<Logic, 'lines' | 'terms' | 'specifiedTerms'> {
  readonly kind: 'logic';
  readonly id: string;
}

export interface Controller {
  readonly kind: 'controller';
  readonly id: string;
  /** One for each phase of each step. The first is issued in the cycle of `start`. */
  readonly words: readonly ControlWord[];
  readonly phases: 1 | 2;
  /** Bits of registers and pins. */
  readonly inputs: readonly TestedBit[];
  readonly samples: readonly Sample[];
  readonly logic: Logic;
  readonly blocks?: readonly ControlBlock[];
  /** For the islands after the first. The controller itself serves the first, and gives `done`. */
  readonly locals?: readonly LocalController[];
  /** Present if it never stops, and so neither reads `start` nor gives `done`. `powerUp` is a state's index. */
  readonly clocked?: Pick<Clocking, 'powerUp' | 'resetsState'>;
}

export const CONTROLLER_ID = 'ctrl';

/** The FSMs that run in step: the controller, and then the copy of it in each further island. */
export const fsmsOf = memoised((controller: Controller): readonly Controller[] => {
  const { locals = [], ...shared } = controller;
  return [
    controller,
    ...locals.map(({ id, lines, terms, specifiedTerms }) => ({
      ...shared,
      id,
      logic: { ...shared.logic, lines, terms, specifiedTerms },
    })),
  ];
});

/** The control signals of all those FSMs. */
export function controlSignalsOf(controller: Controller): ControlSignal[] {
  return fsmsOf(controller).flatMap(({ logic }) => logic.lines);
}

/** How the controller is to be built. By default it is one block, in whichever style is smaller. */
export interface ControlWishes {
  readonly controller?: ControllerStyle;
  readonly controllerBlocks?: number;
}

/**
 * How many cycles sooner a controller of k stages must know a condition than a plain one. A
 * condition that drives control signals is needed k cycles early. One that steers the FSM, as
 * `start` does, is needed k − 1 more, since the FSM looks k states ahead.
 */
export function leadsOf({ controllerStages: stages = 0 }: Pick<Behaviour, 'controllerStages'>): {
  driving: number;
  steering: number;
} {
  return { driving: stages, steering: Math.max(0, 2 * stages - 1) };
}

/** The cycles from `start` to the one in which a pipeline reads its inputs. Any other design has them held. */
export function inputDelayOf(behaviour: Behaviour): number {
  return behaviour.interval === undefined ? 0 : leadsOf(behaviour).steering;
}

/** The words of a step, one for each phase. */
export function wordsIn({ words, phases }: Controller, step: number): ControlWord[] {
  return words.slice((step - 1) * phases, step * phases);
}

export function stepOf({ phases }: Pick<Controller, 'phases'>, word: number): number {
  return Math.floor(word / phases) + 1;
}

/** Such as `s3`; `s3w` for a write phase; and `s3_2` for the second state of one step. */
export function stateName(
  { logic: { states }, phases }: Pick<Controller, 'logic' | 'phases'>,
  state: number,
): string {
  const { word, name } = states[state];
  const earlier = state - states.findIndex((other) => other.word === word);
  return `${name ?? `s${stepOf({ phases }, word)}`}${phases === 2 ? 'rw'[word % 2] : ''}${earlier > 0 ? `_${earlier + 1}` : ''}`;
}
