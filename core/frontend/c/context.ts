import { type Wiring, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError } from '../../model/util/errors.ts';
import type { Bank, Row } from '../builder/bank.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Label } from '../builder/flow.ts';
import type { Cell } from '../builder/paths.ts';
import type { Scope } from '../builder/scope.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Pragmas } from './directives.ts';
import type { Syntax, TranslationUnit } from './syntax.ts';
import type { FloatingType, IntegerType, PointerType, StructType, Type } from './types.ts';

/**
 * A variable's contents. Arrays of any dimensions are flat, and an array of structs is a struct of arrays.
 * A pointer is an offset, beside the number of the storage that it is into, which is constant or chosen by branches.
 */
export type Storage = { readonly alternatives?: readonly Alternative[] } & (
  | { readonly kind: 'integers'; readonly row: Row; readonly type: IntegerType }
  | { readonly kind: 'pointers'; readonly offsets: Bank; readonly targets: readonly Cell[] }
  | {
      readonly kind: 'struct';
      readonly type: StructType;
      readonly field: (name: string) => Storage;
    }
);

/** One of the storages that a pointer may be into. */
export interface Alternative {
  readonly when: Wiring;
  readonly storage: Storage;
}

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

/** A floating constant, as a fraction whose lower part is positive. */
export interface Real {
  readonly kind: 'real';
  readonly type: FloatingType;
  readonly over: bigint;
  readonly under: bigint;
}

export type Value =
  Integer | Real | Pointer | (Place & { readonly kind: 'struct'; readonly type: StructType });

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
  /** A parameter's type may depend on the parameters before it. */
  readonly parameters: readonly { name: Syntax; typeIn: (context: Context) => Type }[];
}

export type Entity =
  | (Variable & { readonly kind: 'variable' })
  | { readonly kind: 'constant'; readonly value: Integer | Real }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'function'; readonly definition: Syntax }
  /** Looked into only when it is used, so that what the top does not reach may be anything. */
  | { readonly kind: 'deferred'; readonly origin: Syntax; readonly resolve: () => Entity };

export type Visit<Result> = (node: Syntax, context: Context) => Result;

/** What is shared by the whole run of the top function. */
export interface Program extends Pick<Elaboration, 'flow' | 'builder'> {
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
  readonly pragmas: Pragmas;
  readonly attributes: TranslationUnit['attributes'];
  /** Where `exit` goes. */
  exits?: Context['returns'];
  /** Counts the reads of volatile variables, to tell a loop that polls. */
  volatileReads: number;
  /** These are passed in because statements, expressions and types contain each other. */
  readonly call: Visit<Value | undefined>;
  readonly evaluate: Visit<Value>;
  readonly locate: Visit<Place>;
  readonly describedType: Visit<Type>;
  readonly declareTags: Visit<void>;
  /** Runs a block, and gives what `last` makes of the expression that ends it. */
  readonly runBlock: <T>(block: Syntax, context: Context, last: Visit<T>) => T | undefined;
  readonly compoundLiteral: Visit<Place>;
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

/** Makes a value when it is first asked for. `circular` is the refusal if making it asks for it again. */
export function lazy<T extends object>(create: () => T, circular: string, origin: Syntax): () => T {
  let value: T | undefined;
  let isBegun = false;
  return () => {
    if (value) return value;
    if (isBegun) throw new InputError(circular, origin.span);
    isBegun = true;
    try {
      return (value = create());
    } finally {
      isBegun = false;
    }
  };
}

export function deferred(origin: Syntax, create: () => Entity): Entity {
  const circular =
    'a definition that refers to itself is not supported; assign this value in a statement';
  return { kind: 'deferred', origin, resolve: lazy(create, circular, origin) };
}

export function constantOf(node: Syntax, context: Context, advice: string): bigint {
  const value = context.program.evaluate(node, context);
  if (value.kind === 'real') throw value.type.error;
  const known = value.kind === 'integer' ? constantValue(value.wiring) : undefined;
  if (known === undefined)
    throw new NotConstant(`'${node.text}' depends on data; ${advice}`, node.span);
  return known;
}
