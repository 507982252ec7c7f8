import { byWord, unique } from '../../model/util/collections.ts';
import { Scope } from '../builder/scope.ts';
import type { Identifier, Use } from './ast.ts';
import { type Context, type Entity, type Overloads, notFound } from './context.ts';
import type { Dialect } from './package-operators.ts';

/** The standard packages, and what each changes. Others would give the same names other meanings. */
const PACKAGES = byWord<Dialect>({
  'standard textio env std_logic_1164 std_logic_textio std_logic_misc numeric_std numeric_bit': {},
  'math_real math_complex fixed_float_types fixed_pkg float_pkg': {},
  'ieee_std_context ieee_bit_context': {},
  std_logic_arith: { arith: true },
  std_logic_unsigned: { plain: 'unsigned', plainByArith: true },
  std_logic_signed: { plain: 'signed', plainByArith: true },
  'numeric_std_unsigned numeric_bit_unsigned': { plain: 'unsigned' },
});

export function isStandardPackage({ key }: Identifier): boolean {
  return PACKAGES.has(key);
}

export function overload(key: string, more: Partial<Overloads>, { scope }: Context): void {
  const known = scope.find(key);
  const all = known?.kind === 'overloads' ? [known, more] : [more];
  const literals = unique(all.flatMap((own) => own.literals ?? []));
  const closures = unique(all.flatMap((own) => own.closures ?? []));
  scope.set(key, { kind: 'overloads', literals, closures });
}

/** `entered` are the contexts that lead here. */
export function use({ path, isContext }: Use, context: Context, entered: string[] = []): void {
  const { unit, scope } = context;
  // The library may be left out after `use work.all`.
  const isBare = path.length === 2 && !isContext && unit.packageNamed(path[0]) !== undefined;
  const [name, item] = isBare ? path : path.slice(1);
  if (!name || name.key === 'all' || entered.includes(name.key)) return;
  const clauses = isContext && unit.contextNamed(name);
  if (clauses) {
    for (const clause of clauses)
      if (clause.kind === 'use') use(clause, context, [...entered, name.key]);
    return;
  }
  const own = unit.packageNamed(name);
  // `use work.adder` names an entity or a package, and makes nothing in it visible.
  if (!item && !isContext) {
    if (!own) scope.offer(name.key, { kind: 'refused', error: notFound('package', name) });
    return;
  }
  if (!own) {
    const error = notFound(isContext ? 'context' : 'package', name);
    if (path[0].key === 'work') throw error;
    unit.missing.push(error);
    return unit.elaboration.warn(
      `${name.text} was not found, and the source is read without it`,
      name.span,
    );
  }
  if (own === unit.standard) return void Object.assign(context.dialect, PACKAGES.get(name.key));
  const named = item && own.findOwn(item.key);
  const literals =
    named?.kind === 'type' && named.type.kind === 'enumeration' ? named.type.literals : [];
  for (const [key, entity] of own.entries) {
    if (item?.key !== 'all' && item?.key !== key && !literals.includes(key)) continue;
    if (entity.kind === 'overloads') overload(key, entity, context);
    else scope.offer(key, entity);
  }
}

/** What a package shows of its scope: the names of its declaration, and not those of its body. */
export function visiblePart(scope: Scope<Entity>, keys: ReadonlySet<string>): Scope<Entity> {
  const visible = new Scope<Entity>();
  for (const [key, entity] of scope.entries) if (keys.has(key)) visible.set(key, entity);
  return visible;
}
