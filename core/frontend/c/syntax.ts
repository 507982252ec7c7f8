import { InputError, type Span } from '../../model/errors.ts';
import type { Pragma } from './preprocess.ts';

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
