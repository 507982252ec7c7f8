import { both } from '../../model/behaviour/guards.ts';
import { cast, constant, sourcesOf } from '../../model/behaviour/wiring.ts';
import { leastBy, remembered, sum } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import {
  END,
  type Register,
  type State,
  type StateGraph,
  renumbered,
  resettingOf,
  rootsOf,
  stateAfter,
  valueName,
} from './graph.ts';
import { livenessOf } from './liveness.ts';
import { MOST_OUTCOMES, TooMany, outcomesIn, unlessTooMany } from './outcomes.ts';
import { tidied } from './tidy.ts';

const MOST_STATES = 1024;
/** How far unfolding a state variable may multiply the operations, which are copied into each state. */
const GROWTH = { factor: 8, operations: 64 };
const WIDEST_STATE_VARIABLE = 8;

interface SizeLimit {
  readonly states: number;
  readonly transitions?: number;
}

/** With the states that the source has: the places where its processes wait, or else the values of its own state variable. */
export function withOwnStates(graph: StateGraph): StateGraph {
  const registers = [...graph.registers.values()];
  const places = registers.filter(({ isPlace }) => isPlace);
  const operations = operationsIn(graph);
  const isTooLarge = (own: StateGraph): boolean =>
    operationsIn(own) > GROWTH.factor * operations + GROWTH.operations;
  if (places.length > 0)
    return places.reduce((made, { name }) => {
      const next = unfolded(made, name);
      return !next || (made !== graph && isTooLarge(next)) ? made : next;
    }, graph);
  const machines = registers
    .filter((register) => isStateVariable(graph, register))
    .flatMap(({ name, literals }) => {
      const own = unfolded(graph, name);
      if (!own || isTooLarge(own)) return [];
      // A true state variable leaves each state fewer operations than the whole has.
      const steers = operationsIn(own) < own.states.length * operations;
      return steers ? [{ own, rank: own.states.length + (literals ? MOST_STATES : 0) }] : [];
    });
  return machines.length > 0 ? leastBy(machines, ({ rank }) => -rank).own : graph;
}

export function operationsIn({ dag, states }: StateGraph): number {
  return sum(states, (state) => dag.cone(rootsOf(state)).length);
}

/** Whether it is only ever given constants. */
export function isStateVariable(
  { dag, states, outline }: StateGraph,
  { name, type, literals }: Register,
): boolean {
  if (type.width > WIDEST_STATE_VARIABLE || (type.width === 1 && !literals)) return false;
  const leaves = new Set(
    states
      .flatMap(({ transitions }) => transitions.flatMap(({ values }) => values.get(name) ?? []))
      .flatMap(sourcesOf),
  );
  for (const id of leaves) {
    const operation = dag.operationOf(id);
    if (operation?.kind !== 'select') {
      if (id !== name && operation && operation.type.width > 1) return false;
    } else
      for (const source of operation.operands.slice(0, 2).flatMap(sourcesOf)) leaves.add(source);
  }
  // Trying to unfold each word of an array that a port writes would take time as the square of its length.
  return !outline.inputs.some(
    (port) => leaves.has(port.name) && 2 ** Math.min(port.type.width, type.width) > MOST_OUTCOMES,
  );
}

/** Unfolds a register into the FSM: one state for each reachable value. Undefined if impossible or too large. */
export function unfolded(
  graph: StateGraph,
  name: string,
  most: SizeLimit = { states: MOST_STATES },
): StateGraph | undefined {
  const register = graph.registers.get(name);
  if (!register) return undefined;
  const { clocking, states } = graph;
  const resetsState = resettingOf(register);
  const isPossible = clocking
    ? states.length === 1 || clocking.resetsState === resetsState
    : !isNeededWhole(graph, name);
  const start = { ...graph, clocking: clocking && { ...clocking, resetsState } };
  return isPossible ? unlessTooMany(() => tidied(unfold(start, register, most))) : undefined;
}

/** Whether a register outlives a run, or passes through an intact block, which must not be copied. */
function isNeededWhole(graph: StateGraph, name: string): boolean {
  const { after } = livenessOf(graph);
  const around = graph.states.flatMap(({ intact, transitions }, state) =>
    intact ? [state, ...transitions.map(({ to }) => to)] : [],
  );
  return [END, ...around].some((state) => after(state).has(name));
}

function unfold(graph: StateGraph, register: Register, most: SizeLimit): StateGraph {
  const { dag, clocking, states } = graph;
  const { name, type, initial = '0', reset } = register;
  const { after } = livenessOf(graph);
  const found: { from: number; value: bigint | undefined }[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (from: number, given: bigint): number => {
    if (from === END) return END;
    const value = after(from).has(name) ? wrap(given, type) : undefined;
    const key = `${from} ${value}`;
    const number = remembered(numbers, key, () => found.push({ from, value }) - 1);
    if (found.length > most.states) throw new TooMany();
    return number;
  };
  if (reset) numberOf(0, BigInt(reset.value));
  const powerUp = numberOf(clocking?.powerUp ?? 0, BigInt(initial));
  const outcomes = outcomesIn(dag);
  const made: State[] = [];
  let transitionsLeft = most.transitions ?? Infinity;
  for (const { from, value } of found) {
    const held = constant(value ?? 0n);
    const state = stateAfter(dag, states[from], dag.replacing(name, held));
    const transitions = state.transitions.flatMap((transition) => {
      const isNeeded = after(transition.to).has(name);
      const next = outcomes.get(cast((isNeeded && transition.values.get(name)) || held, type));
      const values = new Map([...transition.values].filter(([other]) => other !== name));
      const own = [...next].flatMap(([outcome, test]) => {
        const when = dag.guardOn(test);
        return when ? [{ outcome, when }] : [];
      });
      return own.map(({ outcome, when }, index) => ({
        when: both(transition.when, index < own.length - 1 ? when : []),
        to: numberOf(transition.to, outcome),
        weight: transition.weight && transition.weight / own.length,
        values,
      }));
    });
    transitionsLeft -= transitions.length;
    if (transitionsLeft < 0) throw new TooMany();
    const label = value === undefined ? '' : valueName(register, value);
    const joined = [state.name, label].filter(Boolean).join(' ');
    made.push({ ...state, name: joined || 'idle', transitions });
  }
  const [, ...others] = found.map(({ from, value = 0n }, number) => ({ from, value, number }));
  others.sort((a, b) => a.from - b.from || Number(a.value - b.value));
  const order = [0, ...others.map(({ number }) => number)];
  return renumbered(
    { ...graph, clocking: clocking && { ...clocking, powerUp }, states: made },
    order,
  );
}
