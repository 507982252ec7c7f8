import { byWord, entriesIn } from '../../model/util/collections.ts';

/** A list of macros, each as it would follow `#define`, with `;` between them. */
export function definitions(list: string): string {
  return entriesIn(list, ';')
    .map((macro) => `#define ${macro}\n`)
    .join('');
}

const WIDTHS = [8, 16, 32, 64];
const NAMES: Readonly<Record<number, string>> = {
  8: 'char',
  16: 'short int',
  32: 'int',
  64: 'long int',
};

/** The types of `stdint.h`, as their macros are named, with their widths. */
export const INTEGER_STEMS: readonly (readonly [string, number])[] = [
  ...WIDTHS.flatMap((width): [string, number][] => [
    [`INT${width}`, width],
    [`INT_LEAST${width}`, width],
    [`INT_FAST${width}`, width === 8 ? 8 : 64],
  ]),
  ['INTMAX', 64],
  ['INTPTR', 64],
];

const INTEGERS = INTEGER_STEMS.map(([stem, width]) => {
  const long = width === 64 ? 'L' : '';
  const unsigned = width >= 32 ? `U${long}` : '';
  const digits = 'f'.repeat(width / 4 - 1);
  const constants = `__${stem}_C(c) c${long && ` ## ${long}`}; __U${stem}_C(c) c${unsigned && ` ## ${unsigned}`};`;
  return `__${stem}_MAX__ 0x7${digits}${long}; __U${stem}_MAX__ 0xf${digits}${unsigned};
    __${stem}_TYPE__ signed ${NAMES[width]}; __U${stem}_TYPE__ unsigned ${NAMES[width]};
    ${/^INT\d/.test(stem) ? '' : `__${stem}_WIDTH__ ${width};`}
    ${/^INT(\d|MAX)/.test(stem) ? constants : ''}`;
}).join('');

