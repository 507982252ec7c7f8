import type { IntType } from '../util/integers.ts';
import { type Bounds, describeBounds } from './bounds.ts';
import type { Wiring } from './wiring.ts';

/** Where one process waits for a signal of another. */
export interface ChannelEnds {
  /** The signal's name. */
  readonly name: string;
  readonly sender: string;
  readonly receiver: string;
  /** The line of the first wait. A receiver that is written as an FSM has a state instead. */
  readonly line?: number;
  readonly state?: string;
}

/** Two bits, the lowest first: whether the receiver is waiting, and whether a message would end that wait. */
export const PROBE: IntType = { width: 2, signed: false };

export interface ChannelProbe extends ChannelEnds {
  readonly value: Wiring;
}

export const VERDICTS = ['synchronises', 'at first', 'does not', 'unknown'] as const;

export interface Channel extends ChannelEnds {
  /** Whether the receiver is waiting for every message, only for the first, or may be late even for that. */
  readonly verdict: (typeof VERDICTS)[number];
  /** The cycles for which the receiver waits, if any message reaches it. */
  readonly waits: Bounds | null;
  /** Whether a message may be withdrawn before the receiver comes. */
  readonly mayLose: boolean;
}

export function describeEnds({ name, sender, receiver, line, state }: ChannelEnds): string {
  return `${name}, ${sender} → ${receiver} ${state === undefined ? `at line ${line}` : `in ${state}`}`;
}

export function describeVerdict({ verdict, waits, mayLose }: Channel): string {
  const loss = mayLose ? ', and may miss it' : '';
  switch (verdict) {
    case 'synchronises':
      return waits ? `synchronises, waiting ${describeBounds(waits)}` : 'carries no message';
    case 'at first':
      return `synchronises at first only: the receiver may be late for a further message${loss}`;
    case 'does not':
      return `does not synchronise: the receiver may be late for a message${loss}`;
    case 'unknown':
      return 'unknown: the processes have too many states together';
  }
}
