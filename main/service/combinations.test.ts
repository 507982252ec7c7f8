// The matrix of combinations: every pair is either refused as the table says, or built and judged by gcc or GHDL.
import { describe, expect, test } from 'vitest';
import { applyEdit, coolDown, legalCells } from '../../core/flow/edit/apply.ts';
import { inputsFor } from '../../core/model/results/exploration.ts';
import {
  ACTIONS,
  FEATURES,
  RULED_PAIRS,
  featuresIn,
  obstacleTo,
  pairsAmong,
  redundanciesIn,
} from '../../core/model/settings/combinations.ts';
import { withValues } from '../../core/model/settings/setting-values.ts';
import { Random } from '../../core/model/util/random.ts';
import { stimuli, waveforms } from '../../core/verify/simulation/vectors.ts';
import { RECIPES, inputsWithFeatures } from '../../testing/combinations.ts';
import { scratchFolder } from '../../testing/fixtures.ts';
import { runInGcc } from '../../testing/gcc.ts';
import { runInGhdl } from '../../testing/ghdl.ts';
import { runInIcarus } from '../../testing/judges.ts';
import { WORK } from './work.ts';

const RUNS = 20;
const NAMES = Object.keys(FEATURES);
const pairsOf = (names) => names.flatMap((a, index) => names.slice(index + 1).map((b) => [a, b]));

/** With those that they bring along, as `--samples` does a pipeline. */
async function present(features) {
  const { source, settings } = inputsWithFeatures(features);
  const { reading, constraints } = settings;
  const behaviour = await WORK.read(source, { ...reading, interval: constraints.ii });
  return featuresIn({ behaviour, constraints });
}

/** All of the C sources compute the same, so gcc is asked once. */
const answers = new Map();
function expectRight(design, { source }) {
  const folder = scratchFolder();
  const { behaviour } = design;
  const random = new Random(1);
  if (!answers.has(source.name))
    answers.set(
      source.name,
      behaviour.clocking
        ? runInGhdl(folder, source.text, behaviour, waveforms(behaviour, 5 * RUNS, random))
        : runInGcc(folder, source.text, behaviour, stimuli(behaviour.inputs, RUNS, random)),
    );
  const vectors = answers.get(source.name);
  expect(new Set(vectors.map(({ outputs }) => outputs.join())).size).toBeGreaterThan(3);
  expect(runInIcarus(folder, design, vectors)).toMatch(new RegExp(`^PASS: ${vectors.length} `));
}

function expectFeatures(design, features) {
  for (const name of features) {
    const note = pairsAmong(featuresIn(design), 'redundant').find(
      ({ feature }) => feature === name,
    );
    if (note) expect(redundanciesIn(design).join()).toContain(note.reason);
    else expect(RECIPES[name][1](design), `the design has ${name}`).toBe(true);
  }
}

test('of the ten pairs of the main features without buses, at most two are refused', () => {
  const main = ['pipeline', 'modules', 'clocked', 'acrossBranches', 'controllerStages'];
  const kinds = (pair) => (pair.includes('pipeline') ? [...pair, 'ii'] : pair);
  const refused = pairsOf(main).filter((pair) => pairsAmong(kinds(pair), 'refused').length > 0);
  expect(refused.length, refused.join('; ')).toBeLessThanOrEqual(2);
});

test.each(pairsOf(NAMES))('%s with %s', async (...features) => {
  const inputs = inputsWithFeatures(features);
  const all = await present(features);
  expect([...all]).toEqual(expect.arrayContaining(features));
  const [refusal] = pairsAmong(all, 'refused');
  if (refusal) {
    await expect(WORK.synthesise(inputs)).rejects.toThrow(refusal.reason);
    // Nothing is refused that the manual's table does not show.
    const named = features.includes('row') ? [...features, 'buses'] : features;
    const rule = RULED_PAIRS.find(
      ({ feature, other, verdict }) =>
        verdict === 'refused' && named.includes(feature) && named.includes(other),
    );
    expect(rule?.verdict).toBe('refused');
    return;
  }
  const { design } = await WORK.synthesise(inputs);
  expectFeatures(design, features);
  expectRight(design, inputs);
});

test.each([{ scheduler: 'exact' }, { scheduler: 'fds' }, { supplyV: 'auto', periodNs: 1e5 }])(
  'islands with %j',
  async (values) => {
    const plain = inputsWithFeatures(['islands']);
    const inputs = { ...plain, settings: withValues(plain.settings, values) };
    const { design } = await WORK.synthesise(inputs);
    expectFeatures(design, ['islands']);
    expect(design.library.supplyV < plain.library.supplyV).toBe('supplyV' in values);
    expectRight(design, inputs);
  },
);

/** Each gives the design that comes of it, if it makes one. */
const PERFORM = {
  reschedule: async (design, { settings }) =>
    (await WORK.rework(design, 'reschedule', settings.method))?.design ?? design,
  rebind(design) {
    const { id } = design.schedule.operations.at(-1);
    const { step, unit } = legalCells(design, id).at(-1);
    return applyEdit(design, { kind: 'rebind', operation: id, step, unit }).design;
  },
  reclock(design) {
    const [{ clockNs }] = WORK.placedClocks(design, {}).choices;
    const made = applyEdit(design, { kind: 'reclock', clockNs }).design;
    expect(made.schedule.steps).toBeGreaterThan(design.schedule.steps);
    return made;
  },
  async resynthesise(design, inputs) {
    const made = (await WORK.resynthesise(inputs, design)).design;
    expect(made.reuse).toBeDefined();
    return made;
  },
  cool: (design, { settings }) => coolDown(design, settings.method).at(0)?.design ?? design,
  async predict(design, inputs, analysis) {
    const { outlines, leastLatencyNs } = await WORK.predict(inputs);
    expect(outlines.length).toBeGreaterThan(0);
    expect(leastLatencyNs).toBeGreaterThan(0);
    expect(leastLatencyNs).toBeLessThanOrEqual(analysis.latencyNs);
  },
  async explore(design, inputs) {
    const { designs } = await WORK.explore({ ...inputs, count: 1, designs: [] }, { jobs: 1 });
    expect(designs[0].boundUm2).toBeLessThan(designs[0].areaUm2);
    expectRight((await WORK.synthesise(inputsFor(inputs, designs[0]))).design, inputs);
  },
  async planClock(design, inputs) {
    expect((await WORK.plannedClocks(inputs, {})).choices.length).toBeGreaterThan(0);
  },
  async planMemories(design, inputs) {
    expect((await WORK.memoryPlans(inputs)).length).toBeGreaterThan(0);
  },
};

/** These give no new kind of design, so the actions are not tried on them. */
const PLAIN = ['steps', 'samplePeriod', 'selfLoops', 'conditionStates', 'repartition'];

describe.each(NAMES.filter((name) => !PLAIN.includes(name)))('a design with %s', (feature) => {
  // Left to themselves, the buses of so small a design would be the row again.
  const inputs = inputsWithFeatures(feature === 'buses' ? [feature, 'islands'] : [feature]);
  let made;
  test.each(Object.keys(ACTIONS))('and the action %s', async (action) => {
    const { design, analysis } = (made ??= await WORK.synthesise(inputs));
    const perform = async () => PERFORM[action](design, inputs, analysis);
    const refusal = obstacleTo(action, featuresIn(design));
    if (refusal) return void (await expect(perform()).rejects.toThrow(refusal.reason));
    const after = await perform();
    if (!after) return;
    expectFeatures(after, [feature]);
    expectRight(after, inputs);
  });
});
