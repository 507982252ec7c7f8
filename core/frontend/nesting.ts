import { InputError, type Span } from '../model/util/errors.ts';

/**
 * The readers recurse, and these limits keep them within Node's stack. The VHDL parser sets that on
 * levels.
 */
export const DEEPEST = { levels: 64, arms: 512, operators: 1024 } as const;

/** A kind of nesting. A chain of arms or operators looks flat, but parses as a tree as deep as it is long. */
export type Step = keyof typeof DEEPEST;

/** How many steps of each kind lead down to a place in a source. */
export type Depth = Readonly<Record<Step, number>>;

export const SURFACE: Depth = { levels: 0, arms: 0, operators: 0 };

const REFUSALS: Readonly<Record<Step, string>> = {
  levels: `this nests more than ${DEEPEST.levels} deep; take the inner part out`,
  arms: `this chain of conditions grows past ${DEEPEST.arms} arms here; write cases, or split it`,
  operators: `this expression chains more than ${DEEPEST.operators} operators; split it with a variable`,
};

export function tooDeep(span: Span, step: Step = 'levels'): InputError {
  return new InputError(REFUSALS[step], span);
}

export function deeper(depth: Depth, step: Step, at: { readonly span: Span }): Depth {
  if (depth[step] >= DEEPEST[step]) throw tooDeep(at.span, step);
  return { ...depth, [step]: depth[step] + 1 };
}

/** Inlining adds up the depths of functions that are each within the limits. */
export function withinStack<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    throw new InputError('this nests too deeply once it is inlined; split its longest chain', span);
  }
}
