import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
import { Scope } from '../builder/scope.ts';
import { integer } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import {
  type Context,
  type Entity,
  type Place,
  type Pointer,
  type Program,
  type Variable,
  deferred,
  findEntity,
} from './context.ts';
import { isFloatingType, toReal } from './floating.ts';
import { type Given, givenBy } from './initialisers.ts';
import { refusedCall } from './library.ts';
import { checkAssertion } from './measures.ts';
import { Places } from './places.ts';
import { allocate } from './storage.ts';
import { type Syntax, findIn, hasKeyword, optional, part, parts } from './syntax.ts';
import { checkMembers, declareTags } from './tags.ts';
import {
  attributesOn,
  declaredType,
  describedType,
  nameIn,
  parameterListOf,
  tagOf,
} from './type-names.ts';
import { INT, type Type, countOf, elementOf, usable } from './types.ts';

/** One name of a declaration. */
interface Naming {
  readonly declaration: Syntax;
  readonly declarator: Syntax;
}

export const DECLARATIONS =
  /^(declaration|type_definition|static_assertion|primitive_type|\w+_specifier)$/;

function namingsIn(declaration: Syntax): Naming[] {
  // Labels are local to their blocks in any case.
  const isLabel = optional(declaration, 'type')?.text === '__label__';
  if (isLabel || declaration.type === 'static_assertion') return [];
  return parts(declaration, 'declarator')
    .filter(({ type }) => type !== 'gnu_asm_expression')
    .map((declarator) => ({ declaration, declarator }));
}

function isDefinition({ declaration, declarator }: Naming): boolean {
  return declaration.type === 'function_definition' || declarator.type === 'init_declarator';
}

/** Whether it only says that something is defined elsewhere. */
function isReference(naming: Naming): boolean {
  const { declaration, declarator } = naming;
  return (
    declaration.type === 'declaration' &&
    !isDefinition(naming) &&
    (hasKeyword(declaration, 'extern') || parameterListOf(declarator) !== undefined)
  );
}

/** Refuses attributes that are not implemented, and names for the assembler. */
function checkExtras({ declaration, declarator }: Naming, context: Context): void {
  attributesOn([declaration, declarator], context);
  const next = declaration.children.at(declaration.children.indexOf(declarator) + 1);
  if (next?.type === 'gnu_asm_expression') throw unsupported(next);
}

function withoutDefinition(naming: Naming, context: Context): never {
  const name = nameIn(naming.declarator);
  checkExtras(naming, context);
  if (parameterListOf(naming.declarator)) throw refusedCall(name);
  throw new InputError(
    `'${name.text}' is declared extern, but has no definition in this source; define it here, or make it a parameter`,
    name.span,
  );
}

/** Declares a file's names. Their meaning is worked out on first use, so unused ones may be anything. */
export function declareGlobals(items: readonly Syntax[], context: Context): void {
  for (const item of items) {
    const isIdle =
      item.type === 'expression_statement' &&
      item.children.every(({ type }) => type === 'gnu_asm_expression');
    if (item.type.endsWith('statement') && !isIdle)
      throw new InputError('this statement is outside any function; move it into one', item.span);
    declareTags(optional(item, 'type') ?? item, context);
  }
  const byName = Map.groupBy(items.flatMap(namingsIn), ({ declarator }) => nameIn(declarator).text);
  for (const [name, namings] of byName) {
    // A name may be declared many times, if at most one of those gives it a value or a body.
    const [first, second] = namings.filter(isDefinition) as (Naming | undefined)[];
    if (second)
      throw new InputError(
        `'${name}' is declared twice; give one of them another name`,
        nameIn(second.declarator).span,
      );
    const chosen = first ?? namings.find((naming) => !isReference(naming));
    const create = (): Entity => {
      if (!chosen) return withoutDefinition(namings[0], context);
      for (const naming of namings) checkExtras(naming, context);
      if (chosen.declaration.type === 'function_definition')
        return { kind: 'function', definition: chosen.declaration };
      return define(chosen, context, true, namings);
    };
    context.scope.set(name, deferred((chosen ?? namings[0]).declaration, create));
  }
  for (const item of items) checkAssertionsIn(item, context);
}

function checkAssertionsIn(declaration: Syntax, context: Context): void {
  if (declaration.type === 'static_assertion') checkAssertion(declaration, context);
  else checkMembers(optional(declaration, 'type') ?? declaration, context);
}

/** Declares what a declaration or typedef inside a function names. */
export function declareLocal(declaration: Syntax, context: Context): void {
  const { scope, program } = context;
  const isStatic = hasKeyword(declaration, 'static');
  declareTags(optional(declaration, 'type') ?? declaration, context);
  checkAssertionsIn(declaration, context);
  // Later declarations in this block must not change what its members mean.
  const struct = findEntity(tagOf(optional(declaration, 'type') ?? declaration), context);
  if (struct?.kind === 'type' && struct.type.kind === 'struct') struct.type.fields();
  for (const naming of namingsIn(declaration)) {
    const { declarator } = naming;
    const { text, span } = nameIn(declarator);
    if (isReference(naming)) {
      const missing = deferred(declaration, () => withoutDefinition(naming, context));
      scope.set(text, program.globals.find(text) ?? missing);
      continue;
    }
    checkExtras(naming, context);
    const entity = program.statics.get(declarator) ?? define(naming, context, isStatic);
    if (isStatic) program.statics.set(declarator, entity);
    if (entity.kind === 'type' && scope.findOwn(text)?.kind === 'type') scope.set(text, entity);
    else scope.declare(text, entity, span);
  }
}