/** The rest of what gcc 12 defines on x86-64 Linux. */
const GCC = `
_LP64 1; _STDC_PREDEF_H 1; __ATOMIC_ACQUIRE 2; __ATOMIC_ACQ_REL 4; __ATOMIC_CONSUME 1;
__ATOMIC_HLE_ACQUIRE 65536; __ATOMIC_HLE_RELEASE 131072; __ATOMIC_RELAXED 0; __ATOMIC_RELEASE 3;
__ATOMIC_SEQ_CST 5; __BIGGEST_ALIGNMENT__ 16; __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__;
__CHAR16_TYPE__ short unsigned int; __CHAR32_TYPE__ unsigned int; __CHAR_BIT__ 8;
__DECIMAL_BID_FORMAT__ 1; __DECIMAL_DIG__ 21; __DEC_EVAL_METHOD__ 2; __ELF__ 1;
__FINITE_MATH_ONLY__ 0; __FLOAT_WORD_ORDER__ __ORDER_LITTLE_ENDIAN__;
__FLT_EVAL_METHOD_TS_18661_3__ 0; __FLT_EVAL_METHOD__ 0; __FLT_RADIX__ 2; __FXSR__ 1;
__GCC_ASM_FLAG_OUTPUTS__ 1; __GCC_ATOMIC_BOOL_LOCK_FREE 2; __GCC_ATOMIC_CHAR16_T_LOCK_FREE 2;
__GCC_ATOMIC_CHAR32_T_LOCK_FREE 2; __GCC_ATOMIC_CHAR_LOCK_FREE 2; __GCC_ATOMIC_INT_LOCK_FREE 2;
__GCC_ATOMIC_LLONG_LOCK_FREE 2; __GCC_ATOMIC_LONG_LOCK_FREE 2; __GCC_ATOMIC_POINTER_LOCK_FREE 2;
__GCC_ATOMIC_SHORT_LOCK_FREE 2; __GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1;
__GCC_ATOMIC_WCHAR_T_LOCK_FREE 2; __GCC_CONSTRUCTIVE_SIZE 64; __GCC_DESTRUCTIVE_SIZE 64;
__GCC_HAVE_DWARF2_CFI_ASM 1; __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 1;
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 1; __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 1;
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 1; __GCC_IEC_559 2; __GCC_IEC_559_COMPLEX 2;
__GNUC_EXECUTION_CHARSET_NAME "UTF-8"; __GNUC_MINOR__ 2; __GNUC_PATCHLEVEL__ 0;
__GNUC_STDC_INLINE__ 1; __GNUC_WIDE_EXECUTION_CHARSET_NAME "UTF-32LE"; __GNUC__ 12;
__GXX_ABI_VERSION 1017; __HAVE_SPECULATION_SAFE_VALUE 1; __INT_MAX__ 0x7fffffff; __INT_WIDTH__ 32;
__LONG_LONG_MAX__ 0x7fffffffffffffffLL; __LONG_LONG_WIDTH__ 64; __LONG_MAX__ 0x7fffffffffffffffL;
__LONG_WIDTH__ 64; __LP64__ 1; __MMX_WITH_SSE__ 1; __MMX__ 1; __NO_INLINE__ 1;
__ORDER_BIG_ENDIAN__ 4321; __ORDER_LITTLE_ENDIAN__ 1234; __ORDER_PDP_ENDIAN__ 3412; __PIC__ 2;
__PIE__ 2; __PRAGMA_REDEFINE_EXTNAME 1; __PTRDIFF_MAX__ 0x7fffffffffffffffL;
__PTRDIFF_TYPE__ long int; __PTRDIFF_WIDTH__ 64; __REGISTER_PREFIX__; __SCHAR_MAX__ 0x7f;
__SCHAR_WIDTH__ 8; __SEG_FS 1; __SEG_GS 1; __SHRT_MAX__ 0x7fff; __SHRT_WIDTH__ 16;
__SIG_ATOMIC_MAX__ 0x7fffffff; __SIG_ATOMIC_MIN__ (-__SIG_ATOMIC_MAX__ - 1);
__SIG_ATOMIC_TYPE__ int; __SIG_ATOMIC_WIDTH__ 32; __SIZEOF_DOUBLE__ 8; __SIZEOF_FLOAT128__ 16;
__SIZEOF_FLOAT80__ 16; __SIZEOF_FLOAT__ 4; __SIZEOF_INT128__ 16; __SIZEOF_INT__ 4;
__SIZEOF_LONG_DOUBLE__ 16; __SIZEOF_LONG_LONG__ 8; __SIZEOF_LONG__ 8; __SIZEOF_POINTER__ 8;
__SIZEOF_PTRDIFF_T__ 8; __SIZEOF_SHORT__ 2; __SIZEOF_SIZE_T__ 8; __SIZEOF_WCHAR_T__ 4;
__SIZEOF_WINT_T__ 4; __SIZE_MAX__ 0xffffffffffffffffUL; __SIZE_TYPE__ long unsigned int;
__SIZE_WIDTH__ 64; __SSE2_MATH__ 1; __SSE2__ 1; __SSE_MATH__ 1; __SSE__ 1; __STDC_HOSTED__ 1;
__STDC_IEC_559_COMPLEX__ 1; __STDC_IEC_559__ 1; __STDC_IEC_60559_BFP__ 201404L;
__STDC_IEC_60559_COMPLEX__ 201404L; __STDC_ISO_10646__ 201706L; __STDC_UTF_16__ 1;
__STDC_UTF_32__ 1; __STDC_VERSION__ 201710L; __STDC__ 1; __USER_LABEL_PREFIX__;
__VERSION__ "12.2.0"; __WCHAR_MAX__ 0x7fffffff; __WCHAR_MIN__ (-__WCHAR_MAX__ - 1);
__WCHAR_TYPE__ int; __WCHAR_WIDTH__ 32; __WINT_MAX__ 0xffffffffU; __WINT_MIN__ 0U;
__WINT_TYPE__ unsigned int; __WINT_WIDTH__ 32; __amd64 1; __amd64__ 1; __code_model_small__ 1;
__gnu_linux__ 1; __k8 1; __k8__ 1; __linux 1; __linux__ 1; __pic__ 2; __pie__ 2; __unix 1;
__unix__ 1; __x86_64 1; __x86_64__ 1; linux 1; unix 1;`;

