import { InputError } from '../../model/util/errors.ts';
import type { Site } from './tokens.ts';

/** The functions that are built in, by the pattern of their names without `__builtin_`. */
export const LIBRARY = {
  silent: /^(f?printf|f?puts|putchar|f?putc|fflush|perror|assert|prefetch|unreachable)$/,
  exit: /^(exit|_[Ee]xit)$/,
  absolute: /^l{0,2}abs$/,
  memory: /^mem(cpy|set)$/,
};

/** These exist only with `__builtin_`. */
export const INTRINSICS = {
  expect: /^expect$/,
  isConstant: /^constant_p$/,
  offset: /^offsetof$/,
  swap: /^bswap(16|32|64)$/,
  count: /^(popcount|parity|clz|ctz|ffs)l{0,2}$/,
  overflow: /^(add|sub|mul)_overflow$/,
};

export type Builtin = keyof typeof LIBRARY | keyof typeof INTRINSICS;

const ALLOCATING = /^(malloc|calloc|realloc|free|alloca|aligned_alloc)$/;
const FLOATING =
  /^(a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow|sqrt|cbrt|fabs|floor|ceil|l{0,2}(round|rint)|trunc|fmod|hypot|fmin|fmax|ldexp|frexp)[fl]?$/;
const READING = /^(str(n?cmp|len|error)|memcmp|clock|is[a-z]{5,6}|to(low|upp)er)$/;
const STANDARD =
  /^(str(n?cpy|n?cat|r?chr|str|tok|dup|tol|toul)|mem(move|chr)|ato[il]|l{0,2}div|[hn]to[hn][sl]|hto[bl]e\d+|[bl]e\d+toh|s?rand|abort|atexit|qsort|bsearch|time|[fs]?scanf|sn?printf|getchar|f?getc|f?gets|f(open|close|read|write)|(set|long)jmp)$/;

export function bareName(name: string): string {
  return name.replace(/^__builtin_/, '');
}

export function builtinNamed(name: string): Builtin | undefined {
  const bare = bareName(name);
  return Object.entries({ ...LIBRARY, ...(bare !== name && INTRINSICS) }).find(([, pattern]) =>
    pattern.test(bare),
  )?.[0] as Builtin | undefined;
}

/** Whether a function that the source does not define is known to change none of its variables. */
export function isWithoutEffect(name: string): boolean {
  const builtin = builtinNamed(name);
  if (builtin) return !['exit', 'memory', 'overflow'].includes(builtin);
  return FLOATING.test(name) || READING.test(name);
}

export function refusedCall({ text: name, span }: Site): InputError {
  const bare = bareName(name);
  const refusal = (message: string): InputError => new InputError(message, span);
  if (ALLOCATING.test(bare))
    return refusal(
      `dynamic memory (${name}) is not supported; declare an array of constant length`,
    );
  if (FLOATING.test(bare))
    return refusal(`floating point (${name}) is not supported; use scaled integers`);
  if (bare.startsWith('va_'))
    return refusal('a variable number of arguments is not supported; list the parameters');
  if (/^(__builtin|__sync|__atomic|atomic|_mm\d*)_/.test(name))
    return refusal(`the built-in function ${name} is not supported; write it in plain C`);
  if (READING.test(name) || STANDARD.test(name))
    return refusal(
      `the library function ${name} is not supported; define it here, or remove the call`,
    );
  return refusal(`'${name}' is not defined in this source; define it here, or remove the call`);
}

/** For a name that gcc or the standard library gives, but that means nothing in hardware. */
export function refusedName({ text, span }: Site): InputError | undefined {
  const causes: [RegExp, string][] = [
    [/^__(DATE|TIME|TIMESTAMP)__$/, 'a design must not depend on when it is made'],
    [/^(errno|stdin|stdout|stderr)$/, "the library's variables do not exist in hardware"],
  ];
  const cause = causes.find(([pattern]) => pattern.test(text))?.[1];
  return cause ? new InputError(`${text} is not supported: ${cause}; remove it`, span) : undefined;
}
