import { byWord } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { MOST_ELEMENTS } from '../builder/bank.ts';
import { plainName, refusedAttribute } from './attributes.ts';
import { unsupported } from './constructs.ts';
import { type Context, constantOf, findEntity } from './context.ts';
import { floatingType } from './floating.ts';
import { FLOATING_WORDS, TYPE_WORDS } from './keywords.ts';
import { type Packing, sizeOf } from './layout.ts';
import { bitInt } from './literals.ts';
import { measuredType } from './measures.ts';
import { type Syntax, findIn, keywordIn, optional, part, unbracketed } from './syntax.ts';
import {
  NAMED_TYPES,
  type StructType,
  type Type,
  countOf,
  madeVolatile,
  sizedType,
  usable,
} from './types.ts';

export interface Declared {
  /** Absent in a cast, and for a parameter without one. */
  readonly name: Syntax | undefined;
  readonly type: Type;
}

const LARGEST_ALIGNMENT = 16;
const MODES = byWord({ 'QI byte': 8, HI: 16, SI: 32, 'DI word pointer': 64, TI: 128 });

const LIBRARY_TYPES = byWord({
  va_list: 'a variable number of arguments is not supported; list the parameters',
  FILE: 'files are not supported; pass the data as an array parameter',
  div_t: 'the library function div is not supported; use / and %',
  jmp_buf: 'setjmp and longjmp are not supported; return a status',
});

const refused = (error: InputError): Type => ({ kind: 'refused', error });

export function tagOf(specifier: Syntax): string {
  return `${specifier.type} ${optional(specifier, 'name')?.text ?? specifier.first}`;
}

/** What the attributes on these nodes ask for. Any that is not implemented is refused. */
export function attributesOn(
  owners: readonly (Syntax | undefined)[],
  context: Context,
): Packing & { width: number | undefined } {
  const { attributes } = context.program;
  let [isPacked, aligned, width]: [boolean, number?, number?] = [false];
  for (const attribute of owners.flatMap((owner) => (owner && attributes.get(owner)) ?? [])) {
    const { name, argument } = attribute;
    const value = argument && optional(argument, 'value');
    if (name === 'packed') isPacked = true;
    else if (name === 'aligned') {
      const bytes = value
        ? Number(constantOf(value, context, 'write a constant alignment'))
        : argument && sizeOf(measuredType(argument, context), argument.span).alignment;
      if (bytes && !Number.isInteger(Math.log2(bytes)))
        throw new InputError('write a power of two for the alignment', attribute.span);
      aligned = Math.max(aligned ?? 0, bytes ?? LARGEST_ALIGNMENT) || undefined;
    } else {
      width = name === 'mode' && value ? MODES.get(plainName(unbracketed(value).text)) : undefined;
      if (width === undefined) throw refusedAttribute(attribute);
    }
  }
  return { isPacked, aligned, width };
}

function qualified(type: Type, owner: Syntax): Type {
  return madeVolatile(type, keywordIn(owner, 'volatile')?.span);
}

/** The type in a declaration's specifiers. Its tags have been declared. */
export function specifiedType(declaration: Syntax, context: Context): Type {
  return qualified(unqualified(part(declaration, 'type'), context), declaration);
}

