import { Language, type Node, Parser, type Tree, type TreeCursor } from 'web-tree-sitter';
import { InputError, type Span } from '../../model/errors.ts';
import { type Depth, SURFACE, type Step, deeper } from '../nesting.ts';
import { disambiguate } from './casts.ts';
import type { Pragma, Preprocessed } from './preprocess.ts';
import { type Token, isName, spanOver, textOf } from './tokens.ts';
import { NAMED_TYPES } from './types.ts';

/** A node of the syntax tree, copied out of WebAssembly memory: loops visit it many times. */
export interface Syntax {
  readonly type: string;
  readonly text: string;
  readonly span: Span;
  /** The numbers of its first and last token. */
  readonly first: number;
  readonly last: number;
  /** The role that the node has in its parent, such as `condition`. */
  readonly role: string | null;
  /** The named children, and the operator if there is one. */
  readonly children: readonly Syntax[];
}

export interface TranslationUnit {
  readonly file: string;
  readonly items: readonly Syntax[];
  readonly pragmas: readonly Pragma[];
}

/** Supplies `tree-sitter-c.wasm`, since the core reads no files. */
export type GrammarLoader = () => Promise<Uint8Array>;

let parser: Promise<Parser> | undefined;

export async function parseC(
  { tokens, pragmas }: Preprocessed,
  file: string,
  loadGrammar: GrammarLoader,
): Promise<TranslationUnit> {
  parser ??= Parser.init().then(async () =>
    new Parser().setLanguage(await Language.load(await loadGrammar())),
  );
  const ready = await parser;
  if (tokens.length === 0) return { file, items: [], pragmas };
  const typeNames = new Set(NAMED_TYPES.keys());
  for (let text = grammarText(tokens); ;) {
    const tree = ready.parse(text) as Tree;
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError) throw syntaxError(tokens, tree.rootNode);
      const clearer = disambiguate(text, tree.rootNode, typeNames);
      if (clearer === text)
        return { file, items: copyChildren(tokens, cursor, undefined, SURFACE), pragmas };
      text = clearer;
    } finally {
      cursor.delete();
      tree.delete();
    }
  }
}

/** A token to a line, so that a node's rows are its tokens. The `int` that old functions leave out is put back. */
function grammarText(tokens: readonly Token[]): string {
  let depth = 0;
  const lines = tokens.map(({ text }, index) => {
    const begins = depth === 0 && /^([;}]|static|extern)$/.test(tokens[index - 1]?.text ?? ';');
    depth += Number(text === '{' || text === '(') - Number(text === '}' || text === ')');
    const isUntyped =
      begins &&
      isName({ text }) &&
      tokens[index + 1]?.text === '(' &&
      tokens[index + 2]?.text !== '*';
    return isUntyped ? `int ${text}` : text;
  });
  return `${lines.join('\n')}\n`;
}

const NO_CHILDREN: readonly Syntax[] = [];

/** A large source has millions of these, so each works out its text and span only when asked. */
class Copied implements Syntax {
  readonly type: string;
  readonly first: number;
  readonly last: number;
  readonly role: string | null;
  children = NO_CHILDREN;
  private readonly tokens: readonly Token[];
  private knownText: string | undefined;
  private knownSpan: Span | undefined;

  constructor(tokens: readonly Token[], cursor: TreeCursor, role: string | null) {
    const type = cursor.nodeType;
    this.first = cursor.startPosition.row;
    this.last = Math.min(cursor.endPosition.row, tokens.length - 1);
    const isDisguisedName = type === 'number_literal' && isName(tokens[this.first]);
    this.type = isDisguisedName ? 'identifier' : type;
    this.role = role;
    this.tokens = tokens;
    // An `int` that was put back is not among the tokens.
    this.knownText = type === 'primitive_type' ? cursor.nodeText : undefined;
  }

  get text(): string {
    return (this.knownText ??= textOf(this.tokens.slice(this.first, this.last + 1)));
  }

  get span(): Span {
    return (this.knownSpan ??= spanOver(this.tokens[this.first], this.tokens[this.last]));
  }
}

function copyChildren(
  tokens: readonly Token[],
  cursor: TreeCursor,
  parent: Syntax | undefined,
  depth: Depth,
): readonly Syntax[] {
  if (!cursor.gotoFirstChild()) return NO_CHILDREN;
  const children: Syntax[] = [];
  do {
    const role = cursor.currentFieldName ?? null;
    if (role !== 'operator' && !cursor.nodeIsNamed) continue;
    const child = new Copied(tokens, cursor, role);
    let own = depth;
    for (const step of stepsInto(child, parent)) own = deeper(own, step, child);
    child.children = copyChildren(tokens, cursor, child, own);
    children.push(child);
  } while (cursor.gotoNextSibling());
  cursor.gotoParent();
  // A grown array keeps room to spare, and a copy has none.
  return children.slice();
}

const NESTING = /^(for|while|do|switch|attributed)_statement$|^parenthesized_|_list$/;

/** A statement's own brackets and braces are no further level, and nor is the `if` of an `else if`. */
function stepsInto({ type, role }: Syntax, parent: Syntax | undefined): Step[] {
  const followsElse = parent?.type === 'else_clause';
  if (type === 'if_statement') return followsElse ? ['arms'] : ['levels', 'arms'];
  if (type === 'compound_statement') return role !== null || followsElse ? [] : ['levels'];
  const isTest = role === 'condition' && parent?.type !== 'conditional_expression';
  if (type === 'parenthesized_expression' && isTest) return [];
  if (type === 'conditional_expression' || type === 'labeled_statement') return ['arms'];
  const steps: Step[] = role === 'index' ? ['levels'] : [];
  if (NESTING.test(type)) steps.push('levels');
  else if (type.endsWith('_expression') || type.endsWith('_declarator')) steps.push('operators');
  return steps;
}

function syntaxError(tokens: readonly Token[], root: Node): InputError {
  let node = root;
  for (;;) {
    const inner = node.children.find((child) => child.hasError || child.isMissing);
    if (!inner) break;
    node = inner;
  }
  const { text, span } = tokens[Math.min(node.startPosition.row, tokens.length - 1)];
  if (!node.isMissing)
    return new InputError(
      `syntax error: '${text}' does not fit here; look for a missing operand, ';' or bracket`,
      span,
    );
  const after = { ...span, line: span.endLine, column: span.endColumn };
  return new InputError(
    `syntax error: write ${node.isNamed ? 'a name or a value' : `'${node.type}'`} here`,
    after,
  );
}

export function optional(node: Syntax, role: string): Syntax | undefined {
  return node.children.find((child) => child.role === role);
}

export function part(node: Syntax, role: string): Syntax {
  const child = optional(node, role);
  if (!child) throw unsupported(node);
  return child;
}

export function parts(node: Syntax, role: string): Syntax[] {
  return node.children.filter((child) => child.role === role);
}

export function hasKeyword(declaration: Syntax, keyword: string): boolean {
  return declaration.children.some(
    (child) => child.role === null && child.first === child.last && child.text === keyword,
  );
}

const ADVICE: Readonly<Record<string, string>> = {
  union_specifier: 'unions are not supported; use casts and shifts',
  case_statement: 'this case is not directly inside its switch; move it there',
  gnu_asm_expression: 'assembly code cannot be synthesised; write it in C',
  variadic_parameter: 'a variable number of arguments is not supported; list the parameters',
};

export function unsupported(node: Syntax): InputError {
  const general = `this ${node.type.replaceAll('_', ' ')} is not supported here; write it with integers, arrays and structs`;
  return new InputError(ADVICE[node.type] ?? general, node.span);
}
