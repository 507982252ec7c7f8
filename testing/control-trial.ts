// One seeded program through the methods for control, from its source to Icarus.
import assert from 'node:assert/strict';
import { applyEdit, legalCells } from '../core/flow/edit/apply.ts';
import { Reclocking } from '../core/flow/edit/reclock.ts';
import { nearestDesign } from '../core/flow/synthesis/synthesise.ts';
import { basicBlocksOf } from '../core/model/behaviour/basic-blocks.ts';
import { DEFAULT_HEAT } from '../core/model/physical/heat.ts';
import {
  DEFAULT_METHOD,
  EVEN_WEIGHTS,
  SCHEDULERS,
  crossesBranches,
} from '../core/model/settings/settings.ts';
import { unlessInfeasible } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { stimuli, waveforms } from '../core/verify/simulation/vectors.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { loadSolver } from '../main/service/solver.ts';
import { LIBRARIES, build, read } from './designs.ts';
import { runInGhdl } from './ghdl.ts';
import { interpreted, lint, runInIcarus } from './judges.ts';
import { randomClocked, randomProtocol } from './random-clocked.ts';
import { randomMemories } from './random-memories.ts';
import { LANGUAGES, RUNS, SOLVER_SECONDS, scarceUnits, withTicks } from './random-trial.ts';

const CYCLES = 300;

/** Now and then an operation is moved by hand. */
function rebound(design, random) {
  const { operations } = design.schedule;
  if (operations.length === 0 || random.chance(0.7)) return design;
  const { id } = random.pick(operations);
  const { step, unit } = random.pick(legalCells(design, id));
  const edit = { kind: 'rebind', operation: id, step, unit };
  return unlessInfeasible(() => applyEdit(design, edit).design) ?? design;
}

/** Now and then a design gets another clock of its curve. */
function reclocked(design, random) {
  if (random.chance(0.7)) return design;
  const { clockNs } = random.pick(new Reclocking(design).curve({}).choices);
  return applyEdit(design, { kind: 'reclock', clockNs }).design;
}

/** Every cycle has to agree with GHDL: as written, and once work has moved across waits and logic across the boundary. */
export async function tryClockedProgram(folder, seed, { lints = true } = {}) {
  const random = new Random(seed);
  const text = (seed % 3 === 2 ? randomMemories : seed % 2 ? randomClocked : randomProtocol)(
    random,
  );
  const behaviour = await read('top.vhd', text);
  const options = { library: random.pick(LIBRARIES), seed, effort: 0.01 };
  const plain = build(behaviour, options);
  const reset = { source: 'rst', index: 0, holds: text.includes("rst = '1'") };
  const inputs = waveforms({ ...behaviour, clocking: { reset } }, CYCLES, random);
  const vectors = runInGhdl(folder, text, behaviour, inputs);
  assert.deepEqual(interpreted(behaviour, vectors), vectors);
  assert.deepEqual(interpreted(plain.design.behaviour, vectors), vectors);

  const kinds = Map.groupBy(plain.analysis.modules, ({ kind }) => kind);
  const fewer = ['mul', 'add', 'alu'].filter((kind) => kinds.get(kind)?.length > 1);
  const limits = [
    ...fewer.map((kind) => ({ units: { [kind]: kinds.get(kind).length - 1 } })),
    { clockNs: 0.9 * plain.analysis.clockNs },
  ];
  const others = {
    controllerBlocks: random.pick([1, 1, 2, 4]),
    ...(random.chance(0.2) && { repartition: EVEN_WEIGHTS }),
  };
  const within = (limit) => build(behaviour, { ...options, constraints: { ...others, ...limit } });
  const made = unlessInfeasible(() => within(random.pick(limits))) ?? within({});
  const design = rebound(made.design, random);
  assert.equal(runInIcarus(folder, design, vectors), `PASS: ${CYCLES} cycles`);
  if (lints) assert.equal(lint(folder, design), '');
  return design;
}

/** A least number of steps from one operation to a later one of its block, which can always be kept. */
function withTimingConstraint(behaviour, random) {
  const blocks = basicBlocksOf(behaviour).filter(({ operations }) => operations.length > 1);
  if (blocks.length === 0) return behaviour;
  const { operations } = random.pick(blocks);
  const later = 1 + random.below(operations.length - 1);
  const [from, to] = [random.below(later), later].map((index) => operations[index].id);
  return { ...behaviour, spacings: [{ from, to, min: 1 + random.below(3), max: null }] };
}

/** A run's results have to agree with gcc or GHDL, however its controller is made. */
export async function tryControlMethod(folder, seed, { lints = true } = {}) {
  const random = new Random(seed);
  const { name, generate, judge } = random.pick(Object.values(LANGUAGES));
  const isPipeline = random.chance(0.2);
  const wantsPipelinedLoop = !isPipeline && random.chance(0.4);
  let text = generate(random, isPipeline);
  while (wantsPipelinedLoop && !text.includes('pipeline II')) text = generate(random, false);
  const library = loadLibrary(random.pick(LIBRARIES));
  const stages = { controllerStages: 1 + random.below(random.pick([2, 4])) };
  const constraints = {
    ...random.pick([
      { acrossBranches: true },
      { acrossBranches: true, ...stages },
      { repartition: EVEN_WEIGHTS, ...(random.chance(0.3) && stages) },
      stages,
      stages,
      { controllerBlocks: 2 },
    ]),
    ...(isPipeline && (random.chance(0.2) ? { ii: 5, samples: 2 } : { ii: 1 + random.below(4) })),
    ...(random.chance(0.3) && { controllerBlocks: 2 + random.below(4) }),
    ...(random.chance(0.2) && { multicycle: true }),
    ...(random.chance(0.2) && { memories: 'time' }),
    ...(random.chance(0.6) && { units: scarceUnits(library) }),
  };
  const intent = { acrossBranches: crossesBranches(constraints), interval: constraints.ii };
  const untimed = await read(name, text, intent);
  const behaviour = random.chance(0.25) ? withTimingConstraint(untimed, random) : untimed;
  const vectors = judge(
    folder,
    text,
    behaviour,
    withTicks(behaviour, stimuli(behaviour.inputs, RUNS, random)),
  );
  const { made } = nearestDesign({
    behaviour,
    library,
    constraints,
    heat: DEFAULT_HEAT,
    solver: await loadSolver(SOLVER_SECONDS),
    method: {
      ...DEFAULT_METHOD,
      scheduler: SCHEDULERS[seed % SCHEDULERS.length],
      seed,
      effort: 0.01,
    },
  });
  const design = reclocked(rebound(made.design, random), random);
  assert.equal(runInIcarus(folder, design, vectors), `PASS: ${RUNS} runs`);
  if (lints) assert.equal(lint(folder, design), '');
  return design;
}
