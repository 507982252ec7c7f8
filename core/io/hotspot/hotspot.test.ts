import { expect, test } from 'vitest';
import { buildExample } from '../../../testing/fixtures.ts';
import { applyEdit } from '../../flow/edit/apply.ts';
import { attempt, describeProblem } from '../../model/util/errors.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { exportFiles } from '../export.ts';
import { configured, planFrom, powered } from './plan.ts';

const FLP = '# two blocks\ncore 0.002 0.004 0 0\ncache\t0.003\t0.004\t0.002\t0';

function plan({ flp = FLP, power = 'CACHE core\n1 4\n3 6', config = '', materials }) {
  const blocks = planFrom({ name: 'a.flp', text: flp });
  const files = {
    config: { name: 'a.config', text: config },
    materials: materials ? { name: 'a.materials', text: materials } : null,
  };
  return powered(configured({ ...blocks, ...files }), { name: 'a.ptrace', text: power });
}

test('a last line without a newline counts, and names match in any case and order', () => {
  const { placement, powerOverridesW } = plan({});
  expect(placement.die).toEqual({ widthUm: 5000, heightUm: 4000 });
  expect(powerOverridesW).toEqual({ core: 5, cache: 2 });
  expect(plan({ power: 'core 5\ncache 2' }).powerOverridesW).toEqual(powerOverridesW);
});

test('a material wins over the conductivity beside it', () => {
  const { heat } = plan({
    config: '-k_chip 1\n-material_chip Si\n-ambient 300\n-grid_rows 8',
    materials: 'si\nsolid\n130\n1.6e6',
  });
  expect(heat.package.layers[0].conductivityWPerMK).toBe(130);
  expect(heat.package.ambientC).toBe(26.85);
});

test.each([
  [
    { flp: 'core 0.002 0.004 0 0\ncache 0.003 0.004 0.001 0' },
    /^a.flp:2:1: cache overlaps core by 1 mm × 4 mm/,
  ],
  [
    { flp: 'core 2 4 0 0\ncache 3 4 2 0' },
    /^a.flp:1:6: .*if these are millimetres, divide them by 1000/,
  ],
  [{ flp: 'core 0,002 0.004 0 0' }, /^a.flp:1:6: .*write a point for decimals/],
  [{ flp: `${FLP}\nCore 0.001 0.001 1e-2 0` }, /^a.flp:4:1: there are two blocks named Core/],
  [{ flp: '' }, /^a.flp:1:1: write from 1 to/],
  [{ power: 'core\n1' }, /^a.ptrace:1:1: no power is given for cache/],
  [{ power: 'core cache gpu\n1 1 1' }, /^a.ptrace:1:12: the floorplan has no block named gpu/],
  [{ power: 'core cache\n1 1\n1' }, /^a.ptrace:3:1: this line has 1 word/],
  [{ power: 'core cache\n1 -1' }, /^a.ptrace:2:3: the power of cache must be zero or more/],
  [{ config: '\n-leakage_used 1' }, /^a.config:2:1: -leakage_used asks for .* does not model/],
  [{ config: '-grid_row 8' }, /^a.config:1:1: -grid_row is not an option/],
  [{ config: '-material_sink gold' }, /^a.config:1:16: the material gold is unknown/],
  [{ config: '-s_spreader 0.004' }, /enlarge the package/],
])('%j is refused with its place and cause', async (files, message) => {
  const { problem } = await attempt(() => analyse(plan(files)));
  expect(problem.kind).toBe('input');
  expect(describeProblem(problem)).toMatch(message);
});

test('an exported design reads back with the same die, power and temperatures', async () => {
  const made = await buildExample('fir8.c', { library: 'thermal-8bit' });
  const files = exportFiles(made, undefined, 'hotspot');
  const back = analyse({
    ...plan({ flp: files['fir8.flp'], power: files['fir8.ptrace'] }),
    heat: made.design.heat,
  });
  expect(back.thermogram.die).toEqual(made.design.placement.die);
  expect(back.peakC).toBeCloseTo(made.analysis.peakC, 5);
});

test("a block's edited power scales its column of the exported trace", () => {
  const edited = applyEdit(plan({}), { kind: 'setPower', id: 'core', powerW: 10 });
  expect(exportFiles(edited, undefined, 'hotspot')['a.ptrace']).toBe('core\tcache\n8\t1\n12\t3\n');
});
