import { describe, expect, test } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { describeProblem, toProblem } from '../../model/util/errors.ts';
import { decodeText } from '../text/text.ts';
import { parseLibrary } from './library.ts';

describe('text', () => {
  const clean = '// µ é\nint x;\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
    ['UTF-16 with a mark', utf16(`\ufeff${clean}`)],
    ['UTF-16 without one', utf16(clean)],
    ['big-endian UTF-16', utf16(`\ufeff${clean}`).swap16()],
    ['Windows-1252', Buffer.from(clean, 'latin1')],
    ['CRLF', Buffer.from(clean.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(clean.replaceAll('\n', '\r'))],
  ])('reads the same in %s', (_, bytes) => {
    expect(decodeText(bytes, 'f.c')).toBe(clean);
  });

  test('a binary file is refused', () => {
    expect(() => decodeText(Buffer.from([127, 69, 76, 70, 0, 0]), 'a.c')).toThrow(
      'a.c: this is not a text file',
    );
  });
});

describe('a library', () => {
  const text = JSON.stringify(loadLibrary('cmos-1200nm'), null, 1);
  const lineOf = (part) => text.slice(0, text.indexOf(part)).split('\n').length;
  const complaint = (from, to) => {
    try {
      return parseLibrary({ name: 'my.json', text: text.replace(from, to) });
    } catch (error) {
      return describeProblem(toProblem(error));
    }
  };

  test('that nests without end is refused', () => {
    expect(complaint(text, '['.repeat(1e5))).toBe('my.json:1:65: this nests more than 64 deep');
  });

  test('that is empty, or hides its fields in __proto__, is refused', () => {
    expect(complaint(text, '')).toBe('my.json:1:1: syntax error: value expected');
    expect(complaint(text, `{"__proto__": ${text}}`)).toMatch(/^my.json:1:\d+: /);
  });

  test("has the thesis's Table 6.1", () => {
    expect(
      loadLibrary('cmos-1200nm')
        .modules.slice(0, 5)
        .map(({ name, delayNs, areaUm2 }) => [name, delayNs, areaUm2]),
    ).toEqual([
      ['add-select', 25, 279264],
      ['add-ripple', 35, 81557.5],
      ['sub', 38, 113529.25],
      ['cmp', 33.5, 134380.5],
      ['mul', 53, 1804522],
    ]);
  });

  test('may have comments and trailing commas', () => {
    expect(
      parseLibrary({ name: 'my.json', text: `// mine\n${text.replace(/\n}$/, ',\n}')}` }),
    ).toEqual(loadLibrary('cmos-1200nm'));
  });

  test.each([
    ['"delayNs": 53', '"delayNs": -53', 'modules\\[4\\].delayNs: Too small'],
    ['"delayNs": 53', '"delay": 53', 'modules\\[4\\]: Unrecognized key: "delay"'],
    ['"delayNs": 53', '"delayNs": 53,5', 'syntax error: property name expected'],
    [
      '"name": "add-ripple"',
      '"name": "add-select"',
      'modules\\[1\\].name: another module has this name',
    ],
    ['"class": "cmp"', '"class": "mux"', 'modules\\[3\\].class: this class name is reserved'],
  ])('is refused at the line of %s → %s', (from, to, message) => {
    expect(complaint(from, to)).toMatch(new RegExp(`^my.json:${lineOf(from)}:\\d+: ${message}`));
  });

  test('names a missing field', () => {
    expect(complaint('"setupNs": 1.5,', '')).toMatch(/register.setupNs: this field is missing/);
  });
});
