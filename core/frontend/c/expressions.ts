import { InputError } from '../../model/errors.ts';
import { BIT } from '../../model/integers.ts';
import { type Wiring, cast, constant } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Fork } from '../flow.ts';
import { binary, integer, isComparison, unary } from './arithmetic.ts';
import {
  type Context,
  type Entity,
  type Integer,
  type Place,
  type Pointer,
  type Value,
  findEntity,
} from './context.ts';
import { characterLiteral, charactersOf, numberLiteral } from './literals.ts';
import { Places } from './places.ts';
import { allocate, stride } from './storage.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';
import { constantOf, describedType, typeNamed } from './type-names.ts';
import { CHAR, INT, SIZE, type Type, balanced, bytesOf, signed } from './types.ts';

/** The probability of what `__builtin_expect` expects, as gcc has it. */
const EXPECTED = 0.9;
const PLACES = [
  'identifier',
  'subscript_expression',
  'field_expression',
  'pointer_expression',
  'string_literal',
  'concatenated_string',
];

export function evaluate(node: Syntax, context: Context): Value {
  const { program } = context;
  const { builder } = program.elaboration;
  const places = new Places(program, node);
  const operand = (role: string): Value => evaluate(part(node, role), context);
  const operator = optional(node, 'operator')?.text ?? '';
  switch (node.type) {
    case 'number_literal':
    case 'char_literal': {
      const { type, value } = (node.type === 'char_literal' ? characterLiteral : numberLiteral)(
        node,
      );
      return integer(type, constant(value));
    }
    case 'true':
    case 'false':
    case 'null':
      return integer(INT, node.type === 'true' ? TRUE : FALSE);
    case 'parenthesized_expression':
      return evaluate(node.children[0], context);
    case 'comma_expression':
      discard(part(node, 'left'), context);
      return operand('right');
    case 'cast_expression':
      return places.converted(operand('value'), describedType(part(node, 'type'), context));
    case 'sizeof_expression':
      return integer(SIZE, constant(BigInt(bytesOf(measuredType(node, context), node.span))));
    case 'unary_expression':
      return operator === '!'
        ? integer(INT, builder.not(places.truth(operand('argument')), node.span))
        : unary(builder, operator, places.integer(operand('argument')), node.span);
    case 'binary_expression':
      if (operator === '&&' || operator === '||') return shortCircuit(node, operator, context);
      return combine(operator, operand('left'), operand('right'), node, context);
    case 'conditional_expression':
      return evaluateConditional(node, context);
    case 'assignment_expression':
    case 'update_expression':
      return evaluateAssignment(node, operator, context);
    case 'call_expression':
      return evaluateCall(node, context);
  }
  if (node.type === 'pointer_expression' && operator === '&') {
    const { type, storage, index } = locate(part(node, 'argument'), context);
    return { kind: 'pointer', type: { kind: 'pointer', to: type }, storage, index };
  }
  const entity = node.type === 'identifier' ? entityOf(node, context) : undefined;
  if (entity?.kind === 'constant') return entity.value;
  return places.load(
    locate(node, context),
    entity && program.elaboration.flow.depth === 0 ? 'refuse' : 'allow',
  );
}

/** Evaluates an expression for its side effects alone. */
export function discard(node: Syntax, context: Context): void {
  if (node.type === 'call_expression') context.program.call(node, context);
  else if (node.type === 'comma_expression' || node.type === 'parenthesized_expression')
    node.children.forEach((child) => discard(child, context));
  else if (node.type === 'cast_expression' && part(node, 'type').text === 'void')
    discard(part(node, 'value'), context);
  else if (node.type === 'conditional_expression') {
    const [test, ifTrue, ifFalse] = ['condition', 'consequence', 'alternative'].map((role) =>
      part(node, role),
    );
    context.program.elaboration.flow.branch(
      condition(test, context),
      node.span,
      () => discard(ifTrue, context),
      () => discard(ifFalse, context),
    );
  } else if (node.type !== 'identifier' || !findEntity(node.text, context)) evaluate(node, context);
}

export function condition(node: Syntax, context: Context): Wiring {
  return new Places(context.program, node).truth(evaluate(node, context));
}

