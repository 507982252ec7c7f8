import {
  constant,
  constantValue,
  mapSources,
  rewired,
  sourcesOf,
  type Wiring,
} from '../../model/behaviour/wiring.ts';
import { calleesOf } from '../../model/design/submodules.ts';
import { lookup, mapValues } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import {
  END,
  type Register,
  type StateGraph,
  heldIn,
  isHeld,
  isPinned,
  loadsIn,
  renumbered,
  resettingOf,
  rootsOf,
  startsOf,
  stateAfter,
  withAssignments,
} from './graph.ts';
import { livenessOf } from './liveness.ts';

/** Without states that nothing leads to, values that nothing reads, and registers that never change. */
export function tidied(given: StateGraph): StateGraph {
  for (let next = given; ;) {
    const graph = withoutDead(reachable(next));
    const fixed = [...graph.registers.values()].filter(
      (register) => isFixed(graph, register) && !isPinned(graph, register.name),
    );
    if (fixed.length === 0) return graph;
    const values = new Map(fixed.map(({ name, initial = 0 }) => [name, constant(initial)]));
    next = withValues(graph, values);
  }
}

/** With some registers read as other values. */
function withValues(graph: StateGraph, values: ReadonlyMap<string, Wiring>): StateGraph {
  const { dag, states, outline, clocking } = graph;
  const rewire = dag.substitution(values);
  const outputs = outline.outputs.map((output) => ({
    ...output,
    value: clocking ? output.value : rewired(output.value, (source) => values.get(source)),
  }));
  const rewritten = states.map((state) => stateAfter(dag, state, rewire));
  return { ...graph, outline: { ...outline, outputs }, states: rewritten };
}

function reachable(graph: StateGraph): StateGraph {
  const found = new Set(startsOf(graph));
  for (const state of found)
    for (const { to } of graph.states[state].transitions) if (to !== END) found.add(to);
  const kept = [...found].sort((a, b) => a - b);
  return found.size === graph.states.length ? graph : renumbered(graph, kept);
}

function withoutDead(graph: StateGraph): StateGraph {
  const { before, after } = livenessOf(graph);
  const { registers } = graph;
  const { states } = withAssignments(graph, ({ values, to }) =>
    [...values].filter(
      ([name, value]) => after(to).has(name) && !isHeld(lookup(registers, name), value),
    ),
  );
  const live = new Set([...before, after(END)].flatMap((own) => [...own]));
  const kept = new Map([...registers].filter(([name]) => live.has(name)));
  return { ...graph, states, registers: kept };
}

function isFixed({ states }: StateGraph, { name, type, initial, reset }: Register): boolean {
  const isInitial = (value: bigint | undefined): boolean =>
    value !== undefined &&
    initial !== undefined &&
    wrap(value, type) === wrap(BigInt(initial), type);
  return (
    (!reset || isInitial(BigInt(reset.value))) &&
    states.every(({ transitions }) =>
      transitions.every(({ values }) => {
        const value = values.get(name);
        return !value || isInitial(constantValue(value));
      }),
    )
  );
}

/** By register: the kept function that alone loads and reads it, and in whose module it will be. */
function functionsOwning({ dag, outline, states }: StateGraph): Map<string, string | undefined> {
  const owners = new Map<string, string | undefined>();
  if (!outline.calls) return owners;
  const calleeOf = (id: string): string | undefined => calleesOf(outline).get(dag.originOf(id));
  const touch = (name: string, callee: string | undefined): void =>
    void owners.set(name, !owners.has(name) || owners.get(name) === callee ? callee : undefined);
  for (const [name, value] of loadsIn(states))
    for (const source of sourcesOf(value)) {
      touch(name, calleeOf(source));
      touch(source, undefined);
    }
  for (const { id, operands } of dag.cone(states.flatMap(rootsOf)))
    for (const source of operands.flatMap(sourcesOf)) touch(source, calleeOf(id));
  for (const { value } of outline.outputs)
    for (const source of sourcesOf(value)) touch(source, undefined);
  return owners;
}

/** Merges each temporary into a register of its width with a disjoint live range, preferably one joined by a copy. */
export function withSharedRegisters(graph: StateGraph): StateGraph {
  const { before, after } = livenessOf(graph);
  const { registers, states, clocking } = graph;
  const moments = [...before, after(END), ...states.map((_, to) => after(to))];
  const busy = mapValues(registers, (_, name) =>
    moments.reduce((all, live) => (all << 1n) | BigInt(live.has(name)), 0n),
  );
  const copies = loadsIn(states).map(([name, value]) => [name, ...sourcesOf(value)]);
  const resetsWithState = ({ reset }: Register): boolean =>
    !reset || clocking?.resetsState === resettingOf({ reset });
  const localTo = functionsOwning(graph);
  const homes = new Map<string, Register>();
  for (const own of registers.values()) {
    const isLasting =
      own.reset !== undefined ||
      startsOf(graph).some((state) => own.initial !== undefined && before[state].has(own.name));
    if (!own.isTemporary || isLasting) continue;
    const hosts = [...registers.values()].filter(
      (host) =>
        host !== own &&
        !homes.has(host.name) &&
        host.type.width === own.type.width &&
        localTo.get(host.name) === localTo.get(own.name) &&
        resetsWithState(host) &&
        (lookup(busy, host.name) & lookup(busy, own.name)) === 0n,
    );
    const host =
      hosts.find(({ name }) =>
        copies.some((ends) => ends.includes(name) && ends.includes(own.name)),
      ) ?? hosts.at(0);
    if (!host) continue;
    busy.set(host.name, lookup(busy, host.name) | lookup(busy, own.name));
    for (const [name, home] of [...homes, [own.name, own] as const])
      if (home === own) homes.set(name, host);
  }
  const homeOf = (name: string): string => homes.get(name)?.name ?? name;
  const moved = mapValues(homes, (_, name) => mapSources(heldIn(lookup(registers, name)), homeOf));
  return tidied(
    withAssignments(withValues(graph, moved), ({ values }) =>
      [...values].map(([name, value]) => [homeOf(name), value] as const),
    ),
  );
}
