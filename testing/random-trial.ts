// One seeded program, from its source to Icarus, under a seeded choice of library, scheduler, controller and interconnect.
import assert from 'node:assert/strict';
import { applyEdit } from '../core/flow/edit/apply.ts';
import { Reclocking } from '../core/flow/edit/reclock.ts';
import { boundUm2Of } from '../core/flow/explore/build.ts';
import { libraryFor } from '../core/frontend/passes/apply.ts';
import { CONTROLLER_STYLES } from '../core/model/design/controller.ts';
import { SCHEDULERS } from '../core/model/settings/settings.ts';
import { InfeasibleError, unlessInfeasible } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { analyse } from '../core/physical/analysis/analyse.ts';
import { stimuli } from '../core/verify/simulation/vectors.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { loadSolver } from '../main/service/solver.ts';
import { LIBRARIES, build, read } from './designs.ts';
import { runInGcc } from './gcc.ts';
import { runInGhdl } from './ghdl.ts';
import { interpreted, lint, runInIcarus } from './judges.ts';
import { randomC } from './random-c.ts';
import { randomVhdl } from './random-vhdl.ts';

export const RUNS = 20;
export const SOLVER_SECONDS = 0.3;
const REWRITES = ['balance', 'split', 'serialise:3', 'fuse', 'alu', 'count'];
const SCARCE = { alu: 2, add: 1, sub: 1, cmp: 1, mul: 1, div: 1, logic: 2, shift: 1, select: 2 };
const BUSES_FOR_ANY_PROGRAM = 12;

export const LANGUAGES = {
  C: { name: 'top.c', generate: randomC, judge: runInGcc },
  VHDL: { name: 'top.vhd', generate: randomVhdl, judge: runInGhdl },
};

export function scarceUnits({ modules }) {
  return Object.fromEntries(
    modules.flatMap((spec) => (spec.class in SCARCE ? [[spec.class, SCARCE[spec.class]]] : [])),
  );
}

/** A random VHDL process wakes only if its input `tick` changes. */
export function withTicks({ inputs }, runs) {
  const tick = inputs.findIndex((input) => input.name === 'tick');
  return runs.map((values, run) => (tick < 0 ? values : values.with(tick, BigInt(run % 2))));
}

/** Where limits cannot be met, the ones that the error recommends must work. */
function buildAsAdvised(behaviour, options) {
  try {
    return build(behaviour, options).design;
  } catch (error) {
    if (error.message.endsWith('leave out --buses'))
      return buildAsAdvised(behaviour, {
        ...options,
        constraints: { ...options.constraints, bus: undefined },
      });
    const advice =
      error instanceof InfeasibleError &&
      /--(ii|controller|buses) (\w+) works$/.exec(error.message);
    if (!advice) throw error;
    const { constraints } = options;
    const changes = {
      ii: { ii: Number(advice[2]) },
      controller: { controller: advice[2] },
      buses: { bus: { ...constraints.bus, count: Number(advice[2]) } },
    };
    return buildAsAdvised(behaviour, {
      ...options,
      constraints: { ...constraints, ...changes[advice[1]] },
    });
  }
}

/** Now and then a design gets another clock, or is made again from the smallest mix of modules that is as fast. */
function revised(design, behaviour, options, random) {
  if (design.bus || random.chance(0.5)) return design;
  if (random.chance(0.5))
    return applyEdit(design, {
      kind: 'reclock',
      clockNs: random.pick(new Reclocking(design).curve({}).choices).clockNs,
    }).design;
  const { steps } = design.schedule;
  const constraints = {
    ...design.constraints,
    units: undefined,
    steps,
    clockNs: 1.2 * design.targetClockNs,
  };
  return unlessInfeasible(() => build(behaviour, { ...options, constraints }).design) ?? design;
}

/** Two to six islands, now and then on a few buses or with a pipelined controller. */
function islandConstraints(random, isOnBuses) {
  return {
    islands: 2 + random.below(5),
    ...(isOnBuses && {
      bus: { count: 1 + random.below(3), phases: 1, segmented: random.chance(0.8) },
    }),
    ...(random.chance(0.15) && { controllerStages: 1 + random.below(2) }),
  };
}

/** Throws at the first difference from gcc or GHDL. Returns the design. */
export async function tryRandomProgram(
  folder,
  language,
  seed,
  { lints = true, onIslands = false } = {},
) {
  const { name, generate, judge } = LANGUAGES[language];
  const random = new Random(seed);
  const ii = random.chance(0.25) ? 1 + random.below(10) : undefined;
  const text = generate(random, ii !== undefined);
  const rewrites = random.chance(0.4) ? REWRITES.filter(() => random.chance(0.35)) : [];
  const behaviour = await read(name, text, { interval: ii, rewrites });
  const inputs = withTicks(behaviour, stimuli(behaviour.inputs, RUNS, random));
  const vectors = judge(folder, text, behaviour, inputs);
  assert.deepEqual(interpreted(behaviour, vectors), vectors);

  const library = rewrites.reduce(libraryFor, loadLibrary(random.pick(LIBRARIES)));
  const bus = {
    count: BUSES_FOR_ANY_PROGRAM,
    phases: random.pick([1, 2]),
    segmented: random.chance(0.8),
  };
  const isOnBuses = random.chance(0.3);
  const constraints = {
    ii,
    multicycle: random.chance(0.2),
    controller: random.pick([undefined, ...CONTROLLER_STYLES]),
    ...(random.chance(0.6) && { units: scarceUnits(library) }),
    ...(isOnBuses && { bus }),
    ...(onIslands && islandConstraints(random, isOnBuses)),
  };
  const options = {
    library,
    constraints,
    scheduler: onIslands && seed % 4 > 0 ? '3d' : SCHEDULERS[seed % SCHEDULERS.length],
    solver: await loadSolver(SOLVER_SECONDS),
    seed,
    effort: isOnBuses ? 0.001 : 0.01,
  };
  const made = buildAsAdvised(behaviour, options);
  // Islands take long to reclock, so fewer of them are revised.
  const design = onIslands && seed % 5 > 0 ? made : revised(made, behaviour, options, random);
  const analysis = analyse(design);
  assert.ok(
    boundUm2Of({ design, analysis }) <= analysis.areaUm2,
    'a design beats the bound on area',
  );
  assert.equal(runInIcarus(folder, design, vectors), `PASS: ${RUNS} runs`);
  if (lints) assert.equal(lint(folder, design), '');
  return design;
}
