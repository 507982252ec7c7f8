import { Scope } from '../builder/scope.ts';
import { FLOATING_WORDS, MODIFIERS, OTHER_KEYWORDS, TAG_WORDS, TYPE_WORDS } from './keywords.ts';
import { type Token, isName } from './tokens.ts';
import { NAMED_TYPES } from './types.ts';

/** Stands for every typedef name: the grammar can only take it as a type. */
const TYPE_NAME = 'size_t';

/** The nodes that the grammar has read under another name, by their type there and their first token. */
export const DISGUISED = new Map([
  ['struct_specifier typeof', 'typeof_specifier'],
  ['sizeof_expression _Alignof', 'alignof_expression'],
  ['while_statement switch', 'switch_statement'],
  ['return_statement goto', 'computed_goto'],
  ['pointer_expression &&', 'computed_goto'],
  ['declaration _Static_assert', 'static_assertion'],
  ['field_declaration _Static_assert', 'static_assertion'],
]);

/** How far a declaration has come. */
interface Progress {
  hasModifier?: boolean;
  isTypedef?: boolean;
  hasType?: boolean;
  /** The keyword of a struct, union or enum whose body may yet follow. */
  tag?: string;
  hasName?: boolean;
  hasValue?: boolean;
}

/** What a pair of brackets encloses. */
interface Frame {
  readonly kind: 'file' | 'block' | 'members' | 'enumerators' | 'parameters' | 'for' | 'other';
  /** Whether each name is a type's. */
  readonly scope: Scope<boolean>;
  readonly closing?: string;
  progress: Progress;
}

/**
 * The text that the grammar reads, a token to a line. Whether `(a) - b` is a cast, or `a (b)[2]` a
 * declaration, depends on what `a` is, which the grammar cannot know; so this follows the typedefs
 * in scope, and writes what can only be read the right way. It also writes the extensions that the
 * grammar lacks as constructs that it has. Nodes take their text from the tokens, never from here.
 */
export function grammarText(tokens: readonly Token[]): string {
  const writer = new StandIns(tokens);
  return `${tokens.map((_, at) => writer.next(at)).join('\n')}\n`;
}

