import { InputError } from '../../model/errors.ts';
import type { IntType } from '../../model/integers.ts';
import { type Context, findEntity } from './context.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';
import { NAMED_TYPES, floatingPoint, sizedType } from './types.ts';

/** The integer type that a word stands for, if any. */
export function typeNamed(name: string, context: Context): IntType | undefined {
  const entity = findEntity(name, context);
  if (!entity) return NAMED_TYPES.get(name);
  return entity.kind === 'type' ? entity.type : undefined;
}

/** The type in a declaration's specifiers. */
export function specifiedType(specifier: Syntax, context: Context): IntType {
  const words = specifier.text.split(/\s+/);
  if (words.includes('float') || words.includes('double')) throw floatingPoint(specifier);
  if (specifier.type === 'sized_type_specifier') return sizedType(words);
  if (specifier.type !== 'primitive_type' && specifier.type !== 'type_identifier') {
    throw unsupported(specifier);
  }
  const type = typeNamed(specifier.text, context);
  if (type) return type;
  throw new InputError(
    `'${specifier.text}' is not an integer type; write int, or one such as int16_t`,
    specifier.span,
  );
}

/** The type in a cast or a `sizeof`. */
export function describedType(descriptor: Syntax, context: Context): IntType {
  if (optional(descriptor, 'declarator')) {
    throw new InputError(
      'pointer and array types are not supported here; write an integer type',
      descriptor.span,
    );
  }
  return specifiedType(part(descriptor, 'type'), context);
}
