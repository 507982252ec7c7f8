import { cast } from '../../model/behaviour/wiring.ts';
import type { Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import type { Builder } from '../builder/builder.ts';
import {
  Operators,
  familyOf,
  isArithmetic,
  isComparison,
  isLogical,
  isPlain,
} from './operators.ts';
import type { Scalar } from './types.ts';

/** What the packages in use have changed about arithmetic. */
export interface Dialect {
  /** How plain vectors count, under `std_logic_unsigned`, `std_logic_signed` or `numeric_std_unsigned`. */
  plain?: 'signed' | 'unsigned';
  /** Whether `signed` and `unsigned`, or plain vectors, follow `std_logic_arith`. */
  arith?: boolean;
  plainByArith?: boolean;
}

/** The operators with what the Synopsys packages add, in terms of those of `numeric_std`. */
export class PackageOperators extends Operators {
  private readonly dialect: Dialect;

  constructor(builder: Builder, integerBits: IntType, span: Span, dialect: Dialect) {
    super(builder, integerBits, span);
    this.dialect = dialect;
  }

  /** A plain vector as the number that the packages take it for. */
  number(value: Scalar): Scalar {
    const { plain } = this.dialect;
    return plain && isPlain(value) ? this.vector(plain, this.lengthOf(value), value.wiring) : value;
  }

  isNumber(value: Scalar): boolean {
    return value.type.kind === 'vector' && !isPlain(this.number(value));
  }

  /** A result is plain if its operand was. */
  like(operand: Scalar, result: Scalar): Scalar {
    const family = familyOf(result);
    if (!family || result.type.kind !== 'vector') return result;
    if (isPlain(operand)) return this.vector('plain', this.lengthOf(result), result.wiring);
    return this.dialect.arith ? { ...result, type: { ...result.type, mayBePlain: true } } : result;
  }

  override unary(operator: string, operand: Scalar): Scalar {
    return operator === 'not' || operator === '??' || isLogical(operator)
      ? super.unary(operator, operand)
      : this.like(operand, super.unary(operator, this.number(operand)));
  }

  override binary(operator: string, first: Scalar, second: Scalar): Scalar {
    const vectors = [first, second].filter(familyOf);
    if (vectors.length === 0 || !(isArithmetic(operator) || isComparison(operator)))
      return super.binary(operator, first, second);
    const typed = vectors.find((value) => !isPlain(value));
    const hasPlain = vectors.some((value) => familyOf(value) === 'plain');
    const given = [first, second].map((value) => (typed && !hasPlain ? value : this.number(value)));
    const [left, right] = (typed ? this.dialect.arith : this.dialect.plainByArith)
      ? [this.inArith(operator, given[0], given[1]), this.inArith(operator, given[1], given[0])]
      : given;
    const model = hasPlain || !typed ? this.vector('plain', 1, first.wiring) : typed;
    return this.like(model, super.binary(operator, left, right));
  }

  /** There, an unsigned beside a signed gains a bit, and an integer is cut to the vector that it is compared with. */
  private inArith(operator: string, value: Scalar, other: Scalar): Scalar {
    if (familyOf(value) === 'unsigned' && familyOf(other) === 'signed')
      return this.vector('signed', this.lengthOf(value) + 1, value.wiring);
    if (value.type.kind !== 'integer' || !isComparison(operator)) return value;
    const width = this.lengthOf(other) + Number(familyOf(other) === 'unsigned');
    return this.integer(cast(value.wiring, { width, signed: true }));
  }
}