/** The branch on a condition, as likely as its `__builtin_expect` says. */
export function forkOn(test: Syntax, context: Context): Fork {
  if (test.type === 'parenthesized_expression') return forkOn(test.children[0], context);
  const { elaboration } = context.program;
  const expects =
    test.type === 'call_expression' && part(test, 'function').text === '__builtin_expect';
  const expected = expects ? part(test, 'arguments').children.at(1) : undefined;
  if (!expected) return elaboration.fork(test.span);
  return elaboration.fork(
    test.span,
    constantOf(expected, context, 'write 0 or 1') === 0n ? 1 - EXPECTED : EXPECTED,
  );
}

function entityOf(name: Syntax, context: Context): Entity {
  const entity = findEntity(name.text, context);
  if (entity) return entity;
  throw new InputError(
    `'${name.text}' is not declared; declare it first, or check its spelling`,
    name.span,
  );
}

function variableNamed(name: Syntax, context: Context): Place {
  const entity = entityOf(name, context);
  if (entity.kind === 'variable') return entity.place;
  const advice =
    entity.kind === 'function'
      ? 'pointers to functions are not supported, so call it'
      : 'declare one to hold the value';
  throw new InputError(`'${name.text}' is not a variable; ${advice}`, name.span);
}

function locate(node: Syntax, context: Context): Place {
  const { program } = context;
  const places = new Places(program, node);
  // Code that never runs may go through a pointer that is nowhere.
  const through = (pointer: Pointer): Place =>
    places.pointee(pointer) ?? allocate(program, 'nowhere', pointer.type.to, node.span).place;
  const argument = (): Value => evaluate(part(node, 'argument'), context);
  switch (node.type) {
    case 'parenthesized_expression':
      return locate(node.children[0], context);
    case 'identifier':
      return variableNamed(node, context);
    case 'pointer_expression':
      return through(places.pointer(argument()));
    case 'subscript_expression':
      return through(
        places.pointer(
          combine('+', argument(), evaluate(part(node, 'index'), context), node, context),
        ),
      );
    case 'field_expression': {
      const whole = argument();
      const struct = whole.kind === 'struct' ? whole : through(places.pointer(whole));
      return places.field(struct, part(node, 'field').text);
    }
    case 'string_literal':
    case 'concatenated_string': {
      const characters = charactersOf(node);
      const type: Type = { kind: 'array', of: CHAR, length: characters.length + 1 };
      return allocate(program, 'text', type, node.span, {
        kind: 'constant',
        values: new Map([['', characters]]),
      }).place;
    }
    default:
      throw unsupported(node);
  }
}

function measuredType(node: Syntax, context: Context): Type {
  const descriptor = optional(node, 'type');
  let value = descriptor ?? part(node, 'value');
  while (value.type === 'parenthesized_expression') [value] = value.children;
  if (descriptor && !isVariable(descriptor, context)) return describedType(descriptor, context);
  if (descriptor) return variableType(descriptor, context);
  const isPlace = PLACES.includes(value.type) && optional(value, 'operator')?.text !== '&';
  const isConstant = findEntity(value.text, context)?.kind === 'constant';
  return (
    typeNamed(value.text, context) ??
    context.program.elaboration.flow.unreached(
      () => (isPlace && !isConstant ? locate : evaluate)(value, context).type,
    )
  );
}

/** The grammar can take `sizeof(a[0])` for the size of an array type. */
function isVariable(descriptor: Syntax, context: Context): boolean {
  return findEntity(part(descriptor, 'type').text, context)?.kind === 'variable';
}

function variableType(descriptor: Syntax, context: Context): Type {
  let { type } = variableNamed(part(descriptor, 'type'), context);
  for (let index = optional(descriptor, 'declarator'); index; index = optional(index, 'declarator'))
    type = type.kind === 'array' ? type.of : type.kind === 'pointer' ? type.to : type;
  return type;
}