/** The limits of each binary floating format, by the types that have it, each with the suffix of its literals. */
const FORMATS = byWord({
  'FLT16:F16': `
MANT_DIG 11; DIG 3; DECIMAL_DIG 5; MIN_EXP (-13); MAX_EXP 16; MIN_10_EXP (-4); MAX_10_EXP 4;
MIN 6.10351562500000000000000000000000000e-5; MAX 6.55040000000000000000000000000000000e+4;
EPSILON 9.76562500000000000000000000000000000e-4;
DENORM_MIN 5.96046447753906250000000000000000000e-8;`,
  'FLT:F FLT32:F32': `
MANT_DIG 24; DIG 6; DECIMAL_DIG 9; MIN_EXP (-125); MAX_EXP 128; MIN_10_EXP (-37); MAX_10_EXP 38;
MIN 1.17549435082228750796873653722224568e-38; MAX 3.40282346638528859811704183484516925e+38;
EPSILON 1.19209289550781250000000000000000000e-7;
DENORM_MIN 1.40129846432481707092372958328991613e-45;`,
  'DBL FLT64:F64 FLT32X:F32x': `
MANT_DIG 53; DIG 15; DECIMAL_DIG 17; MIN_EXP (-1021); MAX_EXP 1024; MIN_10_EXP (-307);
MAX_10_EXP 308; MIN 2.22507385850720138309023271733240406e-308;
MAX 1.79769313486231570814527423731704357e+308; EPSILON 2.22044604925031308084726333618164062e-16;
DENORM_MIN 4.94065645841246544176568792868221372e-324;`,
  'LDBL:L FLT64X:F64x': `
MANT_DIG 64; DIG 18; DECIMAL_DIG 21; MIN_EXP (-16381); MAX_EXP 16384; MIN_10_EXP (-4931);
MAX_10_EXP 4932; MIN 3.36210314311209350626267781732175260e-4932;
MAX 1.18973149535723176502126385303097021e+4932; EPSILON 1.08420217248550443400745280086994171e-19;
DENORM_MIN 3.64519953188247460252840593361941982e-4951;`,
  'FLT128:F128': `
MANT_DIG 113; DIG 33; DECIMAL_DIG 36; MIN_EXP (-16381); MAX_EXP 16384; MIN_10_EXP (-4931);
MAX_10_EXP 4932; MIN 3.36210314311209350626267781732175260e-4932;
MAX 1.18973149535723176508575932662800702e+4932; EPSILON 1.92592994438723585305597794258492732e-34;
DENORM_MIN 6.47517511943802511092443895822764655e-4966;`,
});

const FLOATING = [...FORMATS]
  .flatMap(([key, limits]) => {
    const [type, suffix] = key.split(':');
    const common = 'HAS_DENORM 1; HAS_INFINITY 1; HAS_QUIET_NAN 1; IS_IEC_60559 2';
    const largest = /\bMAX \S+/.exec(limits)?.[0];
    return entriesIn(`${limits} NORM_${largest} ${common}`, ';').map((limit) => {
      const [name, value] = limit.split(' ');
      if (!value.includes('.')) return `__${type}_${name}__ ${value};`;
      return `__${type}_${name}__ ${type === 'DBL' ? `((double)${value}L)` : value + suffix};`;
    });
  })
  .join('');

/** The limits of `_DecimalN`. */
const DECIMAL = `
__DEC128_EPSILON__ 1E-33DL; __DEC128_MANT_DIG__ 34; __DEC128_MAX_EXP__ 6145;
__DEC128_MAX__ 9.999999999999999999999999999999999E6144DL; __DEC128_MIN_EXP__ (-6142);
__DEC128_MIN__ 1E-6143DL; __DEC128_SUBNORMAL_MIN__ 0.000000000000000000000000000000001E-6143DL;
__DEC32_EPSILON__ 1E-6DF; __DEC32_MANT_DIG__ 7; __DEC32_MAX_EXP__ 97; __DEC32_MAX__ 9.999999E96DF;
__DEC32_MIN_EXP__ (-94); __DEC32_MIN__ 1E-95DF; __DEC32_SUBNORMAL_MIN__ 0.000001E-95DF;
__DEC64_EPSILON__ 1E-15DD; __DEC64_MANT_DIG__ 16; __DEC64_MAX_EXP__ 385;
__DEC64_MAX__ 9.999999999999999E384DD; __DEC64_MIN_EXP__ (-382); __DEC64_MIN__ 1E-383DD;
__DEC64_SUBNORMAL_MIN__ 0.000000000000001E-383DD;`;

/** The grammar takes no type as an argument, so these wrap theirs. */
const TAKING_TYPES = `__builtin_offsetof(type, member) __builtin_offsetof(sizeof(type), member);
__builtin_va_arg(list, type) __builtin_va_arg(list, sizeof(type));
__builtin_types_compatible_p(a, b) __builtin_types_compatible_p(sizeof(a), sizeof(b));`;

export const PREDEFINED = definitions(
  `${INTEGERS} ${GCC} ${FLOATING} ${DECIMAL} ${TAKING_TYPES} __SYNTHESIS__ 1; __PLANFORM__ 1`,
);
