import { byWord } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import type { Expression } from './ast.ts';

const FUNCTIONS = byWord<(value: number) => number>({
  real: Number,
  ceil: Math.ceil,
  floor: Math.floor,
  round: awayFromZero,
  trunc: Math.trunc,
  log2: Math.log2,
  log10: Math.log10,
  log: Math.log,
  sqrt: Math.sqrt,
});
const OPERATORS = byWord<(a: number, b: number) => number>({
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
});

function awayFromZero(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value));
}

function isReal(node: Expression): boolean {
  if (node.kind === 'unary') return isReal(node.operand);
  if (node.kind === 'binary') return isReal(node.left) || isReal(node.right);
  if (node.kind !== 'apply' || node.target.kind !== 'name') return node.kind === 'real';
  const { key } = node.target.name;
  return key === 'real' || (FUNCTIONS.has(key) && node.items.some(({ value }) => isReal(value)));
}

/** What `integer(…)` makes of constant arithmetic on reals, as in `ceil(log2(real(N)))`. Undefined if there is none. */
export function integerFromReals(
  whole: Expression,
  integerOf: (node: Expression) => bigint,
): bigint | undefined {
  const valueOf = (node: Expression): number => {
    if (node.kind === 'real') return node.value;
    const operator = 'operator' in node && isReal(node) ? OPERATORS.get(node.operator) : undefined;
    if (operator && node.kind === 'unary') return operator(0, valueOf(node.operand));
    if (operator && node.kind === 'binary')
      return operator(valueOf(node.left), valueOf(node.right));
    if (node.kind !== 'apply' || node.target.kind !== 'name') return Number(integerOf(node));
    const own =
      node.items.length === 1 && isReal(node) ? FUNCTIONS.get(node.target.name.key) : undefined;
    return own ? own(valueOf(node.items[0].value)) : Number(integerOf(node));
  };
  if (!isReal(whole)) return undefined;
  const value = awayFromZero(valueOf(whole));
  if (Number.isFinite(value)) return BigInt(value);
  throw new InputError('this has no finite value; check its operands', whole.span);
}
