import { InputError } from '../../model/errors.ts';
import { compute } from '../../model/operators.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';
import { characterLiteral, numberLiteral } from './literals.ts';
import { type Token, isName } from './tokens.ts';

type Binary = (a: bigint, b: bigint) => bigint | boolean;

/** From the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => compute('shl', [a, b]), '>>': (a, b) => compute('shr', [a, b & 63n]) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  {
    '*': (a, b) => a * b,
    '/': (a, b) => compute('div', [a, b]),
    '%': (a, b) => compute('rem', [a, b]),
  },
];

const UNARY = new Map<string, (a: bigint) => bigint>([
  ['+', (a) => a],
  ['-', (a) => -a],
  ['~', (a) => ~a],
  ['!', (a) => BigInt(a === 0n)],
]);

/** The truth of an `#if`, whose macros have been expanded. Names that are left count as 0. */
export function conditionHolds(tokens: readonly Token[], directive: Token): boolean {
  let at = 0;
  const stray = (): InputError =>
    new InputError(
      `this condition ${at < tokens.length ? `cannot have '${tokens[at].text}' here` : 'ends too soon'}; write an integer expression`,
      (tokens[at] ?? directive).span,
    );
  const takes = (text: string): boolean => tokens[at]?.text === text && ++at > 0;
  const expect = (text: string): void => {
    if (!takes(text)) throw stray();
  };
  let levels = 0;
  const inner = (read: () => bigint): bigint => {
    if (++levels > DEEPEST.levels) throw tooDeep(tokens[at - 1].span);
    const value = read();
    levels--;
    return value;
  };
  const operand = (): bigint => {
    const token = tokens.at(at);
    if (!token || !(/^[\w$'(]/.test(token.text) || UNARY.has(token.text))) throw stray();
    at++;
    if (token.text !== '(') {
      if (isName(token)) return BigInt(token.text === 'true');
      return (
        UNARY.get(token.text)?.(inner(operand)) ??
        (token.text.endsWith("'") ? characterLiteral : numberLiteral)(token).value
      );
    }
    const value = inner(choice);
    expect(')');
    return value;
  };
  const binary = (level: number): bigint => {
    if (level === LEVELS.length) return operand();
    let value = binary(level + 1);
    while (Object.hasOwn(LEVELS[level], tokens[at]?.text ?? ''))
      value = BigInt(LEVELS[level][tokens[at++].text](value, binary(level + 1)));
    return value;
  };
  const choice = (): bigint => {
    const test = binary(0);
    if (!takes('?')) return test;
    const ifTrue = inner(choice);
    expect(':');
    const ifFalse = inner(choice);
    return test === 0n ? ifFalse : ifTrue;
  };
  const value = choice();
  if (at < tokens.length) throw stray();
  return value !== 0n;
}
