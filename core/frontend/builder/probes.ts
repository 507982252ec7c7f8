import { type Wiring, bitsOf, fromBits } from '../../model/behaviour/wiring.ts';
import type { Span } from '../../model/util/errors.ts';
import { BIT, type IntType } from '../../model/util/integers.ts';
import { type Builder, FALSE } from './builder.ts';

export const PROBE: IntType = { width: 2, signed: false };

/**
 * A channel's probe: bit 0 says that the receiver is waiting, and bit 1 that a message is offered.
 * `places` has a bit for each wait statement that receives it.
 */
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
