import { sum } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { BIT, type IntType } from '../../model/integers.ts';
import { type Wiring, cast, constant, constantValue } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Cell } from '../flow.ts';
import { type Value, binary, convert, unary } from './arithmetic.ts';
import {
  type Context,
  type Entity,
  type Storage,
  cellsOf,
  findEntity,
  isArray,
} from './context.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';
import { describedType, typeNamed } from './type-names.ts';
import {
  INT,
  LIMITS,
  type Literal,
  SIZE,
  balanced,
  characterLiteral,
  numberLiteral,
} from './types.ts';

const literal = ({ value, type }: Literal): Value => ({ type, wiring: constant(value) });

export function evaluate(node: Syntax, context: Context): Value {
  const { builder, call } = context.program;
  const operand = (role: string): Value => evaluate(part(node, role), context);
  const operator = optional(node, 'operator')?.text ?? '';
  switch (node.type) {
    case 'number_literal': {
      const number = numberLiteral(node);
      return number.negated ? unary(builder, '-', literal(number), node.span) : literal(number);
    }
    case 'char_literal':
      return literal(characterLiteral(node));
    case 'true':
    case 'false':
      return { type: INT, wiring: node.type === 'true' ? TRUE : FALSE };
    case 'identifier':
      return evaluateName(node, context);
    case 'subscript_expression':
    case 'pointer_expression':
      return load(scalar(node, context, 'read'), node, context);
    case 'parenthesized_expression':
      return evaluate(node.children[0], context);
    case 'comma_expression':
      discard(part(node, 'left'), context);
      return operand('right');
    case 'cast_expression':
      return evaluateCast(node, context);
    case 'sizeof_expression':
      return literal({ value: BigInt(sizeInBytes(node, context)), type: SIZE });
    case 'unary_expression':
      return unary(builder, operator, operand('argument'), node.span);
    case 'binary_expression':
      if (operator === '&&' || operator === '||') return shortCircuit(node, operator, context);
      return binary(builder, operator, [operand('left'), operand('right')], node.span);
    case 'conditional_expression':
      return evaluateConditional(node, context);
    case 'assignment_expression':
    case 'update_expression':
      return evaluateAssignment(node, operator, context);
    case 'call_expression': {
      // The grammar cannot tell `(type)(x)` from a call.
      const callee = part(node, 'function');
      const type =
        callee.type === 'parenthesized_expression' && typeNamed(callee.children[0].text, context);
      const argumentList = part(node, 'arguments').children;
      if (type && argumentList.length === 1) {
        return convert(builder, evaluate(argumentList[0], context), type, node.span);
      }
      const result = call(node, context);
      if (result) return result;
      throw new InputError('this function returns no value; call it as a statement', node.span);
    }
    default:
      throw unsupported(node);
  }
}

/** Evaluates an expression for its side effects alone. */
export function discard(node: Syntax, context: Context): void {
  if (node.type === 'call_expression') context.program.call(node, context);
  else if (node.type === 'comma_expression')
    node.children.forEach((child) => discard(child, context));
  else if (node.type === 'cast_expression' && part(node, 'type').text === 'void') {
    discard(part(node, 'value'), context);
  } else evaluate(node, context);
}

export function condition(node: Syntax, context: Context): Wiring {
  return context.program.builder.truth(evaluate(node, context).wiring, node.span);
}

export function constantOf(node: Syntax, context: Context, advice: string): bigint {
  const value = constantValue(evaluate(node, context).wiring);
  if (value === undefined)
    throw new InputError(`'${node.text}' depends on data; ${advice}`, node.span);
  return value;
}

export function store(cell: Cell, value: Value, node: Syntax, { program }: Context): Value {
  const converted = convert(program.builder, value, cell.type, node.span);
  return { type: cell.type, wiring: program.flow.write(cell, converted.wiring) };
}

export function entityOf(name: Syntax, context: Context): Entity {
  const entity = findEntity(name.text, context);
  if (entity) return entity;
  throw new InputError(
    `'${name.text}' is not declared; declare it first, or check its spelling`,
    name.span,
  );
}

export function scalar(node: Syntax, context: Context, access: 'read' | 'write'): Cell {
  const storage = locate(node, context, access);
  if (!isArray(storage)) return storage;
  throw new InputError(`'${node.text}' is an array; write ${node.text}[index]`, node.span);
}

