import { PROBE } from '../../model/behaviour/channels.ts';
import { fromFlags, wiringKey } from '../../model/behaviour/wiring.ts';
import { FALSE } from '../builder/builder.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Post } from './waiter.ts';

/** What a clocked process keeps in a signal. */
export interface Sent {
  readonly signal: string;
  readonly sender: string;
}

/**
 * A channel is a signal of one process that ends waits of another, by their conditions or by those of the loops around them.
 * Each gets a probe. `sent` is by state variable.
 */
export function probeChannels(
  { builder, channels }: Elaboration,
  receiver: string,
  posts: readonly Post[],
  sent: ReadonlyMap<string, Sent>,
): void {
  const receipts = posts.flatMap((post) => {
    for (const end of post.ends) {
      const offered = end();
      const from = [...builder.support([offered])]
        .flatMap((variable) => sent.get(variable) ?? [])
        .find(({ sender }) => sender !== receiver);
      if (from) return { ...post, ...from, offered };
    }
    return [];
  });
  for (const same of Map.groupBy(receipts, ({ offered }) => wiringKey(offered)).values()) {
    const [{ signal, sender, offered, span }] = same;
    const places = same.map(({ isHere }) => isHere());
    const waiting = places.reduce((any, isHere) => builder.or(any, isHere, span), FALSE);
    builder.output(`${signal} at ${span.line}`, PROBE, fromFlags([waiting, offered]));
    channels.push({ name: signal, sender, receiver, line: span.line });
  }
}
