export interface Operator {
  readonly symbol: string;
  readonly arity: number;
  readonly commutative?: true;
  /** The operands whose high bits never reach the result's low bits. */
  readonly modular?: readonly number[];
  /** True if nothing is produced, as by a store. */
  readonly consumes?: true;
  /** For a fused operator: the one whose result it adds its last operand to. */
  readonly fuses?: 'mul' | 'add' | 'shl';
  /** The exact result, before it is wrapped. Absent if only the operator's precedence is known. */
  readonly compute?: (a: bigint, b: bigint, c: bigint) => bigint;
}

/** No value is this wide, so a longer shift changes nothing more. */
const LONGEST_SHIFT = 4096n;
const shiftAmount = (amount: bigint): bigint => (amount > LONGEST_SHIFT ? LONGEST_SHIFT : amount);

function flooredRemainder(a: bigint, b: bigint): bigint {
  const remainder = a % b;
  return remainder !== 0n && remainder < 0n !== b < 0n ? remainder + b : remainder;
}

const ring = { arity: 2, commutative: true, modular: [0, 1] } as const;
const fused = { arity: 3, modular: [0, 1, 2] } as const;

const TABLE = {
  add: { ...ring, symbol: '+', compute: (a, b) => a + b },
  sub: { arity: 2, modular: [0, 1], symbol: '−', compute: (a, b) => a - b },
  neg: { arity: 1, modular: [0], symbol: '−', compute: (a) => -a },
  mul: { ...ring, symbol: '×', compute: (a, b) => a * b },
  div: { arity: 2, symbol: '÷', compute: (a, b) => (b === 0n ? 0n : a / b) },
  rem: { arity: 2, symbol: 'rem', compute: (a, b) => (b === 0n ? a : a % b) },
  mod: { arity: 2, symbol: 'mod', compute: (a, b) => (b === 0n ? a : flooredRemainder(a, b)) },
  and: { ...ring, symbol: '&', compute: (a, b) => a & b },
  or: { ...ring, symbol: '|', compute: (a, b) => a | b },
  xor: { ...ring, symbol: '^', compute: (a, b) => a ^ b },
  shl: { arity: 2, modular: [0], symbol: '<<', compute: (a, b) => a << shiftAmount(b) },
  shr: { arity: 2, symbol: '>>', compute: (a, b) => a >> shiftAmount(b) },
  eq: { arity: 2, commutative: true, symbol: '=', compute: (a, b) => BigInt(a === b) },
  ne: { arity: 2, commutative: true, symbol: '≠', compute: (a, b) => BigInt(a !== b) },
  lt: { arity: 2, symbol: '<', compute: (a, b) => BigInt(a < b) },
  le: { arity: 2, symbol: '≤', compute: (a, b) => BigInt(a <= b) },
  // The condition comes last, so that a shared unit's first two ports stay the wide ones.
  select: { arity: 3, modular: [0, 1], symbol: '?', compute: (a, b, c) => (c === 0n ? b : a) },
  load: { arity: 1, symbol: 'load' },
  store: { arity: 2, consumes: true, symbol: 'store' },
  import: { arity: 0, symbol: 'in' },
  export: { arity: 1, consumes: true, symbol: 'out' },
  branch: { arity: 2, consumes: true, symbol: 'branch' },
  other: { arity: 2, symbol: 'op' },
  muladd: { ...fused, fuses: 'mul', symbol: '×+', compute: (a, b, c) => a * b + c },
  shladd: {
    ...fused,
    modular: [0, 2],
    fuses: 'shl',
    symbol: '<<+',
    compute: (a, b, c) => (a << shiftAmount(b)) + c,
  },
  addadd: { ...fused, fuses: 'add', symbol: '++', compute: (a, b, c) => a + b + c },
  // A transfer between islands. Only synthesis makes these.
  move: { arity: 1, modular: [0], symbol: '→', compute: (a) => a },
} satisfies Record<string, Operator>;

export type OperationKind = keyof typeof TABLE;

export const OPERATORS: Readonly<Record<OperationKind, Operator>> = TABLE;
export const OPERATION_KINDS = Object.keys(TABLE) as OperationKind[];
/** What a source can ask for, and a library can offer. */
export const SOURCE_KINDS = OPERATION_KINDS.filter((kind) => kind !== 'move');

export function compute(kind: OperationKind, [a = 0n, b = 0n, c = 0n]: readonly bigint[]): bigint {
  const operator = OPERATORS[kind];
  if (!operator.compute) throw new Error(`a ${kind} operation has no defined result`);
  return operator.compute(a, b, c);
}

export function isModular(kind: OperationKind, operand: number): boolean {
  return OPERATORS[kind].modular?.includes(operand) ?? false;
}
