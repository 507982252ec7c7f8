import { byWord, wordsIn } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { type Token, isName } from './tokens.ts';

export function words(list: string): ReadonlySet<string> {
  return new Set(wordsIn(list));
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

const SPELLINGS = byWord({
  '__const __const__': 'const',
  // Like a volatile variable, an atomic one is there to be changed from outside.
  '__volatile __volatile__ _Atomic': 'volatile',
  '__signed __signed__': 'signed',
  '__typeof __typeof__': 'typeof',
  '__asm __asm__': 'asm',
  '__alignof __alignof__': '_Alignof',
  '__complex __complex__': '_Complex',
  _ExtInt: '_BitInt',
  __int128__: '__int128',
  __attribute: '__attribute__',
});

/** The keyword that a token stands for, in its usual spelling: none if it is harmless. Other tokens are as they were. */
export function respelled(token: Token, next: Token | undefined): Token[] {
  const { text, span } = token;
  if (HARMLESS.has(text)) return [];
  if (MICROSOFT.has(text))
    throw new InputError(`${text} is an extension of Microsoft's, which is not supported`, span);
  const as = (...texts: string[]): Token[] => texts.map((one) => ({ ...token, text: one }));
  if (/^__(real|imag)(__)?$/.test(text)) return as('(', '_Complex', ')');
  if (text === '_Atomic' && next?.text === '(') return as('volatile', 'typeof');
  const usual = text === 'constexpr' && next && isName(next) ? 'const' : SPELLINGS.get(text);
  return usual ? as(usual) : [token];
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
