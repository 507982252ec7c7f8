import { constant } from '../../model/behaviour/wiring.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { InputError } from '../../model/util/errors.ts';
import { type Interval, contains, intervalOf } from '../../model/util/integers.ts';
import type { Declaration, Identifier } from './ast.ts';
import { type Context, constantEntity } from './context.ts';
import { type Allocator, declareAll } from './declarations.ts';
import { resolveSubtype } from './subtypes.ts';
import { type Type, bitsFor, describe, extremes } from './types.ts';
import { reinterpret } from './values.ts';

type Defines = Readonly<Record<string, number>>;

/** Declares an entity's generics as constants, with the values that are given, or else their defaults. */
export function declareGenerics(
  { name: entity, generics }: { name: Identifier; generics: readonly Declaration[] },
  defines: Defines,
  context: Context,
  allocator: Allocator,
): void {
  const given = new Map(
    Object.entries(defines).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const all = generics.flatMap((generic) => {
    if (generic.kind === 'refused') throw new InputError(generic.reason, generic.span);
    return generic.kind === 'object' ? generic.names.map((name) => ({ generic, name })) : [];
  });
  const stray = Object.keys(defines).find((key) =>
    all.every(({ name }) => name.key !== key.toLowerCase()),
  );
  if (stray !== undefined) {
    const others = Object.entries(defines).filter(([key]) => key !== stray);
    throw new InputError(
      `${entity.text} has no generic '${stray}'; leave it out of --define`,
      entity.span,
      settingFixes({ defines: others.length > 0 ? Object.fromEntries(others) : null }),
    );
  }
  for (const { generic, name } of all) {
    const { key, text, span } = name;
    const value = given.get(key);
    if (value === undefined && generic.initial) {
      declareAll([{ ...generic, role: 'constant', names: [name] }], context, allocator);
      continue;
    }
    const type = resolveSubtype(generic.subtype, context);
    const allowed = valuesOf(type, name);
    if (value === undefined) {
      const example = Math.max(Number(allowed.min), Math.min(8, Number(allowed.max)));
      throw new InputError(
        `'${text}' has no default; give it a value with --define ${text}=${example}, for example`,
        span,
        settingFixes({ defines: { ...defines, [text]: example } }),
      );
    }
    const number = type.kind === 'boolean' ? BigInt(value !== 0) : BigInt(value);
    if (!contains(allowed, { min: number, max: number }))
      throw new InputError(
        `${text} cannot be ${value}; give it ${allowed.min} to ${allowed.max}`,
        span,
      );
    const scalar = reinterpret({ type, wiring: constant(number) }, type, span);
    context.scope.declare(key, constantEntity(scalar), span);
  }
}

/** A vector is given as its number, and a boolean or an enumeration as its position. */
function valuesOf(type: Type, { text, span }: Identifier): Interval {
  if (type.kind === 'integer' || type.kind === 'enumeration') return extremes(type.bounds);
  if (type.kind === 'boolean' || type.kind === 'logic' || (type.kind === 'vector' && type.bounds))
    return intervalOf(bitsFor(type, span));
  throw new InputError(
    `--define gives only numbers, and the type of ${text} is ${describe(type)}; write its value as its default`,
    span,
  );
}
