import type { ChannelProbe } from '../../model/behaviour/channels.ts';
import {
  type Wiring,
  cast,
  constant,
  fromFlags,
  sourcesOf,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { groupsOf } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { FALSE } from '../builder/builder.ts';
import { type Register, type StateGraph, heldIn, valueName, valueOn } from './graph.ts';
import { outcomesIn, unlessTooMany } from './outcomes.ts';
import { isStateVariable } from './unfold.ts';

/** The variable that says where a process is, whether it waits there or is written as a state machine. */
export interface ProcessMachine {
  readonly process: string;
  readonly register: Register;
}

/** In a graph of one state. A process that neither waits nor has a state variable has none. */
export function machinesIn(graph: StateGraph): ProcessMachine[] {
  const { dag, registers, states } = graph;
  const isTested = (register: Register): boolean =>
    dag
      .cone([valueOn(states[0].transitions[0], register)])
      .some(
        ({ kind, operands }) =>
          kind === 'eq' && operands.flatMap(sourcesOf).includes(register.name),
      );
  return [...Map.groupBy(registers.values(), ({ process }) => process)].flatMap(
    ([process, own]) => {
      if (process === undefined) return [];
      const place = own.find(({ isPlace }) => isPlace);
      const found = place
        ? [place]
        : own.filter((one) => isStateVariable(graph, one) && (one.literals ?? isTested(one)));
      return found.map((register) => ({ process, register }));
    },
  );
}

/** A process's receive points: the states that it leaves only on a signal from another process. */
export function probesOf(graph: StateGraph, { process, register }: ProcessMachine): ChannelProbe[] {
  const { dag, registers } = graph;
  const { span } = dag;
  const receipts = [...(successorsOf(graph, register) ?? [])].flatMap(([state, next]) => {
    const offered = dag.compare(next, '!=', constant(state), span);
    const signal = [...dag.support([offered])]
      .map((name) => registers.get(name))
      .find((one) => one?.process !== undefined && one.process !== process);
    return signal?.process ? { state, offered, name: signal.name, sender: signal.process } : [];
  });
  return groupsOf(receipts, ({ offered }) => wiringKey(offered)).map((same) => {
    const [{ state, offered, name, sender }] = same;
    const places = same.map((one) =>
      dag.compare(heldIn(register), '==', constant(one.state), span),
    );
    const waiting = places.reduce((any, isHere) => dag.or(any, isHere, span), FALSE);
    const label = valueName(register, state);
    return { name, sender, receiver: process, state: label, value: fromFlags([waiting, offered]) };
  });
}

/** By reachable value of a state variable: the expression for its next value. */
function successorsOf(
  { dag, states }: StateGraph,
  register: Register,
): Map<bigint, Wiring> | undefined {
  const { name, type, initial = '0', reset } = register;
  const outcomes = outcomesIn(dag);
  const found = new Set([BigInt(initial), BigInt(reset?.value ?? initial)]);
  return unlessTooMany(() => {
    const successors = new Map<bigint, Wiring>();
    for (const state of found) {
      const there = dag.replacing(name, constant(state));
      const next = cast(there(valueOn(states[0].transitions[0], register)), type);
      successors.set(state, next);
      for (const outcome of outcomes.get(next).keys()) found.add(wrap(outcome, type));
    }
    return successors;
  });
}
