import { expect, test } from 'vitest';
import { build, buildExample, read } from '../../../testing/fixtures.ts';
import {
  newProject,
  staleInputs,
  withDesign,
  withEdit,
  DEFAULT_SETTINGS,
} from '../../model/design/project.ts';
import { DEFAULT_HEAT } from '../../model/physical/heat.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { LiveAnalysis } from '../../physical/analysis/live.ts';
import { verify } from '../../verify/verify.ts';
import { applyEdit, coolDown } from './apply.ts';

const METHOD = { ...DEFAULT_METHOD, effort: 0.4 };
const LIMITS = { units: { add: 8, mul: 4 }, steps: 2 };
const hot = (constraints = LIMITS) =>
  buildExample('fir8.c', { library: 'thermal-8bit', effort: 0.4, constraints });
const timed = await hot();
const riseOf = ({ analysis }) => analysis.peakC - 45;
const figuresOf = ({ analysis }, id) => analysis.modules.find((module) => module.id === id);

test('spreading and redundant units each take a fifth off the rise, the latter without a longer clock', () => {
  const remedies = coolDown(timed.design, METHOD);
  const good = remedies.filter((remedy) => riseOf(remedy) <= 0.8 * riseOf(timed));
  expect(good.some(({ kind }) => kind === 'spread')).toBe(true);
  expect(
    good.some(
      ({ kind, analysis }) => kind === 'duplicate' && analysis.clockNs <= timed.analysis.clockNs,
    ),
  ).toBe(true);
  for (const { design } of remedies) expect(verify(design)).toEqual([]);
  const names = remedies.map(({ name }) => name);
  expect(new Set(names).size).toBe(names.length);
  expect(names).toContain('Spread hot modules: 20% more room');
});

test('cooling leaves locked modules and a locked die alone', () => {
  const locked = applyEdit(
    applyEdit(timed.design, { kind: 'resizeDie', die: { widthUm: 4000, heightUm: 4000 } }).design,
    { kind: 'lockDie', locked: true },
  );
  const { design } = applyEdit(locked.design, { kind: 'lock', ids: ['mul0'], locked: true });
  const fixed = ({ placement }) => [
    placement.die,
    placement.modules.find(({ id }) => id === 'mul0'),
  ];
  const remedies = coolDown(design, METHOD);
  expect(remedies.length).toBeGreaterThan(0);
  for (const remedy of remedies) expect(fixed(remedy.design)).toEqual(fixed(design));
});

test('synthesis keeps a temperature limit, and the other limits with it', async () => {
  const maxTempC = 45 + 0.7 * riseOf(timed);
  const { analysis } = await hot({ ...LIMITS, maxTempC });
  expect(analysis.peakC).toBeLessThanOrEqual(maxTempC);
  expect(analysis.brokenLimits).toEqual([]);
});

test('a limit out of reach is answered with one that works', async () => {
  const { message } = await hot({ ...LIMITS, maxTempC: 40 }).catch((error) => error);
  expect(message).toMatch(/^a peak of 40 °C cannot be met: the ambient is at 45 °C/);
  const maxTempC = Number(/--max-temp (\S+) works/.exec(message)[1]);
  expect((await hot({ ...LIMITS, maxTempC })).analysis.peakC).toBeLessThanOrEqual(maxTempC);
});

test("a unit's switching power is its energy for each operation over the latency", () => {
  const operations = timed.design.schedule.operations.filter(({ unit }) => unit === 'mul0').length;
  expect(figuresOf(timed, 'mul0').parts.switchingW).toBeCloseTo(
    (operations * 2000e-12) / (timed.analysis.latencyNs * 1e-9),
    9,
  );
});

test('a power can be overridden, and given back to the model', () => {
  const overridden = applyEdit(timed.design, { kind: 'setPower', id: 'ctrl', powerW: 1 });
  expect(figuresOf(overridden, 'ctrl').temperatureC).toBeGreaterThan(timed.analysis.peakC);
  expect(applyEdit(overridden.design, { kind: 'setPower', id: 'ctrl', powerW: null })).toEqual(
    timed,
  );
});

test('simulation finds that a product of sparse operands switches less than random data', async () => {
  const behaviour = await read(
    'f.c',
    'int f(int a, int b, int c, int d) { return (a & b & c & d) * (a & b & 0x01010101); }',
  );
  const [uniform, simulated] = ['uniform', 'simulated'].map(
    (activity) =>
      figuresOf(build(behaviour, { heat: { ...DEFAULT_HEAT, activity } }), 'mul0').parts.switchingW,
  );
  expect(simulated).toBeGreaterThan(0);
  expect(simulated).toBeLessThan(uniform);
});

test('what a drag shows is what its drop gives', () => {
  const { die, modules } = timed.design.placement;
  const adder = modules.find(({ id }) => id === 'add0');
  const dropped = applyEdit(timed.design, {
    kind: 'move',
    ids: ['add0'],
    by: { xUm: 0, yUm: die.heightUm + 100 - adder.yUm },
  });
  const { placement } = dropped.design;
  const shown = new LiveAnalysis(timed.design).move(placement).figures();
  expect(shown.thermogram.die.heightUm).toBeCloseTo(placement.die.heightUm, 2);
  expect(shown.peakC).toBeCloseTo(dropped.analysis.peakC, 4);
});

test('a limit set on the design holds for the next synthesis, and does not make the design stale', () => {
  const inputs = {
    source: { name: 'a.c', text: '' },
    library: timed.design.library,
    settings: { ...DEFAULT_SETTINGS, constraints: LIMITS },
  };
  const project = withDesign(newProject(inputs), inputs, timed.design);
  const limited = applyEdit(timed.design, { kind: 'limitHeat', maxTempC: 46 });
  const edited = withEdit(project, project.current, limited.design);
  expect(limited.analysis.brokenLimits).toEqual(['the die is hotter than 46 °C']);
  expect(edited.settings.constraints.maxTempC).toBe(46);
  expect(staleInputs(edited)).toEqual([]);
});
