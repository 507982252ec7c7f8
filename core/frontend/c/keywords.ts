import { InputError } from '../../model/util/errors.ts';
import { type Token, isName } from './tokens.ts';

export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

export const FLOATING_WORDS = words(`float double _Complex _Imaginary _Float16 _Float32 _Float64
  _Float128 _Float32x _Float64x __float80 __float128 __fp16 __bf16 _Decimal32 _Decimal64 _Decimal128`);
export const TYPE_WORDS = words('void char short int long signed unsigned __int128 _BitInt').union(
  FLOATING_WORDS,
);
export const TAG_WORDS = words('struct union enum');
export const MODIFIERS = words('typedef extern static auto register const volatile');
export const OTHER_KEYWORDS = words(`if else switch case default while do for break continue goto
  return sizeof _Alignof _Generic _Static_assert typeof asm`);

/** These change nothing that a run computes, and are dropped. */
const HARMLESS = words(`inline __inline __inline__ __forceinline restrict __restrict __restrict__
  _Noreturn _Thread_local __thread __extension__ _Nonnull _Nullable
  __cdecl __clrcall __stdcall __fastcall __thiscall __vectorcall __unaligned _unaligned`);
const MICROSOFT = words('__try __except __finally __leave __based __sptr __uptr __ptr32 __ptr64');

const SPELLINGS = new Map(
  Object.entries({
    const: '__const __const__',
    // Like a volatile variable, an atomic one is there to be changed from outside.
    volatile: '__volatile __volatile__ _Atomic',
    signed: '__signed __signed__',
    typeof: '__typeof __typeof__',
    asm: '__asm __asm__',
    _Alignof: '__alignof __alignof__',
    _Complex: '__complex __complex__',
    _BitInt: '_ExtInt',
    __int128: '__int128__',
    __attribute__: '__attribute',
  }).flatMap(([usual, others]) => [...words(others)].map((other) => [other, usual] as const)),
);

/** The keyword that a token stands for, in its usual spelling: none if it is harmless. Other tokens are as they were. */
export function respelled(token: Token, next: Token | undefined): Token[] {
  const { text, span } = token;
  if (HARMLESS.has(text)) return [];
  if (MICROSOFT.has(text))
    throw new InputError(`${text} is an extension of Microsoft's, which is not supported`, span);
  if (/^__(real|imag)(__)?$/.test(text))
    return [
      { ...token, text: '(' },
      { ...token, text: '_Complex' },
      { ...token, text: ')' },
    ];
  if (text === '_Atomic' && next?.text === '(')
    return ['volatile', 'typeof'].map((word) => ({ ...token, text: word }));
  const usual = text === 'constexpr' && next && isName(next) ? 'const' : SPELLINGS.get(text);
  return [usual ? { ...token, text: usual } : token];
}

/** C takes specifiers in any order. The grammar needs `typedef` first, and the type's words together. */
export function sortSpecifiers(tokens: Token[]): void {
  const rank = ({ text }: Token): number => (text === 'typedef' ? 0 : MODIFIERS.has(text) ? 1 : 2);
  for (let from = 0, to = 0; from < tokens.length; from = ++to) {
    while (MODIFIERS.has(tokens[to]?.text) || TYPE_WORDS.has(tokens[to]?.text)) to++;
    if (to - from < 2) continue;
    const sorted = tokens.slice(from, to).sort((a, b) => rank(a) - rank(b));
    sorted.forEach((token, index) => (tokens[from + index] = { ...token, spaced: true }));
  }
}
