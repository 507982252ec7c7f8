import type { Wiring } from '../../model/wiring.ts';
import type { Bank, Row } from '../bank.ts';
import type { Elaboration } from '../elaboration.ts';
import type { Label } from '../flow.ts';
import type { Cell } from '../paths.ts';
import type { Directives } from '../pragmas.ts';
import type { Scope } from '../scope.ts';
import type { Syntax } from './syntax.ts';
import type { IntegerType, PointerType, StructType, Type } from './types.ts';

/**
 * A variable's contents. Arrays of any dimensions are flat, and an array of structs is a struct of arrays.
 * A pointer is an offset, beside the number of the storage that it is into, which has to be constant.
 */
export type Storage =
  | { readonly kind: 'integers'; readonly row: Row; readonly type: IntegerType }
  | { readonly kind: 'pointers'; readonly offsets: Bank; readonly targets: readonly Cell[] }
  | {
      readonly kind: 'struct';
      readonly type: StructType;
      readonly field: (name: string) => Storage;
    };

/** Something that can be assigned to. The index counts the storage's elements. */
export interface Place {
  readonly type: Type;
  readonly storage: Storage;
  readonly index: Wiring;
}

/** The wiring may be narrower than the type, never wider. */
export interface Integer {
  readonly kind: 'integer';
  readonly type: IntegerType;
  readonly wiring: Wiring;
}

export interface Pointer {
  readonly kind: 'pointer';
  readonly type: PointerType;
  /** Absent for a null pointer, and for one that has not been set. */
  readonly storage: Storage | undefined;
  readonly index: Wiring;
}

export type Value =
  Integer | Pointer | (Place & { readonly kind: 'struct'; readonly type: StructType });

export interface Variable {
  readonly place: Place;
  readonly banks: readonly Bank[];
}

export interface Parameter {
  readonly name: Syntax;
  /** As it is written: an array is not yet a pointer. */
  readonly type: Type;
}

export interface Signature {
  readonly name: Syntax;
  readonly returned: Type;
  readonly parameters: readonly Parameter[];
}

export type Entity =
  | (Variable & { readonly kind: 'variable' })
  | { readonly kind: 'constant'; readonly value: Integer }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'function'; readonly definition: Syntax }
  /** Looked into only when it is used, so that what the top does not reach may be anything. */
  | { readonly kind: 'deferred'; readonly resolve: () => Entity };

/** What is shared by the whole run of the top function. */
export interface Program {
  readonly elaboration: Elaboration;
  readonly globals: Scope<Entity>;
  /** By declarator, so that every call and iteration finds the same static variable. */
  readonly statics: Map<Syntax, Entity>;
  /** By definition, for the functions that have been called. */
  readonly signatures: Map<Syntax, Signature>;
  /** The storages that pointers have been into, by their numbers. */
  readonly targets: Storage[];
  /** The storages that are taken to be single, each with the lesson if a pointer moves in it. */
  readonly unmoved: Map<Storage, string>;
  /** What has to hold as the run ends. */
  readonly lastChecks: (() => void)[];
  readonly directives: ReadonlyMap<Syntax, Directives>;
  /** These are passed in because statements, expressions and types contain each other. */
  readonly call: (call: Syntax, context: Context) => Value | undefined;
  readonly evaluate: (node: Syntax, context: Context) => Value;
}

/** Where in the program a construct stands. */
export interface Context {
  readonly program: Program;
  readonly scope: Scope<Entity>;
  /** The functions being expanded, to catch recursion. */
  readonly calling: readonly string[];
  readonly returns?: { readonly label: Label; readonly place: Place | undefined };
  readonly breaks?: Label;
  readonly continues?: Label;
  /** The labels that lie ahead in the blocks around. */
  readonly labels?: Scope<Label | 'passed'>;
}

export function findEntity(name: string, { scope }: Context): Entity | undefined {
  const entity = scope.find(name);
  return entity?.kind === 'deferred' ? entity.resolve() : entity;
}
