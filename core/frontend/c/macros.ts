import { counted, pushAll, remembered } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';
import { type Token, closingOf, isName, linesOf, spanOver, textOf } from './tokens.ts';

/** Of all tokens that macros give, in one source. */
const MOST_TOKENS = 1_000_000;

interface Macro {
  /** Absent for a macro that is used without brackets. */
  readonly parameters?: readonly string[];
  readonly isVariadic?: boolean;
  readonly body: readonly Token[];
  /** Whether it comes from a header that has not been included. */
  readonly isImplied?: boolean;
}

/** Gives the value of an operator of `#if`, such as `defined`, and takes its operand off the reversed tokens. */
export type Query = (operator: Token, waiting: Token[]) => string | undefined;

const COMPUTED =
  /^__(LINE|FILE|FILE_NAME|BASE_FILE|COUNTER|INCLUDE_LEVEL|DATE|TIME|TIMESTAMP|has_(include|(c_|cpp_)?attribute|builtin))(__)?$/;

export class Macros {
  private readonly defined = new Map<string, Macro>();
  private readonly pushed = new Map<string, (Macro | undefined)[]>();
  private produced = 0;
  private counter = 0;
  includeLevel = 0;
  /** By file: what `#line` adds to its lines' numbers. */
  readonly lineOffsets = new Map<string, number>();

  has(name: string): boolean {
    const macro = this.defined.get(name);
    return macro ? !macro.isImplied : COMPUTED.test(name);
  }

  /** Those that are defined so far still expand, but no longer count as defined. */
  imply(): void {
    for (const [name, macro] of this.defined) this.defined.set(name, { ...macro, isImplied: true });
  }

  push(name: string): void {
    remembered(this.pushed, name, () => []).push(this.defined.get(name));
  }

  pop(name: string): void {
    const stack = this.pushed.get(name);
    if (!stack?.length) return;
    const macro = stack.pop();
    if (macro) this.defined.set(name, macro);
    else this.undefine(name);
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
  expand(tokens: readonly Token[], levels = 0, query?: Query): Token[] {
    const waiting = tokens.toReversed();
    const expanded: Token[] = [];
    for (let token = waiting.pop(); token; token = waiting.pop()) {
      const macro = token.hidden?.has(token.text) ? undefined : this.defined.get(token.text);
      if (!macro || (macro.parameters && waiting.at(-1)?.text !== '(')) {
        const text = query?.(token, waiting) ?? this.computed(token);
        expanded.push(text === undefined ? token : { ...token, text });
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
      const result = this.substitute(macro, actuals, levels + 1, span);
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

  private computed({ text, span }: Token): string | undefined {
    if (text === '__LINE__') return String(span.line + (this.lineOffsets.get(span.file) ?? 0));
    if (text === '__INCLUDE_LEVEL__') return String(this.includeLevel);
    if (text === '__COUNTER__') return String(this.counter++);
    return /^__(FILE|FILE_NAME|BASE_FILE)__$/.test(text) ? JSON.stringify(span.file) : undefined;
  }

  private substitute(
    { parameters = [], isVariadic, body: written }: Macro,
    actuals: readonly (readonly Token[])[],
    levels: number,
    span: Span,
  ): Token[] {
    const make = (text: string, spaced: boolean): Token => ({ text, span, spaced });
    const rest = isVariadic ? actuals[actuals.length - 1] : undefined;
    const body = rest ? withOptions(written, () => this.expand(rest, levels).length > 0) : written;
    // An argument is expanded once, which `__COUNTER__` can tell.
    const expansions = new Map<readonly Token[], Token[]>();
    const expansionOf = (actual: readonly Token[]): Token[] =>
      remembered(expansions, actual, () => this.expand(actual, levels));
    const actualFor = (token: Token | undefined): readonly Token[] | undefined =>
      actuals[parameters.indexOf(token?.text ?? '')];
    const result: Token[] = [];
    let endsInToken = false;
    for (let at = 0; at < body.length; at++) {
      const { text, spaced } = body[at];
      if (text === '##') continue;
      const pasted = body[at - 1]?.text === '##';
      const actual = actualFor(body[at]);
      const quoted = text === '#' ? actualFor(body[at + 1]) : undefined;
      let piece: readonly Token[] = [make(quoted ? JSON.stringify(textOf(quoted)) : text, spaced)];
      if (quoted) at++;
      else if (text === '') piece = [];
      else if (actual) piece = pasted || body[at + 1]?.text === '##' ? actual : expansionOf(actual);
      const left: Token | undefined = pasted && endsInToken ? result.at(-1) : undefined;
      if (left && piece.length > 0) {
        const [joined = []] = linesOf({ name: '', text: left.text + piece[0].text });
        result.pop();
        for (const one of joined) result.push(make(one.text, left.spaced));
      } else if (left?.text === ',' && actual === rest) result.pop();
      for (const [index, token] of piece.entries())
        if (index > 0 || !left) result.push(index === 0 ? { ...token, spaced } : token);
      endsInToken = piece.length > 0 || left !== undefined;
    }
    return result;
  }
}

/** A body whose `__VA_OPT__(…)` have become their contents, or an empty token that `##` can join. */
function withOptions(body: readonly Token[], hasRest: () => boolean): readonly Token[] {
  const result: Token[] = [];
  for (let at = 0; at < body.length; at++) {
    const isOption = body[at].text === '__VA_OPT__' && body[at + 1]?.text === '(';
    const end = isOption ? closingOf(body, at + 1) : at;
    if (!isOption) result.push(body[at]);
    else pushAll(result, hasRest() ? body.slice(at + 2, end) : [{ ...body[at], text: '' }]);
    at = end;
  }
  return result;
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
      const isEmpty = parameters.length === 0 && actuals.flat().length === 0;
      if (isEmpty || actuals.length === parameters.length) return { actuals, last: token };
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
