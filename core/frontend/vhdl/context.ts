import { InputError, type Span } from '../../model/errors.ts';
import type { IntType } from '../../model/integers.ts';
import type { Elaboration } from '../elaboration.ts';
import type { Label } from '../flow.ts';
import type { Scope } from '../scope.ts';
import type { Association, Expression, Identifier, Subprogram } from './ast.ts';
import type { Clock } from './clock.ts';
import type { Markers } from './markers.ts';
import { type Dialect, PackageOperators } from './package-operators.ts';
import type { Place } from './places.ts';
import type { Scalar, Type, Value } from './types.ts';
import type { Waiter } from './waiter.ts';

/** An object or a part of one, as a name stands for it. */
export interface Reference {
  readonly type: Type;
  readonly read: () => Value;
  /** Absent if it cannot be assigned. */
  readonly write?: (value: Value) => void;
  /** Present while it is made of whole scalars of an object, which can then be reached one by one. */
  readonly place?: Place;
  /** Present if it is a whole input port of one bit, and so could be the clock. */
  readonly port?: string;
}

export interface Closure {
  readonly subprogram: Subprogram;
  readonly context: Context;
}

export type Entity =
  | { readonly kind: 'type'; readonly type: Type }
  /** A signal is read in one place and assigned in another. */
  | {
      readonly kind: 'constant' | 'variable' | 'signal';
      readonly refer: (access: 'read' | 'write', at?: Span) => Reference;
      readonly isInput?: true;
    }
  /** All that one name stands for, the innermost last. */
  | {
      readonly kind: 'overloads';
      readonly literals: readonly Scalar[];
      readonly closures: readonly Closure[];
    };

export interface EnclosingLoop {
  readonly label: string | undefined;
  readonly exit: Label;
  readonly next: Label;
}

/** What is shared by a whole entity. Its functions are passed in because declarations, statements and expressions contain each other. */
export interface Unit {
  readonly elaboration: Elaboration;
  /** What integer expressions are computed in. */
  readonly integerBits: IntType;
  readonly evaluate: (node: Expression, context: Context, expected?: Type) => Value;
  /** Undefined if none of the closures takes these arguments. */
  readonly call: (
    closures: readonly Closure[],
    call: Call,
    context: Context,
  ) => { result: Value | undefined } | undefined;
  readonly clock: Clock;
  readonly markers: Markers;
  /** Of the process that is running, if it waits. */
  waiter: Waiter | undefined;
  /** For a wait, which may be the first sign that its process needs one. */
  waiterFor: (wait: Span) => Waiter;
  readonly packageNamed: (name: Identifier) => Scope<Entity> | undefined;
}

export interface Call {
  readonly kind: 'function' | 'procedure';
  readonly items: readonly Association[];
  /** Those of the arguments that have been worked out already. */
  readonly values?: readonly Value[];
  readonly span: Span;
}

export interface Context {
  readonly unit: Unit;
  readonly scope: Scope<Entity>;
  readonly dialect: Dialect;
  readonly loops: readonly EnclosingLoop[];
  /** The subprograms being expanded, to catch recursion. */
  readonly calling: readonly Subprogram[];
  /** In a subprogram: takes the value of a `return`, and jumps. */
  readonly leave?: (value: Expression | undefined, span: Span, context: Context) => void;
}

const ADVICE = new Map([
  ['real', 'floating point (real) is not supported; use scaled integers'],
  ['time', 'time has no meaning in a schedule; count cycles with an integer'],
]);

export function entityOf({ key, text, span }: Identifier, { scope }: Context): Entity {
  const entity = scope.find(key);
  if (entity) return entity;
  throw new InputError(
    ADVICE.get(key) ?? `'${text}' is not declared; declare it first, or check its spelling`,
    span,
  );
}

/** What a simple name stands for, or one such as `work.types.word`. */
export function entityNamed(node: Expression, context: Context): Entity | undefined {
  if (node.kind === 'name') return entityOf(node.name, context);
  if (node.kind !== 'field') return undefined;
  const { target } = node;
  const root = target.kind === 'field' ? target.target : target;
  if (root.kind !== 'name' || context.scope.find(root.name.key) || !('name' in target))
    return undefined;
  return entityOf(node.name, {
    ...context,
    scope: context.unit.packageNamed(target.name) ?? context.scope,
  });
}

export function constantEntity(value: Value): Entity {
  return { kind: 'constant', refer: () => ({ type: value.type, read: () => value }) };
}

export function operatorsAt(span: Span, { unit, dialect }: Context): PackageOperators {
  return new PackageOperators(unit.elaboration.builder, unit.integerBits, span, dialect);
}
