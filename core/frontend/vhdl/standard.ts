import { constant } from '../../model/behaviour/wiring.ts';
import { byWord, range, wordsIn } from '../../model/util/collections.ts';
import { intervalOf } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { REASONS, type Reason } from './refusals.ts';
import {
  BOOLEAN,
  type Family,
  type Scalar,
  type Type,
  countingFromOne,
  enumerationType,
  integerType,
} from './types.ts';

const CONTROLS =
  wordsIn(`nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4
  nak syn etb can em sub esc fsp gsp rsp usp`);

export const CHARACTER = enumerationType(
  'character',
  range(256).map((code) => {
    if (code >= 127 && code < 160) return code === 127 ? 'del' : `c${code}`;
    return CONTROLS.at(code) ?? `'${String.fromCharCode(code)}'`;
  }),
);
export const STRING: Type = {
  kind: 'array',
  element: CHARACTER,
  index: countingFromOne(2 ** 31 - 1),
};
const SEVERITY = enumerationType('severity_level', wordsIn('note warning error failure'));
const TIME: Type = { kind: 'physical', name: 'time' };

/** The types of `standard`, `std_logic_1164` and the packages of arithmetic. */
export function standardTypes(integerWidth: number): Map<string, Type> {
  const { min, max } = intervalOf({ width: integerWidth, signed: true });
  const integer = (from: bigint, to = max): Type => ({
    ...integerType({ min: from, max: to }),
    base: 'integer',
  });
  const vector = (family: Family, base?: string): Type => ({ kind: 'vector', family, base });
  return byWord<Type>({
    integer: integer(min),
    natural: integer(0n),
    positive: integer(1n),
    small_int: integer(0n, 1n),
    boolean: BOOLEAN,
    character: CHARACTER,
    string: STRING,
    severity_level: SEVERITY,
    'time delay_length': TIME,
    bit: { kind: 'logic', base: 'bit' },
    'std_logic std_ulogic x01 x01z ux01 ux01z': { kind: 'logic', base: 'std_ulogic' },
    bit_vector: vector('plain', 'bit_vector'),
    'std_logic_vector std_ulogic_vector': vector('plain', 'std_ulogic_vector'),
    'signed u_signed unresolved_signed': vector('signed'),
    'unsigned u_unsigned unresolved_unsigned': vector('unsigned'),
    integer_vector: { kind: 'array', element: integer(min) },
    boolean_vector: { kind: 'array', element: BOOLEAN },
    time_vector: { kind: 'array', element: TIME },
  });
}

const SECOND = 10n ** 15n;
const timeUnit = (name: string, fs: bigint): [string, Scalar] => [
  name,
  { type: TIME, wiring: constant(fs) },
];

export const STANDARD_CONSTANTS: readonly (readonly [string, Scalar])[] = [
  ['true', { type: BOOLEAN, wiring: TRUE }],
  ['false', { type: BOOLEAN, wiring: FALSE }],
  ...[CHARACTER, SEVERITY].flatMap((type) =>
    type.literals.map((name, position) => [name, { type, wiring: constant(position) }] as const),
  ),
  ...wordsIn('fs ps ns us ms sec').map((name, step) => timeUnit(name, 1000n ** BigInt(step))),
  timeUnit('min', 60n * SECOND),
  timeUnit('hr', 3600n * SECOND),
];

const UNSUPPORTED: readonly (readonly [Reason, RegExp])[] = [
  [
    'real',
    /^(real(_vector|max|min)?|math_\w+|sign|ceil|floor|round|trunc|sqrt|cbrt|exp|log(2|10)?|(arc)?(sin|cos|tan)h?|uniform|complex\w*|(u_|unresolved_|to_)?float(32|64|128)?|to_real)$/,
  ],
  ['fixed', /^((u_|unresolved_|to_)?[su]fixed(_high|_low)?|fixed_\w+)$/],
  [
    'file',
    /^(line|text|side|input|output|file_(open|close|open_kind|open_status)|endfile|flush|tee|justify|(read|write)line|([bhos]|binary_|octal_|hex_|string_)?(read|write))$/,
  ],
  ['image', /^to_([bho]|binary_|octal_|hex_)?string$/],
  ['simulator', /^(now|stop|finish|resolution_limit)$/],
  ['resolution', /^resolved$/],
];

/** Why a name that a standard package declares cannot be used. */
export function refusalOfStandard(name: string): string | undefined {
  const found = UNSUPPORTED.find(([, names]) => names.test(name));
  return found && REASONS[found[0]];
}
