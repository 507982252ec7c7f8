import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Declaration, Identifier, ObjectDeclaration } from './ast.ts';
import { isBuiltin } from './builtins.ts';
import { type Context, type Entity, constantEntity, entityNamed } from './context.ts';
import { evaluate } from './expressions.ts';
import { hasMetavalue } from './metavalues.ts';
import { refer } from './names.ts';
import { overload, use } from './packages.ts';
import { type Leaf, type Place, allocate } from './places.ts';
import { References } from './references.ts';
import { definedType, resolveSubtype } from './subtypes.ts';
import { type Type, type Value, lengthOf } from './types.ts';
import { conform, defaultOf, isConstant, scalarsOf } from './values.ts';

/** These guide other tools in naming, placing and mapping, and do not change what the source means. */
const HARMLESS_ATTRIBUTES =
  /^(syn_\w+|x_\w+|keep\w*|preserve|noprune|dont_\w+|mark_debug|async_reg|(ram|rom|mult|srl|fsm)_?style|(ram|rom|shreg|fsm|mux)_extract|fsm_\w+|safe_\w+|use_dsp\w*|max_?fan(out)?|r?loc|chip_pin|iob|iostandard|box_type|black_box\w*|altera_attribute|direct_\w+|a?sync_set_reset|equivalent_register_removal|register_\w+|(clock_)?buffer_type)$/;

/** Makes the variables and signals of a declarative part, which live as long as that part says. */
export type Allocator = (role: string, name: Identifier, first: Value) => Entity;

export function declareAll(
  declarations: readonly Declaration[],
  context: Context,
  allocator: Allocator,
): void {
  for (const declaration of declarations) {
    if (declaration.kind === 'use') use(declaration, context);
    else if (declaration.kind === 'subprogram')
      overload(declaration.name.key, { closures: [{ subprogram: declaration, context }] }, context);
    else if (declaration.kind !== 'specification') declareOrDefer(declaration, context, allocator);
    else if (!HARMLESS_ATTRIBUTES.test(declaration.name.key))
      context.unit.elaboration.warn(
        `the attribute ${declaration.name.text} has no effect here`,
        declaration.name.span,
      );
  }
}

type Naming = Extract<Declaration, { kind: 'object' | 'type' | 'alias' | 'refused' }>;

/** Only what the top reaches has to be synthesisable, so an error waits until one of the names is used. */
function declareOrDefer(declaration: Naming, context: Context, allocator: Allocator): void {
  const { scope, unit } = context;
  const names = 'names' in declaration ? declaration.names : [declaration.name];
  const undo = unit.flow.checkpoint();
  const { testing } = unit.clock;
  let entities: Entity[];
  try {
    entities = entitiesOf(declaration, context, allocator);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    undo();
    unit.clock.testing = testing;
    entities = names.map(() => ({ kind: 'refused', error }));
  }
  names.forEach(({ key, span }, position) => {
    const entity = entities[position];
    if (entity.kind === 'overloads') overload(key, entity, context);
    // A deferred constant, and an incomplete or a protected type, are declared twice.
    else if (scope.findOwn(key)?.kind === 'refused') scope.set(key, entity);
    else scope.declare(key, entity, span);
  });
}

function entitiesOf(declaration: Naming, context: Context, allocator: Allocator): Entity[] {
  if (declaration.kind === 'refused') throw new InputError(declaration.reason, declaration.span);
  if (declaration.kind === 'alias') return [aliased(declaration, context)];
  if (declaration.kind === 'object') return objectsOf(declaration, context, allocator);
  const { name, definition } = declaration;
  const type = definedType(name, definition, context);
  if (definition.kind === 'enumeration')
    definition.literals.forEach(({ key }, position) =>
      overload(key, { literals: [{ type, wiring: constant(position) }] }, context),
    );
  if (definition.kind === 'physical')
    for (const { name: unit, value } of definition.units) {
      const size = value ? evaluate(value, context) : { type, wiring: constant(1n) };
      context.scope.declare(unit.key, constantEntity(size), unit.span);
    }
  return [{ kind: 'type', type }];
}

function aliased(
  { subtype, target }: Extract<Declaration, { kind: 'alias' }>,
  context: Context,
): Entity {
  if ('name' in target && isBuiltin(target.name.key) && !context.scope.find(target.name.key))
    throw new InputError(
      `an alias of a standard function is not supported; call ${target.name.text} itself`,
      target.span,
    );
  let root = target;
  while ('target' in root && !entityNamed(root, context)) root = root.target;
  const entity = entityNamed(root, context);
  if (!entity) throw new InputError('an alias needs the name of an object', target.span);
  if (!('refer' in entity)) return entity;
  const references = new References(context, target.span);
  return {
    ...entity,
    refer: (access) => {
      const whole = refer(target, context, access);
      return subtype ? references.as(whole, resolveSubtype(subtype, context)) : whole;
    },
  };
}

function isEmpty(type: Type): boolean {
  if (type.kind === 'record') return type.fields.some((field) => isEmpty(field.type));
  const isNull = 'bounds' in type && type.bounds !== undefined && lengthOf(type.bounds) === 0;
  return isNull || (type.kind === 'array' && isEmpty(type.element));
}

/** The value that a declaration gives its objects. */
export function firstValue({ role, subtype, initial }: ObjectDeclaration, context: Context): Value {
  const type = resolveSubtype(subtype, context);
  if (role !== 'constant' && isEmpty(type))
    throw new InputError(
      'this range is empty, and only a constant can be; check its bounds, and its to or downto',
      (subtype.range ?? subtype.mark).span,
    );
  if (!initial) return defaultOf(type, subtype.mark.span);
  const value = conform(evaluate(initial, context, type), type, initial.span);
  return role === 'constant' ? value : context.unit.metavalues.lowered(value, initial);
}

function objectsOf(
  declaration: ObjectDeclaration,
  context: Context,
  allocator: Allocator,
): Entity[] {
  const { role, names, initial } = declaration;
  if (role === 'constant' && !initial)
    throw new InputError(
      `${names[0].text} has no value yet; give it one here, or in the package's body`,
      names[0].span,
    );
  const first = firstValue(declaration, context);
  return names.map((name) =>
    role === 'constant' ? constantFor(name, first, context) : allocator(role, name, first),
  );
}

/** A table is laid out, so that a computed index finds it in one ROM. */
function constantFor({ text, span }: Identifier, value: Value, context: Context): Entity {
  const isTable = value.type.kind === 'array' && scalarsOf(value).length > 0;
  if (!isTable || hasMetavalue(value) || !isConstant(value)) return constantEntity(value);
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