class StandIns {
  private readonly tokens: readonly Token[];
  private readonly outer: Frame[] = [];
  private frame: Frame = { kind: 'file', scope: new Scope(), progress: {} };
  private closed = this.frame;
  private at = 0;

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens;
    for (const name of NAMED_TYPES.keys()) this.frame.scope.set(name, true);
  }

  next(at: number): string {
    this.at = at;
    const text = this.peek(0);
    if (/^\.?\d/.test(text)) return '1';
    if (/.["']$/.test(text)) return text.endsWith('"') ? '""' : "'a'";
    return isName({ text }) ? (this.keyword(text) ?? this.name(text)) : this.punctuator(text);
  }

  private peek(ahead: number): string {
    return this.tokens[this.at + ahead]?.text ?? ';';
  }

  private startsType(text: string): boolean {
    return (
      [TYPE_WORDS, TAG_WORDS, MODIFIERS].some((set) => set.has(text)) ||
      this.frame.scope.find(text) === true
    );
  }

  /** The declarations of an old definition's parameters follow its declarator without a `;`. */
  private specifiers(): Progress {
    if (this.frame.progress.hasName) this.frame.progress = {};
    return this.frame.progress;
  }

  private keyword(text: string): string | undefined {
    if (MODIFIERS.has(text)) {
      this.specifiers().hasModifier = true;
      this.frame.progress.isTypedef ||= text === 'typedef';
      return text;
    }
    if (TYPE_WORDS.has(text) || TAG_WORDS.has(text) || text === 'typeof') {
      this.specifiers().hasType = true;
      if (TAG_WORDS.has(text)) this.frame.progress.tag = text;
      if (text === 'typeof') return 'struct { int x : sizeof';
      return text.startsWith('_') || FLOATING_WORDS.has(text) ? 'long' : text;
    }
    if (text === '_Alignof') return 'sizeof';
    if (text === '_Static_assert') return `int x ${this.frame.kind === 'members' ? ':' : '='} x`;
    if (text === 'goto' && this.peek(1) === '*') return 'return';
    // Its body need not be a block.
    if (text === 'switch') return 'while';
    return OTHER_KEYWORDS.has(text) ? text : undefined;
  }

  private name(text: string): string {
    const { kind, scope } = this.frame;
    const [before, after] = [this.peek(-1), this.peek(1)];
    if (TAG_WORDS.has(before) || /^(\.|->|goto)$/.test(before)) return 'x';
    if (kind === 'enumerators' && /^[{,]$/.test(before)) scope.set(text, false);
    const isType = scope.find(text);
    const { hasType, hasName, hasValue, hasModifier, tag } = this.frame.progress;
    if (hasType && !hasName && !hasValue)
      return tag && before === ':' ? TYPE_NAME : this.declaredName();
    if (hasValue) return 'x';
    const begins = hasModifier || (kind === 'parameters' ? /^[(,]$/ : /^[;{}]$/).test(before);
    const isLabel = after === ':' && kind === 'block';
    const isUnknownType =
      isType === undefined &&
      begins &&
      kind !== 'other' &&
      (after === '*' || isName({ text: after }));
    if ((isType && !isLabel) || isUnknownType) {
      this.specifiers().hasType = true;
      return TYPE_NAME;
    }
    // Old code leaves `int` out.
    if (!hasType && (hasModifier || kind === 'file') && kind !== 'other')
      return `int ${this.declaredName()}`;
    return this.looksLikeType(isType === undefined) ? '1' : 'x';
  }

  private declaredName(): string {
    const { kind, scope, progress } = this.frame;
    if (kind !== 'members') scope.set(this.peek(0), progress.isTypedef === true);
    Object.assign(progress, { hasType: true, hasName: true, tag: undefined });
    return 'x';
  }

  /** Whether the grammar could take a name in an expression for a type. An unknown one may well be meant as one. */
  private looksLikeType(isUnknown: boolean): boolean {
    const [before, after, further] = [-1, 1, 2].map((ahead) => this.peek(ahead));
    if (this.frame.kind === 'parameters') return false;
    if (after === '*') return !isUnknown || !/^[*)]$/.test(further);
    if (before !== '(') return false;
    return after === '[' || (after === ')' && (!isUnknown || !/^[\w"'~!{]/.test(further)));
  }

  private punctuator(text: string): string {
    const { frame } = this;
    const { kind, progress } = frame;
    switch (text) {
      case '(':
      case '[':
      case '{':
        this.outer.push(frame);
        this.frame = this.opened(text);
        return this.frame.closing === '' ? '' : text;
      case ')':
      case ']':
      case '}':
        this.closed = frame;
        this.frame = this.outer.pop() ?? frame;
        if (kind === 'block') this.frame.progress = {};
        else if (text === '}') this.frame.progress.tag = undefined;
        return frame.closing ?? text;
      case ';':
        frame.progress = {};
        return kind === 'members' && /^[;{]$/.test(this.peek(-1)) ? '' : text;
      case ',':
        if (kind === 'parameters' || kind === 'other') frame.progress = {};
        else progress.hasName = progress.hasValue = false;
        return text;
      case '=':
        progress.hasValue = progress.hasType;
        return text;
      case ':':
        if (progress.tag && kind !== 'members') return text;
        progress.hasValue = progress.hasType;
        if (kind === 'members' && !progress.hasName) return ((progress.hasName = true), 'x :');
        return this.peek(1) === '}' ? ': ;' : text;
      case '...':
        // The range of a case.
        return kind === 'block' ? '||' : text;
      case '&&':
        return /^[=(,{?:*]$/.test(this.peek(-1)) ? '&' : text;
      default:
        return text;
    }
  }

  private opened(bracket: string): Frame {
    const { frame } = this;
    const { hasType, hasName, hasValue, tag } = frame.progress;
    const [before, after] = [this.peek(-1), this.peek(1)];
    const inner = (kind: Frame['kind'], scope = new Scope(frame.scope)): Frame => ({
      kind,
      scope,
      progress: {},
    });
    if (bracket === '[') return inner('other');
    if (bracket === '{') {
      if (tag) return inner(tag === 'enum' ? 'enumerators' : 'members', frame.scope);
      if (hasValue || (frame.kind === 'other' && before !== '(')) return inner('other');
      // A body sees its parameters, or what its `for` declares.
      return inner('block', before === ')' ? new Scope(this.closed.scope) : undefined);
    }
    if (before === 'typeof') return { ...inner('other'), closing: ') ; }' };
    if (!hasType || hasValue || before === 'asm') return inner(before === 'for' ? 'for' : 'other');
    frame.progress.tag = undefined;
    if (hasName || after === ')' || this.startsType(after)) return inner('parameters');
    // Brackets around a declarator are a part of it. The grammar would take `int (x)` for a function, so they go.
    const isNeedless = frame.kind === 'parameters' && isName({ text: after });
    return {
      ...frame,
      kind: frame.kind === 'block' ? 'for' : frame.kind,
      closing: isNeedless ? '' : undefined,
    };
  }
}
