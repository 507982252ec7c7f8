import { wordsIn } from '../../model/util/collections.ts';
import { INTEGER_STEMS, definitions } from './predefined.ts';

const STDDEF = 'NULL 0; offsetof(type, member) __builtin_offsetof(type, member);';
const GLIBC = '__GLIBC__ 2; __GLIBC_MINOR__ 36; __WORDSIZE 64;';

const LIMITS = `CHAR_BIT 8; MB_LEN_MAX 16; SCHAR_MIN (-128); SCHAR_MAX 127; UCHAR_MAX 255;
CHAR_MIN (-128); CHAR_MAX 127; SHRT_MIN (-32768); SHRT_MAX 32767; USHRT_MAX 65535;
INT_MIN (-INT_MAX - 1); INT_MAX 2147483647; UINT_MAX 4294967295U;
LONG_MIN (-LONG_MAX - 1); LONG_MAX __LONG_MAX__; ULONG_MAX __UINT64_MAX__; SSIZE_MAX LONG_MAX;
LLONG_MIN (-LLONG_MAX - 1); LLONG_MAX __LONG_LONG_MAX__; ULLONG_MAX 0xffffffffffffffffULL;`;

const INTEGERS = INTEGER_STEMS.map(([stem]) => {
  const constants = `${stem}_C(c) __${stem}_C(c); U${stem}_C(c) __U${stem}_C(c);`;
  return `${stem}_MAX __${stem}_MAX__; ${stem}_MIN (-${stem}_MAX - 1); U${stem}_MAX __U${stem}_MAX__;
  ${/^INT(\d|MAX)/.test(stem) ? constants : ''}`;
}).join('');
const STDINT = `${INTEGERS} SIZE_MAX __SIZE_MAX__; PTRDIFF_MAX __PTRDIFF_MAX__; PTRDIFF_MIN (-PTRDIFF_MAX - 1);
WCHAR_MAX __WCHAR_MAX__; WCHAR_MIN __WCHAR_MIN__; WINT_MAX __WINT_MAX__; WINT_MIN __WINT_MIN__;
SIG_ATOMIC_MAX __SIG_ATOMIC_MAX__; SIG_ATOMIC_MIN __SIG_ATOMIC_MIN__;`;

const ORDERS = ['LITTLE_ENDIAN 1234', 'BIG_ENDIAN 4321', 'PDP_ENDIAN 3412', 'BYTE_ORDER 1234'];
const ENDIAN = ORDERS.map((macro) => `${macro}; __${macro};`).join('');
const FLOAT = wordsIn('MANT_DIG DIG MIN_EXP MAX_EXP MIN_10_EXP MAX_10_EXP MIN MAX EPSILON')
  .flatMap((limit) =>
    ['FLT', 'DBL', 'LDBL'].map((type) => `${type}_${limit} __${type}_${limit}__;`),
  )
  .join('');
const MATH = `M_E ${Math.E}; M_LOG2E ${Math.LOG2E}; M_LOG10E ${Math.LOG10E}; M_LN2 ${Math.LN2};
  M_LN10 ${Math.LN10}; M_PI ${Math.PI}; M_PI_2 ${Math.PI / 2}; M_PI_4 ${Math.PI / 4};
  M_1_PI ${1 / Math.PI}; M_2_PI ${2 / Math.PI}; M_SQRT2 ${Math.SQRT2}; M_SQRT1_2 ${Math.SQRT1_2};`;
const EXIT = 'EXIT_SUCCESS 0; EXIT_FAILURE 1;';
const ASSERT = 'static_assert _Static_assert;';

/** The macros of the headers that are built in. Their types and functions need no header. */
const HEADERS = new Map(
  Object.entries({
    assert: GLIBC + ASSERT,
    ctype: GLIBC,
    endian: GLIBC + ENDIAN,
    errno: `${GLIBC} EDOM 33; ERANGE 34; EILSEQ 84; EINVAL 22; ENOMEM 12;`,
    float: `${FLOAT} FLT_RADIX 2; FLT_EVAL_METHOD 0;`,
    inttypes: GLIBC + STDINT,
    iso646: `and &&; and_eq &=; bitand &; bitor |; compl ~; not !; not_eq !=; or ||; or_eq |=;
      xor ^; xor_eq ^=;`,
    limits: `${GLIBC + LIMITS} PATH_MAX 4096; NAME_MAX 255;`,
    math: `${GLIBC + MATH} INFINITY (1.0f / 0); HUGE_VAL (1.0 / 0); NAN (0.0f / 0);`,
    memory: GLIBC + STDDEF,
    stdalign: 'alignas _Alignas; alignof _Alignof; __alignas_is_defined 1; __alignof_is_defined 1;',
    stdarg: 'va_arg(list, type) __builtin_va_arg(list, type);',
    stdbool: 'bool _Bool; true 1; false 0; __bool_true_false_are_defined 1;',
    stddef: STDDEF,
    stdint: GLIBC + STDINT,
    stdio: `${GLIBC} NULL 0; EOF (-1); BUFSIZ 8192; SEEK_SET 0; SEEK_CUR 1; SEEK_END 2;`,
    stdlib: `${GLIBC + ENDIAN + EXIT} NULL 0; RAND_MAX 2147483647;`,
    stdnoreturn: 'noreturn _Noreturn;',
    string: `${GLIBC} NULL 0;`,
    strings: GLIBC,
    'sys/types': GLIBC + ENDIAN,
    time: `${GLIBC} NULL 0; CLOCKS_PER_SEC 1000000L;`,
    unistd: `${GLIBC} NULL 0;`,
  }).map(([name, macros]) => [`${name}.h`, definitions(macros)]),
);

export function builtInHeader(name: string): string | undefined {
  return HEADERS.get(name);
}

/** These may be used without their headers, though until then they do not count as defined. */
export const IMPLIED = definitions(LIMITS + STDINT + STDDEF + EXIT + ASSERT);