/** Creates and initialises the type or variable of one declarator. An array may have its length from `others`. */
function define(
  { declaration, declarator }: Naming,
  context: Context,
  outlivesRun: boolean,
  others: readonly Naming[] = [],
): Entity {
  const { program } = context;
  let type =
    inferredType(declaration, declarator, context) ??
    declaredType(declaration, declarator, context).type;
  if (declaration.type === 'type_definition') return { kind: 'type', type };
  for (const other of others)
    if (isOpen(type)) ({ type } = declaredType(other.declaration, other.declarator, context));
  const name = nameIn(declarator);
  const initialiser = optional(declarator, 'value');
  const isConstant = hasKeyword(declaration, 'const') && elementOf(type).kind !== 'pointer';
  if (isConstant && initialiser && isFloatingType(type))
    return { kind: 'constant', value: toReal(program.evaluate(initialiser, context), type) };
  const isOwnName = ({ type: kind, text }: Syntax): boolean =>
    kind === 'identifier' && text === name.text;
  const traits = { isConstant, outlivesRun };
  if (!initialiser || !findIn(initialiser, isOwnName))
    return { kind: 'variable', ...create(name, type, initialiser, traits, context) };

  // A variable's scope begins before its initialiser.
  const scope = new Scope(context.scope);
  if (outlivesRun || isOpen(type)) {
    const early = (): Entity => {
      if (!program.flow.alive && !isOpen(type))
        return { kind: 'variable', ...allocate(program, name.text, type, name.span) };
      throw new InputError(
        `an initialiser that refers to its own variable is not supported here; assign ${name.text} in a statement`,
        initialiser.span,
      );
    };
    scope.set(name.text, { kind: 'deferred', origin: declaration, resolve: early });
    return { kind: 'variable', ...create(name, type, initialiser, traits, { ...context, scope }) };
  }
  const variable = allocate(program, name.text, usable(type), name.span);
  const entity: Entity = { kind: 'variable', ...variable };
  scope.set(name.text, entity);
  const { given } = givenBy(initialiser, type, { ...context, scope });
  initialise(variable.place, given, initialiser, program);
  return entity;
}

/** What gcc's `__auto_type` stands for. */
function inferredType(declaration: Syntax, declarator: Syntax, context: Context): Type | undefined {
  if (part(declaration, 'type').text !== '__auto_type') return undefined;
  const { elaboration, evaluate } = context.program;
  return elaboration.flow.unreached(() => evaluate(part(declarator, 'value'), context)).type;
}

function isOpen(type: Type): boolean {
  return type.kind === 'array' && type.length === undefined;
}

export function compoundLiteral(node: Syntax, context: Context): Place {
  const name = { text: 'literal', span: node.span, first: node.first };
  const traits = { isConstant: false, outlivesRun: context.calling.length === 0 };
  const type = describedType(part(node, 'type'), context);
  return create(name, type, part(node, 'value'), traits, context).place;
}

function create(
  { text, span, first }: Pick<Syntax, 'text' | 'span' | 'first'>,
  declared: Type,
  initialiser: Syntax | undefined,
  { isConstant, outlivesRun }: { isConstant: boolean; outlivesRun: boolean },
  context: Context,
): Variable {
  const { program } = context;
  const { given, length } = initialiser
    ? givenBy(initialiser, usable(declared), context)
    : { given: [], length: 0 };
  const type =
    declared.kind === 'array'
      ? { ...declared, length: declared.length ?? length }
      : usable(declared);
  if (countOf(type) === 0) throw new InputError(`give ${text} a length, or an initialiser`, span);
  const values =
    outlivesRun || (isConstant && initialiser) ? constantsOf(given, context) : undefined;
  const kind = isConstant ? 'constant' : 'static';
  if (values) return allocate(program, text, type, span, { kind, values });
  if (outlivesRun)
    throw new InputError(
      'a static variable can start only from constants, not from data or a whole struct; assign this value in a statement',
      span,
    );
  const variable = allocate(program, text, type, span, { kind: 'automatic', token: first });
  if (initialiser) initialise(variable.place, given, initialiser, program);
  return variable;
}

/** By field; undefined if some value depends on data. */
function constantsOf(
  given: readonly Given[],
  { program }: Context,
): Map<string, (bigint | Pointer)[]> | undefined {
  const values = new Map<string, (bigint | Pointer)[]>();
  for (const { type, fields, index, value, node } of given) {
    const converted = new Places(program, node).converted(value, type);
    if (converted.kind === 'real') throw converted.type.error;
    if (converted.kind === 'struct') return undefined;
    if (converted.kind === 'pointer' && converted.storage?.alternatives) return undefined;
    const known = constantValue(converted.kind === 'integer' ? converted.wiring : converted.index);
    if (known === undefined) return undefined;
    const own = values.get(fields.join('.')) ?? [];
    own[index] = converted.kind === 'integer' ? known : converted;
    values.set(fields.join('.'), own);
  }
  return values;
}

/** What the initialiser leaves out is zero. */
function initialise(whole: Place, given: readonly Given[], site: Syntax, program: Program): void {
  const places = new Places(program, site);
  const distinct = new Map(given.map((one) => [[...one.fields, one.index].join('.'), one]));
  if (sum(distinct.values(), ({ type }) => scalarsIn(type)) !== scalarsIn(whole.type))
    places.eachScalar([whole], ([scalar]) => places.store(scalar, integer(INT, FALSE)));
  for (const { type, fields, index, value, node } of given) {
    const storage = fields.reduce(
      (outer, name) => (outer.kind === 'struct' ? outer.field(name) : outer),
      whole.storage,
    );
    new Places(program, node).store({ type, storage, index: constant(index) }, value);
  }
}

function scalarsIn(type: Type): number {
  if (type.kind === 'array') return (type.length ?? 1) * scalarsIn(type.of);
  return type.kind === 'struct' ? sum(type.fields().values(), scalarsIn) : 1;
}
