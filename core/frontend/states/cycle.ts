import { type Behaviour, type Reset, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Condition } from '../../model/behaviour/guards.ts';
import {
  type Wiring,
  constant,
  constantValue,
  rewired,
  sourcesOf,
} from '../../model/behaviour/wiring.ts';
import { indexBy, leastBy, lookup, mapValues, sum } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { type Rewire, Dag } from './dag.ts';
import { type Register, type StateGraph, heldIn, isHeld, rootsOf, stateAfter } from './graph.ts';
import { tidied } from './tidy.ts';

/** A synchronous reset looks like any other logic, so it is recognised by the name of its input. */
const RESET_NAME = /re?se?t|cle?a?r|init/i;
const NOWHERE = { file: '', line: 0, column: 0, endLine: 0, endColumn: 0 };

export function dagFor(behaviour: Behaviour): Dag {
  return new Dag(operationsOf(behaviour).at(0)?.span ?? NOWHERE);
}

/** By elastic wait: its cycles. */
export type Waits = Readonly<Record<string, number>>;

/** A clocked behaviour as a graph of one state. `waits` has the cycles of those that can be stretched. */
export function cycleGraph(behaviour: Behaviour, waits: Waits): StateGraph {
  const dag = dagFor(behaviour);
  const known = new Map(Object.entries(waits).map(([name, cycles]) => [name, constant(cycles)]));
  const rewire: Rewire = (wiring) => rewired(wiring, (source) => known.get(source));
  for (const operation of operationsOf(behaviour))
    known.set(operation.id, dag.copy(operation, operation.operands.map(rewire)));
  const effects = operationsOf(behaviour)
    .filter(({ kind }) => kind === 'store')
    .map(({ id }) => ({ access: lookup(known, id), when: [] }));
  const state = behaviour.state.filter(({ elastic }) => !elastic);
  const registers = state.map(({ next: _, elastic: __, ...register }): Register => register);
  const values = new Map(state.map(({ name, next }) => [name, rewire(next)]));
  const shown = behaviour.outputs.map(({ value }) => rewire(value));
  const graph: StateGraph = {
    dag,
    outline: behaviour,
    clocking: behaviour.clocking && {
      ...behaviour.clocking,
      ...(Object.keys(waits).length > 0 && { waits }),
    },
    registers: indexBy(registers, ({ name }) => name),
    states: [{ name: '', line: 0, transitions: [{ when: [], to: 0, values }], shown, effects }],
  };
  return tidied(withReset(tidied(graph)));
}

/** Gives a value as it is while there is no reset. */
export function withoutReset(dag: Dag, { source, holds }: Condition): Rewire {
  return dag.replacing(source, constant(!holds));
}

interface Resetting {
  readonly reset: Condition;
  readonly resets: ReadonlyMap<Register, Reset>;
  /** By the select that models a register's asynchronous reset: the register's own output. */
  readonly bypasses: ReadonlyMap<string, Wiring>;
}

/** Finds the input that resets most bits, and moves it from the registers' next-state logic to their reset pins. */
function withReset(graph: StateGraph): StateGraph {
  const { dag, outline, registers, clocking } = graph;
  const [state] = graph.states;
  const [transition] = state.transitions;
  const candidates = outline.inputs
    .filter(({ type }) => type.width === 1)
    .flatMap(({ name }) =>
      [true, false].map((holds) => resetting(graph, { source: name, index: 0, holds })),
    )
    .filter(
      ({ reset, resets, bypasses }) =>
        resets.size > 0 && (bypasses.size > 0 || RESET_NAME.test(reset.source)),
    );
  if (candidates.length === 0 || !clocking) return graph;
  const { reset, resets, bypasses } = leastBy(
    candidates,
    (one) =>
      -sum(one.resets, ([{ type }, { isAsynchronous }]) => type.width * (isAsynchronous ? 1e6 : 1)),
  );
  const plainly = dag.substitution(bypasses);
  const released = withoutReset(dag, reset);
  const isReset = new Set([...resets.keys()].map(({ name }) => name));
  const values = mapValues(transition.values, (value, name) =>
    (isReset.has(name) ? released : plainly)(value),
  );
  const rest = stateAfter(dag, { ...state, transitions: [] }, plainly);
  return {
    ...graph,
    clocking: { ...clocking, reset },
    registers: mapValues(registers, (own) => ({ ...own, reset: resets.get(own) })),
    states: [{ ...rest, transitions: [{ ...transition, values }] }],
  };
}

function resetting({ dag, states: [state], registers }: StateGraph, reset: Condition): Resetting {
  const [{ values }] = state.transitions;
  const held = dag.replacing(reset.source, constant(reset.holds));
  const roots = rootsOf(state);
  const reads = dag
    .cone(roots)
    .flatMap((operation) =>
      operation.operands.flatMap(sourcesOf).map((source) => ({ source, operation })),
    );
  const readers = Map.groupBy(reads, ({ source }) => source);
  const direct = new Set(roots.flatMap(sourcesOf));
  const resets = new Map<Register, Reset>();
  const bypasses = new Map<string, Wiring>();
  for (const register of registers.values()) {
    const { name, type } = register;
    const value = constantValue(held(values.get(name) ?? heldIn(register)));
    if (value === undefined) continue;
    // A reset is asynchronous if the register is seen only through a select that it makes constant.
    const [{ operation: select } = { operation: undefined }, ...others] = readers.get(name) ?? [];
    const seen = select && constantValue(held(dag.copy(select, select.operands)));
    const isAsynchronous =
      select?.kind === 'select' &&
      others.length === 0 &&
      !direct.has(name) &&
      sourcesOf(select.operands[2])[0] === reset.source &&
      seen !== undefined &&
      wrap(seen, type) === wrap(value, type) &&
      isHeld(register, select.operands[Number(reset.holds)]);
    if (isAsynchronous) bypasses.set(select.id, select.operands[Number(reset.holds)]);
    resets.set(register, { value: String(wrap(value, type)), isAsynchronous });
  }
  return { reset, resets, bypasses };
}
