// Seeded programs in modules, with every feature and every kind of rework that goes with them.
import assert from 'node:assert/strict';
import { applyEdit, coolDown, legalCells, rework } from '../core/flow/edit/apply.ts';
import { Reclocking } from '../core/flow/edit/reclock.ts';
import { nearestDesign } from '../core/flow/synthesis/synthesise.ts';
import { basicBlocksOf } from '../core/model/behaviour/basic-blocks.ts';
import { submodulesOf } from '../core/model/design/submodules.ts';
import { enclosing, intersection } from '../core/model/physical/placement.ts';
import { allows } from '../core/model/settings/combinations.ts';
import { EVEN_WEIGHTS, crossesBranches } from '../core/model/settings/settings.ts';
import { unlessInfeasible } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { inWholeCycles, stimuli, waveforms } from '../core/verify/simulation/vectors.ts';
import { read } from './designs.ts';
import { runInGhdl } from './ghdl.ts';
import { randomClocked, randomProtocol } from './random-clocked.ts';
import { randomSystem } from './random-system.ts';
import { LANGUAGES, RUNS, scarceUnits } from './random-trial.ts';

const CYCLES = 200;

/** The parts that lie within the outline of a module that they do not belong to. */
export function strangersIn(design) {
  const { modules } = design.placement;
  return submodulesOf(design).flatMap(({ members }) => {
    const outline = enclosing(modules.filter(({ id }) => members.includes(id)));
    return modules.filter((one) => !members.includes(one.id) && intersection(one, outline));
  });
}

function built(problem) {
  const { design } = nearestDesign(problem).made;
  assert.ok(submodulesOf(design).length > 0, 'there is no module');
  if (!problem.onto) assert.deepEqual(strangersIn(design), []);
  return design;
}

function reworked(design, method, random) {
  const edit = random.pick([
    () => design,
    () => rework(design, 'replace', method)?.design,
    () => rework(design, 'reschedule', method)?.design,
    () => random.pick(coolDown(design, method))?.design,
    () => {
      const { id } = random.pick(design.schedule.operations);
      const { step, unit } = random.pick(legalCells(design, id));
      return applyEdit(design, { kind: 'rebind', operation: id, step, unit }).design;
    },
    () => {
      if (!allows('reclock', design)) return design;
      const { clockNs } = random.pick(new Reclocking(design).curve({}).choices);
      return applyEdit(design, { kind: 'reclock', clockNs }).design;
    },
  ]);
  return unlessInfeasible(edit) ?? design;
}

/** A least distance between two operations of one block, in their order, can always be kept. */
function randomTiming(behaviour, random) {
  const { operations } = random.pick(
    basicBlocksOf(behaviour).filter(({ operations: { length } }) => length > 1),
  );
  const later = 1 + random.below(operations.length - 1);
  const [from, to] = [random.below(later), later].map((index) => operations[index].id);
  return [{ from, to, min: 1 + random.below(5), max: null }];
}

export async function runInModules(folder, random, problem) {
  const { seed } = problem.method;
  const constraints = {
    ...random.pick([
      {},
      {},
      { ii: 4 + random.below(30) },
      { ii: 8 + random.below(30), samples: 2 },
      { acrossBranches: true },
      { repartition: EVEN_WEIGHTS },
    ]),
    ...random.pick([
      {},
      { multicycle: true },
      { memories: 'area' },
      { selfLoops: 'fewest' },
      { controllerStages: 1 },
      { controllerBlocks: 2 },
    ]),
    ...(random.chance(0.4) && { units: scarceUnits(problem.library) }),
  };
  const reading = {
    modules: [],
    interval: constraints.ii,
    acrossBranches: crossesBranches(constraints),
  };
  const textAfter = (edits) =>
    randomSystem(new Random(seed), { flat: 'ii' in constraints, edits })
      // Whatever else folds away, each call keeps two operations.
      .replaceAll('+ t * z;', '+ t * z + (x ^ 9) * y;');
  const designOf = async (text, onto) => {
    const plain = await read('top.c', text, reading);
    const behaviour = random.chance(0.25)
      ? await read('top.c', text, { ...reading, timing: randomTiming(plain, random) })
      : plain;
    return built({ ...problem, behaviour, constraints, onto });
  };
  const edits = random.pick([0, 0, 1, 3]);
  const text = textAfter(edits);
  const design = await designOf(text, edits > 0 ? await designOf(textAfter(0)) : undefined);
  const behaviour = await read('top.c', text, reading);
  const vectors = LANGUAGES.C.judge(
    folder,
    text,
    behaviour,
    stimuli(behaviour.inputs, RUNS, random),
  );
  return {
    design: reworked(design, problem.method, random),
    vectors: inWholeCycles(design.behaviour, vectors),
  };
}

/** The usual clocked programs, with their products of two names made by a function. */
export async function clockedInModules(folder, random, problem) {
  const text = random
    .pick([randomClocked, randomProtocol])(random)
    .replace(/resize\((\w+) \* (\w+), \d+\)/g, 'blend($1, $2)')
    .replace(/y <= (\w+)( xor|;)/, 'y <= blend($1, a)$2')
    .replace(
      'architecture random of top is',
      `$& function blend(p, q : unsigned) return unsigned is begin
        if p < q then return resize(p * q, p'length) + p; else return p - q; end if;
      end;`,
    );
  const behaviour = await read('top.vhd', text, { modules: [] });
  const constraints = random.pick([
    {},
    { units: { mul: 1 } },
    { repartition: EVEN_WEIGHTS },
    { controllerBlocks: 2 },
  ]);
  const own = {
    ...problem,
    library: { ...problem.library, memories: undefined },
    behaviour,
    constraints,
  };
  const first = built(own);
  const design = random.chance(0.3) ? built({ ...own, onto: first }) : first;
  const reset = { source: 'rst', index: 0, holds: text.includes("rst = '1'") };
  const inputs = waveforms({ ...behaviour, clocking: { reset } }, CYCLES, random);
  return {
    design: reworked(design, problem.method, random),
    vectors: runInGhdl(folder, text, behaviour, inputs),
  };
}
