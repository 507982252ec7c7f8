import { Language, type Node, Parser, type Tree, type TreeCursor } from 'web-tree-sitter';
import { InputError, type Span } from '../../model/errors.ts';
import { type Depth, SURFACE, type Step, deeper } from '../nesting.ts';
import { disambiguate } from './casts.ts';
import type { Preprocessed } from './preprocess.ts';
import type { GrammarLoader, Syntax, TranslationUnit } from './syntax.ts';
import { type Token, isName, spanOver, textOf } from './tokens.ts';
import { NAMED_TYPES } from './types.ts';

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
