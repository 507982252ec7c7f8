import { type Behaviour, type Source, portMemories } from '../../model/behaviour/behaviour.ts';
import { turnsOf } from '../../model/behaviour/turns.ts';
import { InputError, spanAt } from '../../model/util/errors.ts';
import { type IntType, intervalOf, wrap } from '../../model/util/integers.ts';
import { type Vector, VectorMaker, inWholeCycles } from './vectors.ts';

/** Only there to stop a run that counts for ever. Simulating so much would take hours. */
export const MOST_WORK = 2e8;
/** After its first run, a source without inputs is run again for this long. */
const REPEATED_WORK = 1e6;
/** It ends at a comma or a semicolon, or where the next name begins. */
const ENTRY = /[^,;\s][^,;]*?(?=[,;]|\s+\w+\s*=|$)/g;

/** Whether a behaviour has no inputs, so that its runs are fixed. */
export function hasKnownRuns(behaviour: Behaviour): boolean {
  return !behaviour.clocking && behaviour.inputs.length + portMemories(behaviour).length === 0;
}

/** The runs of a source without inputs. The first may take `mostWork`, and without it there are none. */
export function knownVectors(behaviour: Behaviour, count: number, mostWork = MOST_WORK): Vector[] {
  const maker = new VectorMaker(behaviour);
  const { length: turns } = turnsOf(behaviour);
  const vectors: Vector[] = [];
  for (
    let left = Math.min(REPEATED_WORK, mostWork);
    vectors.length < turns * Math.ceil(count / turns);
  ) {
    const isNeeded = vectors.length < turns;
    const vector = maker.run([], () => 0n, isNeeded ? mostWork : left);
    if (vector) vectors.push(vector);
    left -= maker.work;
    if (!vector || (!isNeeded && left < maker.work)) break;
  }
  return inWholeCycles(behaviour, vectors);
}

/** Reads runs such as `n=3, x=1 2 0x1f`, one to a line. An array's other words are 0. `#` begins a comment. */
export function givenVectors(behaviour: Behaviour, { name: file, text }: Source): Vector[] {
  const maker = new VectorMaker(behaviour);
  // A clocked design's runs are its cycles, and an input stays as it is until a line changes it.
  let held = behaviour.clocking && behaviour.inputs.map(() => 0n);
  const ports = [
    ...behaviour.inputs.map((input) => ({ ...input, words: 1 })),
    ...portMemories(behaviour),
  ];
  const refuse = (message: string, offset: number, length: number): never => {
    throw new InputError(message, spanAt(file, text, offset, length));
  };
  const numberAt = (written: string, offset: number, type: IntType): bigint => {
    const [, sign, digits] =
      /^([-+]?)(0x[\da-f]+|0b[01]+|\d+)$/i.exec(written) ??
      refuse(`'${written}' is not a whole number`, offset, written.length);
    const value = sign === '-' ? -BigInt(digits) : BigInt(digits);
    // Digits other than decimal ones give bits, whatever the sign of the type.
    const { min, max } = intervalOf(/^0[xb]/i.test(written) ? { ...type, signed: false } : type);
    return value >= min && value <= max
      ? wrap(value, type)
      : refuse(`${written} does not fit; use ${min} to ${max}`, offset, written.length);
  };
  const lines = [...text.matchAll(/^[^#\n]*[^#\s,;]/gm)];
  // The last run is repeated until its latency cycle is complete.
  while (lines.length % turnsOf(behaviour).length > 0) lines.push(lines[lines.length - 1]);
  return lines.map(({ 0: line, index: start }) => {
    const given = new Map<string, bigint[]>();
    for (const { 0: entry, index } of line.matchAll(ENTRY)) {
      const at = start + index;
      const [, name, rest] =
        /^([^=]*?)\s*=(.*\S.*)$/.exec(entry) ??
        refuse(`write a name, = and a value, such as ${ports[0]?.name ?? 'a'}=1`, at, entry.length);
      const port =
        ports.find((one) => one.name === name) ??
        ports.find((one) => one.name.toLowerCase() === name.toLowerCase()) ??
        refuse(
          `'${name}' is not an input; choose from ${ports.map((one) => one.name).join(', ')}`,
          at,
          name.length,
        );
      const words = [...rest.matchAll(/\S+/g)];
      if (given.has(port.name)) refuse(`${port.name} is given twice; keep one`, at, name.length);
      if (words.length > port.words)
        refuse(`${port.name} takes at most ${port.words} of these`, at, entry.length);
      given.set(
        port.name,
        words.map((word) =>
          numberAt(word[0], at + entry.length - rest.length + word.index, port.type),
        ),
      );
    }
    const inputs = behaviour.inputs.map(
      ({ name }, port) =>
        given.get(name)?.[0] ??
        held?.[port] ??
        refuse(`this run has no value for ${name}; add ${name}=0`, start, line.length),
    );
    held &&= inputs;
    return (
      maker.run(inputs, ({ name }, address) => given.get(name)?.[address] ?? 0n, MOST_WORK) ??
      refuse(
        `this run goes outside an array, or does not end within ${MOST_WORK} operations; give it other values`,
        start,
        line.length,
      )
    );
  });
}
