import { compute } from '../../model/behaviour/operators.ts';
import { InputError } from '../../model/util/errors.ts';
import { wrap } from '../../model/util/integers.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';
import { characterLiteral, numberLiteral } from './literals.ts';
import { type Token, isName } from './tokens.ts';

/** An `intmax_t` or a `uintmax_t`, the only types that a condition has. */
interface Value {
  readonly value: bigint;
  readonly signed: boolean;
}

type Binary = (a: Value, b: Value) => Value;

const typed = (value: bigint, signed: boolean): Value => ({
  value: wrap(value, { width: 64, signed }),
  signed,
});
const truth = (holds: boolean): Value => typed(BigInt(holds), true);

/** An operator after the usual arithmetic conversions. */
function balanced(operate: (a: bigint, b: bigint) => bigint | boolean): Binary {
  return (a, b) => {
    const signed = a.signed && b.signed;
    const result = operate(typed(a.value, signed).value, typed(b.value, signed).value);
    return typeof result === 'boolean' ? truth(result) : typed(result, signed);
  };
}

/** As in gcc, a negative count shifts the other way. */
function shiftedLeft({ value, signed }: Value, count: bigint): Value {
  return typed(
    count < 0n ? compute('shr', [value, -count]) : compute('shl', [value, count]),
    signed,
  );
}

/** From the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': balanced((a, b) => a !== 0n || b !== 0n) },
  { '&&': balanced((a, b) => a !== 0n && b !== 0n) },
  { '|': balanced((a, b) => a | b) },
  { '^': balanced((a, b) => a ^ b) },
  { '&': balanced((a, b) => a & b) },
  { '==': balanced((a, b) => a === b), '!=': balanced((a, b) => a !== b) },
  {
    '<': balanced((a, b) => a < b),
    '<=': balanced((a, b) => a <= b),
    '>': balanced((a, b) => a > b),
    '>=': balanced((a, b) => a >= b),
  },
  { '<<': (a, b) => shiftedLeft(a, b.value), '>>': (a, b) => shiftedLeft(a, -b.value) },
  { '+': balanced((a, b) => a + b), '-': balanced((a, b) => a - b) },
  {
    '*': balanced((a, b) => a * b),
    '/': balanced((a, b) => compute('div', [a, b])),
    '%': balanced((a, b) => compute('rem', [a, b])),
  },
];

const UNARY = new Map<string, (a: Value) => Value>([
  ['+', (a) => a],
  ['-', ({ value, signed }) => typed(-value, signed)],
  ['~', ({ value, signed }) => typed(~value, signed)],
  ['!', ({ value }) => truth(value === 0n)],
]);

function literal(token: Token): Value {
  if (token.text.endsWith("'"))
    return typed(characterLiteral(token).value, !/^[uU]/.test(token.text));
  const { value } = numberLiteral(token);
  return typed(value, value < 2n ** 63n && !/u/i.test(token.text));
}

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
  let [levels, skipping] = [0, 0];
  const inner = (read: () => Value): Value => {
    if (++levels > DEEPEST.levels) throw tooDeep(tokens[at - 1].span);
    const value = read();
    levels--;
    return value;
  };
  /** An operand that is not evaluated may divide by zero. */
  const skippedIf = (isSkipped: boolean, read: () => Value): Value => {
    skipping += Number(isSkipped);
    const value = read();
    skipping -= Number(isSkipped);
    return value;
  };
  const operand = (): Value => {
    const token = tokens.at(at);
    if (!token || !(/^[\w$'(]/.test(token.text) || UNARY.has(token.text))) throw stray();
    at++;
    if (isName(token) && tokens[at]?.text === '(')
      throw new InputError(`${token.text} is not a macro with parameters; define it`, token.span);
    if (isName(token)) return truth(false);
    if (token.text !== '(') return UNARY.get(token.text)?.(inner(operand)) ?? literal(token);
    const value = inner(list);
    expect(')');
    return value;
  };
  const binary = (level: number): Value => {
    if (level === LEVELS.length) return operand();
    let left = binary(level + 1);
    while (Object.hasOwn(LEVELS[level], tokens[at]?.text ?? '')) {
      const { text, span } = tokens[at++];
      const right = skippedIf(text === (left.value === 0n ? '&&' : '||'), () => binary(level + 1));
      if (/^[/%]$/.test(text) && right.value === 0n && skipping === 0)
        throw new InputError('this condition divides by zero; test the divisor first', span);
      left = LEVELS[level][text](left, right);
    }
    return left;
  };
  const choice = (): Value => {
    const test = binary(0);
    if (!takes('?')) return test;
    const holds = test.value !== 0n;
    const ifTrue = skippedIf(!holds, () => inner(list));
    expect(':');
    const ifFalse = skippedIf(holds, () => inner(choice));
    return typed((holds ? ifTrue : ifFalse).value, ifTrue.signed && ifFalse.signed);
  };
  const list = (): Value => {
    let value = choice();
    while (takes(',')) value = choice();
    return value;
  };
  const { value } = list();
  if (at < tokens.length) throw stray();
  return value !== 0n;
}
