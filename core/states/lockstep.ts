import type { Behaviour } from '../model/behaviour.ts';
import type { Channel } from '../model/channels.ts';
import { lookup, unique } from '../model/collections.ts';
import { cycleGraph } from './cycle.ts';
import { COUNTING, type Edge, boundsOver, outcomesOf } from './distances.ts';
import type { StateGraph } from './graph.ts';
import { tidied } from './tidy.ts';
import { unfolded } from './unfold.ts';

type Waits = Readonly<Record<string, number>>;

/** Wider registers that a receiver tests are data, and not a part of its handshake. */
const WIDEST_FLAG = 4;

/** How processes that wait for each other run together. It follows the states that they can reach together, on any data. */
export class Lockstep {
  /** The registers that say where the processes wait, with the flags between them, each sender's before its receiver's. */
  readonly handshake: readonly string[];
  /** Other narrow registers that decide when processes go on. */
  readonly counters: readonly string[];
  private readonly behaviour: Behaviour;
  private readonly probed: StateGraph;

  constructor(behaviour: Behaviour, waits: Waits) {
    const { probes = [], state } = behaviour;
    const outputs = probes.map(({ name, value }) => ({
      name,
      value,
      type: { width: 2, signed: false },
    }));
    const graph = cycleGraph({ ...behaviour, outputs }, waits);
    // Reset only starts all over again.
    const registers = new Map(
      [...graph.registers].map(([name, own]) => [name, { ...own, reset: undefined }]),
    );
    const narrow = (names: Iterable<string>, width: number): string[] =>
      [...names].filter((name) => (registers.get(name)?.type.width ?? Infinity) <= width);
    const placeOf = (process: string): string[] =>
      state.flatMap((one) => (one.process === process ? one.name : []));
    this.behaviour = behaviour;
    this.probed = tidied({ ...graph, registers });
    this.handshake = unique([
      ...probes.flatMap(({ sender, receiver }, port) => [
        ...placeOf(sender),
        ...narrow(graph.dag.support([graph.states[0].shown[port]]), WIDEST_FLAG).filter(
          (name) => !registers.get(name)?.isPlace,
        ),
        ...placeOf(receiver),
      ]),
      ...state.flatMap(({ name, isPlace }) => (isPlace ? name : [])),
    ]);
    this.counters = narrow(registers.keys(), COUNTING.width).filter(
      (name) => !this.handshake.includes(name),
    );
  }

  channels(): Channel[] {
    const graph = withStatesFor(
      this.probed,
      [...this.handshake, ...this.counters],
      COUNTING.states,
    );
    // What is left in a register could be anything, which would make lockstep look like chance.
    const isFollowed = !this.handshake.some((name) => graph.registers.get(name)?.isPlace);
    return (this.behaviour.probes ?? []).map(({ value: _, ...ends }, port) => {
      const outcomes = isFollowed ? outcomesOf(graph, port, 2) : undefined;
      const start = graph.clocking?.powerUp ?? 0;
      return {
        ...ends,
        ...(outcomes
          ? judged(outcomes, start)
          : { verdict: 'unknown', waits: null, mayLose: false }),
      };
    });
  }
}

/** With a state for each set of values that some registers can have together, as far as that can be done. */
export function withStatesFor(
  graph: StateGraph,
  registers: readonly string[],
  most?: number,
): StateGraph {
  // One that was too much at first may do once others have narrowed it down.
  return [...registers, ...registers].reduce(
    (made, name) => unfolded(made, name, most) ?? made,
    graph,
  );
}

/** What has been seen of a channel before a cycle. */
interface Watch {
  readonly state: number;
  readonly message: 'none' | 'unread' | 'read';
  readonly isWaiting: boolean;
  readonly isFirst: boolean;
}

/** A message comes in the cycle in which it would first end the receiver's wait. */
function judged(
  outcomes: NonNullable<ReturnType<typeof outcomesOf>>,
  start: number,
): Pick<Channel, 'verdict' | 'waits' | 'mayLose'> {
  const watches: Watch[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (watch: Watch): number => {
    const key = Object.values(watch).join();
    if (!numbers.has(key)) numbers.set(key, watches.push(watch) - 1);
    return lookup(numbers, key);
  };
  numberOf({ state: start, message: 'read', isWaiting: false, isFirst: true });
  const late = new Set<'first' | 'further'>();
  const edges: Edge[][] = [];
  let mayLose = false;
  for (const { state, message, isWaiting, isFirst } of watches)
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
  const verdict = late.has('first')
    ? 'does not'
    : late.has('further')
      ? 'at first'
      : 'synchronises';
  return { verdict, waits: boundsOver(edges) ?? null, mayLose };
}
