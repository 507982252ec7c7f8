import { MemoryAllocator } from '../../core/datapath/memory/allocate.ts';
import { reclockingOf } from '../../core/flow/edit/row-reclock.ts';
import { advise } from '../../core/flow/explore/advice.ts';
import { explored } from '../../core/flow/explore/build.ts';
import { recipesFor } from '../../core/flow/explore/recipes.ts';
import { readStyles } from '../../core/flow/explore/styles.ts';
import { predict } from '../../core/flow/predict/predict.ts';
import { moduleChoices } from '../../core/flow/synthesis/problem.ts';
import type {
  ClockCurve,
  ClockQuery,
  Partition,
  PlannedClock,
  StageQuery,
  Stretched,
} from '../../core/model/behaviour/clocking.ts';
import type { Design } from '../../core/model/design/design.ts';
import type { MemoryPlan } from '../../core/model/library/memory-parts.ts';
import type { Progress } from '../../core/model/results/analysis.ts';
import {
  type Exploration,
  type Explored,
  type Recipe,
  inputsFor,
  withDesigns,
} from '../../core/model/results/exploration.ts';
import type { Advice, Prediction } from '../../core/model/results/prediction.ts';
import { checkAction } from '../../core/model/settings/combinations.ts';
import { type Inputs, withoutLimits } from '../../core/model/settings/settings.ts';
import { partitions } from '../../core/schedule/clock/phases.ts';
import { plannedClocks } from '../../core/schedule/clock/planned.ts';
import { reservationsOf, stretched } from '../../core/schedule/clock/stretch.ts';
import type { TaskGraph } from '../../core/schedule/problem/tasks.ts';
import { uniformChoices } from '../../core/schedule/selection/choices.ts';
import type { Shard } from './journal.ts';
import { read, problemOf, withSolver } from './requests.ts';
import { sweep } from './sweep.ts';

/** The jobs that look at a behaviour before one design is chosen. */
export const EXPLORING = {
  async predict(inputs: Inputs): Promise<Prediction> {
    return predict(await readStyles(inputs, read), inputs.library, inputs.settings.constraints);
  },

  advise: (inputs: Inputs): Promise<Advice[]> => advise(inputs, read),

  /** Builds the designs that an exploration, or one shard of it, still lacks. Each is reported as it is found. */
  async explore(
    begun: Exploration,
    { shard = { index: 1, count: 1 }, jobs }: { shard?: Shard; jobs?: number },
    report?: (progress: Progress) => void,
  ): Promise<Exploration> {
    const { source, library, settings, count, designs } = begun;
    const inputs = { source, library, settings };
    report?.({ stage: 'Planning the sweep', done: 0 });
    const recipes = recipesFor(await readStyles(inputs, read), inputs, count).filter(
      ({ number }) =>
        (number - 1) % shard.count === shard.index - 1 &&
        !designs.some((design) => design.number === number),
    );
    const made: Explored[] = [];
    await sweep(inputs, recipes, {
      jobs,
      here: (recipe) => EXPLORING.build(inputs, recipe),
      found: (found) => {
        made.push(found);
        report?.({ stage: 'Exploring', done: made.length / recipes.length, found });
      },
    });
    return withDesigns(begun, made);
  },

  async build(inputs: Inputs, recipe: Recipe): Promise<Explored> {
    return explored(
      await withSolver(await problemOf(inputsFor(inputs, recipe))),
      recipe,
      inputs.settings.constraints,
    );
  },

  async plannedClocks(inputs: Inputs, query: ClockQuery): Promise<ClockCurve<PlannedClock>> {
    return plannedClocks(await unlimitedGraph(inputs), query);
  },

  async memoryPlans(inputs: Inputs): Promise<MemoryPlan[]> {
    const problem = await problemOf(inputs);
    checkAction('planMemories', problem);
    const [graph] = moduleChoices(problem);
    if (graph.behaviour.memories.every(({ kind }) => kind === 'port')) return [];
    return new MemoryAllocator(graph, problem.constraints, problem.method).curve();
  },

  placedClocks: (design: Design, query: ClockQuery): ClockCurve =>
    reclockingOf(design).curve(query),

  stretch: (design: Design): Stretched => stretched(reservationsOf(design)),

  async partitions(inputs: Inputs, query: StageQuery): Promise<Partition[]> {
    return partitions(await unlimitedGraph(inputs), query);
  },
};

/** On the modules that the limits name, or else the fastest, with as many units as can be used. */
async function unlimitedGraph({
  source,
  library,
  settings: { reading, constraints },
}: Inputs): Promise<TaskGraph> {
  const behaviour = await read(source, reading);
  checkAction('planClock', { behaviour, constraints });
  return uniformChoices({
    behaviour: { ...behaviour, interval: undefined },
    library,
    constraints: withoutLimits(constraints),
  })[0];
}
