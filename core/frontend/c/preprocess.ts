import type { Source } from '../../model/behaviour/behaviour.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { InputError, type Span, type Warning } from '../../model/util/errors.ts';
import { includedNames, ownName } from '../includes.ts';
import { DEEPEST } from '../nesting.ts';
import { isKnownAttribute } from './attributes.ts';
import { conditionHolds } from './conditional.ts';
import { cppRefusal, isCppHeader } from './cpp.ts';
import { IMPLIED, builtInHeader } from './headers.ts';
import { builtinNamed } from './library.ts';
import { Macros } from './macros.ts';
import { PREDEFINED } from './predefined.ts';
import type { Pragma, Preprocessed } from './syntax.ts';
import { type Token, isName, linesOf, spanOver, textOf } from './tokens.ts';

const REFUSED = ['include_next', 'import', 'embed', 'assert', 'unassert'];

interface Conditional {
  readonly opening: Token;
  state: 'taking' | 'seeking' | 'done';
}

export function preprocess(source: Source, defines: Reading['defines'] = {}): Preprocessed {
  const given = Object.entries(defines).map(([name, value]) => `#define ${name} ${value}\n`);
  const preprocessor = new Preprocessor(source);
  preprocessor.read({ name: source.name, text: PREDEFINED + given.join('') }, '', 0);
  preprocessor.read(source, ownName(source), 0);
  const { tokens, pragmas, warnings } = preprocessor;
  return { tokens, pragmas, warnings };
}

class Preprocessor {
  readonly tokens: Token[] = [];
  readonly pragmas: Pragma[] = [];
  readonly warnings: Warning[] = [];
  private readonly headers: ReadonlyMap<string, Source>;
  private readonly macros = new Macros();
  private readonly onceOnly = new Set<string>();

  constructor(source: Source) {
    const itself = { name: ownName(source), text: source.text };
    this.headers = new Map([itself, ...(source.includes ?? [])].map((file) => [file.name, file]));
    this.read({ name: source.name, text: IMPLIED }, '', 0);
    this.macros.imply();
  }

  /** `path` is the file's name among the headers. */
  read(file: Source, path: string, depth: number): void {
    const open: Conditional[] = [];
    let text: Token[] = [];
    for (const line of linesOf(file)) {
      this.macros.includeLevel = depth;
      const isTaken = open.every(({ state }) => state === 'taking');
      if (line[0].text !== '#') {
        if (isTaken) for (const token of line) text.push(token);
        continue;
      }
      this.emit(text, path);
      text = [];
      const [, directive, ...rest] = line;
      if (!directive) continue;
      if (/^(el)?if(n?def)?$|^else$|^endif$/.test(directive.text))
        this.conditional(directive, rest, open, path);
      else if (isTaken) this.obey(directive, rest, path, depth);
    }
    if (open.length > 0)
      throw new InputError('this conditional never ends; write #endif', open[0].opening.span);
    this.emit(text, path);
  }

