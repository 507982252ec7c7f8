import { type Wiring, cast, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError } from '../../model/util/errors.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Fork } from '../builder/flow.ts';
import { binary, integer, isRelation, unary } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import {
  type Context,
  type Entity,
  type Integer,
  type Place,
  type Pointer,
  type Value,
  constantOf,
  findEntity,
} from './context.ts';
import { floatingLiteral, foldFloating, toReal, widerFloating } from './floating.ts';
import { refusedName } from './library.ts';
import {
  type Literal,
  characterLiteral,
  charactersOf,
  isFloating,
  numberLiteral,
} from './literals.ts';
import { measure } from './measures.ts';
import { Places } from './places.ts';
import { NULL_OFFSET, allocate, holds } from './storage.ts';
import { type Syntax, optional, part } from './syntax.ts';
import { numberOf } from './targets.ts';
import type { Site } from './tokens.ts';
import { describedType } from './type-names.ts';
import { INT, type Type, balanced, countOf, signed } from './types.ts';

/** The probability of what `__builtin_expect` expects, as gcc has it. */
const EXPECTED = 0.9;

export function evaluate(node: Syntax, context: Context): Value {
  const { program } = context;
  const { builder } = program;
  const places = new Places(program, node);
  const operand = (role: string): Value => evaluate(part(node, role), context);
  const operator = optional(node, 'operator')?.text ?? '';
  switch (node.type) {
    case 'number_literal':
      return isFloating(node) ? floatingLiteral(node) : literal(numberLiteral(node));
    case 'char_literal':
      return literal(characterLiteral(node));
    case 'parenthesized_expression':
      return evaluate(node.children[0], context);
    case 'compound_statement': {
      const value = program.runBlock(node, context, evaluate);
      if (value) return value;
      throw new InputError('this block gives no value; end it with an expression', node.span);
    }
    case 'comma_expression':
      discard(part(node, 'left'), context);
      return operand('right');
    case 'cast_expression':
      return places.converted(operand('value'), describedType(part(node, 'type'), context));
    case 'sizeof_expression':
    case 'alignof_expression':
      return measure(node, context);
    case 'unary_expression': {
      const value = operand('argument');
      if (operator === '!') return integer(INT, builder.not(places.truth(value), node.span));
      if (value.kind === 'real' && operator !== '~')
        return operator === '-' ? { ...value, over: -value.over } : value;
      return unary(builder, operator, places.integer(value), node.span);
    }
    case 'binary_expression':
      if (operator === '&&' || operator === '||') return shortCircuit(node, operator, context);
      return combine(operator, [operand('left'), operand('right')], node, context);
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
  return places.load(locate(node, context), unsetIn(node, context));
}

function literal({ type, value }: Literal): Integer {
  return integer(type, constant(value));
}

/** Only a plain variable outside all rolled loops is certain never to have been set. */
function unsetIn({ type }: Syntax, { program }: Context): 'refuse' | 'allow' {
  return type === 'identifier' && program.flow.depth === 0 ? 'refuse' : 'allow';
}

/** Evaluates an expression for its side effects alone. */
export function discard(node: Syntax, context: Context): void {
  if (node.type === 'call_expression') context.program.call(node, context);
  else if (node.type === 'compound_statement') context.program.runBlock(node, context, discard);
  else if (isBarrier(node)) return;
  else if (node.type === 'comma_expression' || node.type === 'parenthesized_expression')
    node.children.forEach((child) => discard(child, context));
  else if (node.type === 'cast_expression' && part(node, 'type').text === 'void')
    discard(part(node, 'value'), context);
  else if (node.type === 'conditional_expression') {
    const ifTrue = optional(node, 'consequence');
    context.program.flow.branch(
      condition(part(node, 'condition'), context),
      node.span,
      () => ifTrue && discard(ifTrue, context),
      () => discard(part(node, 'alternative'), context),
    );
  } else if (node.type !== 'identifier' || !context.scope.find(node.text)) evaluate(node, context);
}

/** Assembly with no code and no operands only holds the optimiser back. */
function isBarrier({ type, text }: Syntax): boolean {
  return type === 'gnu_asm_expression' && /^[\w ]+\( ?"" ?(:[^()]*)?\)$/.test(text);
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
  const isExpected = constantOf(expected, context, 'write 0 or 1') !== 0n;
  return elaboration.fork(test.span, isExpected ? EXPECTED : 1 - EXPECTED);
}

function entityOf(name: Syntax, context: Context): Entity {
  const entity = findEntity(name.text, context);
  if (entity) return entity;
  if (/^__(func|(PRETTY_)?FUNCTION)__$/.test(name.text)) {
    const text = `"${context.calling.at(-1) ?? ''}"`;
    return { kind: 'variable', place: textPlace({ text, span: name.span }, context), banks: [] };
  }
  const refusal = refusedName(name);
  if (refusal) throw refusal;
  throw new InputError(
    `'${name.text}' is not declared; declare it first, or check its spelling`,
    name.span,
  );
}

function variableNamed(name: Syntax, context: Context): Place {
  const entity = entityOf(name, context);
  if (entity.kind === 'variable') return entity.place;
  if (entity.kind === 'constant' && entity.value.kind === 'real') throw entity.value.type.error;
  const advice =
    entity.kind === 'function'
      ? 'pointers to functions are not supported, so call it'
      : 'declare one to hold the value';
  throw new InputError(`'${name.text}' is not a variable; ${advice}`, name.span);
}

function textPlace(site: Site, { program }: Context): Place {
  const { codes, type: of } = charactersOf(site);
  const type: Type = { kind: 'array', of, length: codes.length + 1 };
  const values = new Map([['', codes]]);
  return allocate(program, 'text', type, site.span, { kind: 'constant', values }).place;
}

export function locate(node: Syntax, context: Context): Place {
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
    case 'subscript_expression': {
      const [array, index] = [argument(), evaluate(part(node, 'index'), context)];
      return through(places.pointer(combine('+', [array, index], node, context)));
    }
    case 'field_expression': {
      const whole = argument();
      const struct = whole.kind === 'struct' ? whole : through(places.pointer(whole));
      return places.field(struct, part(node, 'field').text);
    }
    case 'string_literal':
    case 'concatenated_string':
      return textPlace(node, context);
    case 'compound_literal_expression':
      return program.compoundLiteral(node, context);
    default:
      throw unsupported(node);
  }
}

