import type { Span, Warning } from '../../model/util/errors.ts';
import { unsupported } from './constructs.ts';
import type { Token } from './tokens.ts';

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

export interface Attribute {
  /** Without `gnu::`, and without underscores around it. */
  readonly name: string;
  readonly span: Span;
  /** A `sizeof` of its argument, since that may be a type or a value. */
  readonly argument?: Syntax;
}

export interface Pragma {
  readonly text: string;
  readonly span: Span;
  /** The number of the token that follows it. */
  readonly before: number;
}

export interface Preprocessed {
  readonly tokens: readonly Token[];
  readonly pragmas: readonly Pragma[];
  readonly warnings: readonly Warning[];
}

export interface TranslationUnit extends Omit<Preprocessed, 'tokens'> {
  readonly file: string;
  readonly items: readonly Syntax[];
  /** By struct, enum, declaration or declarator. Harmless ones are left out. */
  readonly attributes: ReadonlyMap<Syntax, readonly Attribute[]>;
}

/** Supplies `tree-sitter-c.wasm`, since the core reads no files. */
export type GrammarLoader = () => Promise<Uint8Array>;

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

/** The nodes around a token, outermost first. */
export function enclosing(items: readonly Syntax[], token: number): Syntax[] {
  const around: Syntax[] = [];
  const holds = ({ first, last }: Syntax): boolean => first <= token && token <= last;
  for (let node = items.find(holds); node; node = node.children.find(holds)) around.push(node);
  return around;
}

/** The first node, from this one down, that passes the test. Nothing below a node that `stops` is looked at. */
export function findIn(
  root: Syntax,
  test: (node: Syntax) => boolean,
  stops: (node: Syntax) => boolean = () => false,
): Syntax | undefined {
  const open = [root];
  for (let node = open.pop(); node; node = open.pop()) {
    if (test(node)) return node;
    if (!stops(node)) for (const child of node.children.toReversed()) open.push(child);
  }
  return undefined;
}

export function unbracketed(node: Syntax): Syntax {
  const isBracketed =
    node.type === 'parenthesized_expression' && node.children[0].type !== 'compound_statement';
  return isBracketed ? unbracketed(node.children[0]) : node;
}

export function keywordIn({ children }: Syntax, keyword: string): Syntax | undefined {
  return children.find(
    (one) => one.role === null && one.first === one.last && one.text === keyword,
  );
}

export function hasKeyword(declaration: Syntax, keyword: string): boolean {
  return keywordIn(declaration, keyword) !== undefined;
}
