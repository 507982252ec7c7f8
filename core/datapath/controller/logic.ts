import type { Logic } from '../../model/design/controller.ts';
import { leastBy, sum, unique } from '../../model/util/collections.ts';
import { type Cube, cubeText } from '../../model/util/cubes.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import type { Lookahead } from './lookahead.ts';
import { type Row, type Term, merged, minimise } from './minimise.ts';
import type { Machine } from './state-machine.ts';

/** Binary code keeps each next-state bit simple, and Gray code makes neighbouring states one cube. */
const ENCODINGS = [
  (state: number): number => state,
  (state: number): number => state ^ (state >> 1),
];
/** A machine with more rows than this is minimised under the first encoding alone. */
const MOST_ROWS_COMPARED = 600;
const MOST_TRANSITIONS_NAMED = 3;

/** The machine as a minimised PLA, under the encoding that takes fewest terms, or under the one that is given. */
export function logicOf(
  plain: Machine,
  lookahead?: Lookahead,
  given?: (state: number) => number,
): Logic {
  const { style, states, statusBits, controlSignals } = plain;
  const machine = lookahead?.machine ?? plain;
  const stateBits = bitsToChoose(states.length);
  const size = sum(states, ({ rows, transitions }) => rows.length + transitions.length);
  const isOneEnough = size > MOST_ROWS_COMPARED || stateBits < 2;
  const candidates = (given ? [given] : isOneEnough ? [ENCODINGS[0]] : ENCODINGS).map((codeOf) => {
    const rows = encoded(machine, codeOf).flat();
    return { codeOf, rows, terms: minimise(rows) };
  });
  const { codeOf, rows, terms } = leastBy(candidates, (candidate) => candidate.terms.length);
  return {
    style,
    states: states.map(({ word, remembers, transitions }, state) => ({
      word,
      remembers,
      code: codeOf(state),
      next: [...Map.groupBy(transitions, ({ next }) => next)].map(([next, own]) => ({
        state: next,
        when:
          own.length === transitions.length ? '' : eitherOf(unique(own.map(({ when }) => when))),
      })),
    })),
    stateBits,
    statusBits,
    lines: controlSignals,
    terms: termsAsText(machine, terms),
    specifiedTerms: merged(rows).filter(({ on }) => on !== 0n).length,
    ...(lookahead && { pipeline: lookahead.pipeline }),
  };
}

/** By state: its rows, with the state's bits as the first inputs and outputs. */
export function encoded({ states }: Machine, codeOf: (state: number) => number): Row[][] {
  const shift = BigInt(bitsToChoose(states.length));
  const allState = (1n << shift) - 1n;
  return states.map(({ rows, transitions }, state) => {
    const inState = ({ care, value }: Cube): Cube => ({
      care: (care << shift) | allState,
      value: (value << shift) | BigInt(codeOf(state)),
    });
    return [
      ...rows.map(({ cube, on, off }) => ({
        cube: inState(cube),
        on: on << shift,
        off: off << shift,
      })),
      ...transitions.map(({ cube, next }) => ({
        cube: inState(cube),
        on: BigInt(codeOf(next)),
        off: allState & ~BigInt(codeOf(next)),
      })),
    ];
  });
}

export function termsAsText(
  { states, statusBits, inputs, controlSignals }: Machine,
  terms: readonly Term[],
): Logic['terms'] {
  const held = bitsToChoose(states.length) + statusBits;
  const outputs = held + 1 + sum(controlSignals, ({ width }) => width);
  const everything = (1n << BigInt(outputs)) - 1n;
  return terms.map(({ cube, outputs: value }) => [
    cubeText(cube, held + 1 + inputs),
    cubeText({ care: everything, value }, outputs),
  ]);
}

function eitherOf(conditions: readonly string[]): string {
  return conditions.length > MOST_TRANSITIONS_NAMED ? 'otherwise' : conditions.join(', or ');
}
