import type { OperationKind } from '../../model/behaviour/operators.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
  typeOf,
} from '../../model/behaviour/wiring.ts';
import { byWord, greatest, lookup } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { type IntType, intervalOf } from '../../model/util/integers.ts';
import { type Builder, FALSE, type Relation, TRUE } from '../builder/builder.ts';
import { NotConstant } from '../builder/source-loop.ts';
import {
  BOOLEAN,
  LOGIC,
  type Family,
  type Scalar,
  type Type,
  bitsFor,
  describe,
  integerType,
  mismatch,
  vectorType,
} from './types.ts';

const ARITHMETIC: Readonly<Record<string, OperationKind>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  rem: 'rem',
  mod: 'mod',
};
const COMPARISONS = byWord<Relation>({
  '=': '==',
  '/=': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
});
const LOGICAL = byWord<OperationKind>({ 'and nand': 'and', 'or nor': 'or', 'xor xnor': 'xor' });
export const isArithmetic = (operator: string): boolean => operator in ARITHMETIC;
export const isComparison = (operator: string): boolean => COMPARISONS.has(operator);

const SHIFTS = ['sll', 'srl', 'sla', 'sra', 'rol', 'ror'];

export const isLogical = (operator: string): boolean => LOGICAL.has(operator);
export const isShift = (operator: string): boolean => SHIFTS.includes(operator);

export function isOperator(operator: string, operands: number): boolean {
  if (operands === 1)
    return isLogical(operator) || ['+', '-', 'abs', 'not', '??'].includes(operator);
  const others = ['&', '**', ...SHIFTS];
  const isKnown = isArithmetic(operator) || isLogical(operator) || others.includes(operator);
  return operands === 2 && (isKnown || isComparison(operator.replace(/^\?/, '')));
}

const INVERTED = ['nand', 'nor', 'xnor'];

export function familyOf({ type }: Scalar): Family | undefined {
  return type.kind === 'vector' ? type.family : undefined;
}

/** Whether it is a vector that is neither signed nor unsigned. */
export function isPlain(value: Scalar): boolean {
  return familyOf(value) === 'plain' || familyOf(value) === 'literal';
}

function isNumeric(value: Scalar): boolean {
  return value.type.kind === 'vector' ? !isPlain(value) : value.type.kind === 'integer';
}

/** VHDL's predefined operators and those of `numeric_std`, at one place of the source. */
export class Operators {
  protected readonly builder: Builder;
  /** What integer expressions are computed in. */
  private readonly integerBits: IntType;
  protected readonly span: Span;

  constructor(builder: Builder, integerBits: IntType, span: Span) {
    this.builder = builder;
    this.integerBits = integerBits;
    this.span = span;
  }

  integer(wiring: Wiring): Scalar {
    return {
      type: integerType(intervalOf(this.integerBits)),
      wiring: cast(wiring, this.integerBits),
    };
  }

  /** A constant that has to fit. One past the greatest does, for `2 ** 31 - 1` and `-2147483648`. */
  whole(value: bigint): Scalar {
    const { min, max } = intervalOf(this.integerBits);
    if (value >= min && value <= max + 1n) return this.integer(constant(value));
    throw new InputError(
      `this integer needs more than ${this.integerBits.width} bits; use an unsigned or a signed, or a larger --width`,
      this.span,
    );
  }

  vector(family: Family, length: number, wiring: Wiring): Scalar {
    return {
      type: vectorType(family, length),
      wiring: length > 0 ? cast(wiring, { width: length, signed: family === 'signed' }) : FALSE,
    };
  }

  unary(operator: string, operand: Scalar): Scalar {
    const { type, wiring } = operand;
    if (operator === '??') {
      if (type.kind !== 'logic') throw mismatch('a bit', type, this.span);
      return { type: BOOLEAN, wiring };
    }
    if (isLogical(operator)) return this.reduce(operator, operand);
    if (operator === 'not') {
      if (type.kind === 'integer') throw mismatch('a boolean, a bit or a vector', type, this.span);
      if (type.kind !== 'vector') return { type, wiring: this.builder.not(wiring, this.span) };
      return this.apply('xor', [wiring, constant(-1n)], type);
    }
    if (operator === '+' && (isNumeric(operand) || type.kind === 'physical')) return operand;
    if (type.kind !== 'integer' && type.kind !== 'physical' && familyOf(operand) !== 'signed')
      throw mismatch('an integer or a signed', type, this.span);
    const negated = this.apply('neg', [wiring], type);
    return operator === '-' ? negated : this.choose(this.isNegative(operand), negated, operand);
  }

