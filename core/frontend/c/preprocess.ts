import type { Source } from '../../model/behaviour.ts';
import { InputError, type Span } from '../../model/errors.ts';
import type { Reading } from '../../model/settings.ts';
import { includedNames, ownName } from '../includes.ts';
import { DEEPEST } from '../nesting.ts';
import { conditionHolds } from './conditional.ts';
import { Macros } from './macros.ts';
import { PREDEFINED } from './predefined.ts';
import { type Token, isName, linesOf, spanOver, textOf } from './tokens.ts';

export interface Pragma {
  readonly text: string;
  readonly span: Span;
  /** The number of the token that follows it. */
  readonly before: number;
}

export interface Preprocessed {
  readonly tokens: readonly Token[];
  readonly pragmas: readonly Pragma[];
}

interface Conditional {
  readonly opening: Token;
  state: 'taking' | 'seeking' | 'done';
}

export function preprocess(source: Source, defines: Reading['defines'] = {}): Preprocessed {
  const given = Object.entries(defines).map(([name, value]) => `#define ${name} ${value}\n`);
  const preprocessor = new Preprocessor(source);
  preprocessor.read({ name: source.name, text: PREDEFINED + given.join('') }, '', 0);
  preprocessor.read(source, ownName(source), 0);
  return preprocessor;
}

class Preprocessor {
  readonly tokens: Token[] = [];
  readonly pragmas: Pragma[] = [];
  private readonly headers: ReadonlyMap<string, Source>;
  private readonly macros = new Macros();
  private readonly onceOnly = new Set<string>();

  constructor(source: Source) {
    const itself = { name: ownName(source), text: source.text };
    this.headers = new Map([itself, ...(source.includes ?? [])].map((file) => [file.name, file]));
  }

  /** `path` is the file's name among the headers. */
  read(file: Source, path: string, depth: number): void {
    const open: Conditional[] = [];
    let text: Token[] = [];
    for (const line of linesOf(file)) {
      const isTaken = open.every(({ state }) => state === 'taking');
      if (line[0].text !== '#') {
        if (isTaken) for (const token of line) text.push(token);
        continue;
      }
      this.emit(text);
      text = [];
      const [, directive, ...rest] = line;
      if (!directive) continue;
      if (/^(el)?if(n?def)?$|^else$|^endif$/.test(directive.text))
        this.conditional(directive, rest, open, isTaken);
      else if (isTaken) this.obey(directive, rest, path, depth);
    }
    if (open.length > 0)
      throw new InputError('this conditional never ends; write #endif', open[0].opening.span);
    this.emit(text);
  }

  private emit(text: readonly Token[]): void {
    const expanded = this.macros.expand(text);
    for (let at = 0; at < expanded.length; at++) {
      const { text: word, span } = expanded[at];
      if (word !== '_Pragma' || expanded[at + 3]?.text !== ')') this.tokens.push(expanded[at]);
      else
        this.pragmas.push({
          text: expanded[(at += 3) - 1].text.slice(1, -1),
          span,
          before: this.tokens.length,
        });
    }
  }

  private conditional(
    directive: Token,
    rest: readonly Token[],
    open: Conditional[],
    isTaken: boolean,
  ): void {
    const holds = (): boolean => {
      if (directive.text === 'else') return true;
      if (!directive.text.endsWith('def'))
        return conditionHolds(this.macros.expand(this.withDefined(rest)), directive);
      return this.macros.has(nameAfter(directive, rest).text) !== directive.text.endsWith('ndef');
    };
    const last = open.at(-1);
    if (directive.text.startsWith('if'))
      open.push({ opening: directive, state: !isTaken ? 'done' : holds() ? 'taking' : 'seeking' });
    else if (!last)
      throw new InputError(`this #${directive.text} has no #if; remove it`, directive.span);
    else if (directive.text === 'endif') open.pop();
    else last.state = last.state !== 'seeking' ? 'done' : holds() ? 'taking' : 'seeking';
  }

  private withDefined(tokens: readonly Token[]): Token[] {
    const result: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      if (token.text !== 'defined') {
        result.push(token);
        continue;
      }
      const bracketed = Number(tokens[at + 1]?.text === '(');
      const name = nameAfter(token, tokens.slice(at + 1 + bracketed, at + 2 + bracketed));
      result.push({ ...token, text: this.macros.has(name.text) ? '1' : '0' });
      at += 1 + 2 * bracketed;
    }
    return result;
  }

  private obey(directive: Token, rest: readonly Token[], path: string, depth: number): void {
    const span = spanOver(directive, rest.at(-1) ?? directive);
    switch (directive.text) {
      case 'define':
        return this.macros.define(nameAfter(directive, rest), rest.slice(1));
      case 'undef':
        return this.macros.undefine(nameAfter(directive, rest).text);
      case 'include':
        return this.include(
          /^["<]/.test(rest[0]?.text) ? rest : this.macros.expand(rest),
          span,
          path,
          depth,
        );
      case 'error':
        throw new InputError(`#error ${textOf(rest)}`, span);
      case 'pragma':
        if (rest[0]?.text === 'once') this.onceOnly.add(path);
        return void this.pragmas.push({
          text: textOf(this.macros.expand(rest)),
          span,
          before: this.tokens.length,
        });
      default:
        if (/^(line|warning|ident|\d+)$/.test(directive.text)) return;
        throw new InputError(
          `#${directive.text} is not a directive; check its spelling`,
          directive.span,
        );
    }
  }

  private include(tokens: readonly Token[], span: Span, path: string, depth: number): void {
    const [, opening, name] = /^(["<])(.+)[">]$/.exec(textOf(tokens)) ?? [];
    if (!name)
      throw new InputError('write the name of a header, in quotes or angle brackets', span);
    const header = includedNames(path, name)
      .map((candidate) => this.headers.get(candidate))
      .find(Boolean);
    if (
      !header &&
      (opening === '<' || /^(std\w+|limits|inttypes|string|assert|math)\.h$/.test(name))
    )
      return;
    if (!header)
      throw new InputError(
        `${name} was not found; put it beside the source or name its folder with -I, and open the source again`,
        span,
      );
    if (depth >= DEEPEST.levels)
      throw new InputError(`${name} includes itself without end; guard it with #ifndef`, span);
    if (!this.onceOnly.has(header.name)) this.read(header, header.name, depth + 1);
  }
}

function nameAfter(word: Token, [name]: readonly Token[]): Token {
  if (name && isName(name)) return name;
  throw new InputError(`write a macro's name after ${word.text}`, (name ?? word).span);
}
