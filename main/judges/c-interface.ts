// Where a C function has each port. gcc is asked, so that a misreading of ours is not repeated here.
import { type Behaviour, portMemories } from '../../core/model/behaviour/behaviour.ts';
import { SOURCE_FILE } from './c-sources.ts';
import { CannotJudge } from './judge.ts';

/** A name with more parts than this has too many readings to try. */
const MOST_NAME_PARTS = 10;

export interface Prototype {
  readonly callee: string;
  readonly returnsValue: boolean;
  /** Each declares `argument0_`, `argument1_` and so on. */
  readonly parameters: readonly { readonly name: string; readonly declaration: string }[];
}

/** A memory port: a parameter, and the fields that lead from its elements to the words. */
export interface MemoryPlace {
  readonly parameter: number;
  readonly fields: readonly string[];
}

export interface CInterface extends Prototype {
  readonly isPointer: readonly boolean[];
  /** By port, as C expressions. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly memories: readonly MemoryPlace[];
}

export const argument = (index: number): string => `argument${index}_`;

/** `INNER_(x)` is the first scalar or struct of an array, and anything else itself. */
export const PRELUDE = `#include "${SOURCE_FILE}"
#line 1 "harness"
#define FIRST_(x) (*__builtin_choose_expr(__builtin_classify_type(x) == 5, (x), &(x)))
#define INNER_(x) FIRST_(FIRST_(FIRST_(FIRST_(x))))`;

/** Reads what `gcc -aux-info` writes: `extern int f (int *a, int b); /* (a, b) int *a; int b; *\/`. */
export function prototypeIn(listing: string, callee: string): Prototype {
  const [, returned, names, list] =
    new RegExp(
      `F \\*/ ([^(\\n]*?)\\b${callee.replace(/\W/g, '\\$&')} \\(.*; /\\* \\(([^)]*)\\)(.*)\\*/`,
    ).exec(listing) ?? [];
  if (returned === undefined) throw new CannotJudge(`gcc finds no function ${callee}`);
  const declarations = list.split(';');
  const parameters = (names.match(/[^,\s]+/g) ?? []).map((name, index) => ({
    name,
    declaration: declarations[index]
      .replace(new RegExp(`\\b${name}\\b(?!.*\\b${name}\\b)`), argument(index))
      .replace(/\b(const|volatile|register|restrict)\b/g, '')
      // A variable length is left out. Only the type of the elements matters here.
      .replace(/\[\D*?\]/g, '[1]'),
  }));
  return { callee, returnsValue: !/\bvoid\s*$/.test(returned), parameters };
}

/** Every way to read `a_b_0` as fields and indices: `.a_b_0`, `.a.b[0]` and so on. */
function selectorsOf(suffix: string): string[][] {
  const [, first, ...rest] = suffix.split('_');
  if (first === undefined) return [[]];
  if (rest.length >= MOST_NAME_PARTS) return [];
  return rest
    .reduce<string[][]>(
      (paths, part) =>
        paths.flatMap((path) => [
          [...path.slice(0, -1), `${path.at(-1)}_${part}`],
          [...path, part],
        ]),
      [[first]],
    )
    .filter((path) => path.every((step) => /^(\d+|[a-z_]\w*)$/i.test(step)));
}

function pathsFrom(root: string, port: string): string[][] {
  return port === root || port.startsWith(`${root}_`) ? selectorsOf(port.slice(root.length)) : [];
}

/** A port that met another's name has got a number, and one that is also written has got `_in`. */
function spellingsOf(port: string): string[] {
  const unnumbered = port.replace(/_\d+$/, '');
  return [...new Set([port, unnumbered, unnumbered.replace(/_in$/, '')])];
}

const selected = (root: string, path: readonly string[]): string =>
  root + path.map((step) => (/^\d/.test(step) ? `[${step}]` : `.${step}`)).join('');

export const callOf = ({ callee, parameters }: Prototype, isPointer: readonly boolean[]): string =>
  `${callee}(${parameters.map((_, index) => `${isPointer[index] ? '(void *)' : ''}${argument(index)}`).join(', ')})`;

/** Tries each reading of the ports' names on a line of its own. `errorsIn` compiles a text. */
export function interfaceOf(
  prototype: Prototype,
  behaviour: Behaviour,
  errorsIn: (text: string) => string,
): CInterface {
  const { parameters, returnsValue } = prototype;
  const probes: string[] = [];
  const probe = (statement: string): number => probes.push(statement);
  const pointers = parameters.map((_, index) => probe(`(void)&*${argument(index)};`));
  const scalar = (port: string, isInput: boolean): [string, number][] =>
    spellingsOf(port)
      .flatMap((name) => [
        ...parameters.flatMap((parameter, index) =>
          pathsFrom(parameter.name, name).flatMap((path) =>
            [...(isInput ? [argument(index)] : []), `(*${argument(index)})`].map((root) =>
              selected(root, path),
            ),
          ),
        ),
        ...(isInput || !returnsValue ? [] : pathsFrom('result', name)).map((path) =>
          selected('result_', path),
        ),
      ])
      .map((place) => [place, probe(`(void)(${place} % 2);`)]);
  const memory = (port: string): [MemoryPlace, number][] =>
    spellingsOf(port).flatMap((name) =>
      parameters.flatMap((own, parameter) =>
        pathsFrom(own.name, name).map((fields): [MemoryPlace, number] => {
          const steps = fields.map(
            (field) => `{ __auto_type b_ = &INNER_(a_->${field}); { __auto_type a_ = b_;`,
          );
          const line = `{ __auto_type a_ = &INNER_(*${argument(parameter)}); ${steps.join(' ')} (void)(*a_ % 2); ${'}}'.repeat(steps.length)} }`;
          return [{ parameter, fields }, probe(line)];
        }),
      ),
    );
  const inputs = behaviour.inputs.map(({ name }) => ({ name, places: scalar(name, true) }));
  const outputs = behaviour.outputs.map(({ name }) => ({ name, places: scalar(name, false) }));
  const memories = portMemories(behaviour).map(({ name }) => ({ name, places: memory(name) }));
  const errors = errorsIn(
    [
      PRELUDE,
      'void planform_probe_(void) {',
      ...parameters.map(({ declaration }) => `${declaration};`),
      returnsValue ? `__auto_type result_ = ${callOf(prototype, [])};` : '',
      '#line 1 "probe"',
      ...probes,
      '}\n',
    ].join('\n'),
  );
  const failed = new Set(
    [...errors.matchAll(/^probe:(\d+):\d+: error/gm)].map(([, line]) => Number(line)),
  );
  const chosen = <Place>({ name, places }: { name: string; places: [Place, number][] }): Place => {
    const found = places.find(([, line]) => !failed.has(line));
    if (found) return found[0];
    throw new CannotJudge(`gcc finds no integer parameter or result for the port ${name}`);
  };
  return {
    ...prototype,
    isPointer: pointers.map((line) => !failed.has(line)),
    inputs: inputs.map(chosen),
    outputs: outputs.map(chosen),
    memories: memories.map(chosen),
  };
}
