import type { InputError, Span } from '../../model/errors.ts';
import type { Directives } from '../pragmas.ts';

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
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'character'; readonly character: string }
  | { readonly kind: 'string'; readonly characters: string }
  | { readonly kind: 'others' }
  | { readonly kind: 'aggregate'; readonly items: readonly Association[] }
  /** A call, a conversion, an index or a slice: only the target's meaning tells which. */
  | { readonly kind: 'apply'; readonly target: Expression; readonly items: readonly Association[] }
  | { readonly kind: 'attribute'; readonly target: Expression; readonly name: Identifier }
  /** A record's field, or a package's item. */
  | { readonly kind: 'field'; readonly target: Expression; readonly name: Identifier }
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
  /** `constant`, `variable` or `signal`; empty where an interface leaves it out. */
  readonly role: string;
  /** `in`, `out`, `inout` or `buffer`, for a port or a parameter. */
  readonly mode: string;
  readonly names: readonly Identifier[];
  readonly subtype: Subtype;
  readonly initial: Expression | undefined;
}

export interface Subprogram {
  readonly kind: 'subprogram';
  /** An operator's name is in quotes. */
  readonly name: Identifier;
  readonly parameters: readonly ObjectDeclaration[];
  /** Absent for a procedure. */
  readonly returned: Expression | undefined;
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
}

export type TypeDefinition =
  | { readonly kind: 'subtype'; readonly subtype: Subtype }
  | { readonly kind: 'range'; readonly range: Expression }
  | { readonly kind: 'enumeration'; readonly literals: readonly Identifier[] }
  | { readonly kind: 'record'; readonly fields: readonly ObjectDeclaration[] }
  /** An index is absent where it is left open. */
  | {
      readonly kind: 'array';
      readonly indices: readonly (Expression | undefined)[];
      readonly element: Subtype;
    };

export interface Use {
  readonly kind: 'use';
  readonly path: readonly Identifier[];
}

export type Declaration =
  | ObjectDeclaration
  | Subprogram
  | Use
  | { readonly kind: 'type'; readonly name: Identifier; readonly definition: TypeDefinition }
  | {
      readonly kind: 'alias';
      readonly name: Identifier;
      readonly subtype: Subtype | undefined;
      readonly target: Expression;
    };

export interface Arm<Test> {
  readonly test: Test;
  readonly body: readonly Statement[];
}

/** `tag` is its label, if it has one. */
export type Statement = { readonly span: Span; readonly tag?: Identifier } & (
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
      readonly directives: Directives;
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
  | { readonly kind: 'call'; readonly call: Expression }
  | { readonly kind: 'return'; readonly value: Expression | undefined }
  | {
      readonly kind: 'wait';
      readonly on: readonly Expression[];
      readonly until: Expression | undefined;
      readonly isTimed: boolean;
      readonly directives: Directives;
    }
  | { readonly kind: 'null' }
);

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

/** A concurrent statement is a process that is sensitive to all that it reads. */
export interface Process {
  readonly label?: string;
  readonly span: Span;
  readonly sensitivity: readonly Expression[] | 'all';
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
}

/** `for counter in control generate`, or else `if control generate`. */
export interface Generate {
  readonly span: Span;
  readonly counter: Identifier | undefined;
  readonly control: Expression;
  readonly declarations: readonly Declaration[];
  readonly body: readonly Concurrent[];
}

export type Concurrent = Process | Generate;

/** Its declarations begin with the `use` clauses before it. An architecture has the name of its entity. */
export type DesignUnit = {
  readonly name: Identifier;
  readonly declarations: readonly Declaration[];
} & (
  | { readonly kind: 'package' }
  | {
      readonly kind: 'entity';
      readonly generics: readonly ObjectDeclaration[];
      readonly ports: readonly ObjectDeclaration[];
    }
  | {
      readonly kind: 'architecture';
      readonly processes: readonly Concurrent[];
      /** Present if it could not be parsed. */
      readonly refusal?: InputError;
    }
);
