import type { Edit } from '../design/edit.ts';

/** A stretch of a file. Lines and columns count from 1; the end is exclusive. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Something in a source that is accepted, but may not do what its author meant. */
export interface Warning {
  readonly message: string;
  readonly span: Span;
}

/** A change that gets past a problem. The window offers each as a button. */
export type Fix =
  /** Made by `settingFixes`, which knows the settings' names and types. */
  | { readonly settings: Readonly<Record<string, unknown>> }
  /** The name of a shipped library. */
  | { readonly library: string }
  /** The label says what the edit does, as in `Unlock the die`. */
  | { readonly label: string; readonly edit: Edit };

/** A failure as data, so that it crosses process boundaries unchanged. */
export interface Problem {
  /** `input`: the user's file or usage. `infeasible`: the constraints. `internal`: our fault. */
  readonly kind: 'input' | 'infeasible' | 'cancelled' | 'internal';
  readonly message: string;
  readonly span?: Span;
  /** Alternatives: any one of them will do. */
  readonly fixes?: readonly Fix[];
}

export type Result<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly problem: Problem };

export class ProblemError extends Error implements Problem {
  readonly kind: Problem['kind'];
  readonly span: Span | undefined;
  readonly fixes: readonly Fix[] | undefined;

  constructor({ kind, message, span, fixes }: Problem) {
    super(message);
    this.kind = kind;
    this.span = span;
    this.fixes = fixes?.length ? fixes : undefined;
  }
}

export class InputError extends ProblemError {
  constructor(message: string, span?: Span, fixes?: readonly Fix[]) {
    super({ kind: 'input', message, span, fixes });
  }
}

/** The constraints cannot be met. The message names the bound and a value that works. */
export class InfeasibleError extends ProblemError {
  constructor(message: string, fixes?: readonly Fix[]) {
    super({ kind: 'infeasible', message, fixes });
  }
}

/** The result of some work, or else of `recover` if it throws an error of this class. */
export function catching<T, E, R>(
  kind: new (...parts: never[]) => E,
  work: () => T,
  recover: (error: E) => R,
): T | R {
  try {
    return work();
  } catch (error) {
    if (error instanceof kind) return recover(error);
    throw error;
  }
}

export function unlessInfeasible<T>(work: () => T): T | undefined {
  return catching(InfeasibleError, work, () => undefined);
}

export async function unlessRefused<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function toProblem(error: unknown): Problem {
  if (error instanceof ProblemError) {
    const { kind, message, span, fixes } = error;
    return { kind, message, span, ...(fixes && { fixes }) };
  }
  return { kind: 'internal', message: error instanceof Error ? error.message : String(error) };
}

export async function attempt<T>(work: () => T | Promise<T>): Promise<Result<T>> {
  try {
    return { ok: true, value: await work() };
  } catch (error) {
    return { ok: false, problem: toProblem(error) };
  }
}

export function unwrap<T>(result: Result<T>): T {
  if (!result.ok) throw new ProblemError(result.problem);
  return result.value;
}

export function describeProblem({ kind, message, span }: Problem): string {
  const place = span ? `${span.file}:${span.line}:${span.column}: ` : '';
  return `${place}${kind === 'internal' ? 'internal error: ' : ''}${message}`;
}

export function describeWarning(warning: Warning): string {
  return describeProblem({ kind: 'input', ...warning });
}

/** The empty span at the end of another. */
export function endOf(span: Span): Span {
  return { ...span, line: span.endLine, column: span.endColumn };
}

/** The span of `length` characters from `offset`. */
export function spanAt(file: string, text: string, offset: number, length = 1): Span {
  const locate = (at: number): [number, number] => {
    const lines = text.slice(0, at).split('\n');
    return [lines.length, lines[lines.length - 1].length + 1];
  };
  const [line, column] = locate(offset);
  const [endLine, endColumn] = locate(offset + length);
  return { file, line, column, endLine, endColumn };
}
