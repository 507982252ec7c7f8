import { counted } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';
import { type Token, isName, linesOf, spanOver, textOf } from './tokens.ts';

/** Of all tokens that macros give, in one source. */
const MOST_TOKENS = 1_000_000;

interface Macro {
  /** Absent for a macro that is used without brackets. */
  readonly parameters?: readonly string[];
  readonly isVariadic?: boolean;
  readonly body: readonly Token[];
}

export class Macros {
  private readonly defined = new Map<string, Macro>();
  private produced = 0;

  has(name: string): boolean {
    return this.defined.has(name);
  }

  undefine(name: string): void {
    this.defined.delete(name);
  }

  /** `rest` is what follows the name in a `#define`. */
  define(name: Token, rest: readonly Token[]): void {
    if (rest[0]?.text !== '(' || rest[0].spaced)
      return void this.defined.set(name.text, { body: rest });
    const close = rest.findIndex(({ text }) => text === ')');
    if (close < 0)
      throw new InputError(`the parameters of ${name.text} never end; write ')'`, rest[0].span);
    const listed = rest.slice(1, close);
    const isVariadic = listed.at(-1)?.text === '...';
    const parameters = listed.filter(isName).map(({ text }) => text);
    if (isVariadic && (listed.length === 1 || listed.at(-2)?.text === ','))
      parameters.push('__VA_ARGS__');
    this.defined.set(name.text, { parameters, isVariadic, body: rest.slice(close + 1) });
  }

  /** `levels` counts the macro calls that these tokens are an argument of. */
  expand(tokens: readonly Token[], levels = 0): Token[] {
    const waiting = tokens.toReversed();
    const expanded: Token[] = [];
    for (let token = waiting.pop(); token; token = waiting.pop()) {
      const macro = token.hidden?.has(token.text) ? undefined : this.defined.get(token.text);
      if (!macro || (macro.parameters && waiting.at(-1)?.text !== '(')) {
        expanded.push(
          token.text === '__LINE__' ? { ...token, text: String(token.span.line) } : token,
        );
        continue;
      }
      if (macro.parameters && levels >= DEEPEST.levels) throw tooDeep(token.span);
      const { actuals, last } = macro.parameters
        ? takeArguments(token, macro, waiting)
        : { actuals: [], last: token };
      const hidden = new Set(
        [...(token.hidden ?? [])].filter((name) => last.hidden?.has(name)),
      ).add(token.text);
      const span = spanOver(token, last);
      const result = this.substitute(macro, actuals, levels + 1, (text, spaced) => ({
        text,
        span,
        spaced,
      }));
      if ((this.produced += result.length + 1) > MOST_TOKENS)
        throw new InputError(
          `macros expand to more than ${MOST_TOKENS} tokens here; nest them less`,
          span,
        );
      for (const [index, made] of [...result.entries()].reverse()) {
        const spaced = index === 0 ? token.spaced : made.spaced;
        waiting.push({ ...made, spaced, hidden: made.hidden?.union(hidden) ?? hidden });
      }
    }
    return expanded;
  }

  private substitute(
    { parameters = [], body }: Macro,
    actuals: readonly (readonly Token[])[],
    levels: number,
    make: (text: string, spaced: boolean) => Token,
  ): Token[] {
    const actualFor = (token: Token | undefined): readonly Token[] | undefined =>
      actuals[parameters.indexOf(token?.text ?? '')];
    const result: Token[] = [];
    let endsInToken = false;
    for (let at = 0; at < body.length; at++) {
      const { text, spaced } = body[at];
      if (text === '##') continue;
      const pasted = body[at - 1]?.text === '##';
      const [actual, quoted] = [
        actualFor(body[at]),
        text === '#' ? actualFor(body[at + 1]) : undefined,
      ];
      let piece: readonly Token[] = [make(quoted ? JSON.stringify(textOf(quoted)) : text, spaced)];
      if (quoted) at++;
      else if (actual)
        piece = pasted || body[at + 1]?.text === '##' ? actual : this.expand(actual, levels);
      const left: Token | undefined = pasted && endsInToken ? result.at(-1) : undefined;
      if (left && piece.length > 0) {
        const [joined = []] = linesOf({ name: '', text: left.text + piece[0].text });
        result.pop();
        for (const one of joined) result.push(make(one.text, left.spaced));
      } else if (left?.text === ',') result.pop();
      for (const token of piece.slice(left ? 1 : 0)) result.push(token);
      endsInToken = piece.length > 0 || left !== undefined;
    }
    return result;
  }
}

/** Takes a call's brackets and arguments off the reversed tokens. */
function takeArguments(
  name: Token,
  { parameters = [], isVariadic }: Macro,
  waiting: Token[],
): { actuals: Token[][]; last: Token } {
  const actuals: Token[][] = [[]];
  waiting.pop();
  for (let depth = 0, token = waiting.pop(); token; token = waiting.pop()) {
    if (token.text === ')' && depth === 0) {
      if (isVariadic && actuals.length === parameters.length - 1) actuals.push([]);
      if (
        actuals.length === parameters.length ||
        (parameters.length === 0 && actuals.flat().length === 0)
      )
        return { actuals, last: token };
      throw new InputError(
        `write ${counted(parameters.length, 'argument')} for the macro ${name.text}`,
        name.span,
      );
    }
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth === 0 && !(isVariadic && actuals.length === parameters.length))
      actuals.push([]);
    else actuals[actuals.length - 1].push(token);
  }
  throw new InputError(`the arguments of the macro ${name.text} never end; write ')'`, name.span);
}
