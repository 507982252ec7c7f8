import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { attempt } from '../../core/model/util/errors.ts';
import { Random } from '../../core/model/util/random.ts';
import { scratchFolder } from '../../testing/fixtures.ts';
import { SAMPLES } from '../../testing/samples.ts';
import { readSource } from './files.ts';

const MUTANTS = Number(process.env.PLANFORM_MUTANTS ?? 60);

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const SAVED = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'a Windows-1252 comment first': (text, comment) =>
    Buffer.from(`${comment.replace('X', 'µm, déjà')}\n${text}`, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replace(/^[^"\n]+/gm, (part) => part.replaceAll(' ', '\t')),
  'blank lines': (text) => `\n${text.replace(/(?<!\\)\n/g, ' \n\n')}`,
  'no final newline': (text) => text.trimEnd(),
};

/** What was read, without where it stood. */
const meaning = (read) =>
  JSON.stringify(read, (key, value) => {
    if (key === 'span' || key === 'line') return undefined;
    if (value instanceof Map) return [...value];
    if (typeof value === 'string') return value.replace(/\b(loop|if|wait)\d+/g, '$1');
    return typeof value === 'bigint' ? String(value) : value;
  });

const ODD_WORDS = [
  '',
  '0',
  '-1',
  '1e308',
  '1e-308',
  '99999999999999999999',
  '1,5',
  'NaN',
  '__proto__',
  'constructor',
  'é',
  '"',
  '\\',
  '(',
  ')',
  '{',
  '}',
  ';',
  '\n',
];

/** With a few words dropped, exchanged or replaced, or cut short. */
function mutated(text, random) {
  const words = text.match(/[\w.]+|\s+|[^]/g);
  const solid = [...words.keys()].filter((index) => words[index].trim());
  for (let changes = 1 + random.below(3); changes > 0; changes--)
    words[random.pick(solid)] = random.chance(0.5)
      ? words[random.pick(solid)]
      : random.pick(ODD_WORDS);
  return words.slice(0, random.chance(0.1) ? random.pick(solid) : undefined).join('');
}

describe.each(SAMPLES)('$name', ({ name, text, comment, read }) => {
  test('reads the same however it was saved', async () => {
    const clean = meaning(await read({ name, text }));
    const path = join(scratchFolder(), `É p ${name.toUpperCase()}`);
    for (const [how, save] of Object.entries(SAVED)) {
      writeFileSync(path, save(text, comment));
      expect(meaning(await read(readSource(path, name))), how).toBe(clean);
    }
  });

  test(
    'is read, or refused as input, when it is damaged',
    { timeout: 2000 * MUTANTS },
    async () => {
      const random = new Random(1);
      const outcomes = [];
      while (outcomes.length < MUTANTS) {
        const damaged = mutated(text, random);
        const { problem } = await attempt(() => read({ name, text: damaged }));
        expect(problem?.kind ?? 'input', `${problem?.message} in\n${damaged}`).toBe('input');
        outcomes.push(problem?.kind);
      }
      expect(outcomes).toContain('input');
    },
  );
});
