import { type Wiring, bitsOf, fromBits } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { BIT } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Expression } from './ast.ts';
import { nodesOfKind } from './syntax-tree.ts';
import { type Scalar, type Value, bitsFor } from './types.ts';
import { scalarsOf } from './values.ts';

export const LOGIC_VALUES = 'UX01ZWLH-';

/** Whether it holds a logic value that is neither 0 nor 1, and so equals nothing that hardware can have. */
export function hasMetavalue(value: Value): boolean {
  return scalarsOf(value).some(({ written = '' }) => /[^01.]/.test(written));
}

/** Hardware has only 0 and 1. The other logic values live in literals and constants, until they are lowered. */
export class Metavalues {
  private readonly elaboration: Elaboration;
  private lostAt: Span | undefined;
  private matchedAt: Span | undefined;

  constructor(elaboration: Elaboration) {
    this.elaboration = elaboration;
  }

  /** For a value that is stored or computed with. An unknown leaves the choice to synthesis, which takes 0. */
  lowered<Own extends Value>(value: Own, node: Pick<Expression, 'span'>): Own {
    for (const { written = '' } of scalarsOf(value)) {
      if (written.includes('-')) this.lostAt ??= node.span;
      if (!written.includes('Z')) continue;
      const literal = nodesOfKind<Expression>(node, 'character').find(
        (one) => one.kind === 'character' && one.character === 'Z',
      );
      throw new InputError(
        "'Z' cannot be synthesised; write '0' or '1', and give a tri-state driver its enable through a port",
        (literal ?? node).span,
      );
    }
    return value;
  }

  /** One bit, as `std_match`, `?=` and `case?` have it. The two have one length. */
  match(a: Scalar, b: Scalar, span: Span): Wiring {
    const { width } = bitsFor(a.type, span);
    const patterns = [a, b].map(({ written = '.'.repeat(width) }) => [...written].reverse());
    if (patterns.every((pattern) => pattern.includes('.'))) this.matchedAt ??= span;
    const cares = (_: unknown, bit: number): boolean => patterns.every((one) => one[bit] !== '-');
    if (patterns.some((pattern) => /[UXZW]/.test(pattern.filter(cares).join('')))) return FALSE;
    const sides = [a, b].map(({ wiring }) => bitsOf(wiring, width).filter(cares));
    if (sides[0].length === 0) return TRUE;
    const operands = sides.map((bits) => fromBits(bits));
    return this.elaboration.builder.apply('eq', operands, BIT, span);
  }

  finish(): void {
    const { lostAt, matchedAt } = this;
    if (lostAt && matchedAt)
      this.elaboration.warn(
        `the '-' of line ${lostAt.line} has become '0', and is no don't-care if it comes here; match with a literal or a constant`,
        matchedAt,
      );
  }
}
