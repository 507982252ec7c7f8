// One seeded program through the methods for larger systems, from its source to Icarus.
import assert from 'node:assert/strict';
import { applyEdit, coolDown, rework } from '../core/flow/edit/apply.ts';
import { nearestDesign } from '../core/flow/synthesis/synthesise.ts';
import { designSchema } from '../core/io/schemas/design.ts';
import { MEMORY_GOALS } from '../core/model/library/memory-parts.ts';
import { DEFAULT_HEAT } from '../core/model/physical/heat.ts';
import { DEFAULT_METHOD, SCHEDULERS } from '../core/model/settings/settings.ts';
import { sameData } from '../core/model/util/collections.ts';
import { unlessInfeasible } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { inWholeCycles, stimuli } from '../core/verify/simulation/vectors.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { loadSolver } from '../main/service/solver.ts';
import { LIBRARIES, read } from './designs.ts';
import { runInGhdl } from './ghdl.ts';
import { lint, runInIcarus } from './judges.ts';
import { clockedInModules, runInModules } from './module-trial.ts';
import { randomCatalogue, randomSystem, senderAndReceiver } from './random-system.ts';
import { LANGUAGES, RUNS, SOLVER_SECONDS, scarceUnits, withTicks } from './random-trial.ts';

const CYCLES = 200;
const withoutPipelines = (text) => text.replace(/(#|-- )pragma (HLS )?pipeline.*/gi, '');

/** Half of the programs are made for these methods, and the others are the front ends' usual ones. */
function sourceFor(random, seed, { flat, edits }) {
  if (seed % 2 === 0 || flat || edits !== undefined)
    return { ...LANGUAGES.C, text: randomSystem(new Random(seed), { flat, edits }) };
  const language = random.pick(Object.values(LANGUAGES));
  return { ...language, text: language.generate(random, false) };
}

const METHODS = {
  memories: (random) => ({
    constraints: {
      memories: random.pick(MEMORY_GOALS),
      ...(random.chance(0.15) && { bus: { count: 12, phases: 2, segmented: true } }),
    },
  }),
  // The front ends' usual programs, where they have calls. Those of `runInModules` are all made of calls.
  calls: () => ({ reading: { modules: [] }, constraints: {} }),
  power: (random) => ({ constraints: { periodNs: random.pick([1e3, 1e4, 1e6]), supplyV: 'auto' } }),
  turns: (random) => ({
    flat: true,
    constraints: {
      ii: 3 + random.below(30),
      samples: 2 + random.below(2),
      selfLoops: random.pick([undefined, 'fewest', 2]),
      memories: random.pick([undefined, 'area']),
    },
  }),
  onto: (random) => ({
    edits: 1 + random.below(3),
    ...random.pick([
      { constraints: {} },
      { constraints: { memories: 'area' } },
      { constraints: { multicycle: true } },
      { flat: true, constraints: { ii: 40 } },
      { constraints: { acrossBranches: true } },
    ]),
  }),
};

const TRIALS = { lockstep: inLockstep, modules: runInModules, clockedModules: clockedInModules };

export const SYSTEM_METHODS = [...Object.keys(METHODS), ...Object.keys(TRIALS)];

export async function trySystem(folder, seed, { lints = true } = {}) {
  const random = new Random(seed);
  const method = SYSTEM_METHODS[(seed >> 1) % SYSTEM_METHODS.length];
  const library = loadLibrary(random.pick(LIBRARIES));
  const problem = {
    library: random.chance(0.6)
      ? { ...library, memories: randomCatalogue(random, library) }
      : library,
    heat: DEFAULT_HEAT,
    solver: await loadSolver(SOLVER_SECONDS),
    method: { ...DEFAULT_METHOD, scheduler: random.pick(SCHEDULERS), seed, effort: 0.01 },
  };
  const { design, vectors } = await (method in TRIALS
    ? TRIALS[method](folder, random, problem)
    : byMethod(folder, random, problem, METHODS[method](random)));
  assert.ok(sameData(designSchema.parse(design), design), 'a project would not hold all of it');
  assert.match(runInIcarus(folder, design, vectors), new RegExp(`^PASS: ${vectors.length} \\w+$`));
  if (lints) assert.equal(lint(folder, design), '');
  return design;
}

async function byMethod(folder, random, problem, { reading, constraints: own, flat, edits }) {
  const { seed } = problem.method;
  const constraints = {
    ...own,
    ...(random.chance(0.5) && { units: scarceUnits(problem.library) }),
  };
  const prepared = (text) => (own.acrossBranches ? withoutPipelines(text) : text);
  const build = async ({ name, text }, onto) => {
    const intent = { interval: own.ii, acrossBranches: own.acrossBranches };
    const behaviour = await read(name, prepared(text), { ...intent, ...reading }).catch((error) => {
      if (!error.message.startsWith('no call makes')) throw error;
      return read(name, prepared(text), intent);
    });
    return {
      behaviour,
      design: nearestDesign({ ...problem, behaviour, constraints, onto }).made.design,
    };
  };
  const source = sourceFor(random, seed, { flat, edits });
  const before =
    edits && withLocks((await build(sourceFor(random, seed, { flat, edits: 0 }))).design, random);
  const { behaviour, design } = await build(source, before);
  for (const was of before ? before.placement.modules.filter(({ locked }) => locked) : []) {
    const now = design.placement.modules.find(({ id }) => id === was.id) ?? was;
    assert.deepEqual([now.xUm, now.yUm], [was.xUm, was.yUm], `${was.id} is locked`);
  }
  const inputs = withTicks(behaviour, stimuli(behaviour.inputs, RUNS, random));
  const vectors = source.judge(folder, prepared(source.text), behaviour, inputs);
  return {
    design: edited(design, problem.method, random),
    vectors: inWholeCycles(design.behaviour, vectors),
  };
}

function withLocks(design, random) {
  const { id } = random.pick(design.placement.modules);
  return applyEdit(design, { kind: 'lock', ids: [id], locked: true }).design;
}

/** Now and then a design is placed, scheduled or cooled again. */
function edited(design, method, random) {
  const { locked, id } = random.pick(design.placement.modules);
  const edit = random.pick([
    () => design,
    () => applyEdit(design, { kind: 'lock', ids: [id], locked: !locked }).design,
    () => rework(design, 'replace', method)?.design,
    () => rework(design, 'reschedule', method)?.design,
    () => coolDown(design, method).at(-1)?.design,
  ]);
  return unlessInfeasible(edit) ?? design;
}

/** The verdict follows from the numbers, and every cycle has to agree with GHDL. */
async function inLockstep(folder, random, problem) {
  const least = 2 + random.below(3);
  const timing = {
    sendAt: 2 + random.below(6),
    period: 2 + random.below(6),
    arrives: [least, least + random.below(4)],
  };
  const text = senderAndReceiver(timing);
  const behaviour = await read('top.vhd', text);
  const { design } = nearestDesign({ ...problem, behaviour, constraints: { lockstep: true } }).made;
  const [latest, { sendAt, period }] = [timing.arrives[1], timing];
  const verdict = latest > sendAt ? 'does not' : latest > period ? 'at first' : 'synchronises';
  assert.equal(design.behaviour.clocking.channels[0].verdict, verdict);
  return {
    design,
    vectors: runInGhdl(folder, text, behaviour, stimuli(behaviour.inputs, CYCLES, random)),
  };
}
