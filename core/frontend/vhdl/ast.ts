import type { InputError, Span, Warning } from '../../model/util/errors.ts';
import type { Directives } from '../pragmas.ts';

/** VHDL ignores letter case, so `key` is in lower case. `text` is as written. */
export interface Identifier {
  readonly key: string;
  readonly text: string;
  readonly span: Span;
}

/** Legal VHDL that cannot be synthesised. It is an error only if the top reaches it. */
export interface Refused {
  readonly kind: 'refused';
  readonly reason: string;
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
  /** Such as `2 ns`. */
  | { readonly kind: 'physical'; readonly amount: bigint | number; readonly unit: Identifier }
  | { readonly kind: 'character'; readonly character: string }
  | { readonly kind: 'string'; readonly characters: string }
  | { readonly kind: 'others' }
  /** `open`, or `index range <>`. */
  | { readonly kind: 'open'; readonly index?: Expression }
  | Refused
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
  /** Absent in a declaration whose body comes later. */
  readonly body: readonly Statement[] | undefined;
}

export type TypeDefinition =
  | Refused
  | { readonly kind: 'subtype'; readonly subtype: Subtype }
  | { readonly kind: 'range'; readonly range: Expression }
  /** The primary unit has no value. */
  | {
      readonly kind: 'physical';
      readonly units: readonly { readonly name: Identifier; readonly value?: Expression }[];
    }
  | { readonly kind: 'enumeration'; readonly literals: readonly Identifier[] }
  | { readonly kind: 'record'; readonly fields: readonly ObjectDeclaration[] }
  | {
      readonly kind: 'array';
      readonly indices: readonly Expression[];
      readonly element: Subtype;
    };

/** A `use` clause, or a reference to a context. */
export interface Use {
  readonly kind: 'use';
  readonly isContext?: true;
  readonly path: readonly Identifier[];
}

export type Declaration =
  | ObjectDeclaration
  | Subprogram
  | Use
  | (Refused & { readonly names: readonly Identifier[] })
  /** That an attribute is given to something. */
  | { readonly kind: 'specification'; readonly name: Identifier }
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
      /** `case?`, in whose choices `-` matches any bit. */
      readonly isMatching: boolean;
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
  | Refused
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

export interface Alternative {
  /** Of an `if` or an `elsif`. */
  readonly test?: Expression;
  /** Of a `when`. */
  readonly choices?: readonly Expression[];
  readonly declarations: readonly Declaration[];
  readonly body: readonly Concurrent[];
}

/** A `generate` of any kind, or a block, which is one alternative without a test. */
export interface Generate {
  readonly label?: string;
  readonly span: Span;
  readonly counter?: Identifier;
  /** The counter's range, or the subject of a `case`. */
  readonly control?: Expression;
  readonly alternatives: readonly Alternative[];
}

export type Concurrent = Process | Generate | Refused;

/** Its declarations begin with the `use` clauses before it. An architecture has the name of its entity. */
export type DesignUnit = {
  readonly name: Identifier;
  readonly declarations: readonly Declaration[];
  /** About its pragmas. */
  readonly warnings?: readonly Warning[];
} & (
  | { readonly kind: 'package'; readonly isBody?: boolean; readonly refusal?: Refused }
  | { readonly kind: 'context' | 'configuration' }
  | {
      readonly kind: 'entity';
      readonly generics: readonly Declaration[];
      readonly ports: readonly ObjectDeclaration[];
    }
  | {
      readonly kind: 'architecture';
      readonly label?: string;
      readonly processes: readonly Concurrent[];
      /** Present if it could not be parsed. */
      readonly refusal?: InputError;
    }
);
