import { Language, type Node, Parser, type Tree, type TreeCursor } from 'web-tree-sitter';
import { InputError, type Span, endOf } from '../../model/util/errors.ts';
import { type Depth, SURFACE, type Step, deeper } from '../nesting.ts';
import { liftAttributes, ownerOf } from './attributes.ts';
import { IMPLEMENTED, REFUSED, unsupported } from './constructs.ts';
import { cppIn } from './cpp.ts';
import { respelled } from './keywords.ts';
import { DISGUISED, grammarText } from './stand-ins.ts';
import {
  type Attribute,
  type GrammarLoader,
  type Preprocessed,
  type Syntax,
  type TranslationUnit,
  part,
} from './syntax.ts';
import { type Token, isName, spanOver, textOf } from './tokens.ts';

let parser: Promise<Parser> | undefined;

export async function parseC(
  preprocessed: Preprocessed,
  file: string,
  loadGrammar: GrammarLoader,
): Promise<TranslationUnit> {
  parser ??= Parser.init().then(async () =>
    new Parser().setLanguage(await Language.load(await loadGrammar())),
  );
  const ready = await parser;
  const parse = (tokens: readonly Token[]): readonly Syntax[] => {
    if (tokens.length === 0) return [];
    const tree = ready.parse(grammarText(tokens)) as Tree;
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError)
        throw cppIn(tokens) ?? gapIn(tokens) ?? syntaxError(tokens, tree.rootNode);
      return copyChildren(tokens, cursor, undefined, SURFACE);
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
  const { tokens, pragmas, warnings, attributes: lifted } = liftAttributes(preprocessed);
  const items = parse(tokens);
  const attributes = new Map<Syntax, Attribute[]>();
  for (const attribute of lifted) {
    const { name, span, argument: inside } = attribute;
    const made = (text: string): Token[] =>
      text.split(' ').map((word) => ({ text: word, span, spaced: true }));
    const spelled = inside.flatMap((token, at) => respelled(token, inside[at + 1]));
    const wrapped = [...made('int x = sizeof ('), ...spelled, ...made(') ;')];
    const argument =
      inside.length > 0 ? part(part(parse(wrapped)[0], 'declarator'), 'value') : undefined;
    const owner = ownerOf(attribute, items);
    attributes.set(owner, [...(attributes.get(owner) ?? []), { name, span, argument }]);
  }
  return { file, items, pragmas, attributes, warnings };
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
    this.type = isDisguisedName
      ? 'identifier'
      : (DISGUISED.get(`${type} ${tokens[this.first].text}`) ?? type);
    this.role = role;
    this.tokens = tokens;
    // An `int` that was put back is not among the tokens.
    this.knownText = type === 'primitive_type' && cursor.nodeText === 'int' ? 'int' : undefined;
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
    if (cursor.nodeIsNamed && !IMPLEMENTED.has(child.type) && !REFUSED.has(child.type))
      throw unsupported(child);
    let own = depth;
    for (const step of stepsInto(child, parent)) own = deeper(own, step, child);
    child.children = copyChildren(tokens, cursor, child, own);
    children.push(child);
  } while (cursor.gotoNextSibling());
  cursor.gotoParent();
  // A grown array keeps room to spare, and a copy has none.
  return children.slice();
}

const NESTING = /^(for|while|do|switch)_statement$|^parenthesized_|_list$/;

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

/** C that gcc takes and the grammar does not. Each pattern is tried on five tokens, with spaces between them. */
const GAPS: readonly (readonly [RegExp, string])[] = [
  [/^\} [-+*/%&|^]?= /, 'assigning to a compound literal is not supported; declare a variable'],
  [/^[{,] \[ \S+ \] [^=[.]/, "a designator without '=' is not supported; write it"],
  [
    /^[(;{}] (const|volatile|static|extern) [*)]/,
    'leaving out the type is not supported here; write int',
  ],
  [/^typedef \w+ ; /, 'this typedef names nothing; remove it'],
];

function gapIn(tokens: readonly Token[]): InputError | undefined {
  for (const [at, { span }] of tokens.entries()) {
    const five = tokens
      .slice(at, at + 5)
      .map(({ text }) => text)
      .join(' ');
    const gap = GAPS.find(([pattern]) => pattern.test(five));
    if (gap) return new InputError(gap[1], span);
  }
  return undefined;
}

function syntaxError(tokens: readonly Token[], root: Node): InputError {
  const isFaulty = ({ hasError, isMissing }: Node): boolean => hasError || isMissing;
  let node = root;
  for (let inner; (inner = node.children.find(isFaulty));) node = inner;
  const { text, span } = tokens[Math.min(node.startPosition.row, tokens.length - 1)];
  if (!node.isMissing)
    return new InputError(
      `syntax error: '${text}' does not fit here; look for a missing operand, ';' or bracket`,
      span,
    );
  const missing = node.isNamed ? 'a name or a value' : `'${node.type}'`;
  return new InputError(`syntax error: write ${missing} here`, endOf(span));
}
