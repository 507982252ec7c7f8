import { Language, type Node, Parser, type Tree } from 'web-tree-sitter';
import { InputError, type Span } from '../../model/errors.ts';
import { disambiguate } from './casts.ts';
import { NAMED_TYPES } from './types.ts';

/** A node of the syntax tree, copied out of WebAssembly memory: loops visit it many times. */
export interface Syntax {
  readonly type: string;
  readonly text: string;
  readonly span: Span;
  /** The role that the node has in its parent, such as `condition`. */
  readonly role: string | null;
  /** The named children, and the operator if there is one. Comments are left out. */
  readonly children: readonly Syntax[];
}

/** Supplies `tree-sitter-c.wasm`, since the core reads no files. */
export type GrammarLoader = () => Promise<Uint8Array>;

export type ParseC = (file: string, text: string) => Syntax;

let parser: Promise<Parser> | undefined;

export async function loadParser(loadGrammar: GrammarLoader): Promise<ParseC> {
  parser ??= Parser.init().then(async () =>
    new Parser().setLanguage(await Language.load(await loadGrammar())),
  );
  const ready = await parser;
  const typeNames = new Set(NAMED_TYPES.keys());
  return (file, written) => {
    // The grammar wants a directive to end at once, in a newline.
    const text = `${written
      .split('\n')
      .map((line) => line.trimEnd())
      .join('\n')}\n`;
    for (let parsed = text; ;) {
      const tree = ready.parse(parsed) as Tree;
      try {
        if (tree.rootNode.hasError) throw syntaxError(file, tree.rootNode);
        const clearer = disambiguate(parsed, tree.rootNode, typeNames);
        if (clearer === parsed) return copy(file, text, tree.rootNode, null);
        parsed = clearer;
      } finally {
        tree.delete();
      }
    }
  };
}

function spanOf(file: string, { startPosition: start, endPosition: end }: Node): Span {
  return {
    file,
    line: start.row + 1,
    column: start.column + 1,
    endLine: end.row + 1,
    endColumn: end.column + 1,
  };
}

function copy(file: string, text: string, node: Node, role: string | null): Syntax {
  const children = node.children.flatMap((child, index) => {
    const childRole = node.fieldNameForChild(index);
    const wanted = (child.isNamed && child.type !== 'comment') || childRole === 'operator';
    return wanted ? [copy(file, text, child, childRole)] : [];
  });
  const written = text.slice(node.startIndex, node.endIndex);
  const isDisguisedName = node.type === 'number_literal' && /^[a-z_]/i.test(written);
  return {
    type: isDisguisedName ? 'identifier' : node.type,
    text: written,
    span: spanOf(file, node),
    role,
    children,
  };
}

function syntaxError(file: string, root: Node): InputError {
  let node = root;
  for (;;) {
    const inner = node.children.find((child) => child.hasError || child.isMissing);
    if (!inner) break;
    node = inner;
  }
  const found = node.text.split('\n')[0].slice(0, 30);
  const message = node.isMissing
    ? `write ${node.isNamed ? 'a name or a value' : `'${node.type}'`} here`
    : `'${found}' does not fit here; look for a missing operand, ';' or bracket`;
  return new InputError(`syntax error: ${message}`, spanOf(file, node));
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

const ADVICE: Readonly<Record<string, string>> = {
  switch_statement: "'switch' is not supported; write if and else",
  goto_statement: "'goto' is not supported; write a loop with break or continue",
  field_expression: 'structs are not supported; use one variable for each field',
  struct_specifier: 'structs are not supported; use one variable for each field',
  union_specifier: 'unions are not supported; use casts and shifts',
  enum_specifier: 'enums are not supported; write const int constants',
  string_literal: 'strings are not supported; write an array of char constants',
  preproc_function_def: 'macros with parameters are not supported; write a function',
  preproc_if: 'conditional compilation is not supported; keep only the wanted branch',
  preproc_ifdef: 'conditional compilation is not supported; keep only the wanted branch',
  pointer_expression: 'a pointer can only be an output parameter; write *name = value',
  pointer_declarator: 'a pointer can only be an output parameter; use a plain variable',
};

export function unsupported(node: Syntax): InputError {
  const general = `this ${node.type.replaceAll('_', ' ')} is not supported; write it with integer variables, if and for`;
  return new InputError(ADVICE[node.type] ?? general, node.span);
}
