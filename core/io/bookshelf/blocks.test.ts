import { expect, test } from 'vitest';
import { SHELF, bookshelf } from '../../../testing/blocks.ts';
import { hpwlOf } from '../../model/physical/hpwl.ts';
import { toProblem } from '../../model/util/errors.ts';
import { parseBookshelf, parseCourse, parseDescription } from './read.ts';
import { bookshelfFiles, courseFiles } from './write.ts';

const sources = (files, ...extensions) => extensions.map((name) => ({ name, text: files[name] }));
const read = (files) => parseBookshelf(...sources(files, 'blocks', 'nets', 'pl'));

function refusal(work) {
  try {
    return work();
  } catch (error) {
    const { span, message } = toProblem(error);
    return `${span.file}:${span.line}: ${message}`;
  }
}

test('places, turns, sizes and locks are read, and the wire length is between centres', () => {
  const plan = read(SHELF);
  expect(plan.placement.modules).toMatchObject([
    { id: 'a', widthUm: 20, heightUm: 10, locked: true },
    { id: 'b', xUm: 20, locked: false },
    { id: 's', widthUm: 20, heightUm: 5 },
  ]);
  expect(hpwlOf(plan)).toBe(35 + 45 + 7.5);
});

test.each(['(10, 20)', '(20, 10)'])('a turned block with DIMS = %s is turned once', (dims) => {
  const plan = read(bookshelf({ a: [10, 20] }, [], {}, { a: [0, 0, `DIMS = ${dims} : FE`] }));
  expect(plan.placement.modules).toMatchObject([{ widthUm: 20, heightUm: 10 }]);
});

test('an empty .nets is not taken for a plan without nets', () => {
  expect(refusal(() => read({ ...SHELF, nets: '' }))).toMatch(/^nets:1: this file is empty/);
});

test('what is written reads back the same, in both formats', () => {
  const plan = read(SHELF);
  expect(read(bookshelfFiles(plan))).toEqual(plan);
  const course = parseCourse(...sources(courseFiles(plan), 'block', 'nets'));
  expect([course.nets, course.placement.die, course.placement.pins]).toEqual([
    plan.nets,
    plan.placement.die,
    plan.placement.pins,
  ]);
});

test.each([
  ['nets', 'NumNets : 2', 'NumNets : 3', /^nets:3: .*cut short/],
  ['nets', 'b B', 'x B', /^nets:6: there is no block or pad named x/],
  ['nets', 'p B\n', '', /^nets:4: NetDegree is 3/],
  ['blocks', '(30, 0)', '(25, 0)', /^blocks:4: b is not a rectangle/],
  ['blocks', '\nb ', '\na ', /^blocks:4: there are two named a/],
  ['pl', 'b 20 0', 'b 20 0,5', /^pl:4: .*point/],
  ['pl', 'p 0 50', '', /the pad p has no place/],
])('a fault in the %s (%j as %j) is named at its line', (file, good, bad, message) => {
  expect(refusal(() => read({ ...SHELF, [file]: SHELF[file].replace(good, bad) }))).toMatch(
    message,
  );
});

test("HotFloorplan's aspect is the height over the width, and its areas are square metres", () => {
  const description = (text) => parseDescription({ name: 'desc', text });
  expect(description('a 4e-6 4 4 0').placement.modules).toMatchObject([
    { widthUm: 1000, heightUm: 4000 },
  ]);
  expect(refusal(() => description('a 4 1 3 1'))).toMatch(/^desc:1: areas are in square metres/);
});
