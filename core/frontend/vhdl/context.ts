import { InputError, type Span } from '../../model/errors.ts';
import type { IntType } from '../../model/integers.ts';
import type { Builder } from '../builder.ts';
import type { Cell, Flow, Label } from '../flow.ts';
import type { Scope } from '../scope.ts';
import type { Identifier } from './ast.ts';
import { Operators } from './operators.ts';
import type { Type, Value } from './types.ts';

/** A variable or an output port. An array has one place for each element. */
export type Place =
  | { readonly type: Type; readonly cell: Cell }
  | { readonly type: Type; readonly elements: readonly Place[] };

export type Entity =
  | { readonly kind: 'type'; readonly type: Type }
  /** A constant, a generic, a loop counter or an input port. */
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'variable' | 'output'; readonly place: Place };

export interface EnclosingLoop {
  readonly label: string | undefined;
  readonly exit: Label;
  readonly next: Label;
}

export interface Context {
  readonly builder: Builder;
  readonly flow: Flow;
  readonly scope: Scope<Entity>;
  /** What integer expressions are computed in. */
  readonly integerBits: IntType;
  readonly loops: readonly EnclosingLoop[];
}

const CLOCKED =
  'clocked processes are not supported; remove the clock test, as Planform adds the clock itself';

export const ADVICE = new Map([
  ['real', 'real numbers are not supported; use scaled integers'],
  ['rising_edge', CLOCKED],
  ['falling_edge', CLOCKED],
  ['event', CLOCKED],
]);

export function entityOf({ key, text, span }: Identifier, { scope }: Context): Entity {
  const entity = scope.find(key);
  if (entity) return entity;
  throw new InputError(
    ADVICE.get(key) ?? `'${text}' is not declared; declare it first, or check its spelling`,
    span,
  );
}

export function operatorsAt(span: Span, { builder, integerBits }: Context): Operators {
  return new Operators(builder, integerBits, span);
}
