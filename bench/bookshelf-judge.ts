import { existsSync, readFileSync } from 'node:fs';
import { greatest, lookup, sum } from '../core/model/util/collections.ts';

/** Parquet prints six digits. */
const TOLERANCE = 1e-5;

type Pair = readonly [x: number, y: number];

function linesIn(path: string): string[][] {
  return readFileSync(path, 'utf8')
    .split('\n')
    .map((line) =>
      line
        .replace(/#.*/, '')
        .split(/[\s(),:=]+/)
        .filter(Boolean),
    );
}

/**
 * Measures a placement of hard blocks in a square, with none of Planform's readers. Pins are at the blocks'
 * centres, and the problem's own pads are scaled onto the square.
 */
export function judge(
  stem: string,
  whitespace: number,
  placement: string,
): { isLegal: boolean; hpwl: number } {
  // Parquet writes nothing when it misses the outline.
  if (!existsSync(placement)) return { isLegal: false, hpwl: NaN };
  const sizes = new Map(
    linesIn(`${stem}.blocks`)
      .filter(([, kind]) => kind === 'hardrectilinear')
      .map(([name, , , ...corners]): [string, Pair] => {
        const [width, height] = [0, 1].map((axis) =>
          greatest(
            corners.filter((_, index) => index % 2 === axis),
            Number,
          ),
        );
        return [name, [width, height]];
      }),
  );
  const side = Math.sqrt(
    (1 + whitespace) * sum(sizes.values(), ([width, height]) => width * height),
  );
  const pads = linesIn(`${stem}.pl`)
    .slice(1)
    .filter(([name]) => name && !sizes.has(name));
  const far = [1, 2].map((column) => greatest(pads, (words) => Number(words[column])));
  const centres = new Map(
    pads.map(([name, ...at]) => [name, far.map((most, axis) => (Number(at[axis]) * side) / most)]),
  );
  const boxes = linesIn(placement)
    .filter(([name]) => sizes.has(name))
    .map(([name, x, y, ...rest]) => {
      const own = lookup(sizes, name);
      const oriented = rest.some((word) => /^F?[EW]$/.test(word)) ? own.toReversed() : own;
      const size = rest[0] === 'DIMS' ? rest.slice(1, 3).map(Number) : oriented;
      const low = [Number(x), Number(y)];
      centres.set(
        name,
        low.map((at, axis) => at + size[axis] / 2),
      );
      const isTrue = size.toSorted().join() === own.toSorted().join();
      return { isTrue, low, high: low.map((at, axis) => at + size[axis]) };
    });
  const slack = TOLERANCE * side;
  const isLegal =
    boxes.length === sizes.size &&
    boxes.every(
      ({ isTrue, low, high }, index) =>
        isTrue &&
        Math.min(...low) >= -slack &&
        Math.max(...high) <= side + slack &&
        boxes
          .slice(0, index)
          .every((other) =>
            [0, 1].some(
              (axis) =>
                low[axis] >= other.high[axis] - slack || other.low[axis] >= high[axis] - slack,
            ),
          ),
    );
  const nets: number[][][] = [];
  for (const [name] of linesIn(`${stem}.nets`)) {
    if (name === 'NetDegree') nets.push([]);
    else if (centres.has(name)) nets.at(-1)?.push(lookup(centres, name));
  }
  const span = (values: number[]): number => Math.max(...values) - Math.min(...values);
  return {
    isLegal,
    hpwl: sum(nets, (net) => span(net.map(([x]) => x)) + span(net.map(([, y]) => y))),
  };
}