function combine(
  operator: string,
  left: Value,
  right: Value,
  node: Syntax,
  { program }: Context,
): Value {
  const { builder } = program.elaboration;
  const places = new Places(program, node);
  if (left.kind !== 'pointer' && right.kind !== 'pointer')
    return binary(builder, operator, [places.integer(left), places.integer(right)], node.span);
  if (operator === '+') {
    const [pointer, by] = left.kind === 'pointer' ? [left, right] : [right, left];
    return places.moved(places.pointer(pointer), places.integer(by).wiring);
  }
  if (operator === '-' && right.kind === 'integer')
    return places.moved(places.pointer(left), right.wiring, 'sub');
  if (operator !== '-' && !isComparison(operator))
    throw new InputError(`${operator} does not apply to a pointer; use an index`, node.span);
  const [a, b] = [left, right].map((side) =>
    places.pointer(places.converted(side, left.kind === 'pointer' ? left.type : right.type)),
  );
  if (a.storage && b.storage && a.storage !== b.storage) {
    if (operator === '==' || operator === '!=')
      return integer(INT, operator === '==' ? FALSE : TRUE);
    throw new InputError(
      'these pointers are into different arrays; compare indices instead',
      node.span,
    );
  }
  const long = (wiring: Wiring): Integer => integer(signed(64), wiring);
  const result = binary(builder, operator, [long(a.index), long(b.index)], node.span);
  return operator === '-'
    ? binary(builder, '/', [result, long(constant(stride(a.type.to)))], node.span)
    : result;
}

function evaluateCall(node: Syntax, context: Context): Value {
  // The grammar cannot tell `(type)(x)` from a call.
  const callee = part(node, 'function');
  const type =
    callee.type === 'parenthesized_expression' && typeNamed(callee.children[0].text, context);
  const actuals = part(node, 'arguments').children;
  if (type && actuals.length === 1)
    return new Places(context.program, node).converted(evaluate(actuals[0], context), type);
  const result = context.program.call(node, context);
  if (result) return result;
  throw new InputError('this function gives no value here; call it as a statement', node.span);
}

function shortCircuit(node: Syntax, operator: '&&' | '||', context: Context): Value {
  const { builder, flow } = context.program.elaboration;
  const left = condition(part(node, 'left'), context);
  // Where the left side is known on this path, the right side may not be run at all.
  let right = operator === '&&' ? FALSE : TRUE;
  const evaluateRight = (): void => void (right = condition(part(node, 'right'), context));
  if (operator === '&&') flow.branch(left, node.span, evaluateRight);
  else flow.branch(left, node.span, () => undefined, evaluateRight);
  return integer(
    INT,
    builder.apply(operator === '&&' ? 'and' : 'or', [left, right], BIT, node.span),
  );
}

function evaluateConditional(node: Syntax, context: Context): Value {
  const { builder, flow } = context.program.elaboration;
  const places = new Places(context.program, node);
  const test = condition(part(node, 'condition'), context);
  const roles = ['consequence', 'alternative'];
  const taken: (Value | undefined)[] = [];
  const arm = (index: number) => (): void =>
    void (taken[index] = evaluate(part(node, roles[index]), context));
  flow.branch(test, node.span, arm(0), arm(1), forkOn(part(node, 'condition'), context));
  // An arm that is never taken still has a say in the type.
  const [a, b] = roles.map(
    (role, index) => taken[index] ?? flow.unreached(() => evaluate(part(node, role), context)),
  );
  const chosen = taken[0] && taken[1] ? test : taken[0] ? TRUE : FALSE;
  if (a.kind === 'integer' && b.kind === 'integer') {
    const type = balanced(a.type, b.type);
    return integer(
      type,
      builder.select(chosen, cast(a.wiring, type), cast(b.wiring, type), node.span),
    );
  }
  if (chosen !== test) return chosen === TRUE ? a : b;
  const { place } = allocate(
    context.program,
    'chosen',
    a.kind === 'integer' ? b.type : a.type,
    node.span,
  );
  flow.branch(
    test,
    node.span,
    () => places.store(place, a),
    () => places.store(place, b),
  );
  return places.load(place);
}

function evaluateAssignment(node: Syntax, operator: string, context: Context): Value {
  const isStep = node.type === 'update_expression';
  const target = part(node, isStep ? 'argument' : 'left');
  const right = isStep ? integer(INT, TRUE) : evaluate(part(node, 'right'), context);
  const place = locate(target, context);
  const places = new Places(context.program, target);
  if (operator === '=') return places.store(place, right);
  const before = places.load(
    place,
    target.type === 'identifier' && context.program.elaboration.flow.depth === 0
      ? 'refuse'
      : 'allow',
  );
  const after = places.store(place, combine(operator.slice(0, -1), before, right, node, context));
  return isStep && node.children[0] === target ? before : after;
}