function combine(operator: string, [left, right]: Value[], node: Syntax, context: Context): Value {
  const { program } = context;
  const { builder } = program;
  const places = new Places(program, node);
  const floating = widerFloating([left, right]);
  if (floating) return foldFloating(operator, [left, right], floating);
  if (left.kind !== 'pointer' && right.kind !== 'pointer')
    return binary(builder, operator, [places.integer(left), places.integer(right)], node.span);
  if (operator === '+') {
    const [pointer, by] = left.kind === 'pointer' ? [left, right] : [right, left];
    return places.moved(places.pointer(pointer), places.integer(by).wiring);
  }
  if (operator === '-' && right.kind === 'integer')
    return places.moved(places.pointer(left), right.wiring, 'sub');
  if (operator !== '-' && !isRelation(operator))
    throw new InputError(`${operator} does not apply to a pointer; use an index`, node.span);
  const [a, b] = [left, right].map((side) =>
    places.pointer(places.converted(side, left.kind === 'pointer' ? left.type : right.type)),
  );
  if (a.storage && b.storage && a.storage !== b.storage) {
    // A struct and its first member have one address.
    if (a.storage.kind !== b.storage.kind) throw places.mismatch();
    const { span } = node;
    const [first, second] = [a.storage, b.storage].map((one) => numberOf(program, one, span));
    const isShared = builder.compare(first, '==', second, span);
    if (operator === '==' || operator === '!=') {
      const isComparable = builder.or(
        isShared,
        builder.compare(a.index, '==', NULL_OFFSET, span),
        span,
      );
      const same = builder.and(isComparable, builder.compare(a.index, '==', b.index, span), span);
      return integer(INT, operator === '==' ? same : builder.not(same, span));
    }
    if (constantValue(isShared) === 0n)
      throw new InputError(
        'these pointers are into different arrays; compare indices instead',
        span,
      );
  }
  if (operator === '-' && a.storage && !holds(a.storage, a.type.to)) throw places.mismatch();
  const long = (wiring: Wiring): Integer => integer(signed(64), wiring);
  const result = binary(builder, operator, [long(a.index), long(b.index)], node.span);
  return operator === '-'
    ? binary(builder, '/', [result, long(constant(countOf(a.type.to)))], node.span)
    : result;
}

