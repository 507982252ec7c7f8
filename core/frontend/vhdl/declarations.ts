import { InputError, type Span } from '../../model/errors.ts';
import { constant, constantValue } from '../../model/wiring.ts';
import type { Declaration, Identifier, ObjectDeclaration, Use } from './ast.ts';
import { type Context, type Entity, constantEntity, entityNamed } from './context.ts';
import { evaluate } from './expressions.ts';
import { refer } from './names.ts';
import type { Dialect } from './package-operators.ts';
import { type Leaf, type Place, Places, allocate } from './places.ts';
import { References } from './references.ts';
import { definedType, resolveSubtype } from './subtypes.ts';
import type { Value } from './types.ts';
import { conform, defaultOf, scalarsOf } from './values.ts';

/** The standard packages, and what each changes. Others would give the same names other meanings. */
const PACKAGES = new Map<string, Dialect>(
  Object.entries({
    ...Object.fromEntries(
      'standard textio std_logic_1164 std_logic_textio std_logic_misc numeric_std numeric_bit math_real'
        .split(' ')
        .map((name) => [name, {}]),
    ),
    std_logic_arith: { arith: true },
    std_logic_unsigned: { plain: 'unsigned', plainByArith: true },
    std_logic_signed: { plain: 'signed', plainByArith: true },
    numeric_std_unsigned: { plain: 'unsigned' },
    numeric_bit_unsigned: { plain: 'unsigned' },
  } as const),
);

/** Makes the variables and signals of a declarative part, which live as long as that part says. */
export type Allocator = (role: string, name: Identifier, first: Value) => Entity;

export function declareAll(
  declarations: readonly Declaration[],
  context: Context,
  allocator: Allocator,
): void {
  const { scope } = context;
  for (const declaration of declarations) {
    if (declaration.kind === 'object') declareObjects(declaration, context, allocator);
    else if (declaration.kind === 'use') use(declaration, context);
    else if (declaration.kind === 'subprogram')
      overload(
        declaration.name.key,
        { literals: [], closures: [{ subprogram: declaration, context }] },
        context,
      );
    else if (declaration.kind === 'alias')
      scope.declare(declaration.name.key, aliased(declaration, context), declaration.name.span);
    else {
      const { name, definition } = declaration;
      const type = definedType(name, definition, context);
      scope.declare(name.key, { kind: 'type', type }, name.span);
      if (definition.kind !== 'enumeration') continue;
      definition.literals.forEach(({ key }, position) =>
        overload(
          key,
          { literals: [{ type, wiring: constant(BigInt(position)) }], closures: [] },
          context,
        ),
      );
    }
  }
}

function overload(
  key: string,
  more: Omit<Extract<Entity, { kind: 'overloads' }>, 'kind'>,
  { scope }: Context,
): void {
  const known = scope.find(key);
  const { literals, closures } =
    known?.kind === 'overloads' ? known : { literals: [], closures: [] };
  scope.set(key, {
    kind: 'overloads',
    literals: [...new Set([...literals, ...more.literals])],
    closures: [...new Set([...closures, ...more.closures])],
  });
}

function use({ path: [, name, item] }: Use, context: Context): void {
  if (!name || name.key === 'all') return;
  const own = context.unit.packageNamed(name);
  const standard = PACKAGES.get(name.key);
  if (!own && !standard)
    throw new InputError(
      `the package ${name.text} was not found; put it in this file, in one beside it, or in a folder named with -I`,
      name.span,
    );
  if (!own) return void Object.assign(context.dialect, standard);
  for (const [key, entity] of own.entries) {
    if (item?.key !== 'all' && item?.key !== key) continue;
    if (entity.kind === 'overloads') overload(key, entity, context);
    else context.scope.offer(key, entity);
  }
}

function aliased(
  { subtype, target }: Extract<Declaration, { kind: 'alias' }>,
  context: Context,
): Entity {
  let root = target;
  while ('target' in root && !entityNamed(root, context)) root = root.target;
  const entity = entityNamed(root, context);
  if (!entity) throw new InputError('an alias needs the name of an object', target.span);
  if (!('refer' in entity)) return entity;
  const references = new References(context, target.span);
  return {
    kind: entity.kind,
    refer: (access) => {
      const whole = refer(target, context, access);
      return subtype ? references.as(whole, resolveSubtype(subtype, context)) : whole;
    },
  };
}

/** The value that a declaration gives its objects. */
export function firstValue({ subtype, initial }: ObjectDeclaration, context: Context): Value {
  const type = resolveSubtype(subtype, context);
  return initial
    ? conform(evaluate(initial, context, type), type, initial.span)
    : defaultOf(type, subtype.mark.span);
}

function declareObjects(
  declaration: ObjectDeclaration,
  context: Context,
  allocator: Allocator,
): void {
  const { role, names, initial } = declaration;
  // A package's constant may get its value only in the body.
  if (role === 'constant' && !initial) return;
  const first = firstValue(declaration, context);
  for (const name of names)
    context.scope.declare(
      name.key,
      role === 'constant' ? constantFor(name, first, context) : allocator(role, name, first),
      name.span,
    );
}

/** A table is laid out, so that a computed index finds it in one ROM. */
function constantFor({ text, span }: Identifier, value: Value, context: Context): Entity {
  if (
    value.type.kind !== 'array' ||
    scalarsOf(value).some(({ wiring }) => constantValue(wiring) === undefined)
  )
    return constantEntity(value);
  const place = allocate(context.unit.elaboration, text, value, span, (leaf) => ({
    kind: 'constant',
    contents: contentsOf(leaf, span),
  }));
  return { kind: 'constant', refer: () => new References(context, span).to(place, false) };
}

export function contentsOf({ values }: Leaf, span: Span): bigint[] {
  return values.map((value) => {
    const known = constantValue(value);
    if (known === undefined)
      throw new InputError(
        'an initial value must be constant; assign this one in the process',
        span,
      );
    return known;
  });
}

export function variableAt(place: Place, span: Span, context: Context): Entity {
  return { kind: 'variable', refer: (_, at = span) => new References(context, at).to(place, true) };
}

/** A variable that lasts as long as a call does. */
export function temporary(
  { text, span }: Pick<Identifier, 'text' | 'span'>,
  first: Value,
  depth: number,
  { unit }: Context,
): Place {
  const place = allocate(unit.elaboration, text, first, span, () => ({ kind: 'automatic', depth }));
  new Places(unit.elaboration, span).store(place, first);
  return place;
}
