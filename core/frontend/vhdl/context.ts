import type { Wiring } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Label } from '../builder/flow.ts';
import { Scope } from '../builder/scope.ts';
import type { Association, Declaration, Expression, Identifier, Subprogram } from './ast.ts';
import type { Clock } from './clock.ts';
import type { Markers } from './markers.ts';
import type { Metavalues } from './metavalues.ts';
import { type Dialect, PackageOperators } from './package-operators.ts';
import type { Place } from './places.ts';
import type { Extent, SignalUses } from './signal-uses.ts';
import { refusalOfStandard } from './standard.ts';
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
  /** Present if it is of a signal or a port. */
  readonly extent?: Extent;
}

/** To `inspect` an object is to ask only for its type. */
export type Access = 'read' | 'write' | 'inspect';

export interface Closure {
  readonly subprogram: Subprogram;
  readonly context: Context;
}

export type Entity =
  /** Its declaration cannot be synthesised, which counts only if the name is used. */
  { readonly kind: 'refused'; readonly error: InputError } | Usable;

export type Usable =
  | { readonly kind: 'type'; readonly type: Type }
  /** A signal is read in one place and assigned in another. */
  | {
      readonly kind: 'constant' | 'variable' | 'signal';
      readonly refer: (access: Access, at?: Span) => Reference;
      readonly isInput?: true;
      /** Whether it is the counter of a `for` loop. */
      readonly isCounter?: true;
    }
  | Overloads;

/** All that one name stands for, the innermost last. */
export interface Overloads {
  readonly kind: 'overloads';
  readonly literals: readonly Scalar[];
  readonly closures: readonly Closure[];
}

export interface EnclosingLoop {
  readonly label: string | undefined;
  readonly exit: Label;
  readonly next: Label;
}

/** What is shared by a whole entity. Its functions are passed in because declarations, statements and expressions contain each other. */
export interface Unit extends Pick<Elaboration, 'flow' | 'builder'> {
  readonly elaboration: Elaboration;
  /** What integer expressions are computed in. */
  readonly integerBits: IntType;
  readonly evaluate: (node: Expression, context: Context, expected?: Type) => Value;
  /** Undefined if none of the closures takes these arguments. */
  readonly call: (closures: readonly Closure[], call: Call, context: Context) => Called | undefined;
  readonly clock: Clock;
  readonly markers: Markers;
  readonly metavalues: Metavalues;
  readonly signals: SignalUses;
  /** Of the process that is running, if it waits. */
  waiter: Waiter | undefined;
  /** For a wait, which may be the first sign that its process needs one. */
  waiterFor: (wait: Span) => Waiter;
  /** The packages of other libraries, such as a vendor's, that were not found. The top may need nothing of them. */
  readonly missing: InputError[];
  /** What all the standard packages declare. */
  readonly standard: Scope<Entity>;
  readonly packageNamed: (name: Identifier) => Scope<Entity> | undefined;
  readonly contextNamed: (name: Identifier) => readonly Declaration[] | undefined;
}

/** A procedure has no result. */
export interface Called {
  readonly result: Value | undefined;
}

export interface Call {
  readonly kind: 'function' | 'procedure';
  readonly items: readonly Association[];
  /** Those of the arguments that have been worked out already. */
  readonly values?: readonly Value[];
  /** What its place asks for, which picks among functions that differ only in their results. */
  readonly expected?: Type;
  readonly span: Span;
}

export interface Context {
  readonly unit: Unit;
  readonly scope: Scope<Entity>;
  /** By their names and labels: the scopes of the constructs around this place. */
  readonly regions: ReadonlyMap<string, Scope<Entity>>;
  readonly dialect: Dialect;
  readonly loops: readonly EnclosingLoop[];
  /** The subprograms being expanded, to catch recursion. */
  readonly calling: readonly Subprogram[];
  /** In a subprogram: takes the value of a `return`, and jumps. */
  readonly leave?: (value: Expression | undefined, span: Span, context: Context) => void;
}

/** The context within a construct, which an expanded name such as `label.x` can name. */
export function inside(outer: Context, label?: string): Context {
  const scope = new Scope(outer.scope);
  const regions = label ? new Map(outer.regions).set(label.toLowerCase(), scope) : outer.regions;
  return { ...outer, scope, regions };
}

export function entityOf({ key, text, span }: Identifier, { scope }: Context): Usable {
  const entity = scope.find(key);
  if (entity?.kind === 'refused') throw entity.error;
  if (entity) return entity;
  throw new InputError(
    refusalOfStandard(key) ?? `'${text}' is not declared; declare it first, or check its spelling`,
    span,
  );
}

/** What a simple name stands for, or an expanded one such as `work.types.word`. */
export function entityNamed(node: Expression, context: Context): Usable | undefined {
  if (node.kind === 'refused') throw new InputError(node.reason, node.span);
  if (node.kind === 'name') return entityOf(node.name, context);
  if (node.kind !== 'field') return undefined;
  const scope = scopeNamed(node.target, context);
  return scope && entityOf(node.name, { ...context, scope });
}

/** Undefined if the name is not that of a package or of a construct around this place. */
export function scopeNamed(node: Expression, context: Context): Scope<Entity> | undefined {
  const { scope, regions, unit } = context;
  const isObject = ({ key }: Identifier): boolean => {
    const entity = scope.find(key);
    if (entity?.kind === 'refused') throw entity.error;
    return entity !== undefined && (entity.kind !== 'overloads' || !regions.has(key));
  };
  if (node.kind === 'name')
    return isObject(node.name)
      ? undefined
      : (regions.get(node.name.key) ?? unit.packageNamed(node.name));
  if (node.kind !== 'field' || node.target.kind !== 'name' || isObject(node.target.name))
    return undefined;
  if (regions.has(node.target.name.key)) return regions.get(node.name.key);
  if (scopeNamed(node.target, context)) return undefined;
  const found = unit.packageNamed(node.name);
  if (!found && node.target.name.key === 'work') throw notFound('package', node.name);
  return found;
}

export function notFound(kind: 'package' | 'context', { text, span }: Identifier): InputError {
  return new InputError(
    `the ${kind} ${text} was not found; put it in this file, in one beside it, or in a folder named with -I`,
    span,
  );
}

/** An index or a counter within bounds that count `of`, or else integers. */
export function valueWithin(
  of: Type | undefined,
  wiring: Wiring,
  span: Span,
  context: Context,
): Scalar {
  return of ? { type: of, wiring } : operatorsAt(span, context).integer(wiring);
}

export function fixed(value: Value): Reference {
  return { type: value.type, read: () => value };
}

export function constantEntity(value: Value): Entity {
  return { kind: 'constant', refer: () => fixed(value) };
}

export function operatorsAt(span: Span, { unit, dialect }: Context): PackageOperators {
  return new PackageOperators(unit.builder, unit.integerBits, span, dialect);
}