function locate(node: Syntax, context: Context, access: 'read' | 'write'): Storage {
  if (node.type === 'parenthesized_expression') return locate(node.children[0], context, access);
  if (node.type === 'subscript_expression') {
    const array = locate(part(node, 'argument'), context, access);
    if (!isArray(array))
      throw new InputError('only an array can be indexed; remove the brackets', node.span);
    const index = constantOf(
      part(node, 'index'),
      context,
      'index with a constant or a loop counter',
    );
    if (index >= 0n && index < array.length) return array[Number(index)];
    if (!context.program.flow.alive) return array[0];
    throw new InputError(
      `index ${index} is outside the array; use 0 to ${array.length - 1}`,
      node.span,
    );
  }
  if (node.type === 'pointer_expression') {
    const pointer = part(node, 'argument');
    const entity = pointer.type === 'identifier' ? entityOf(pointer, context) : undefined;
    if (entity?.kind === 'pointer' && part(node, 'operator').text === '*') return entity.target;
  }
  if (node.type !== 'identifier') throw unsupported(node);
  const entity = entityOf(node, context);
  if (entity.kind === 'pointer') {
    throw new InputError(
      `'${node.text}' can only point to one output; write *${node.text}`,
      node.span,
    );
  }
  if (entity.kind !== 'variable' || (access === 'write' && !entity.writable)) {
    throw new InputError(
      `'${node.text}' is not a variable; declare one to hold the value`,
      node.span,
    );
  }
  return entity.storage;
}

function load(cell: Cell, node: Syntax, { program }: Context): Value {
  const wiring = program.flow.read(cell);
  if (wiring) return { type: cell.type, wiring };
  if (!program.flow.alive) return { type: cell.type, wiring: FALSE };
  const advice =
    node.type === 'pointer_expression' ? 'pass the input by value' : 'give it a value first';
  throw new InputError(`'${node.text}' is read before it is set; ${advice}`, node.span);
}

function evaluateName(node: Syntax, context: Context): Value {
  const entity = findEntity(node.text, context);
  const limit = LIMITS.get(node.text);
  if (!entity && limit) return literal(limit);
  if (entity?.kind !== 'macro') return load(scalar(node, context, 'read'), node, context);
  if (context.expanding.includes(node.text)) {
    throw new InputError(`the macro ${node.text} refers to itself; give it a value`, node.span);
  }
  return evaluate(entity.body, { ...context, expanding: [...context.expanding, node.text] });
}

function evaluateCast(node: Syntax, context: Context): Value {
  const type = describedType(part(node, 'type'), context);
  return convert(context.program.builder, evaluate(part(node, 'value'), context), type, node.span);
}

function sizeInBytes(node: Syntax, context: Context): number {
  const bytes = ({ width }: IntType): number => Math.ceil(width / 8);
  const descriptor = optional(node, 'type');
  if (descriptor) return bytes(describedType(descriptor, context));
  const value = part(node, 'value');
  const type = typeNamed(value.text.replace(/[()\s]/g, ''), context);
  return type
    ? bytes(type)
    : sum(cellsOf(locate(value, context, 'read')), (cell) => bytes(cell.type));
}

function shortCircuit(node: Syntax, operator: '&&' | '||', context: Context): Value {
  const { builder, flow } = context.program;
  const left = condition(part(node, 'left'), context);
  let right = FALSE;
  const evaluateRight = (): void => void (right = condition(part(node, 'right'), context));
  if (operator === '&&') flow.branch(left, node.span, evaluateRight);
  else flow.branch(left, node.span, () => undefined, evaluateRight);
  return {
    type: INT,
    wiring: builder.apply(operator === '&&' ? 'and' : 'or', [left, right], BIT, node.span),
  };
}

function evaluateConditional(node: Syntax, context: Context): Value {
  const { builder, flow } = context.program;
  const test = condition(part(node, 'condition'), context);
  const roles = ['consequence', 'alternative'];
  const taken: (Value | undefined)[] = [];
  const arm = (index: number) => (): void =>
    void (taken[index] = evaluate(part(node, roles[index]), context));
  flow.branch(test, node.span, arm(0), arm(1));
  // An arm that is never taken still has a say in the type.
  const [a, b] = roles.map(
    (role, index) => taken[index] ?? flow.unreached(() => evaluate(part(node, role), context)),
  );
  const type = balanced(a.type, b.type);
  return {
    type,
    wiring: builder.select(test, cast(a.wiring, type), cast(b.wiring, type), node.span),
  };
}

function evaluateAssignment(node: Syntax, operator: string, context: Context): Value {
  const isStep = node.type === 'update_expression';
  const target = part(node, isStep ? 'argument' : 'left');
  const right = isStep ? { type: INT, wiring: TRUE } : evaluate(part(node, 'right'), context);
  const cell = scalar(target, context, 'write');
  if (operator === '=') return store(cell, right, node, context);
  const before = load(cell, target, context);
  const result = binary(context.program.builder, operator.slice(0, -1), [before, right], node.span);
  const after = store(cell, result, node, context);
  return isStep && node.children[0] === target ? before : after;
}
