import { range } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import type { IntType } from '../../model/integers.ts';
import { constant, constantValue } from '../../model/wiring.ts';
import { FALSE } from '../builder.ts';
import type { Cell } from '../flow.ts';
import { type Value, convert } from './arithmetic.ts';
import { type Context, type Entity, type Storage, cellsOf, isArray } from './context.ts';
import { constantOf, evaluate } from './expressions.ts';
import { type Syntax, optional, part, parts, unsupported } from './syntax.ts';
import { specifiedType } from './type-names.ts';

const MOST_ELEMENTS = 65_536;

/** The name that a declarator declares. */
export function nameIn(declarator: Syntax): Syntax {
  const inner = optional(declarator, 'declarator');
  return inner ? nameIn(inner) : declarator;
}

export function hasKeyword(declaration: Syntax, keyword: string): boolean {
  return declaration.children.some((child) => child.role === null && child.text === keyword);
}

/** Declares what a declaration or typedef inside a function names. */
export function declareLocal(declaration: Syntax, context: Context): void {
  const { statics } = context.program;
  const isStatic = hasKeyword(declaration, 'static');
  for (const declarator of parts(declaration, 'declarator')) {
    const entity = statics.get(declarator) ?? define(declaration, declarator, context, isStatic);
    if (isStatic) statics.set(declarator, entity);
    const name = nameIn(declarator);
    context.scope.declare(name.text, entity, name.span);
  }
}

/** Creates and initialises the type or variable of one declarator. */
export function define(
  declaration: Syntax,
  declarator: Syntax,
  context: Context,
  outlivesRun: boolean,
): Entity {
  const type = specifiedType(part(declaration, 'type'), context);
  if (declaration.type === 'type_definition') {
    if (nameIn(declarator) !== declarator) throw unsupported(declarator);
    return { kind: 'type', type };
  }
  const initialiser = declarator.type === 'init_declarator' ? part(declarator, 'value') : undefined;
  const bare = initialiser ? part(declarator, 'declarator') : declarator;
  const storage = allocate(nameIn(bare).text, type, dimensionsOf(bare, initialiser, context));
  const writable = !hasKeyword(declaration, 'const');
  if (!initialiser && !outlivesRun) return { kind: 'variable', storage, writable };

  const { builder, flow } = context.program;
  const given = new Map<Cell, Value>();
  if (initialiser) fill(storage, [initialiser], given, context);
  for (const cell of cellsOf(storage)) {
    const value = given.get(cell);
    const wiring = value ? convert(builder, value, type, declarator.span).wiring : FALSE;
    if (!outlivesRun) {
      flow.write(cell, wiring);
      continue;
    }
    const initial = constantValue(wiring);
    if (initial === undefined) {
      throw new InputError(
        'a static variable starts from a constant; assign this value in a statement',
        declarator.span,
      );
    }
    if (writable) flow.persist(cell, initial);
    else flow.fix(cell, constant(initial));
  }
  return { kind: 'variable', storage, writable };
}

/** An array's lengths, outermost first. */
function dimensionsOf(
  declarator: Syntax,
  initialiser: Syntax | undefined,
  context: Context,
): number[] {
  if (declarator.type === 'identifier') return [];
  if (declarator.type !== 'array_declarator') throw unsupported(declarator);
  const size = optional(declarator, 'size');
  const length = size
    ? Number(constantOf(size, context, 'give the array a constant length'))
    : (initialiser?.children.length ?? 0);
  const lengths = [...dimensionsOf(part(declarator, 'declarator'), initialiser, context), length];
  if (length >= 1 && lengths.reduce((a, b) => a * b) <= MOST_ELEMENTS) return lengths;
  throw new InputError(`give the array between 1 and ${MOST_ELEMENTS} elements`, declarator.span);
}

function allocate(name: string, type: IntType, [length, ...inner]: readonly number[]): Storage {
  if (length === undefined) return { name, type };
  return range(length).map((index) => allocate(`${name}_${index}`, type, inner));
}

/** Takes as many of the initialisers as `storage` needs; inner braces may be left out. */
function fill(
  storage: Storage,
  pending: Syntax[],
  given: Map<Cell, Value>,
  context: Context,
): void {
  const [first] = pending;
  if (first?.type === 'initializer_list') {
    pending.shift();
    const items = [...first.children];
    for (const element of isArray(storage) ? storage : [storage])
      fill(element, items, given, context);
    if (items.length > 0)
      throw new InputError('there are more values than elements; remove this one', items[0].span);
  } else if (isArray(storage)) {
    for (const element of storage) fill(element, pending, given, context);
  } else if (first) {
    pending.shift();
    given.set(storage, evaluate(first, context));
  }
}
