import { type Wiring, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Interval } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Expression } from './ast.ts';
import { compare } from './comparisons.ts';
import type { Context } from './context.ts';
import { hasMetavalue } from './metavalues.ts';
import { givesRange, rangeOf, scalar } from './names.ts';
import {
  type Scalar,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  extremes,
  lengthOf,
} from './types.ts';
import { conform } from './values.ts';

export interface Selection {
  readonly subject: Expression;
  readonly arms: readonly (readonly Expression[])[];
  readonly isMatching?: boolean;
  readonly span: Span;
}

/** For each arm of a `case` but the last: whether it is taken. The choices are checked to leave the last all the rest. */
export function armsTaken(
  { subject, arms, isMatching, span }: Selection,
  context: Context,
): Wiring[] {
  const { builder } = context.unit;
  const value = context.unit.evaluate(subject, context);
  const chosen: (Interval & { span: Span })[] = [];
  let patterns = 0n;
  const test = (choice: Expression): Wiring => {
    const at = choice.span;
    if (choice.kind === 'others') return TRUE;
    if (givesRange(choice, context)) {
      const { min, max } = extremes(rangeOf(choice, context));
      const { wiring } = asScalar(value, at);
      if (min <= max) chosen.push({ min, max, span: at });
      const isAbove = builder.compare(wiring, '>=', constant(min), at);
      return builder.and(isAbove, builder.compare(wiring, '<=', constant(max), at), at);
    }
    if ('elements' in value)
      return compare('=', value, context.unit.evaluate(choice, context, value.type), at, context)
        .wiring;
    const wanted = asScalar(conform(scalar(choice, context, value.type), value.type, at), at);
    const known = constantValue(wanted.wiring);
    if (known === undefined)
      throw new InputError('a choice has to be constant; test this one with if', at);
    if (isMatching) {
      patterns += 1n << BigInt(wanted.written?.replace(/[^-]/g, '').length ?? 0);
      return context.unit.metavalues.match(value, wanted, at);
    }
    if (hasMetavalue(wanted)) return neverMet(wanted, at, context);
    chosen.push({ min: known, max: known, span: at });
    return builder.compare(value.wiring, '==', wanted.wiring, at);
  };
  const taken = arms.map((choices) =>
    choices.reduce((any, choice) => builder.or(any, test(choice), choice.span), FALSE),
  );
  const othersOf = (some: Selection['arms']): Expression | undefined =>
    some.flat().find(({ kind }) => kind === 'others');
  const early = othersOf(arms.slice(0, -1));
  if (early) throw new InputError('others has to be the last choice; move it there', early.span);
  const covered = patterns + countOnce(chosen);
  if (!othersOf(arms) && covered < valuesOf(value, subject, context))
    throw new InputError('these choices leave some values out; add when others', span);
  return taken.slice(0, -1);
}

function neverMet({ written = '' }: Scalar, span: Span, { unit }: Context): Wiring {
  if (written.length > 1 && written.includes('-'))
    unit.elaboration.warn(
      "this choice is never taken, since '-' matches only itself; write case? or select?",
      span,
    );
  return FALSE;
}

function countOnce(chosen: readonly (Interval & { span: Span })[]): bigint {
  const sorted = chosen.toSorted((a, b) => Number(a.min - b.min));
  const again = sorted.find(({ min }, index) => index > 0 && min <= sorted[index - 1].max);
  if (again) throw new InputError('another choice has this value too; remove one', again.span);
  return sorted.reduce((count, { min, max }) => count + max - min + 1n, 0n);
}

/** How many values the choices have to cover, as far as that is known: a counter's or a constant's range is not kept. */
function valuesOf({ type }: Value, subject: Expression, { scope }: Context): bigint {
  const counted = (own: Type): bigint => 1n << BigInt(bitsFor(own, subject.span).width);
  if (type.kind === 'vector' || type.kind === 'logic' || type.kind === 'boolean')
    return counted(type);
  const entity = subject.kind === 'name' ? scope.find(subject.name.key) : undefined;
  const isObject = entity && 'refer' in entity && (entity.kind !== 'constant' || entity.isInput);
  return isObject && (type.kind === 'integer' || type.kind === 'enumeration')
    ? BigInt(lengthOf(type.bounds))
    : 1n;
}
