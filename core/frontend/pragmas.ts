import type { Bounds } from '../model/behaviour/bounds.ts';
import { InputError, type Span } from '../model/util/errors.ts';

/** What pragmas ask of a loop, a wait, or of the top function. */
export interface Directives {
  /** The unroll factor: Infinity unrolls fully, and 1 not at all. */
  readonly unroll?: number;
  readonly interval?: number;
  readonly trips?: number;
  /** The bounds on a wait that the scheduler may stretch. */
  readonly cycles?: Bounds;
}

/** Reads the spellings of gcc, clang and Vitis. Any other pragma gives no keys. */
export function directivesIn(text: string, span: Span): Directives {
  // One pragma of clang's may hold many options.
  const [, options] = /^\s*clang\s+loop\s+(.*)/i.exec(text) ?? [];
  const each = options?.match(/\w+\s*\([^)]*\)/g) ?? [text];
  return each.reduce<Directives>((all, one) => ({ ...all, ...directiveIn(one, span) }), {});
}

function directiveIn(text: string, span: Span): Directives {
  const words = text
    .toLowerCase()
    .replace(/^\s*(hls|gcc)\s+/, '')
    .replace(/=\s*\(\s*(\w+)\s*\)/g, '=$1')
    .trim();
  const [name] = /^\w*/.exec(words) ?? [];
  const rest = words.slice(name?.length);
  const number = (keys: string, least: number): number | undefined => {
    const [, written] =
      new RegExp(`(?:^\\s*\\(?(?=\\s*\\d)|\\b(?:${keys})\\s*=)\\s*([^\\s)]+)`).exec(rest) ?? [];
    if (written === undefined) return undefined;
    if (/^\d{1,9}$/.test(written) && Number(written) >= least) return Number(written);
    throw new InputError(
      `'${written}' does not fit this pragma; write a whole number of at least ${least}`,
      span,
    );
  };
  const isOff = /(?<!=\s*)\b(off|disable)\b(?!\s*=\s*(false|0)\b)/.test(rest);
  switch (name) {
    case 'nounroll':
      return { unroll: 1 };
    case 'unroll':
    case 'unroll_count':
      return { unroll: isOff ? 1 : Math.max(1, number('factor', 0) ?? Infinity) };
    case 'pipeline':
    case 'pipeline_initiation_interval':
      return { interval: isOff ? undefined : (number('ii', 1) ?? 1) };
    case 'loop_tripcount':
    case 'loop_count':
      return { trips: number('avg', 0) ?? number('max', 0) };
    case 'cycles':
      return { cycles: { min: number('min', 0) ?? 1, max: number('max', 0) ?? null } };
    default:
      return {};
  }
}
