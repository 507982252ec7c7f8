// The C that calls a top function. It is in two files, so that the source meets no header that it did not ask for.
import { type CInterface, type MemoryPlace, PRELUDE, argument, callOf } from './c-interface.ts';
import { RESULTS_FILE } from './tools.ts';

export const STIMULUS_FILE = 'stimulus.txt';
/** Planform's interpreter has already ended the run, and is far slower than native code. */
export const RUN_LIMIT_S = 3;

/**
 * Reads numbers as two hexadecimal halves, and writes a line for each run, with any doubt between
 * `<` and `>`. The sanitiser's handlers are ours, so that its library need not be installed.
 */
export const DRIVER = `#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
typedef unsigned long long half;
struct place { const char *file; unsigned line; };
static FILE *in, *out;
static int doubted;
void *planform_exit_point_[5];
int planform_status_;
void planform_run_(void);
unsigned __int128 planform_get_(void) {
  half high, low;
  if (fscanf(in, "%llx %llx", &high, &low) != 2) abort();
  return (unsigned __int128)high << 64 | low;
}
void planform_put_(int negative, unsigned __int128 value) {
  if (negative) value = -value;
  fprintf(out, "%s%llx%016llx ", negative ? "-" : "", (half)(value >> 64), (half)value);
}
void *planform_allocate_(unsigned long bytes) { return calloc(bytes, 1); }
static void doubt(struct place *at, const char *what) {
  if (!doubted++) fprintf(out, "<%s:%u %s>", at->file, at->line, what), fflush(out);
}
void __ubsan_handle_shift_out_of_bounds(struct place *at) { doubt(at, "shifts by a count outside the width, which C leaves undefined"); }
void __ubsan_handle_divrem_overflow(struct place *at) { doubt(at, "divides by zero, which C leaves undefined"); }
void __ubsan_handle_out_of_bounds(struct place *at) { doubt(at, "goes outside an array, which C leaves undefined"); }
void __ubsan_handle_invalid_builtin(struct place *at) { doubt(at, "counts the zeros of 0, which gcc leaves undefined"); }
void planform_exit_(int status) {
  if (!doubted++) fputs("<the source calls exit, and so returns no value>", out);
  planform_status_ = status;
  __builtin_longjmp(planform_exit_point_, 1);
}
int main(void) {
  struct itimerval limit = {{0, 0}, {${RUN_LIMIT_S}, 0}};
  in = fopen("${STIMULUS_FILE}", "r");
  out = fopen("${RESULTS_FILE}", "w");
  for (long runs = planform_get_(); runs > 0; runs--) {
    doubted = 0;
    setitimer(ITIMER_VIRTUAL, &limit, 0);
    planform_run_();
    fputs("\\n", out);
    fflush(out);
  }
  return 0;
}
`;

interface Words {
  readonly types: string;
  /** The word at `i_`. */
  readonly word: string;
  readonly bytes: string;
}

/** Addresses count a field's scalars in order, through all the arrays around it. */
function wordsOf({ parameter, fields }: MemoryPlace, index: number, words: number): Words {
  const type = (depth: number): string => `memory${index}_${depth}_`;
  const member = (depth: number): string => `((${type(depth)} *)0)->${fields[depth]}`;
  const lengths = fields.map(
    (_, depth) => `(sizeof ${member(depth)} / sizeof(${type(depth + 1)}))`,
  );
  const below = (depth: number): string => `(${[...lengths.slice(depth), 1].join(' * ')})`;
  const types = [`*${argument(parameter)}`, ...fields.map((_, depth) => member(depth))].map(
    // The comma drops a const.
    (array, depth) => `typedef __typeof__((0, INNER_(${array}))) ${type(depth)};`,
  );
  return {
    types: types.join('\n'),
    word: fields.reduce(
      (outer, field, depth) =>
        `((${type(depth + 1)} *)&${outer}.${field})[i_ / ${below(depth + 1)} % ${lengths[depth]}]`,
      `((${type(0)} *)${argument(parameter)})[i_ / ${below(0)}]`,
    ),
    bytes: `(${words} + ${below(0)} - 1) / ${below(0)} * sizeof(${type(0)})`,
  };
}

/**
 * One run. It reads the inputs, and for each memory a count and as many addresses with their words.
 * It writes the outputs, and for each memory the words that are not 0, each after its address, and then -1.
 */
export function callerOf(top: CInterface, lengths: readonly number[], keepsWords: boolean): string {
  const memories = top.memories.map((place, index) => ({
    ...wordsOf(place, index, lengths[index]),
    parameter: place.parameter,
    each: `for (long i_ = 0; i_ < ${lengths[index]}; i_++)`,
  }));
  const allocations = top.parameters.flatMap((_, index) => {
    if (!top.isPointer[index]) return [];
    const own = memories.filter(({ parameter }) => parameter === index);
    return `if (!${argument(index)}) {
      unsigned long bytes_ = sizeof *${argument(index)};
      ${own.map(({ bytes }) => `if (bytes_ < ${bytes}) bytes_ = ${bytes};`).join('\n')}
      ${argument(index)} = planform_allocate_(bytes_); }`;
  });
  const call = callOf(top, top.isPointer);
  const exited = top.outputs.includes('result_') ? 'result_ = planform_status_;' : ';';
  return [
    PRELUDE,
    '_Static_assert(sizeof(long) == 8, "long is not 64 bits on this machine");',
    'unsigned __int128 planform_get_(void);',
    'void planform_put_(int, unsigned __int128), *planform_allocate_(unsigned long);',
    'extern void *planform_exit_point_[5]; extern int planform_status_;',
    '#define PUT_(x) planform_put_((x) < 0, (x))',
    'void planform_run_(void) {',
    ...top.parameters.map(({ declaration }) => `static ${declaration};`),
    ...memories.map(({ types }) => types),
    ...allocations,
    ...top.inputs.map((place) => `${place} = planform_get_();`),
    ...memories.flatMap(({ word, each }) => [
      keepsWords ? '' : `${each} ${word} = 0;`,
      `for (long n_ = planform_get_(); n_ > 0; n_--) { long i_ = planform_get_(); ${word} = planform_get_(); }`,
    ]),
    top.returnsValue ? `static __typeof__(${call}) result_;` : '',
    `if (__builtin_setjmp(planform_exit_point_)) ${exited}`,
    `else ${top.returnsValue ? 'result_ = ' : ''}${call};`,
    ...top.outputs.map((place) => `PUT_(${place});`),
    ...memories.map(({ word, each }) => `${each} if (${word}) PUT_(i_), PUT_(${word});\nPUT_(-1);`),
    '}\n',
  ].join('\n');
}
