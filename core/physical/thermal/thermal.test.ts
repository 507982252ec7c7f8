import { describe, expect, test } from 'vitest';
import { PACKAGES, gridOver } from '../../model/physical/heat.ts';
import { range, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { Spots } from '../floorplan/spots.ts';
import { GridTransform } from './dct.ts';
import { HeatEstimate } from './estimate.ts';
import { seriesSurface } from './series.ts';
import { GridSolver } from './solver.ts';
import { Warming, settlingTimeS } from './transient.ts';

const STACKS = ['two-layer', 'four-layer'];
const worst = (a, b) =>
  a.reduce((most, value, cell) => Math.max(most, Math.abs(value - b[cell])), 0);
const peak = (rises) => rises.reduce((a, b) => Math.max(a, b));

/** Blocks in some of the rooms of a 4 × 3 partition, with gaps between them. */
function randomFloorplan(seed) {
  const random = new Random(seed);
  const between = (least, most) => least + (most - least) * random.next();
  const die = { widthUm: between(1500, 9000), heightUm: between(1500, 9000) };
  const [across, up] = [die.widthUm / 4, die.heightUm / 3];
  const sources = range(12)
    .filter((room) => room === 5 || random.next() < 0.7)
    .map((room) => ({
      xUm: across * ((room % 4) + between(0, 0.3)),
      yUm: up * (Math.floor(room / 4) + between(0, 0.3)),
      widthUm: across * between(0.3, 0.7),
      heightUm: up * between(0.3, 0.7),
      powerW: between(0.05, 2),
    }));
  return { die, sources };
}

test.each([
  [1, 1],
  [2, 3],
  [7, 12],
  [16, 5],
  [37, 30],
  [96, 44],
])('the transform of %i × %i is the orthonormal DCT-II', (columns, rows) => {
  const random = new Random(columns);
  const cells = Float64Array.from(range(columns * rows), () => random.next());
  const basis = (mode, at, count) =>
    Math.sqrt((mode ? 2 : 1) / count) * Math.cos((Math.PI * mode * (at + 0.5)) / count);
  const transform = new GridTransform(columns, rows);
  const modes = transform.forward(cells.slice());
  for (const mode of range(20).map(() => random.below(cells.length))) {
    const term = (cell) =>
      cells[cell] *
      basis(mode % columns, cell % columns, columns) *
      basis(Math.floor(mode / columns), Math.floor(cell / columns), rows);
    expect(modes[mode]).toBeCloseTo(sum(range(cells.length), term), 9);
  }
  expect(worst(transform.inverse(modes.slice()), cells)).toBeLessThan(1e-10);
});

test.each(range(12))(
  'series and grid agree within a hundredth of the peak rise, floorplan %i',
  (seed) => {
    const { die, sources } = randomFloorplan(seed);
    const stack = { ...PACKAGES[STACKS[seed % 2]], toAmbientKPerW: seed % 3 === 0 ? 0.5 : 0 };
    const grid = gridOver(die, 128);
    const series = seriesSurface(stack, grid, sources);
    expect(worst(new GridSolver(stack, grid).surface(sources), series)).toBeLessThan(
      0.01 * peak(series),
    );
  },
);

describe.each(Object.keys(PACKAGES))('the estimate for searches, on %s,', (name) => {
  const estimateOf = ({ die, sources }) => {
    const places = new Spots(sources.length);
    sources.forEach((source, index) => places.setRect(index, source));
    const estimate = new HeatEstimate(
      PACKAGES[name],
      die,
      places,
      sources.map(({ powerW }) => powerW),
    );
    estimate.findHotSpots();
    return { estimate, places };
  };

  test("is within 15% of the grid's peak", () => {
    for (const floorplan of range(12).map(randomFloorplan)) {
      const { estimate } = estimateOf(floorplan);
      const solver = new GridSolver(PACKAGES[name], gridOver(floorplan.die, 64));
      const ratio =
        (estimate.uniformRiseK + estimate.riseK) / peak(solver.surface(floorplan.sources));
      expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
    }
  });

  test('finds the same rise pair by pair as source by source', () => {
    for (const { estimate } of range(12).map(randomFloorplan).map(estimateOf))
      expect(estimate.lastRiseK / estimate.riseK).toBeCloseTo(1, 10);
  });

  test('changes by just the part that is due to a source that moves', () => {
    const { estimate, places } = estimateOf(randomFloorplan(1));
    for (const source of range(places.count)) {
      const [whole, part] = [estimate.riseK, estimate.riseDueTo(source, places)];
      places.left[source] /= 2;
      expect(estimate.riseK - whole).toBeCloseTo(estimate.riseDueTo(source, places) - part, 9);
    }
  });
});

test.each(STACKS)('uniform power on %s gives the one-dimensional closed form', (name) => {
  const stack = { ...PACKAGES[name], toAmbientKPerW: 2 };
  const grid = { die: { widthUm: 3000, heightUm: 5000 }, columns: 13, rows: 10 };
  const sources = [{ xUm: 0, yUm: 0, ...grid.die, powerW: 3 }];
  const riseK =
    3 *
    (2 +
      sum(stack.layers, (layer) => (layer.thicknessUm * 1e-6) / layer.conductivityWPerMK) / 15e-6);
  for (const rises of [
    new GridSolver(stack, grid).surface(sources),
    seriesSurface(stack, grid, sources),
  ])
    expect(
      worst(
        rises,
        rises.map(() => riseK),
      ),
    ).toBeLessThan(1e-8);
});

test.each(Object.keys(PACKAGES))('all the heat that goes into %s comes out', (name) => {
  const { die, sources } = randomFloorplan(7);
  const solver = new GridSolver(PACKAGES[name], { die, columns: 31, rows: 20 });
  const { sheets, overhangs } = solver.network;
  const field = solver.solve(solver.heatFrom(sources));
  const belowDie = sum(
    solver.cellsOf(field, sheets.length - 1),
    (rise) => rise * sheets.at(-1).down,
  );
  const beside = sum(overhangs ? range(4) : [], (side) => {
    const [inner, outer] = overhangs[side >> 1].toAmbient;
    return inner * field.rim[3 * side + 1] + outer * field.rim[3 * side + 2];
  });
  expect(belowDie + beside).toBeCloseTo(
    sum(sources, ({ powerW }) => powerW),
    7,
  );
});

test.each(Object.keys(PACKAGES))(
  'a transposed floorplan gives the transposed answer in %s, on oblong cells',
  (name) => {
    const { die, sources } = randomFloorplan(3);
    const turned = ({ xUm, yUm, widthUm, heightUm, powerW }) => ({
      xUm: yUm,
      yUm: xUm,
      widthUm: heightUm,
      heightUm: widthUm,
      powerW,
    });
    const [columns, rows] = [18, 45];
    const plain = new GridSolver(PACKAGES[name], { die, columns, rows }).surface(sources);
    const transposed = new GridSolver(PACKAGES[name], {
      die: turned(die),
      columns: rows,
      rows: columns,
    }).surface(sources.map(turned));
    expect(
      worst(
        plain,
        plain.map((_, cell) => transposed[(cell % columns) * rows + Math.floor(cell / columns)]),
      ),
    ).toBeLessThan(1e-6);
  },
);

test('oblong cells converge on what square ones give, which exchanged resistances would not', () => {
  const { sources } = randomFloorplan(5);
  const die = { widthUm: 9000, heightUm: 9000 };
  const [square, oblong] = [128, 64].map((columns) =>
    peak(new GridSolver(PACKAGES.hotspot, { die, columns, rows: 128 }).surface(sources)),
  );
  expect(oblong / square).toBeCloseTo(1, 1.5);
});

test.each(Object.keys(PACKAGES))('the transient in %s settles on the steady state', (name) => {
  const { die, sources } = randomFloorplan(2);
  const grid = gridOver(die, 16);
  const warming = new Warming(
    PACKAGES[name],
    grid,
    name === 'hotspot' ? 10 : settlingTimeS(PACKAGES[name], grid),
    40,
  );
  const last = range(30)
    .map(() => warming.advance(sources))
    .at(-1);
  expect(worst(last, new GridSolver(PACKAGES[name], grid).surface(sources))).toBeLessThan(1e-4);
});

test('a slab warms as the closed form says', () => {
  const [thicknessM, conductivityWPerMK, capacityJPerM3K] = [5e-4, 100, 2e6];
  const slab = {
    ...PACKAGES['two-layer'],
    layers: [{ name: 'slab', thicknessUm: 500, conductivityWPerMK, capacityJPerM3K }],
  };
  const grid = gridOver({ widthUm: 1000, heightUm: 1000 }, 32);
  const warming = new Warming(slab, grid, 5e-4, 0);
  for (const step of range(8)) {
    const decay = (odd) =>
      Math.exp(
        (-((odd * Math.PI) ** 2) * conductivityWPerMK * 5e-4 * (step + 1)) /
          (4 * capacityJPerM3K * thicknessM ** 2),
      );
    const share =
      1 - sum(range(50), (term) => (8 * decay(2 * term + 1)) / ((2 * term + 1) * Math.PI) ** 2);
    const [rise] = warming.advance([{ xUm: 0, yUm: 0, ...grid.die, powerW: 1 }]);
    expect(Math.abs(rise / ((1e6 * thicknessM) / conductivityWPerMK) - share)).toBeLessThan(0.01);
  }
});