function evaluateCall(node: Syntax, context: Context): Value {
  const result = context.program.call(node, context);
  if (result) return result;
  throw new InputError(
    `${part(node, 'function').text} gives no value in hardware; call it as a statement`,
    node.span,
  );
}

function shortCircuit(node: Syntax, operator: '&&' | '||', context: Context): Value {
  const { builder, flow } = context.program;
  const left = condition(part(node, 'left'), context);
  const [kind, neutral] = operator === '&&' ? (['and', FALSE] as const) : (['or', TRUE] as const);
  const right = flow.shortCircuit(kind, left, node.span, () =>
    condition(part(node, 'right'), context),
  );
  return integer(INT, builder[kind](left, right ?? neutral, node.span));
}

function evaluateConditional(node: Syntax, context: Context): Value {
  const { builder, flow } = context.program;
  const places = new Places(context.program, node);
  const tested = evaluate(part(node, 'condition'), context);
  const test = new Places(context.program, part(node, 'condition')).truth(tested);
  const arms = [optional(node, 'consequence'), part(node, 'alternative')];
  // gcc's `a ?: b` gives `a`, which is evaluated once.
  const valueOf = (own: Syntax | undefined): Value => (own ? evaluate(own, context) : tested);
  const taken: (Value | undefined)[] = [];
  const arm = (index: number) => (): void => void (taken[index] = valueOf(arms[index]));
  flow.branch(test, node.span, arm(0), arm(1), forkOn(part(node, 'condition'), context));
  // An arm that is never taken still has a say in the type.
  const [a, b] = arms.map((own, index) => taken[index] ?? flow.unreached(() => valueOf(own)));
  const chosen = taken[0] && taken[1] ? test : taken[0] ? TRUE : FALSE;
  if (a.kind === 'integer' && b.kind === 'integer') {
    const type = balanced(a.type, b.type);
    const [ifTrue, ifFalse] = [cast(a.wiring, type), cast(b.wiring, type)];
    return integer(type, builder.select(chosen, ifTrue, ifFalse, node.span));
  }
  const floating = widerFloating([a, b]);
  if (floating && taken[0] && taken[1]) throw floating.error;
  if (floating) return toReal(taken[0] ? a : b, floating);
  const { type } = a.kind === 'integer' ? b : a;
  if (!taken[0] || !taken[1]) return places.converted(taken[0] ? a : b, type);
  const lifetime = { kind: 'automatic', token: node.first } as const;
  const { place } = allocate(context.program, 'chosen', type, node.span, lifetime);
  const store = (value: Value) => (): void => void places.store(place, value);
  flow.branch(test, node.span, store(a), store(b));
  return places.load(place);
}

function evaluateAssignment(node: Syntax, operator: string, context: Context): Value {
  const isStep = node.type === 'update_expression';
  const target = part(node, isStep ? 'argument' : 'left');
  const right = isStep ? integer(INT, TRUE) : evaluate(part(node, 'right'), context);
  const place = locate(target, context);
  const places = new Places(context.program, target);
  if (operator === '=') return places.store(place, right);
  const before = places.load(place, unsetIn(target, context));
  const after = places.store(place, combine(operator.slice(0, -1), [before, right], node, context));
  return isStep && node.children[0] === target ? before : after;
}
