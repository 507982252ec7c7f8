import { bitsOf, cast, constant, constantValue, fromBits } from '../../model/behaviour/wiring.ts';
import { byWord, counted, range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
import { binary, integer } from './arithmetic.ts';
import { countBits, swapBytes } from './bit-functions.ts';
import {
  type Context,
  type Integer,
  type Place,
  type Pointer,
  type Value,
  findEntity,
} from './context.ts';
import { hasEffects } from './effects.ts';
import { discard, evaluate } from './expressions.ts';
import { sizeOf } from './layout.ts';
import { bareName, builtinNamed, refusedCall } from './library.ts';
import { offsetOf } from './measures.ts';
import { Places } from './places.ts';
import { type Syntax, findIn, part } from './syntax.ts';
import { BOOL, INT, type IntegerType, SIZE, type Type, signed, unsigned } from './types.ts';

/** The rest take one. */
const ARGUMENTS = byWord({ 'expect offset': 2, 'memory overflow': 3 });

/** C leaves the order open. Where it can matter, this goes from the last to the first, as gcc does. */
export function evaluateArguments(actuals: readonly Syntax[], context: Context): Value[] {
  const inOrder = (all: readonly Syntax[]): Value[] => all.map((one) => evaluate(one, context));
  return actuals.length > 1 && actuals.some((actual) => hasEffects(actual, context))
    ? inOrder(actuals.toReversed()).reverse()
    : inOrder(actuals);
}

/** The functions of the standard library and of gcc that mean something in hardware. Others are refused by name. */
export function callBuiltin(callee: Syntax, call: Syntax, context: Context): Value | undefined {
  const { program } = context;
  const { flow, builder } = program;
  const actuals = part(call, 'arguments').children;
  const [builtin, name] = [builtinNamed(callee.text), bareName(callee.text)];
  if (!builtin) throw refusedCall(callee);
  if (builtin === 'silent') {
    // Nothing is printed or checked, but an argument that changes a variable still does.
    for (const actual of actuals.toReversed())
      if (hasEffects(actual, context)) discard(actual, context);
    return undefined;
  }
  const count = ARGUMENTS.get(builtin) ?? 1;
  if (actuals.length !== count)
    throw new InputError(`write ${counted(count, 'argument')} for ${callee.text}`, call.span);
  if (builtin === 'offset') return offsetOf(actuals[0], actuals[1], context);
  if (builtin === 'isConstant') {
    const isVariable = (node: Syntax): boolean =>
      node.type === 'identifier' && findEntity(node.text, context)?.kind !== 'constant';
    const found = findIn(actuals[0], isVariable, ({ type }) => type === 'sizeof_expression');
    return integer(INT, constant(!found));
  }
  const places = new Places(program, call);
  const [first, second, third] = evaluateArguments(actuals, context);
  const number = (value: Value, type: IntegerType): Integer =>
    places.integer(places.converted(value, type));
  switch (builtin) {
    case 'expect':
      return number(first, signed(64));
    case 'absolute': {
      const { type, wiring } = number(first, name === 'abs' ? INT : signed(64));
      const isNegative = builder.compare(wiring, '<', FALSE, call.span);
      const negated = builder.apply('neg', [wiring], type, call.span);
      return integer(type, builder.select(isNegative, negated, wiring, call.span));
    }
    case 'swap':
      return swapBytes(number(first, SIZE), Number(name.slice(-2)));
    case 'count':
      return countBits(builder, name, number(first, SIZE).wiring, call.span);
    case 'memory': {
      const from = name === 'memcpy' ? places.pointer(second) : places.integer(second);
      fillMemory(places.pointer(first), from, number(third, SIZE), call, context);
      return first;
    }
    case 'overflow': {
      const [a, b] = [first, second].map((value) => places.integer(value).wiring);
      const exact = builder.exactly(name.slice(0, 3) as 'add' | 'sub' | 'mul', a, b, call.span);
      const pointer = places.pointer(third);
      const { type } = number(first, pointer.type.to as IntegerType);
      const [kept, place] = [cast(exact, type), places.pointee(pointer)];
      if (place) places.store(place, integer(type, kept));
      return integer(BOOL, builder.compare(exact, '!=', kept, call.span));
    }
    case 'exit': {
      const { exits } = program;
      if (!exits) throw refusedCall(callee);
      if (exits.place?.type.kind === 'integer') places.store(exits.place, number(first, INT));
      flow.jump(exits.label);
      return undefined;
    }
  }
}

/** Copies or sets whole elements, which are of the type that the array really has. */
function fillMemory(
  to: Pointer,
  from: Value,
  bytes: Integer,
  call: Syntax,
  { program }: Context,
): void {
  const places = new Places(program, call);
  const { flow, builder } = program;
  const { storage } = to;
  if (!flow.alive) return;
  if (!storage || storage.kind === 'pointers')
    throw new InputError('give this an array of integers or of structs', call.span);
  const type: Type = { kind: 'pointer', to: storage.type };
  const size = integer(SIZE, constant(sizeOf(storage.type, call.span).bytes));
  const count = binary(builder, '/', [bytes, size], call.span);
  const rest = constantValue(binary(builder, '%', [bytes, size], call.span).wiring);
  if (rest)
    throw new InputError(
      'a part of an element cannot be copied or set; give a multiple of its size',
      call.span,
    );
  if (rest === undefined)
    program.elaboration.warn(
      'only whole elements are copied or set, so this size has to be a multiple of theirs',
      call.span,
    );
  places.repeat(count.wiring, (index) => {
    const at = (pointer: Pointer): Place =>
      places.pointee(places.moved({ ...pointer, type }, index)) as Place;
    if (from.kind === 'pointer') return void places.store(at(to), places.load(at(from)));
    const byte = bitsOf(places.integer(from).wiring, 8);
    const repeated = integer(unsigned(128), fromBits(range(16).flatMap(() => byte)));
    const isUniform = byte.every((bit) => bit === byte[0]);
    places.eachScalar([at(to)], ([scalar]) => {
      if (!isUniform && scalar.type.kind === 'integer' && scalar.type.isBitField)
        throw new InputError(
          'a bit-field can be set only to bytes of 0 or 0xff; assign it',
          call.span,
        );
      places.store(scalar, repeated);
    });
  });
}
