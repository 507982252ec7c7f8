import type { Wiring } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Directives } from '../pragmas.ts';
import type { Label } from './flow.ts';

/** A loop of any language. */
export interface SourceLoop {
  /** Identifies the loop in the source, however often it is elaborated. */
  readonly key: object;
  readonly label: string | undefined;
  readonly span: Span;
  readonly directives: Directives;
  /** The advice to give if it must be unrolled and cannot be. The default suits C. */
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

/** A value had to be constant and is not. Unrolling the enclosing loops may make it so. */
export class NotConstant extends InputError {}
