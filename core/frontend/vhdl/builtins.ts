import { counted } from '../../model/collections.ts';
import { InputError, type Span } from '../../model/errors.ts';
import { constantValue } from '../../model/wiring.ts';
import type { Operators } from './operators.ts';
import { type Family, type Scalar, mismatch } from './types.ts';

const LONGEST_VECTOR = 1024n;

interface Call {
  readonly operators: Operators;
  readonly operands: readonly Scalar[];
  readonly span: Span;
}

interface Builtin {
  readonly arity: number;
  readonly apply: (call: Call) => Scalar;
}

function numericFamily({ type }: Scalar, span: Span): Family {
  if (type.kind === 'vector' && (type.family === 'signed' || type.family === 'unsigned'))
    return type.family;
  throw mismatch('a signed or an unsigned', type, span);
}

function wantedLength({ operands, span }: Call): number {
  const length = constantValue(operands[1].wiring);
  if (length !== undefined && length >= 1n && length <= LONGEST_VECTOR) return Number(length);
  throw new InputError(`the length must be a constant from 1 to ${LONGEST_VECTOR}`, span);
}

const toVector = (family: Family): Builtin => ({
  arity: 2,
  apply: (call) => {
    const [{ type, wiring }] = call.operands;
    if (type.kind !== 'integer') throw mismatch('an integer', type, call.span);
    return call.operators.vector(family, wantedLength(call), wiring);
  },
});

const shift = (operator: string): Builtin => ({
  arity: 2,
  apply: ({ operators, operands: [value, count] }) => operators.shift(operator, value, count),
});

const extreme = (operator: '<' | '>'): Builtin => ({
  arity: 2,
  apply: ({ operators, operands: [a, b] }) =>
    operators.choose(operators.binary(operator, a, b), a, b),
});

/** The functions of `numeric_std` and of VHDL-2008's `standard`. */
const BUILTINS = new Map<string, Builtin>(
  Object.entries<Builtin>({
    to_signed: toVector('signed'),
    to_unsigned: toVector('unsigned'),
    to_integer: {
      arity: 1,
      apply: ({ operators, operands: [value], span }) => {
        numericFamily(value, span);
        return operators.integer(value.wiring);
      },
    },
    resize: {
      arity: 2,
      apply: (call) => {
        const [value] = call.operands;
        return call.operators.resize(
          numericFamily(value, call.span),
          value.wiring,
          wantedLength(call),
        );
      },
    },
    shift_left: shift('shift_left'),
    shift_right: shift('shift_right'),
    rotate_left: shift('rol'),
    rotate_right: shift('ror'),
    minimum: extreme('<'),
    maximum: extreme('>'),
  }),
);

export function isBuiltin(name: string): boolean {
  return BUILTINS.has(name);
}

export function callBuiltin(name: string, call: Call): Scalar {
  const builtin = BUILTINS.get(name);
  if (builtin?.arity === call.operands.length) return builtin.apply(call);
  throw new InputError(`write ${counted(builtin?.arity ?? 0, 'argument')} for ${name}`, call.span);
}
