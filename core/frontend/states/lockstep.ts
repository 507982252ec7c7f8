import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { type Channel, type ChannelProbe, PROBE } from '../../model/behaviour/channels.ts';
import { mapValues, remembered, unique } from '../../model/util/collections.ts';
import { type Waits, cycleGraph, withoutReset } from './cycle.ts';
import { type Edge, type Outcome, COUNTING, boundsOver, outcomesOf } from './distances.ts';
import { type StateGraph, stateAfter } from './graph.ts';
import { type ProcessMachine, machinesIn, probesOf } from './machines.ts';
import { tidied } from './tidy.ts';
import { operationsIn, unfolded } from './unfold.ts';

/** Wider registers that a receiver tests are data, and not a part of its handshake. */
const WIDEST_FLAG = 4;
/** This analysis runs on every design of several processes, so the operations copied into states are limited. */
const MOST_WORK = 100_000;
const TRANSITIONS_PER_STATE = 4;
const MOST_CASES = 5000;

export function hasProcesses({ clocking, state }: Behaviour): boolean {
  return clocking !== undefined && unique(state.flatMap(({ process }) => process ?? [])).length > 1;
}

/** Reachability analysis of processes that wait for each other, over their joint states and for any data. */
export class Lockstep {
  /** The registers that say where the processes are, with the flags between them, each sender's before its receiver's. */
  readonly handshake: readonly string[];
  /** Other narrow registers that decide when processes go on. */
  readonly counters: readonly string[];
  private readonly machines: readonly ProcessMachine[];
  private readonly probes: readonly ChannelProbe[];
  private readonly probed: StateGraph;

  constructor(behaviour: Behaviour, waits: Waits) {
    const { outputs, probes: written = [] } = behaviour;
    const marked = written.map(({ name, value }) => ({ name, value, type: PROBE }));
    const graph = running(cycleGraph({ ...behaviour, outputs: [...outputs, ...marked] }, waits));
    const { dag, registers } = graph;
    const [state] = graph.states;
    const machines = (this.machines = machinesIn(graph));
    const probes = (this.probes = [
      ...written.map((probe, index) => ({ ...probe, value: state.shown[outputs.length + index] })),
      ...machines.flatMap((machine) => (machine.register.isPlace ? [] : probesOf(graph, machine))),
    ]);
    const narrow = (names: Iterable<string>, width: number): string[] =>
      [...names].filter((name) => (registers.get(name)?.type.width ?? Infinity) <= width);
    const places = machines.map(({ register }) => register.name);
    const placesOf = (process: string): string[] =>
      places.filter((_, index) => machines[index].process === process);
    this.probed = tidied({
      ...graph,
      // Reset only starts all over again.
      registers: mapValues(registers, (own) => ({
        ...own,
        reset: undefined,
        initial: own.reset?.value ?? own.initial,
      })),
      states: [{ ...state, shown: probes.map(({ value }) => value), effects: [] }],
    });
    this.handshake = unique([
      ...probes.flatMap(({ sender, receiver, value }) => [
        ...placesOf(sender),
        ...narrow(dag.support([value]), WIDEST_FLAG).filter((name) => !places.includes(name)),
        ...placesOf(receiver),
      ]),
      ...places,
    ]);
    this.counters = narrow(this.probed.registers.keys(), COUNTING.width).filter(
      (name) => !this.handshake.includes(name),
    );
  }

  channels(): Channel[] {
    if (this.probes.length === 0) return [];
    const followed = [...this.handshake, ...this.counters];
    const graph = withStatesFor(this.probed, followed, COUNTING.states);
    // A process whose state was not unfolded could be anywhere, so no verdict would be sound.
    const isFollowed = !this.machines.some(({ register }) => graph.registers.has(register.name));
    return this.probes.map(({ value: _, ...ends }, port) => {
      const outcomes = isFollowed ? outcomesOf(graph, port, PROBE.width, MOST_CASES) : undefined;
      if (!outcomes) return { ...ends, verdict: 'unknown', waits: null, mayLose: false };
      return { ...ends, ...judged(outcomes, graph.clocking?.powerUp ?? 0) };
    });
  }
}

/** A graph of one state, as it is between resets. */
function running(graph: StateGraph): StateGraph {
  const { dag, clocking, states } = graph;
  return clocking?.reset
    ? { ...graph, states: [stateAfter(dag, states[0], withoutReset(dag, clocking.reset))] }
    : graph;
}

/** With a state for each set of values that some registers can have together, as far as that can be done. */
export function withStatesFor(
  graph: StateGraph,
  registers: readonly string[],
  mostStates: number,
): StateGraph {
  let [made, left] = [graph, MOST_WORK];
  const failedOn = new Map<string, StateGraph>();
  // A register that gave too many states at first may fit once others are unfolded, so each is tried twice.
  for (const name of [...registers, ...registers]) {
    if (!made.registers.has(name) || failedOn.get(name) === made) continue;
    const perState = 1 + operationsIn(made) / made.states.length;
    const most = Math.min(mostStates, left / perState);
    if (most < made.states.length) break;
    const transitions = TRANSITIONS_PER_STATE * mostStates;
    const next = unfolded(made, name, { states: most, transitions });
    left -= perState * (next?.states.length ?? most);
    if (next) made = next;
    else failedOn.set(name, made);
  }
  return made;
}

/** What has been seen of a channel before a cycle. */
interface ChannelState {
  readonly state: number;
  readonly message: 'none' | 'unread' | 'read';
  readonly isWaiting: boolean;
  readonly isFirst: boolean;
}

/** A message comes in the cycle in which it would first end the receiver's wait. */
function judged(
  outcomes: readonly Outcome[][],
  start: number,
): Pick<Channel, 'verdict' | 'waits' | 'mayLose'> {
  const reached: ChannelState[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (seen: ChannelState): number => {
    const key = Object.values(seen).join();
    return remembered(numbers, key, () => reached.push(seen) - 1);
  };
  numberOf({ state: start, message: 'read', isWaiting: false, isFirst: true });
  const late = new Set<'first' | 'further'>();
  const edges: Edge[][] = [];
  let mayLose = false;
  for (const { state, message, isWaiting, isFirst } of reached)
    edges.push(
      outcomes[state].map(({ to, bits: [isThere, isOffered] }) => {
        const comes = isOffered && message === 'none';
        if (comes && !isThere) late.add(isFirst ? 'first' : 'further');
        mayLose ||= !isOffered && message === 'unread';
        const next = numberOf({
          state: to,
          message: !isOffered ? 'none' : isThere ? 'read' : comes ? 'unread' : message,
          isWaiting: isThere && !isOffered,
          isFirst: isFirst && !comes,
        });
        const arrives = isThere && !isWaiting;
        return {
          to: next,
          began: arrives && !isOffered,
          ended: isWaiting && isOffered,
          instant: arrives && isOffered,
        };
      }),
    );
  let verdict: Channel['verdict'] = late.has('further') ? 'at first' : 'synchronises';
  if (late.has('first')) verdict = 'does not';
  return { verdict, waits: boundsOver(edges) ?? null, mayLose };
}
