import { compute } from '../../model/behaviour/operators.ts';
import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { wordsIn } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { wrap } from '../../model/util/integers.ts';
import { Builder } from '../builder/builder.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';
import { binary, integer, unary } from './arithmetic.ts';
import type { Integer } from './context.ts';
import { characterLiteral, numberLiteral } from './literals.ts';
import { type Token, isName } from './tokens.ts';
import { signed, unsigned } from './types.ts';

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];

/** An `intmax_t` or a `uintmax_t`, the only types that a condition has. */
function typed(value: bigint, isSigned = true): Integer {
  const type = isSigned ? signed(64) : unsigned(64);
  return integer(type, constant(wrap(value, type)));
}

const valueOf = ({ wiring }: Integer): bigint => constantValue(wiring) ?? 0n;
const holds = (value: Integer): boolean => valueOf(value) !== 0n;
const truth = (isTrue: boolean): Integer => typed(BigInt(isTrue));

function applied({ text, span }: Token, a: Integer, b: Integer): Integer {
  if (text === '||') return truth(holds(a) || holds(b));
  if (text === '&&') return truth(holds(a) && holds(b));
  if (text === '<<' || text === '>>') {
    // As in gcc, a negative count shifts the other way.
    const count = text === '<<' ? valueOf(b) : -valueOf(b);
    const moved = compute(count < 0n ? 'shr' : 'shl', [valueOf(a), count < 0n ? -count : count]);
    return typed(moved, a.type.signed);
  }
  const result = binary(new Builder(), text, [a, b], span);
  return typed(valueOf(result), result.type.signed);
}

function literal(token: Token): Integer {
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
  const inner = (read: () => Integer): Integer => {
    if (++levels > DEEPEST.levels) throw tooDeep(tokens[at - 1].span);
    const value = read();
    levels--;
    return value;
  };
  /** An operand that is not evaluated may divide by zero. */
  const skippedIf = (isSkipped: boolean, read: () => Integer): Integer => {
    skipping += Number(isSkipped);
    const value = read();
    skipping -= Number(isSkipped);
    return value;
  };
  const operand = (): Integer => {
    const token = tokens.at(at);
    if (!token || !/^[\w$'(]|^[-+~!]$/.test(token.text)) throw stray();
    at++;
    if (isName(token) && tokens[at]?.text === '(')
      throw new InputError(`${token.text} is not a macro with parameters; define it`, token.span);
    if (isName(token)) return truth(false);
    if (token.text === '!') return truth(!holds(inner(operand)));
    if (/^[-+~]$/.test(token.text))
      return unary(new Builder(), token.text, inner(operand), token.span);
    if (token.text !== '(') return literal(token);
    const value = inner(list);
    expect(')');
    return value;
  };
  const chain = (level: number): Integer => {
    if (level === LEVELS.length) return operand();
    let left = chain(level + 1);
    while (wordsIn(LEVELS[level]).includes(tokens[at]?.text)) {
      const operator = tokens[at++];
      const right = skippedIf(operator.text === (holds(left) ? '||' : '&&'), () =>
        chain(level + 1),
      );
      if (/^[/%]$/.test(operator.text) && !holds(right) && skipping === 0)
        throw new InputError(
          'this condition divides by zero; test the divisor first',
          operator.span,
        );
      left = applied(operator, left, right);
    }
    return left;
  };
  const choice = (): Integer => {
    const test = chain(0);
    if (!takes('?')) return test;
    const ifTrue = skippedIf(!holds(test), () => inner(list));
    expect(':');
    const ifFalse = skippedIf(holds(test), () => inner(choice));
    return typed(
      valueOf(holds(test) ? ifTrue : ifFalse),
      ifTrue.type.signed && ifFalse.type.signed,
    );
  };
  const list = (): Integer => {
    let value = choice();
    while (takes(',')) value = choice();
    return value;
  };
  const value = list();
  if (at < tokens.length) throw stray();
  return holds(value);
}
