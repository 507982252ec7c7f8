import type { Operation } from '../../model/behaviour/behaviour.ts';
import { clockedRamsOf } from '../../model/behaviour/clocked-rams.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
  isSameWiring,
  rewired,
  sourcesOf,
  typeOf,
  whole,
} from '../../model/behaviour/wiring.ts';
import { lookup, mapValues } from '../../model/util/collections.ts';
import { type IntType, wrap } from '../../model/util/integers.ts';
import { Names } from '../../model/util/names.ts';
import { EAGER, absorbing } from './boundary.ts';
import { casesOf } from './decider.ts';
import {
  type Register,
  type State,
  type StateGraph,
  type Transition,
  demandsOf,
  heldIn,
  renumbered,
  resettingOf,
  rootsOf,
  stateAfter,
  valueOn,
  withAssignments,
} from './graph.ts';
import { livenessOf } from './liveness.ts';
import { tidied } from './tidy.ts';

const MOST_CASES = 64;

/** The graph after a move, or else why it cannot be made. A move never changes what the ports do in any cycle. */
export type Shifted = StateGraph | string;

/** Resolves the selects that a transition's guard decides, so that it computes only the values that it needs. */
export function withValuesByTransition(graph: StateGraph): StateGraph {
  const { dag, registers } = graph;
  const level = absorbing(dag, EAGER);
  const settled = (state: State, transition: Transition, name: string, value: Wiring): Wiring => {
    const { type } = lookup(registers, name);
    const cases = casesOf(dag, level, MOST_CASES, (decider) =>
      decider.transitionOf(state) === transition ? [decider.chosen(value, type.width)] : [],
    );
    const [first, ...others] = cases?.flatMap(({ result }) => result) ?? [];
    return first && others.every((other) => isSameWiring(other, first)) ? cast(first, type) : value;
  };
  return tidied(
    withAssignments(graph, (transition, state) =>
      mapValues(transition.values, (value, name) => settled(state, transition, name, value)),
    ),
  );
}

function temporary(
  { registers, outline }: Pick<StateGraph, 'registers' | 'outline'>,
  wish: string,
  type: IntType,
): Register {
  const names = new Names([...registers.keys(), ...outline.inputs.map(({ name }) => name)]);
  return { name: names.claim(wish), type, initial: '0', isTemporary: true };
}

/** A value while all registers have their first values, or those that reset gives them. Undefined if it is not a constant then. */
function valueWhen(
  graph: Pick<StateGraph, 'dag' | 'registers'>,
  value: Wiring,
  when: 'initial' | 'reset',
): bigint | undefined {
  const values = [...graph.registers.values()].flatMap(({ name, initial, reset }) => {
    const known = when === 'initial' ? initial : reset?.value;
    return known === undefined ? [] : [[name, constant(known)] as const];
  });
  return constantValue(graph.dag.substitution(new Map(values))(value));
}

/** A RAM may be written at any edge, so no access to one moves. */
function ramAmong({ outline }: StateGraph, operations: readonly Operation[]): string | undefined {
  const rams = clockedRamsOf(outline);
  return operations.find(({ memory }) => rams.has(memory))?.memory;
}

/** Does an operation, and all that it needs, a cycle sooner: in every state that leads to this one. */
export function hoisted(graph: StateGraph, state: number, operation: Operation): Shifted {
  const { dag, registers, states, clocking } = graph;
  const result = whole(operation.id, operation.type);
  const read = [...dag.support([result])];
  const port = read.find((source) => !registers.has(source));
  if (port !== undefined) return `it reads the port ${port}`;
  const ram = ramAmong(graph, dag.cone([result]));
  if (ram !== undefined) return `it needs the memory ${ram} as it is in that cycle`;
  const resets = read.flatMap((name) => lookup(registers, name).reset ?? []);
  const followsReset = clocking?.resetsState ? state === 0 : resets.length > 0;
  const [initial, reset] = (['initial', 'reset'] as const).map((when) =>
    valueWhen(graph, result, when),
  );
  const isAsynchronous = clocking?.resetsState
    ? clocking.resetsState === 'asynchronously'
    : resets.some((one) => one.isAsynchronous);
  const isTornByReset = resets.some((one) => one.isAsynchronous !== isAsynchronous);
  if ((followsReset && reset === undefined) || isTornByReset) return 'it has to follow a reset';
  if (initial === undefined && state === clocking?.powerUp)
    return 'it is needed in the first cycle';
  const register: Register = {
    ...temporary(graph, `${dag.originOf(operation.id) ?? 'choice'}_ahead`, operation.type),
    initial: String(initial ?? 0),
    ...(followsReset && { reset: { value: String(reset), isAsynchronous } }),
  };

  const relieved = stateAfter(dag, states[state], dag.replacing(operation.id, heldIn(register)));
  const moved = {
    ...graph,
    registers: new Map([...registers, [register.name, register]]),
    states: states.with(state, relieved),
  };
  return tidied(
    withAssignments(moved, ({ to, values }) =>
      to === state
        ? [...values, [register.name, dag.substitution(values)(result)] as const]
        : values,
    ),
  );
}