  private emit(text: readonly Token[], path: string): void {
    const expanded = this.macros.expand(text);
    for (let at = 0; at < expanded.length; at++) {
      const { text: word, span } = expanded[at];
      if (word !== '_Pragma' || expanded[at + 3]?.text !== ')') this.tokens.push(expanded[at]);
      else {
        const quoted = expanded[(at += 3) - 1].text.replace(/^L?"|"$|\\(["\\])/g, '$1');
        this.pragma(linesOf({ name: span.file, text: quoted }).flat(), span, path);
      }
    }
  }

  private pragma(tokens: readonly Token[], span: Span, path: string): void {
    const name = tokens.at(0)?.text;
    const macro = tokens.at(2)?.text.slice(1, -1) ?? '';
    if (name === 'once') this.onceOnly.add(path);
    else if (name === 'push_macro') this.macros.push(macro);
    else if (name === 'pop_macro') this.macros.pop(macro);
    else {
      // gcc expands no macro in `pack`.
      const text = textOf(name === 'pack' ? tokens : this.macros.expand(tokens));
      this.pragmas.push({ text, span, before: this.tokens.length });
    }
  }

  /** Only `__LINE__` follows `#line`. Messages name the lines that are really there. */
  private renumber({ text }: Token, span: Span): void {
    if (!/^\d+$/.test(text)) throw new InputError("write a line's number after #line", span);
    this.macros.lineOffsets.set(span.file, Number(text) - span.endLine - 1);
  }

  private conditional(directive: Token, rest: Token[], open: Conditional[], path: string): void {
    const isTaken = open.every(({ state }) => state === 'taking');
    const holds = (): boolean => {
      if (directive.text === 'else') return true;
      if (!directive.text.endsWith('def'))
        return conditionHolds(
          this.macros.expand(rest, 0, (...asked) => this.answer(...asked, path)),
          directive,
        );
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

  /** The value of `defined` or `__has_…`, whose operand is taken off the reversed tokens. */
  private answer(operator: Token, waiting: Token[], path: string): string | undefined {
    const { text, span } = operator;
    if (!/^(defined|__has_(include|(c_|cpp_)?attribute|builtin))$/.test(text)) return undefined;
    const isBracketed = waiting.at(-1)?.text === '(';
    const end = isBracketed ? waiting.findLastIndex((token) => token.text === ')') : -1;
    if (isBracketed && end < 0) throw new InputError(`write ')' to end this ${text}`, span);
    const operand = isBracketed ? waiting.splice(end).reverse().slice(1, -1) : waiting.splice(-1);
    if (text === '__has_include') {
      const { name, header } = this.headerNamed(operand, span, path);
      return (header ?? builtInHeader(name)) ? '1' : '0';
    }
    const name = nameAfter(operator, operand.slice(-1)).text;
    if (text === 'defined') return this.macros.has(name) ? '1' : '0';
    return (text === '__has_builtin' ? builtinNamed : isKnownAttribute)(name) ? '1' : '0';
  }

  private obey(directive: Token, rest: readonly Token[], path: string, depth: number): void {
    const span = spanOver(directive, rest.at(-1) ?? directive);
    switch (directive.text) {
      case 'define':
        return this.macros.define(nameAfter(directive, rest), rest.slice(1));
      case 'undef':
        return this.macros.undefine(nameAfter(directive, rest).text);
      case 'include':
        return this.include(rest, span, path, depth);
      case 'error':
        throw new InputError(`#error ${textOf(rest)}`, span);
      case 'pragma':
        return this.pragma(rest, span, path);
      case 'warning':
        return void this.warnings.push({ message: `#warning ${textOf(rest)}`, span });
      case 'line':
        return this.renumber(this.macros.expand(rest).at(0) ?? directive, span);
      case 'ident':
      case 'sccs':
        return;
      default:
        if (REFUSED.includes(directive.text))
          throw new InputError(`#${directive.text} is not supported; remove it`, directive.span);
        if (/^\d+$/.test(directive.text)) return this.renumber(directive, span);
        throw new InputError(
          `#${directive.text} is not a directive; check its spelling`,
          directive.span,
        );
    }
  }

  private headerNamed(
    tokens: readonly Token[],
    span: Span,
    path: string,
  ): { name: string; isSystem: boolean; header: Source | undefined } {
    const written = /^["<]/.test(tokens[0]?.text) ? tokens : this.macros.expand(tokens);
    const [, opening, name] = /^(["<])(.+)[">]$/.exec(textOf(written)) ?? [];
    if (!name)
      throw new InputError('write the name of a header, in quotes or angle brackets', span);
    const header = includedNames(path, name)
      .map((candidate) => this.headers.get(candidate))
      .find(Boolean);
    return { name, isSystem: opening === '<', header };
  }

  private include(tokens: readonly Token[], span: Span, path: string, depth: number): void {
    const { name, isSystem, header } = this.headerNamed(tokens, span, path);
    const builtIn = header ? undefined : builtInHeader(name);
    if (builtIn !== undefined) {
      const isOff = name === 'assert.h' && this.macros.has('NDEBUG');
      const text = isOff ? `${builtIn}#define assert(...) ((void)0)\n` : builtIn;
      return this.read({ name: span.file, text }, '', depth);
    }
    if (!header && isCppHeader(name) && (isSystem || name.includes('.')))
      throw cppRefusal(name, span);
    if (!header && (isSystem || /^std\w+\.h$/.test(name))) {
      const message = `${name} is not built in and was not found, so its macros count as undefined; name its folder with -I if they matter`;
      return void this.warnings.push({ message, span });
    }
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