  binary(operator: string, first: Scalar, second: Scalar): Scalar {
    if (operator === '**') return this.power(first, second);
    const suit = (value: Scalar, neighbour: Scalar): Scalar =>
      this.adopt(isLogical(operator) ? this.spread(value, neighbour) : value, neighbour);
    const [left, right] = [suit(first, second), suit(second, first)];
    const physical = [left, right].filter(({ type }) => type.kind === 'physical');
    if (operator in ARITHMETIC && physical.length > 0) {
      const like = operator === '/' && physical.length === 2 ? this.integer(FALSE) : physical[0];
      return this.apply(ARITHMETIC[operator], [left.wiring, right.wiring], like.type);
    }
    if (operator in ARITHMETIC)
      return this.arithmetic(
        ARITHMETIC[operator],
        this.digit(left, right),
        this.digit(right, left),
      );
    if (!(isComparison(operator) || isLogical(operator))) return this.shift(operator, left, right);
    const arePlain = isPlain(left) && isPlain(right);
    if (isComparison(operator) && arePlain && describe(left.type) !== describe(right.type))
      return this.lexically(operator, left, right);
    if (isComparison(operator) && isNumeric(left)) this.expectNumbers(left, right);
    else if (describe(left.type) !== describe(right.type))
      throw mismatch(describe(left.type), right.type, this.span);
    const [a, b, relation] = [left.wiring, right.wiring, COMPARISONS.get(operator)];
    if (relation) return { type: BOOLEAN, wiring: this.builder.compare(a, relation, b, this.span) };
    if (left.type.kind === 'integer')
      throw mismatch('a boolean, a bit or a vector', left.type, this.span);
    const result = this.apply(lookup(LOGICAL, operator), [a, b], left.type);
    return INVERTED.includes(operator) ? this.unary('not', result) : result;
  }

  choose(condition: Scalar, ifTrue: Scalar, ifFalse: Scalar): Scalar {
    const wiring = this.builder.select(condition.wiring, ifTrue.wiring, ifFalse.wiring, this.span);
    const family = familyOf(ifTrue) ?? familyOf(ifFalse);
    if (!family) return { type: ifTrue.type, wiring };
    const length = greatest([ifTrue, ifFalse].filter(familyOf), (one) => this.lengthOf(one));
    return this.vector(family, length, wiring);
  }

  /** As in `numeric_std`, a signed value that is shortened keeps its sign bit. */
  resize(family: Family, wiring: Wiring, length: number): Scalar {
    if (family !== 'signed') return this.vector(family, length, wiring);
    const sign = bitsOf(wiring, typeOf(wiring).width + 1).slice(-1);
    return this.vector(family, length, fromBits([...bitsOf(wiring, length - 1), ...sign], true));
  }

  shift(operator: string, value: Scalar, count: Scalar): Scalar {
    const family = familyOf(value);
    if (!family) throw mismatch('a vector', value.type, this.span);
    if (count.type.kind !== 'integer') throw mismatch('an integer', count.type, this.span);
    const width = this.lengthOf(value);
    if (width === 0) return value;
    if (operator === 'ror') return this.rotate(value, count.wiring, width);
    if (operator === 'rol') return this.rotate(value, this.unary('-', count).wiring, width);
    const isArithmetical = operator === 'sra' || operator === 'sla';
    const move = (leftward: boolean, amount: Wiring): Scalar => {
      const unsignedAmount = cast(amount, { width: typeOf(amount).width, signed: false });
      // On a plain vector, an arithmetic shift to the left repeats the rightmost bit.
      const isMirrored = leftward && isArithmetical && isPlain(value);
      const mirror = (wiring: Wiring): Wiring =>
        isMirrored ? fromBits(bitsOf(wiring, width).reverse()) : wiring;
      const keepsSign = isArithmetical
        ? family !== 'unsigned'
        : operator === 'shift_right' && family === 'signed';
      const isLeft = leftward && !isMirrored;
      const operand = cast(mirror(value.wiring), { width, signed: keepsSign && !isLeft });
      const moved = this.apply(isLeft ? 'shl' : 'shr', [operand, unsignedAmount], value.type);
      return this.vector(family, width, mirror(moved.wiring));
    };
    const leftward = ['sll', 'sla', 'shift_left'].includes(operator);
    // The functions take a natural. The operators take an integer, and turn round if it is negative.
    if (operator.startsWith('shift') || !count.wiring.signed) return move(leftward, count.wiring);
    const back = move(!leftward, this.unary('-', count).wiring);
    return this.choose(this.isNegative(count), back, move(leftward, count.wiring));
  }

  protected lengthOf({ type }: Scalar): number {
    return bitsFor(type, this.span).width;
  }

  private apply(kind: OperationKind, operands: Wiring[], like: Type): Scalar {
    const bits = like.kind === 'integer' ? this.integerBits : bitsFor(like, this.span);
    const wiring = bits.width > 0 ? this.builder.apply(kind, operands, bits, this.span) : FALSE;
    if (like.kind === 'integer') return this.integer(wiring);
    return like.kind === 'vector'
      ? this.vector(like.family, bits.width, wiring)
      : { type: like, wiring };
  }

  private isNegative({ wiring }: Scalar): Scalar {
    return this.apply('lt', [wiring, FALSE], BOOLEAN);
  }

  /** Gives a literal the family of the operand beside it. */
  private adopt(value: Scalar, neighbour: Scalar): Scalar {
    const family = familyOf(neighbour);
    if (familyOf(value) !== 'literal' || !family) return value;
    return this.vector(family, this.lengthOf(value), value.wiring);
  }

