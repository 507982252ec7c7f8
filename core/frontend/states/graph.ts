import type {
  Behaviour,
  Clocking,
  Operation,
  StateVariable,
  Variable,
} from '../../model/behaviour/behaviour.ts';
import { type Guard, testedWiring } from '../../model/behaviour/guards.ts';
import {
  type Wiring,
  cast,
  constantValue,
  isSameWiring,
  sourcesOf,
  whole,
} from '../../model/behaviour/wiring.ts';
import { mapValues } from '../../model/util/collections.ts';
import { BIT } from '../../model/util/integers.ts';
import type { Dag, Rewire } from './dag.ts';

export interface Register
  extends Variable, Pick<StateVariable, 'literals' | 'isPlace' | 'process'> {
  /** Whether it only carries a result between states, and has no name in the source. */
  readonly isTemporary?: true;
}

/** In place of a state: the end of a run. */
export const END = -1;

export interface Transition {
  readonly when: Guard;
  readonly to: number;
  /** Its probability relative to the state's other transitions. Without one, each condition is true half the time. */
  readonly weight?: number;
  /** By register. The others keep what they have. */
  readonly values: ReadonlyMap<string, Wiring>;
}

export interface State {
  readonly name: string;
  readonly line: number;
  /** The first whose guard is met is taken, or else the last. */
  readonly transitions: readonly Transition[];
  /** A clocked design's outputs. */
  readonly shown: readonly Wiring[];
  /** The accesses to memories that have an effect. Their guards are on registers and inputs; a clocked design has write enables instead. */
  readonly effects: readonly { readonly access: Wiring; readonly when: Guard }[];
  readonly intact?: IntactBlock;
}

/**
 * A basic block that is a state by itself, and is scheduled in steps as usual: a pipelined loop, or one with timing
 * constraints. Its operations stay out of the graph's expressions, which read their results as they do inputs.
 */
export interface IntactBlock {
  readonly operations: readonly Operation[];
  /** The initiation interval of a pipelined loop. The state's first transition is the back edge. */
  readonly interval: number | undefined;
}

/** A behaviour as states of one cycle each, in the form in which work is moved between them. Reset leads to the first. */
export interface StateGraph {
  readonly dag: Dag;
  /** For its name, ports and memories. The outputs of a run are here, in terms of registers. */
  readonly outline: Behaviour;
  readonly clocking: Clocking | undefined;
  readonly registers: ReadonlyMap<string, Register>;
  readonly states: readonly State[];
}

export function heldIn({ name, type }: Register): Wiring {
  return whole(name, type);
}

/** The name of the state in which a state variable has this value. */
export function valueName({ name, literals }: Register, value: bigint): string {
  return literals?.at(Number(value)) ?? `${name}=${value}`;
}

export function valueOn({ values }: Transition, register: Register): Wiring {
  return values.get(register.name) ?? heldIn(register);
}

export function isHeld(register: Register, value: Wiring): boolean {
  return isSameWiring(cast(value, register.type), cast(heldIn(register), register.type));
}

/** The values that a state reads whichever transition it takes. */
export function demandsOf({ transitions, shown, effects, intact }: State): Wiring[] {
  const operations = intact?.operations ?? [];
  const guards = [
    ...[...transitions.slice(0, -1), ...effects].flatMap(({ when }) => when),
    ...operations.flatMap(({ guard = [] }) => guard),
  ];
  // The last iteration of a pipeline loads what the others do, so those registers can hold nothing else.
  const loaded = intact?.interval === undefined ? [] : [...transitions[0].values.keys()];
  return [
    ...guards.map(testedWiring),
    ...shown,
    ...effects.map(({ access }) => access),
    ...operations.flatMap(({ operands }) => operands),
    ...loaded.map((name) => whole(name, BIT)),
  ];
}

/** Whether an intact block reads a register, which then has to stay one. */
export function isPinned({ dag, states }: StateGraph, name: string): boolean {
  return states.some((state) => state.intact && dag.support(demandsOf(state)).has(name));
}

/** Each register that any transition loads, with the value. */
export function loadsIn(states: readonly State[]): [string, Wiring][] {
  return states.flatMap(({ transitions }) => transitions.flatMap(({ values }) => [...values]));
}

export function rootsOf(state: State): Wiring[] {
  return [...demandsOf(state), ...state.transitions.flatMap(({ values }) => [...values.values()])];
}

/** The state after a substitution, without the transitions that can then never be taken. */
export function stateAfter(dag: Dag, state: State, rewire: Rewire): State {
  const transitions: Transition[] = [];
  for (const transition of state.transitions) {
    const when =
      transition === state.transitions.at(-1) ? [] : dag.guardAfter(transition.when, rewire);
    if (!when) continue;
    transitions.push({ ...transition, when, values: mapValues(transition.values, rewire) });
    if (when.length === 0) break;
  }
  const effects = state.effects.flatMap((effect) => {
    const when = dag.guardAfter(effect.when, rewire);
    if (!when) return [];
    const access = rewire(effect.access);
    const enables = dag.operationOf(sourcesOf(access)[0])?.operands.at(2);
    return enables && constantValue(enables) === 0n ? [] : [{ access, when }];
  });
  const intact = state.intact && {
    ...state.intact,
    operations: state.intact.operations.map((operation) => ({
      ...operation,
      operands: operation.operands.map(rewire),
      ...(operation.guard && { guard: dag.guardAfter(operation.guard, rewire) }),
    })),
  };
  const shown = state.shown.map(rewire);
  return { ...state, transitions, shown, effects, ...(intact && { intact }) };
}

/** The graph with each transition's register assignments replaced. */
export function withAssignments(
  graph: StateGraph,
  assignments: (transition: Transition, state: State) => Iterable<readonly [string, Wiring]>,
): StateGraph {
  const states = graph.states.map((state) => ({
    ...state,
    transitions: state.transitions.map((transition) => ({
      ...transition,
      values: new Map(assignments(transition, state)),
    })),
  }));
  return { ...graph, states };
}

/** How the states are reset, if they are reset as a register is. */
export function resettingOf({ reset }: Pick<Register, 'reset'>): Clocking['resetsState'] {
  return reset && (reset.isAsynchronous ? 'asynchronously' : 'synchronously');
}

/** The initial states, after power-up and after reset. */
export function startsOf({ clocking }: StateGraph): number[] {
  const { resetsState, powerUp = 0 } = clocking ?? {};
  return resetsState && powerUp !== 0 ? [0, powerUp] : [powerUp];
}

/** With only some of its states, in their order here. */
export function renumbered(graph: StateGraph, kept: readonly number[]): StateGraph {
  const numbers = new Map(kept.map((state, number) => [state, number]));
  const clocking = graph.clocking && {
    ...graph.clocking,
    powerUp: numbers.get(graph.clocking.powerUp ?? 0),
  };
  const moved = (one: Transition): Transition => ({ ...one, to: numbers.get(one.to) ?? END });
  const states = kept
    .map((number) => graph.states[number])
    .map((state) => ({ ...state, transitions: state.transitions.map(moved) }));
  return { ...graph, clocking, states };
}
