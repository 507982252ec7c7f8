import { partitions } from '../../core/clock/phases.ts';
import { plannedClocks } from '../../core/clock/planned.ts';
import { reservationsOf, stretched } from '../../core/clock/stretch.ts';
import { Reclocking } from '../../core/edit/reclock.ts';
import { advise } from '../../core/explore/advice.ts';
import { explored } from '../../core/explore/build.ts';
import { recipesFor } from '../../core/explore/recipes.ts';
import { readStyles } from '../../core/explore/styles.ts';
import { MemoryAllocator } from '../../core/memory/allocate.ts';
import type { Progress } from '../../core/model/analysis.ts';
import type {
  ClockCurve,
  ClockQuery,
  Partition,
  PlannedClock,
  StageQuery,
  Stretched,
} from '../../core/model/clocking.ts';
import { checkAction } from '../../core/model/combinations.ts';
import type { Design } from '../../core/model/design.ts';
import {
  type Exploration,
  type Explored,
  type Recipe,
  inputsFor,
  withDesigns,
} from '../../core/model/exploration.ts';
import type { MemoryPlan } from '../../core/model/memories.ts';
import type { Advice, Prediction } from '../../core/model/prediction.ts';
import { type Inputs, withoutLimits } from '../../core/model/settings.ts';
import { predict } from '../../core/predict/predict.ts';
import type { TaskGraph } from '../../core/schedule/tasks.ts';
import { uniformChoices } from '../../core/select/choices.ts';
import { moduleChoices } from '../../core/synthesis/request.ts';
import type { Shard } from './journal.ts';
import { read, requestOf, withSolver } from './requests.ts';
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
      await withSolver(await requestOf(inputsFor(inputs, recipe))),
      recipe,
      inputs.settings.constraints,
    );
  },

  async plannedClocks(inputs: Inputs, query: ClockQuery): Promise<ClockCurve<PlannedClock>> {
    return plannedClocks(await unlimitedGraph(inputs), query);
  },

  async memoryPlans(inputs: Inputs): Promise<MemoryPlan[]> {
    const request = await requestOf(inputs);
    checkAction('planMemories', request);
    const [graph] = moduleChoices(request);
    if (graph.behaviour.memories.every(({ kind }) => kind === 'port')) return [];
    return new MemoryAllocator(graph, request.constraints, request.method).curve();
  },

  placedClocks: (design: Design, query: ClockQuery): ClockCurve =>
    new Reclocking(design).curve(query),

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