  /** A bit that is added to a vector counts as 0 or 1. */
  private digit(value: Scalar, neighbour: Scalar): Scalar {
    return value.type.kind === 'logic' && familyOf(neighbour) ? this.integer(value.wiring) : value;
  }

  private expectNumbers(left: Scalar, right: Scalar): void {
    for (const operand of [left, right]) {
      if (isNumeric(operand)) continue;
      throw new InputError(
        `a ${describe(operand.type)} is not a number; write signed(…) or unsigned(…) around it`,
        this.span,
      );
    }
    if (familyOf(left) && familyOf(right) && familyOf(left) !== familyOf(right)) {
      throw mismatch(describe(left.type), right.type, this.span);
    }
  }

  private arithmetic(kind: OperationKind, left: Scalar, right: Scalar): Scalar {
    this.expectNumbers(left, right);
    const family = familyOf(left) ?? familyOf(right);
    const operands = [left.wiring, right.wiring];
    if (!family) return this.apply(kind, operands, left.type);
    // Beside a vector, an integer counts as being of that vector's length.
    const [a, b] = [familyOf(left) ? left : right, familyOf(right) ? right : left].map(({ type }) =>
      bitsFor(type, this.span),
    );
    const into = (length: number, given = operands): Scalar =>
      this.apply(kind, given, vectorType(family, length));
    if (kind === 'add' || kind === 'sub') return into(Math.max(a.width, b.width));
    if (kind === 'mul')
      return into(a.width + b.width, [cast(left.wiring, a), cast(right.wiring, b)]);
    const length = kind === 'div' ? a.width : b.width;
    if (kind === 'div' ? familyOf(left) : familyOf(right)) return into(length);
    return this.resize(family, into(Math.max(length, this.integerBits.width)).wiring, length);
  }

  private power(base: Scalar, exponent: Scalar): Scalar {
    for (const { type } of [base, exponent])
      if (type.kind !== 'integer') throw mismatch('an integer', type, this.span);
    const known = constantValue(exponent.wiring);
    const root = constantValue(base.wiring);
    if (root !== undefined && known !== undefined && known >= 0n)
      return this.whole(root ** (known > 256n ? 256n + (known % 2n) : known));
    const count = cast(exponent.wiring, { width: 6, signed: false });
    if (root === 2n) return this.apply('shl', [TRUE, count], base.type);
    if (known === undefined || known < 0n || known > 64n) {
      throw new NotConstant(
        'the exponent must be a constant from 0 to 64, or the base must be 2',
        this.span,
      );
    }
    let product = this.integer(TRUE);
    for (let factor = 0n; factor < known; factor++) product = this.arithmetic('mul', product, base);
    return product;
  }

  private reduce(operator: string, { type, wiring }: Scalar): Scalar {
    if (type.kind !== 'vector') throw mismatch('a vector', type, this.span);
    const kind = lookup(LOGICAL, operator);
    const all = bitsOf(wiring, bitsFor(type, this.span).width).reduceRight<Scalar>(
      (so, bit) => this.apply(kind, [so.wiring, fromBits([bit])], LOGIC),
      { type: LOGIC, wiring: kind === 'and' ? TRUE : FALSE },
    );
    return INVERTED.includes(operator) ? this.unary('not', all) : all;
  }

  /** A bit beside a vector stands for as many copies of itself. */
  private spread(value: Scalar, neighbour: Scalar): Scalar {
    const family = familyOf(neighbour);
    if (value.type.kind !== 'logic' || !family) return value;
    const filled = fromBits(bitsOf(value.wiring, 1), true);
    return this.vector(family, this.lengthOf(neighbour), filled);
  }

  /** Plain vectors are ordered as words are: by their common beginning, and then by their lengths. */
  private lexically(operator: string, left: Scalar, right: Scalar): Scalar {
    const lengths = [left, right].map(({ type }) => bitsFor(type, this.span).width);
    const common = Math.min(lengths[0], lengths[1]);
    const [a, b] = [left, right].map(({ wiring }, side) => {
      const beginning = bitsOf(wiring, lengths[side]).slice(lengths[side] - common);
      const longer = lengths[side] > common ? 1 : 0;
      return this.vector('unsigned', common + 1, fromBits([longer, ...beginning]));
    });
    return this.binary(operator, a, b);
  }

  private rotate(value: Scalar, count: Wiring, width: number): Scalar {
    const bits = bitsOf(value.wiring, width);
    const known = constantValue(count);
    if (known !== undefined) {
      const cut = Number(known) % width;
      const turned = fromBits([...bits.slice(cut), ...bits.slice(0, cut)]);
      return this.vector(familyOf(value) ?? 'plain', width, turned);
    }
    const amount = this.builder.apply('mod', [count, constant(width)], this.integerBits, this.span);
    return this.apply('shr', [fromBits([...bits, ...bits]), amount], value.type);
  }
}
