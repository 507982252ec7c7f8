import { wiringKey } from '../../model/behaviour/wiring.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import { PROBE, probeOf } from '../builder/probes.ts';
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
    builder.output(`${signal} at ${span.line}`, PROBE, probeOf(builder, places, offered, span));
    channels.push({ name: signal, sender, receiver, line: span.line });
  }
}
