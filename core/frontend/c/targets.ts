import { type Wiring, constant, evaluateWiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { unique } from '../../model/util/collections.ts';
import type { InputError, Span } from '../../model/util/errors.ts';
import { wrap } from '../../model/util/integers.ts';
import type { Row } from '../builder/bank.ts';
import { type Builder, FALSE } from '../builder/builder.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Alternative, Program, Storage } from './context.ts';
import { holds, targetNumber } from './storage.ts';
import type { Site } from './tokens.ts';
import type { Type } from './types.ts';

/** Bounds the arrays that one pointer may choose from, and the selects that are followed to find them. */
const MOST_CHOICES = 64;

/** The numbers that selects among constants may give. Undefined for any other value, such as one that a loop carries. */
function possibleValues(builder: Builder, root: Wiring): bigint[] | undefined {
  let budget = MOST_CHOICES;
  const valuesOf = (wiring: Wiring): bigint[] | undefined => {
    let cases = [new Map<string, bigint>()];
    for (const source of sourcesOf(wiring)) {
      const own = sourceValues(wiring, source);
      if (!own || cases.length * own.length > MOST_CHOICES) return undefined;
      cases = cases.flatMap((known) => own.map((value) => new Map(known).set(source, value)));
    }
    return unique(cases.map((known) => evaluateWiring(wiring, (id) => known.get(id) ?? 0n)));
  };
  const sourceValues = ({ fields }: Wiring, source: string): bigint[] | undefined => {
    // A select between two constants may have become the wiring of its condition.
    const used = fields.flatMap((field) =>
      field.kind !== 'constant' && field.source === source ? [field] : [],
    );
    const isOneBit = used.every(
      (field) => field.lsb === used[0].lsb && (field.kind !== 'slice' || field.width === 1),
    );
    if (isOneBit) return [0n, 1n << BigInt(used[0].lsb)];
    const made = builder.operationOf(source);
    if (made?.kind !== 'select' || budget-- === 0) return undefined;
    const [a, b] = made.operands.slice(0, 2).map(valuesOf);
    return a && b && unique([...a, ...b].map((value) => wrap(value, made.type)));
  };
  return valuesOf(root);
}

/** The storage that a pointer is into, where branches have chosen its number. Undefined if that cannot be followed. */
export function chosenTarget(
  program: Program,
  number: Wiring,
  to: Type,
  span: Span,
): Storage | undefined {
  const { builder } = program;
  const alternatives = possibleValues(builder, number)?.map((value) => ({
    when: builder.compare(number, '==', constant(value), span),
    storage: program.targets[Number(value)] as Storage | undefined,
  }));
  const fits = (one: { storage?: Storage }): one is Alternative =>
    one.storage !== undefined && holds(one.storage, to);
  return alternatives?.every(fits) ? oneOf(program, alternatives, span) : undefined;
}

function oneOf(
  program: Program,
  alternatives: readonly Alternative[],
  span: Span,
): Storage | undefined {
  const { flow, builder } = program;
  const [{ storage: first }] = alternatives;
  if (first.kind === 'pointers') return undefined;
  if (first.kind === 'struct') {
    const field = (name: string): Storage => {
      const inner = alternatives.map(({ when, storage }) => ({
        when,
        storage: (storage as typeof first).field(name),
      }));
      const chosen = oneOf(program, inner, span);
      if (chosen) return chosen;
      throw strayPointer({ text: name, span });
    };
    return { kind: 'struct', type: first.type, field, alternatives };
  }
  const tests = alternatives.slice(0, -1).map(({ when }) => when);
  const inEach = (at: Span, access: (row: Row, when: Wiring) => void): void =>
    flow.choose(tests, at, (index) => {
      const { storage, when } = alternatives[index];
      access((storage as typeof first).row, when);
    });
  const row: Row = {
    read: (index, at) => {
      const reads: [Wiring, Wiring][] = [];
      inEach(at, (own, when) => reads.push([when, own.read(index, at) ?? FALSE]));
      return selected(builder, reads, at);
    },
    write: (index, value, at) => inEach(at, (own) => own.write(index, value, at)),
  };
  return { kind: 'integers', type: first.type, row, alternatives };
}

/** The value whose condition holds. One of them does. */
function selected(builder: Builder, cases: readonly [Wiring, Wiring][], span: Span): Wiring {
  const last = cases.at(-1)?.[1] ?? FALSE;
  return cases
    .slice(0, -1)
    .reduceRight((rest, [when, value]) => builder.select(when, value, rest, span), last);
}

/** What a pointer into this storage holds beside its offset. */
export function numberOf(program: Program, storage: Storage, span: Span): Wiring {
  if (!storage.alternatives) return constant(targetNumber(program, storage));
  const cases = storage.alternatives.map(({ when, storage: own }): [Wiring, Wiring] => [
    when,
    numberOf(program, own, span),
  ]);
  return selected(program.builder, cases, span);
}

export function strayPointer({ text, span }: Site): InputError {
  return new NotConstant(
    `'${text}' may point into more than one array, in a way that is not supported; keep a pointer within one, or index each by its name`,
    span,
  );
}