/**
 * Does an operation, and all that needs it, a cycle later. Its operands are kept in registers, and each state that
 * follows gets a copy of itself that catches up.
 */
export function deferred(graph: StateGraph, state: number, operation: Operation): Shifted {
  const { dag, clocking } = graph;
  const own = graph.states[state];
  const late = new Set([operation.id]);
  const isLate = (value: Wiring): boolean => sourcesOf(value).some((source) => late.has(source));
  const cone = dag.cone(rootsOf(own));
  for (const { id, operands } of cone) if (operands.some(isLate)) late.add(id);
  if (own.shown.some(isLate)) return 'a port shows its result at once';
  const delayed = cone.filter(({ id }) => late.has(id));
  const ram = ramAmong(graph, delayed);
  if (ram !== undefined) return `the memory ${ram} is accessed with it in that cycle`;
  if (demandsOf(own).some(isLate)) return 'it decides the next state';

  const registers = new Map(graph.registers);
  const states = [...graph.states];
  const order = [...states.keys()];
  let powerUp = clocking?.powerUp;
  const transitions: Transition[] = [];
  for (const transition of own.transitions) {
    const owed = new Map([...transition.values].filter(([, value]) => isLate(value)));
    const obstacle = [...owed.keys()]
      .map((name) => obstacleTo(graph, name, transition.to))
      .find(Boolean);
    if (obstacle) return obstacle;
    if (owed.size === 0) {
      transitions.push(transition);
      continue;
    }
    const values = new Map([...transition.values].filter(([, value]) => !isLate(value)));
    const keep = (value: Wiring): Wiring => {
      if (constantValue(value) !== undefined) return value;
      const type = typeOf(value);
      const holds = (register: Register): boolean =>
        register.type.width === type.width &&
        !register.reset &&
        isSameWiring(cast(valueOn({ ...transition, values }, register), type), cast(value, type));
      const [source = 'value'] = sourcesOf(value);
      const wish = `${dag.originOf(source) ?? source}_kept`.replace(/^%\d+/, 'choice');
      const register =
        registers.values().find(holds) ?? temporary({ ...graph, registers }, wish, type);
      if (!registers.has(register.name)) values.set(register.name, value);
      registers.set(register.name, register);
      return whole(register.name, type);
    };
    const expressions = mapValues(owed, (value) => caughtUp(graph, value, late, keep));
    const following = stateAfter(dag, graph.states[transition.to], dag.substitution(expressions));
    // Deferred values that the following state does not overwrite are written to their registers there.
    const copy: State = {
      ...following,
      transitions: following.transitions.map((next) => ({
        ...next,
        values: new Map([...expressions, ...next.values]),
      })),
    };
    const to = states.push(copy) - 1;
    order.splice(order.indexOf(transition.to) + 1, 0, to);
    const startsAlike = ([name, value]: [string, Wiring]): boolean => {
      const { type, initial = 0 } = lookup(registers, name);
      return (
        valueWhen({ dag, registers }, cast(value, type), 'initial') === wrap(BigInt(initial), type)
      );
    };
    if (transition.to === powerUp && [...expressions].every(startsAlike)) powerUp = to;
    transitions.push({ ...transition, to, values });
  }
  states[state] = { ...own, transitions };
  const made = { ...graph, registers, states, clocking: clocking && { ...clocking, powerUp } };
  return tidied(renumbered(made, order));
}

/** Why a register's load cannot be deferred into state `to`. Undefined if it can. */
function obstacleTo(graph: StateGraph, name: string, to: number): string | undefined {
  const { dag, states, registers, clocking } = graph;
  const port = states[to].shown.findIndex((value) => dag.support([value]).has(name));
  if (port >= 0)
    return `the port ${graph.outline.outputs[port].name} shows its result in the next cycle`;
  const { reset } = lookup(registers, name);
  const goesWithState = clocking?.resetsState === resettingOf({ reset });
  const outlastsReset = reset
    ? !goesWithState
    : clocking?.resetsState && livenessOf(graph).before[0].has(name);
  return outlastsReset ? `${name} has to be right when reset comes` : undefined;
}

/** Recomputes the deferred operations of a value from the operands that were saved for them. */
function caughtUp(
  { dag }: StateGraph,
  value: Wiring,
  late: ReadonlySet<string>,
  keep: (value: Wiring) => Wiring,
): Wiring {
  const redone = new Map<string, Wiring>();
  const redo = (wiring: Wiring): Wiring => {
    if (!sourcesOf(wiring).some((source) => late.has(source))) return keep(wiring);
    const parts = wiring.fields.flatMap((field) => {
      const part = { fields: [field], signed: false };
      const isOwn = field.kind !== 'constant' && late.has(field.source);
      const made = isOwn ? rewired(part, (source) => redone.get(source)) : keep(part);
      return bitsOf(made, typeOf(part).width);
    });
    return fromBits(parts, wiring.signed);
  };
  for (const operation of dag.cone([value], (id) => !late.has(id)))
    redone.set(operation.id, dag.copy(operation, operation.operands.map(redo)));
  return redo(value);
}
