import { range } from '../core/model/util/collections.ts';

/** Bookshelf's files by extension, for blocks as `{ name: [width, height] }` or with a soft block's three numbers. */
export function bookshelf(blocks, nets, pads = {}, places = {}) {
  const shape = ([w, h, most]) =>
    most
      ? `softrectangular ${w} ${h} ${most}`
      : `hardrectilinear 4 (0, 0) (0, ${h}) (${w}, ${h}) (${w}, 0)`;
  const lines = (entries, line) =>
    Object.entries(entries)
      .map(([name, value]) => `${name} ${line(value)}\n`)
      .join('');
  return {
    blocks: `UCSC blocks 1.0\n\n${lines(blocks, shape)}${lines(pads, () => 'terminal')}`,
    nets: `UCLA nets 1.0\n\nNumNets : ${nets.length}\n${nets.map((ends) => `NetDegree : ${ends.length}\n${ends.map((end) => `${end} B\n`).join('')}`).join('')}`,
    pl: `UCLA pl 1.0\n\n${lines({ ...places, ...pads }, (at) => at.join(' '))}`,
  };
}

/** A turned and locked block, a plain one, a soft one and a pad. */
export const SHELF = bookshelf(
  { a: [10, 20], b: [30, 10], s: [100, 0.25, 4] },
  [
    ['a', 'b', 'p'],
    ['s', 'a'],
  ],
  { p: [0, 50] },
  { a: [0, 0, ': E /FIXED'], b: [20, 0], s: [0, 10, 'DIMS = (20, 5)'] },
);

/** A seeded problem of hard blocks, with a pad at two corners. */
export function randomBookshelf(random, count, places = {}) {
  const names = range(count).map((block) => `b${block}`);
  return bookshelf(
    Object.fromEntries(names.map((name) => [name, [10 + random.below(30), 10 + random.below(30)]])),
    range(2 * count).map(() =>
      range(2 + random.below(3)).map(() => random.pick([...names, 'p', 'q'])),
    ),
    { p: [0, 0], q: [500, 500] },
    places,
  );
}
