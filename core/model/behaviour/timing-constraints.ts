import { entriesIn } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';
import type { TimingConstraint } from './behaviour.ts';
import { describeBounds } from './bounds.ts';

const WRITTEN = /^\s*([\w.'#-]+?)\s*->\s*([\w.'#-]+)\s*=\s*(\d{0,4})\s*(\.\.)?\s*(\d{0,4})\s*$/;

/** Reads a list such as `req->ack=2..4, a->b=3, c->d=1.., e->f=..5`. */
export function parseTimingConstraints(text: string): TimingConstraint[] {
  return entriesIn(text).map((entry) => {
    const [, from, to, least, dots, most] = WRITTEN.exec(entry) ?? [];
    if (from === undefined || least + most === '' || (!dots && most !== ''))
      throw new InputError(
        `'${entry}' is not a timing constraint; write a->b=3, a->b=2..4, a->b=2.. or a->b=..4`,
      );
    const min = Number(least);
    const max = dots ? (most === '' ? null : Number(most)) : min;
    if (min > (max ?? min)) throw new InputError(`'${entry}' has its bounds the wrong way round`);
    return { from, to, min, max };
  });
}

export function formatTimingConstraints(constraints: readonly TimingConstraint[] = []): string {
  return constraints
    .map(({ from, to, min, max }) => `${from}->${to}=${min === max ? min : `${min}..${max ?? ''}`}`)
    .join(', ');
}

export function describeTimingConstraint(constraint: TimingConstraint): string {
  return `${constraint.to} is to come ${describeBounds(constraint)} after ${constraint.from}`;
}
