import type { Span } from '../../model/errors.ts';

/** VHDL ignores letter case, so `key` is in lower case. `text` is as written. */
export interface Identifier {
  readonly key: string;
  readonly text: string;
  readonly span: Span;
}

export interface Association {
  /** Empty for a positional item. */
  readonly choices: readonly Expression[];
  readonly value: Expression;
}

export type Expression = { readonly span: Span } & (
  | { readonly kind: 'name'; readonly name: Identifier }
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'character'; readonly character: string }
  | { readonly kind: 'string'; readonly characters: string }
  | { readonly kind: 'others' }
  | { readonly kind: 'aggregate'; readonly items: readonly Association[] }
  /** A call, a conversion, an index or a slice: only the target's meaning tells which. */
  | { readonly kind: 'apply'; readonly target: Expression; readonly items: readonly Association[] }
  | { readonly kind: 'attribute'; readonly target: Expression; readonly name: Identifier }
  | { readonly kind: 'qualified'; readonly target: Expression; readonly value: Expression }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  /** Ranges are here too, with the operator `to` or `downto`. */
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
);

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface Subtype {
  /** A type's name, with its index constraint if it has one. */
  readonly mark: Expression;
  readonly range: Expression | undefined;
}

export interface ObjectDeclaration {
  readonly kind: 'object';
  /** `constant`, `variable`, or a port's mode. */
  readonly role: string;
  readonly names: readonly Identifier[];
  readonly subtype: Subtype;
  readonly initial: Expression | undefined;
}

export type Declaration =
  | ObjectDeclaration
  | { readonly kind: 'subtype'; readonly name: Identifier; readonly subtype: Subtype }
  | {
      readonly kind: 'array';
      readonly name: Identifier;
      readonly index: Expression | undefined;
      readonly element: Subtype;
    };

export interface Arm<Test> {
  readonly test: Test;
  readonly body: readonly Statement[];
}

export type Statement = { readonly span: Span } & (
  | {
      readonly kind: 'assign';
      readonly operator: string;
      readonly target: Expression;
      readonly value: Expression;
    }
  /** An `else` arm has no test. */
  | { readonly kind: 'if'; readonly arms: readonly Arm<Expression | undefined>[] }
  | {
      readonly kind: 'case';
      readonly subject: Expression;
      readonly arms: readonly Arm<readonly Expression[]>[];
    }
  | {
      readonly kind: 'loop';
      readonly label: Identifier | undefined;
      readonly counter: Identifier | undefined;
      /** The counter's range, or the condition of a `while`. */
      readonly control: Expression | undefined;
      readonly body: readonly Statement[];
    }
  | {
      readonly kind: 'exit' | 'next';
      readonly label: Identifier | undefined;
      readonly when: Expression | undefined;
    }
  | { readonly kind: 'wait' | 'null' }
);

export interface Process {
  readonly span: Span;
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
}

export type DesignUnit =
  | { readonly kind: 'use'; readonly path: readonly Identifier[] }
  | {
      readonly kind: 'entity';
      readonly name: Identifier;
      readonly generics: readonly ObjectDeclaration[];
      readonly ports: readonly ObjectDeclaration[];
    }
  | {
      readonly kind: 'architecture';
      readonly entity: Identifier;
      readonly declarations: readonly Declaration[];
      readonly processes: readonly Process[];
    };
