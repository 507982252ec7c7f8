import type { IntType } from '../../model/integers.ts';
import type { Builder } from '../builder.ts';
import type { Cell, Flow, Label } from '../flow.ts';
import type { Scope } from '../scope.ts';
import type { Value } from './arithmetic.ts';
import type { Syntax } from './syntax.ts';

/** A scalar, or an array whose elements are each a variable of their own. */
export type Storage = Cell | readonly Storage[];

export type Entity =
  | { readonly kind: 'variable'; readonly storage: Storage; readonly writable: boolean }
  | { readonly kind: 'pointer'; readonly target: Cell }
  | { readonly kind: 'type'; readonly type: IntType }
  | { readonly kind: 'function'; readonly definition: Syntax }
  /** A macro or a file-level declaration, looked into only when it is used. */
  | { readonly kind: 'deferred'; readonly resolve: () => Entity }
  | { readonly kind: 'macro'; readonly body: Syntax };

/** What is shared by the whole run of the top function. */
export interface Program {
  readonly builder: Builder;
  readonly flow: Flow;
  readonly globals: Scope<Entity>;
  /** By declarator, so that every call and iteration finds the same static variable. */
  readonly statics: Map<Syntax, Entity>;
  /** Inlines a call. It is passed in because statements and expressions contain each other. */
  readonly call: (call: Syntax, context: Context) => Value | undefined;
}

/** Where in the program a construct stands. */
export interface Context {
  readonly program: Program;
  readonly scope: Scope<Entity>;
  /** The functions and macros being expanded, to catch recursion. */
  readonly expanding: readonly string[];
  readonly returns?: { readonly label: Label; readonly cell: Cell | undefined };
  readonly loop?: { readonly exit: Label; readonly next: Label };
}

export function isArray(storage: Storage): storage is readonly Storage[] {
  return Array.isArray(storage);
}

export function cellsOf(storage: Storage): Cell[] {
  return isArray(storage) ? storage.flatMap(cellsOf) : [storage];
}

export function findEntity(name: string, { scope }: Context): Entity | undefined {
  const entity = scope.find(name);
  return entity?.kind === 'deferred' ? entity.resolve() : entity;
}