function unqualified(specifier: Syntax, context: Context): Type {
  const { type: kind, text, span } = specifier;
  if (kind === 'macro_type_specifier') return refused(unsupported(specifier));
  const measured =
    kind === 'typeof_specifier' && findIn(specifier, ({ type }) => type === 'sizeof_expression');
  if (measured) return measuredType(measured, context);
  const unknown = (name: string): Type => {
    const cause = LIBRARY_TYPES.get(name.replace('__builtin_', ''));
    const otherwise = `'${name}' is not a known type; define it, or write one such as int16_t`;
    return refused(new InputError(cause ?? otherwise, span));
  };
  const named = (key: string): Type => {
    const entity = findEntity(key, context);
    return (entity ? entity.kind === 'type' && entity.type : NAMED_TYPES.get(key)) || unknown(text);
  };
  if (kind === 'struct_specifier' && !context.scope.find(tagOf(specifier))) {
    // It may be pointed to now, and defined later or never.
    const complete = (): StructType => usable(named(tagOf(specifier))) as StructType;
    return {
      kind: 'struct',
      definition: () => complete().definition(),
      fields: () => complete().fields(),
      layout: () => complete().layout(),
    };
  }
  if (kind === 'union_specifier' && !context.scope.find(tagOf(specifier)))
    return refused(unsupported(specifier));
  if (/^(struct|union|enum)_specifier$/.test(kind)) return named(tagOf(specifier));
  const words = text.split(/\s+/).sort();
  if (words.includes('_BitInt')) return refused(bitInt(specifier));
  if (words.some((word) => FLOATING_WORDS.has(word)))
    return floatingType(words.toReversed().join(' '), specifier);
  if (kind !== 'sized_type_specifier') return named(text);
  return sizedType(words) ?? unknown(words.find((word) => !TYPE_WORDS.has(word)) ?? text);
}

/** What one declarator of a declaration declares. `lengthOf` gives the length of each array in it. */
export function declaredType(
  declaration: Syntax,
  declarator: Syntax | undefined,
  context: Context,
  lengthOf = (array: Syntax): number | undefined => writtenLength(array, context),
): Declared {
  let type = specifiedType(declaration, context);
  let name: Syntax | undefined;
  for (const layer of layersOf(declarator)) {
    if (layer.type.endsWith('pointer_declarator'))
      type = qualified({ kind: 'pointer', to: type }, layer);
    else if (layer.type.endsWith('array_declarator')) type = arrayOf(type, lengthOf(layer), layer);
    else if (layer.type.endsWith('function_declarator'))
      type = { kind: 'refused', error: functionPointer(layer), returned: type };
    else name = layer;
  }
  const { aligned, width } = attributesOn([declaration, declarator], context);
  if (width && type.kind !== 'integer')
    throw refusedAttribute({ name: 'mode', span: declaration.span });
  if (width && type.kind === 'integer') type = { ...type, width };
  // A member's alignment is a matter of its struct's layout.
  if (aligned && declaration.type !== 'field_declaration') type = { ...type, alignment: aligned };
  return { name, type };
}

export function functionPointer({ span }: Syntax): InputError {
  return new InputError(
    'pointers to functions are not supported; call each function by its name',
    span,
  );
}

export function writtenLength(array: Syntax, context: Context): number | undefined {
  const size = optional(array, 'size');
  const advice = 'arrays of variable length are not supported, so give it a constant length';
  return size && Number(constantOf(size, context, advice));
}

function arrayOf(of: Type, length: number | undefined, { span }: Syntax): Type {
  const type: Type = { kind: 'array', of, length };
  if (countOf(type) >= 1 && countOf(type) <= MOST_ELEMENTS) return type;
  const error = new InputError(`give the array between 1 and ${MOST_ELEMENTS} elements`, span);
  if (countOf(type) < 0) throw error;
  return { kind: 'refused', error, size: () => sizeOf(type, span) };
}

/** A declarator's pointers, arrays and functions, outermost first, and then its name if it has one. */
export function layersOf(declarator: Syntax | undefined): Syntax[] {
  const layers: Syntax[] = [];
  for (let layer = declarator; layer;) {
    const isBracketed = layer.type.endsWith('parenthesized_declarator');
    if (!isBracketed && layer.type !== 'init_declarator') layers.push(layer);
    layer = isBracketed ? layer.children[0] : optional(layer, 'declarator');
  }
  return layers;
}

export function nameIn(declarator: Syntax): Syntax {
  return layersOf(declarator).at(-1) ?? declarator;
}

/** The parameters, if what a declarator names is a function. */
export function parameterListOf(declarator: Syntax): Syntax | undefined {
  const layer = layersOf(declarator).at(-2);
  return layer?.type === 'function_declarator' ? part(layer, 'parameters') : undefined;
}

/** The type in a cast or a `sizeof`. */
export function describedType(descriptor: Syntax, context: Context): Type {
  context.program.declareTags(part(descriptor, 'type'), context);
  return declaredType(descriptor, optional(descriptor, 'declarator'), context).type;
}
