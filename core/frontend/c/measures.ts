import { constant } from '../../model/behaviour/wiring.ts';
import { InputError } from '../../model/util/errors.ts';
import { binary, integer } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import { type Context, type Integer, constantOf, findEntity } from './context.ts';
import { sizeOf } from './layout.ts';
import { Places } from './places.ts';
import { type Syntax, findIn, optional, part, unbracketed } from './syntax.ts';
import { SIZE, type Type, pathTo, usable } from './types.ts';

const PLACES = /^(identifier|(subscript|field|pointer|compound_literal)_expression)$|string/;

/** The type that a `sizeof` is of. Nothing in it is run. */
export function measuredType(node: Syntax, context: Context): Type {
  const { program } = context;
  const descriptor = optional(node, 'type');
  if (descriptor) return program.describedType(descriptor, context);
  const value = unbracketed(part(node, 'value'));
  const isPlace =
    PLACES.test(value.type) &&
    optional(value, 'operator')?.text !== '&' &&
    findEntity(value.text, context)?.kind !== 'constant';
  return program.flow.unreached(
    () => (isPlace ? program.locate : program.evaluate)(value, context).type,
  );
}

const bytes = (count: number): Integer => integer(SIZE, constant(count));

/** The value of a `sizeof` or an `_Alignof`. */
export function measure(node: Syntax, context: Context): Integer {
  const size = sizeOf(measuredType(node, context), node.span);
  if (node.type === 'sizeof_expression') return bytes(size.bytes);
  const value = optional(node, 'value');
  if (!value || unbracketed(value).type !== 'field_expression') return bytes(size.alignment);
  throw new InputError(
    "the alignment of a member is not supported; name the member's type",
    node.span,
  );
}

/** `measured` is a `sizeof` of the struct, and `member` an expression such as `a.b[2]`. */
export function offsetOf(measured: Syntax, member: Syntax, context: Context): Integer {
  const { program } = context;
  const { span } = member;
  const apply = (operator: string, a: Integer, b: Integer): Integer =>
    binary(program.builder, operator, [a, b], span);
  const reach = (node: Syntax): [Type, Integer] => {
    const isFirst = node.children.length === 0;
    let [type, offset] = isFirst
      ? [measuredType(measured, context), bytes(0)]
      : reach(part(node, 'argument'));
    if (node.type === 'subscript_expression' && type.kind === 'array') {
      const index = new Places(program, node).integer(
        program.evaluate(part(node, 'index'), context),
      );
      return [type.of, apply('+', offset, apply('*', index, bytes(sizeOf(type.of, span).bytes)))];
    }
    if (type.kind !== 'struct') throw (usable(type), unsupported(node));
    for (const name of pathTo(type, isFirst ? node : part(node, 'field'))) {
      if (type.kind !== 'struct') break;
      const own = type.layout().offsets.get(name);
      if (own === undefined) throw new InputError('a bit-field has no offset in bytes', span);
      [type, offset] = [type.fields().get(name) as Type, apply('+', offset, bytes(own))];
    }
    return [type, offset];
  };
  return reach(member)[1];
}

/** An assertion about what is not supported, such as floating point, only gets a warning. */
export function checkAssertion(assertion: Syntax, context: Context): void {
  const list = findIn(assertion, ({ type }) => type === 'argument_list');
  const [test, text] = [list?.children.at(0), list?.children.at(1)];
  if (!test) throw unsupported(assertion);
  try {
    if (constantOf(test, context, 'assert a constant') !== 0n) return;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { elaboration } = context.program;
    return elaboration.warn(`this assertion is not checked: ${error.message}`, assertion.span);
  }
  throw new InputError(`this static assertion fails: ${(text ?? test).text}`, assertion.span);
}
