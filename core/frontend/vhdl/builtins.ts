import { type Wiring, cast, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { byWord, counted, lookup, wordsIn } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import { type Context, operatorsAt } from './context.ts';
import type { Metavalues } from './metavalues.ts';
import type { PackageOperators } from './package-operators.ts';
import {
  BOOLEAN,
  type Family,
  type Scalar,
  type Value,
  asScalar,
  bitsFor,
  boundsOf,
  countingFromOne,
  indexAt,
  mismatch,
  vectorType,
} from './types.ts';
import { elementsOf } from './values.ts';

const LONGEST_VECTOR = 1024n;
const UNKNOWN = /[UXZW-]/;
/** The names of the standard functions' second parameters. */
const SECOND = ['r', 'right', 'size', 'new_size', 'size_res', 'count', 'xmap', 'y'];

interface Call {
  readonly operators: PackageOperators;
  readonly metavalues: Metavalues;
  readonly operands: readonly Scalar[];
  readonly span: Span;
}

interface Builtin {
  readonly arity: number;
  /** Whether one more argument may follow. */
  readonly takesMore?: true;
  /** Whether it tells the logic values other than 0 and 1 apart. */
  readonly seesMetavalues?: true;
  readonly apply: (call: Call) => Scalar;
}

const taking = (arity: number, apply: Builtin['apply']): Builtin => ({ arity, apply });

const numberIn = ({ operators, operands }: Call): Wiring => operators.number(operands[0]).wiring;

function numericFamily({ type }: Scalar, span: Span): Family {
  if (type.kind === 'vector' && (type.family === 'signed' || type.family === 'unsigned'))
    return type.family;
  throw mismatch('a signed or an unsigned', type, span);
}

function wantedLength({ operands, span }: Call): number {
  const [, { type, wiring }] = operands;
  if (type.kind === 'vector') return bitsFor(type, span).width;
  const length = constantValue(wiring);
  if (length !== undefined && length >= 0n && length <= LONGEST_VECTOR) return Number(length);
  throw new NotConstant(`the length must be a constant from 0 to ${LONGEST_VECTOR}`, span);
}

const toVector = (family: Family): Builtin =>
  taking(2, (call) => {
    const [{ type, wiring }] = call.operands;
    if (type.kind !== 'integer') throw mismatch('an integer', type, call.span);
    return call.operators.vector(family, wantedLength(call), wiring);
  });

const shift = (operator: string): Builtin =>
  taking(2, ({ operators, operands: [value, count] }) => operators.shift(operator, value, count));

const extreme = (operator: '<' | '>'): Builtin =>
  taking(2, ({ operators, operands: [a, b] }) =>
    operators.choose(operators.binary(operator, a, b), a, b),
  );

/** The Synopsys conversions take a number of any kind, and cut or extend it. */
const conversion = (family: Family, read = numberIn): Builtin =>
  taking(2, (call) => call.operators.vector(family, wantedLength(call), read(call)));

const extension = (signed: boolean): Builtin =>
  conversion('plain', ({ operands: [{ type, wiring }], span }) =>
    cast(wiring, { ...bitsFor(type, span), signed }),
  );

/** Gives a vector the bounds from 1 upward, or down to 0. */
function renumbered(value: Scalar, from: 'left' | 'right', span: Span): Scalar {
  if (value.type.kind !== 'vector') return value;
  const { width } = bitsFor(value.type, span);
  const bounds = from === 'left' ? countingFromOne(width) : vectorType('plain', width).bounds;
  return { ...value, type: { ...value.type, bounds } };
}

/** Bits and logic values are one and the same here, so a conversion between them changes only the type. */
const renaming = (base: string): Builtin => ({
  arity: 1,
  takesMore: true,
  seesMetavalues: true,
  apply: (call) => {
    const [value] = call.operands;
    if (value.type.kind === 'integer' && call.operands.length === 2)
      return toVector('plain').apply(call);
    if (value.type.kind !== (base.endsWith('vector') ? 'vector' : 'logic'))
      throw mismatch(base.endsWith('vector') ? 'a vector' : 'a bit', value.type, call.span);
    const own = base.startsWith('bit') ? mapped(call, 'each') : value;
    return renumbered({ ...own, type: { ...value.type, base } }, 'right', call.span);
  },
});

/** Puts the second argument, or else 0, in place of each unknown, or of all bits if any is unknown. */
function mapped(
  { operators, operands: [value, other], span }: Call,
  scope: 'each' | 'all',
): Scalar {
  const { type, wiring, written = '' } = value;
  if (!UNKNOWN.test(written)) return { type, wiring };
  const marks = [...written].map((one) => Number(scope === 'all' || UNKNOWN.test(one)));
  const mask = { type, wiring: cast(constant(`0b${marks.join('')}`), bitsFor(type, span)) };
  const known = operators.binary('and', value, operators.unary('not', mask));
  return other ? operators.binary('or', known, operators.binary('and', mask, other)) : known;
}

/** `to_x01` and its kin: of the unknowns, those that are not `kept` become 'X'. */
const stripping = (kept: string): Builtin => ({
  arity: 1,
  seesMetavalues: true,
  apply: ({ operands: [{ type, wiring, written }], span }) => {
    const strong = written?.replaceAll('L', '0').replaceAll('H', '1');
    const own = strong?.replace(/[^01.]/g, (one) => (kept.includes(one) ? one : 'X'));
    const isNumber = type.kind === 'vector' && ['signed', 'unsigned'].includes(type.family);
    const like =
      type.kind === 'vector' || type.kind === 'logic' ? { ...type, base: undefined } : type;
    return renumbered({ type: like, wiring, written: own }, isNumber ? 'right' : 'left', span);
  },
});

/** The index of the first bit from one end that matches, or -1. */
const finding = (end: 'left' | 'right'): Builtin => ({
  arity: 2,
  seesMetavalues: true,
  apply: ({ operators, metavalues, operands: [vector, wanted], span }) => {
    const bits = [...elementsOf(vector, span).entries()];
    return (end === 'left' ? bits.reverse() : bits).reduce(
      (otherwise, [position, bit]) => {
        const index = operators.integer(constant(indexAt(boundsOf(vector.type, span), position)));
        const wiring = metavalues.match(asScalar(bit, span), wanted, span);
        return operators.choose({ type: BOOLEAN, wiring }, index, otherwise);
      },
      operators.integer(constant(-1n)),
    );
  },
});

const reduction = (operator: string): Builtin =>
  taking(1, ({ operators, operands: [vector] }) => operators.unary(operator, vector));

const countedShift = (operator: string): Builtin =>
  taking(2, ({ operators, operands: [value, count], span }) => {
    const amount = cast(count.wiring, { ...bitsFor(count.type, span), signed: false });
    const moved = operators.shift(operator, operators.number(value), operators.integer(amount));
    return operators.like(value, moved);
  });

/** The functions of `std_logic_1164`, `numeric_std`, the Synopsys packages and VHDL-2008's `standard`. */
const BUILTINS = byWord<Builtin>({
  to_signed: toVector('signed'),
  to_unsigned: toVector('unsigned'),
  to_integer: taking(1, (call) => {
    numericFamily(call.operators.number(call.operands[0]), call.span);
    return call.operators.integer(numberIn(call));
  }),
  resize: taking(2, (call) => {
    const { operators, operands, span } = call;
    const family = numericFamily(operators.number(operands[0]), span);
    const sized = operators.resize(family, numberIn(call), wantedLength(call));
    return operators.like(operands[0], sized);
  }),
  shift_left: shift('shift_left'),
  shift_right: shift('shift_right'),
  rotate_left: shift('rol'),
  rotate_right: shift('ror'),
  minimum: extreme('<'),
  maximum: extreme('>'),
  conv_integer: taking(1, (call) => call.operators.integer(numberIn(call))),
  conv_signed: conversion('signed'),
  conv_unsigned: conversion('unsigned'),
  conv_std_logic_vector: conversion('plain'),
  ext: extension(false),
  sxt: extension(true),
  shl: countedShift('shift_left'),
  shr: countedShift('shift_right'),
  ...Object.fromEntries(
    wordsIn('and or xor nand nor xnor').map((gate) => [`${gate}_reduce`, reduction(gate)]),
  ),
  to_bit: renaming('bit'),
  to_stdulogic: renaming('std_ulogic'),
  'to_bitvector to_bit_vector to_bv': renaming('bit_vector'),
  'to_stdlogicvector to_std_logic_vector to_slv': renaming('std_ulogic_vector'),
  'to_stdulogicvector to_std_ulogic_vector to_sulv': renaming('std_ulogic_vector'),
  to_x01: stripping(''),
  to_x01z: stripping('Z'),
  to_ux01: stripping('U'),
  to_01: {
    arity: 1,
    takesMore: true,
    seesMetavalues: true,
    apply: (call) => renumbered(mapped(call, 'all'), 'right', call.span),
  },
  is_x: {
    arity: 1,
    seesMetavalues: true,
    apply: ({ operands: [{ written = '' }] }) => ({
      type: BOOLEAN,
      wiring: constant(UNKNOWN.test(written)),
    }),
  },
  std_match: {
    arity: 2,
    seesMetavalues: true,
    apply: ({ metavalues, operands: [a, b], span }) => {
      for (const { type } of [a, b])
        if (type.kind !== 'vector' && type.kind !== 'logic')
          throw mismatch('a bit or a vector', type, span);
      const [length, other] = [a, b].map(({ type }) => bitsFor(type, span).width);
      const canMatch = length === other && length > 0;
      return { type: BOOLEAN, wiring: canMatch ? metavalues.match(a, b, span) : FALSE };
    },
  },
  find_leftmost: finding('left'),
  find_rightmost: finding('right'),
});

export function isBuiltin(name: string): boolean {
  return BUILTINS.has(name);
}

/** The arguments of a standard function, which may be named. */
export function inBuiltinOrder({ items }: ExpressionOf<'apply'>): Expression[] {
  const [first] = items[0].choices;
  const values = items.map(({ value }) => value);
  return first?.kind === 'name' && SECOND.includes(first.name.key) ? values.reverse() : values;
}

export function callBuiltin(
  name: string,
  values: readonly Value[],
  span: Span,
  context: Context,
): Scalar {
  const builtin = lookup(BUILTINS, name);
  const { metavalues } = context.unit;
  const apply = (given: readonly Value[]): Scalar => {
    const operands = given.map((value) =>
      asScalar(builtin.seesMetavalues ? value : metavalues.lowered(value, { span }), span),
    );
    return builtin.apply({ operators: operatorsAt(span, context), metavalues, operands, span });
  };
  const more = values.length - builtin.arity;
  if (more === 0 || (more === 1 && builtin.takesMore)) return apply(values);
  const elements = /^m..imum$/.test(name) && values.length === 1 ? elementsOf(values[0], span) : [];
  const extremum = elements.length > 0 && elements.reduce((a, b) => apply([a, b]));
  if (extremum) return asScalar(extremum, span);
  throw new InputError(`write ${counted(builtin.arity, 'argument')} for ${name}`, span);
}
