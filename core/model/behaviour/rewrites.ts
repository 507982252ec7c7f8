import { entriesIn } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';

/** What each does, in the imperative. */
export const REWRITES = {
  balance: 'Rebalance chains into trees',
  split: 'Split multiplications into halves',
  serialise: 'Serialise sums',
  fuse: 'Fuse sums with what feeds them',
  alu: 'Merge units into ALUs',
  unroll: 'Unroll',
  count: 'Count',
};

export interface Rewrite {
  readonly kind: keyof typeof REWRITES;
  /** The passes of `serialise`, or the one loop that is meant. */
  readonly argument?: string;
}

export const REWRITE_PATTERN =
  /^(?:balance|split|fuse|alu|serialise(?::(?:[2-9]|1[0-6]))?|(?:unroll|count)(?::\w+)?)$/;

export function parseRewrite(text: string): Rewrite {
  if (!REWRITE_PATTERN.test(text))
    throw new InputError(
      `'${text}' is not a rewrite; choose from balance, split, serialise[:PASSES], fuse, alu, unroll[:LOOP], count[:LOOP]`,
    );
  const [kind, argument] = text.split(':') as [Rewrite['kind'], string?];
  return { kind, argument };
}

export function parseRewrites(list: string): string[] {
  const rewrites = entriesIn(list, /[\s,]/).map((text) =>
    text.replace(/^\w+/, (kind) => kind.toLowerCase().replace('serialize', 'serialise')),
  );
  rewrites.forEach(parseRewrite);
  return rewrites;
}

export function describeRewrite(text: string): string {
  const { kind, argument } = parseRewrite(text);
  if (kind === 'unroll' || kind === 'count') return `${REWRITES[kind]} ${argument ?? 'every loop'}`;
  return `${REWRITES[kind]}${kind === 'serialise' ? ` in ${argument ?? 2} passes` : ''}`;
}
