import { type Wiring, bitsOf, fromBits } from '../../model/behaviour/wiring.ts';
import type { Span } from '../../model/util/errors.ts';
import { BIT, type IntType } from '../../model/util/integers.ts';
import { type Builder, FALSE } from './builder.ts';

export const PROBE: IntType = { width: 2, signed: false };

/** The value of a channel's probe. `places` say whether the receiver is at each of those where it waits for the message. */
export function probeOf(
  builder: Builder,
  places: readonly Wiring[],
  offered: Wiring,
  span: Span,
): Wiring {
  const waiting = places.reduce(
    (any, isHere) => builder.apply('or', [any, isHere], BIT, span),
    FALSE,
  );
  return fromBits(
    [waiting, offered].flatMap((bit) => bitsOf(bit, 1)),
    false,
  );
}
