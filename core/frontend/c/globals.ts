import { InputError } from '../../model/errors.ts';
import type { Context, Entity } from './context.ts';
import { define, hasKeyword, nameIn } from './declarations.ts';
import { functionName } from './functions.ts';
import { isPragma } from './statements.ts';
import { type ParseC, type Syntax, optional, part, parts, unsupported } from './syntax.ts';

/** Expressions that mean the same pasted as text and evaluated whole. */
const SELF_CONTAINED = [
  'number_literal',
  'char_literal',
  'identifier',
  'parenthesized_expression',
  'unary_expression',
];

/** Declares a file's names. Their meaning is worked out on first use, so unused ones may be anything. */
export function declareGlobals(file: Syntax, parse: ParseC, context: Context): void {
  const declare = (name: Syntax, entity: Entity): void =>
    context.scope.declare(name.text, entity, name.span);
  for (const item of file.children) {
    if (item.type === 'function_definition') {
      declare(functionName(item), { kind: 'function', definition: item });
    } else if (item.type === 'preproc_def') {
      declare(
        part(item, 'name'),
        deferred(item, () => ({ kind: 'macro', body: macroBody(item, parse) })),
      );
    } else if (item.type === 'declaration' || item.type === 'type_definition') {
      if (hasKeyword(item, 'extern')) continue;
      for (const declarator of parts(item, 'declarator').filter((one) => !isPrototype(one))) {
        declare(
          nameIn(declarator),
          deferred(declarator, () => define(item, declarator, context, true)),
        );
      }
    } else if (item.type === 'preproc_include') {
      if (part(item, 'path').type === 'system_lib_string') continue;
      throw new InputError(
        "local includes are not supported; paste the header's text here",
        item.span,
      );
    } else if (!isPragma(item) && item.text !== ';' && item.type !== 'struct_specifier') {
      throw unsupported(item);
    }
  }
}

function isPrototype(declarator: Syntax): boolean {
  const inner = optional(declarator, 'declarator');
  return declarator.type === 'function_declarator' || (inner !== undefined && isPrototype(inner));
}

function deferred(origin: Syntax, create: () => Entity): Entity {
  let entity: Entity | undefined;
  let started = false;
  const resolve = (): Entity => {
    if (!entity && started)
      throw new InputError('this is defined by itself; give it a constant', origin.span);
    started = true;
    return (entity ??= create());
  };
  return { kind: 'deferred', resolve };
}

function macroBody(definition: Syntax, parse: ParseC): Syntax {
  const value = optional(definition, 'value');
  const refusal = new InputError(
    'a macro must be a number or an expression in brackets, such as (N + 1)',
    definition.span,
  );
  if (!value) throw refusal;
  // Parsed in its own line and column, so that errors in it point at the right place.
  const { file, line, column } = value.span;
  const padding = `${'\n'.repeat(line - 1)}${' '.repeat(column - 1 - (line === 1 ? 'int _='.length : 0))}`;
  let body: Syntax;
  try {
    const [declaration] = parse(file, `int _=${padding}${value.text}\n;`).children;
    body = part(part(declaration, 'declarator'), 'value');
  } catch {
    throw refusal;
  }
  if (!SELF_CONTAINED.includes(body.type)) throw refusal;
  return body;
}
