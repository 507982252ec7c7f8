import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  constant,
  constantValue,
  fromBits,
  sameBit,
  shifted,
  typeOf,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { commonType, exactLog2 } from '../../model/util/integers.ts';

/** The exact result as a wiring of the operands, if an algebraic identity means that it needs no unit. */
export function asWiring(kind: OperationKind, operands: readonly Wiring[]): Wiring | undefined {
  const [a, b = a, condition] = operands;
  const equal = wiringKey(a) === wiringKey(b);
  switch (kind) {
    case 'and':
    case 'or':
    case 'xor':
      return bitByBit(a, b, (x, y) => combineBits(kind, x, y));
    case 'add':
      // Where one of each pair of bits is zero, no carry arises.
      return equal
        ? shifted(a, 1)
        : bitByBit(a, b, (x, y) => (x === 0 ? y : y === 0 ? x : undefined));
    case 'select':
      return asChoice(a, b, condition);
    case 'sub':
    case 'ne':
    case 'lt':
      if (equal) return constant(0n);
      break;
    case 'eq':
    case 'le':
      if (equal) return constant(1n);
      break;
  }
  return withConstant(kind, a, b) ?? (OPERATORS[kind].commutative && withConstant(kind, b, a));
}

function withConstant(kind: OperationKind, value: Wiring, other: Wiring): Wiring | undefined {
  const known = constantValue(other);
  if (known === undefined) return undefined;
  const exponent = exactLog2(known);
  const { width, signed } = typeOf(value);
  if (kind === 'shl') return shifted(value, Number(known));
  if (kind === 'shr') return shifted(value, -Math.min(Number(known), width));
  if (kind === 'sub' && known === 0n) return value;
  if (kind === 'lt' && known === 0n && signed) return fromBits(bitsOf(value).slice(-1));
  if (!signed && width === 1 && known === (kind === 'eq' ? 1n : kind === 'ne' ? 0n : undefined)) {
    return value;
  }
  if (exponent === undefined) return undefined;
  if (kind === 'mul') return shifted(value, exponent);
  // Signed division rounds toward zero, which a shift does not.
  if (kind === 'div' && (!signed || exponent === 0)) return shifted(value, -exponent);
  if (kind === 'mod' || (kind === 'rem' && !signed)) {
    return fromBits([...bitsOf(value, exponent), 0]);
  }
  return undefined;
}

function asChoice(ifTrue: Wiring, ifFalse: Wiring, condition: Wiring): Wiring | undefined {
  const [test] = bitsOf(condition);
  if (typeof test === 'number') return test === 1 ? ifTrue : ifFalse;
  return bitByBit(ifTrue, ifFalse, (x, y) =>
    sameBit(x, y) ? x : x === 1 && y === 0 ? test : undefined,
  );
}

function combineBits(kind: 'and' | 'or' | 'xor', x: Bit, y: Bit): Bit | undefined {
  if (sameBit(x, y)) return kind === 'xor' ? 0 : x;
  const neutral = kind === 'and' ? 1 : 0;
  if (x === neutral) return y;
  if (y === neutral) return x;
  if (kind === 'xor' || (typeof x !== 'number' && typeof y !== 'number')) return undefined;
  return kind === 'and' ? 0 : 1;
}

function bitByBit(
  a: Wiring,
  b: Wiring,
  combine: (x: Bit, y: Bit) => Bit | undefined,
): Wiring | undefined {
  const { width, signed } = commonType([typeOf(a), typeOf(b)]);
  const others = bitsOf(b, width);
  const bits = bitsOf(a, width).map((bit, index) => combine(bit, others[index]));
  return bits.every((bit) => bit !== undefined) ? fromBits(bits, signed) : undefined;
}
