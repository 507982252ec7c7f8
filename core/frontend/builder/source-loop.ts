import type { Wiring } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Directives } from '../pragmas.ts';
import type { Label } from './flow.ts';

/** A loop of any language. */
export interface SourceLoop {
  /** The same for every time that a loop of the source is come to. */
  readonly key: object;
  readonly label: string | undefined;
  readonly span: Span;
  readonly directives: Directives;
  /** What to write if it has to be unrolled and cannot be, where C's advice does not fit. */
  readonly remedy?: string;
  /** Whether it only fills or copies an array, for an initialiser or the like. */
  readonly isImplied?: boolean;
  /** Whether the body runs before the first test. */
  readonly runsOnce?: boolean;
  /** Whether to run the body. */
  readonly test: () => Wiring;
  readonly body: (exit: Label, next: Label) => void;
  /** Moves on to the next iteration. It may leave the loop. */
  readonly advance?: (exit: Label) => void;
}

export function loopName({ label, span }: SourceLoop): string {
  return label ?? `loop${span.line}`;
}

/** An error that unrolling the loops around its place may cure. */
export class NotConstant extends InputError {}
