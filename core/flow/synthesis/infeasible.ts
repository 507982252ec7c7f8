import { formatAssignments } from '../../model/behaviour/assignments.ts';
import { portTypes } from '../../model/behaviour/port-types.ts';
import { unitFigures } from '../../model/library/figures.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { counted, greatest, leastBy, minOf, sum } from '../../model/util/collections.ts';
import type { Fix } from '../../model/util/errors.ts';
import { fewestSteps, longestRecurrence, shortestInterval } from '../../schedule/problem/bounds.ts';
import type { Task, TaskGraph } from '../../schedule/problem/tasks.ts';
import { OperatorDelays } from '../../schedule/timing/delays.ts';

/** The limits that a design broke, each raised to what that design needs. */
export type Relaxation = Pick<
  Constraints,
  | 'steps'
  | 'ii'
  | 'clockNs'
  | 'maxAreaUm2'
  | 'maxTempC'
  | 'bus'
  | 'units'
  | 'periodNs'
  | 'selfLoops'
> & {
  /** What stands in the way, where the limits alone do not show it. */
  readonly reason?: string;
};

export function loosened(constraints: Constraints, relaxation: Relaxation): Constraints {
  const limits = Object.entries(relaxation).filter(([name]) => name !== 'reason');
  return { ...constraints, ...Object.fromEntries(limits) };
}

/** Sets all the limits that work at once, since none of them is known to work alone. */
export function relaxationFixes({ bus, ...working }: Relaxation): Fix[] {
  return settingFixes({
    ...loosened({}, working),
    ...(bus && { blockRegisters: bus.blockRegisters }),
  });
}

/** Says why the constraints fail, by bounds that no design can beat, and which values work. */
export function explainInfeasible(
  graphs: readonly TaskGraph[],
  asked: Constraints,
  working: Relaxation,
  ambientC: number,
): string {
  const reasons: string[] = [];
  const flags: string[] = [];
  if (working.units) {
    reasons.push(
      `no design on so few units was found that keeps ${graphs[0].behaviour.calls ? 'the modules apart' : 'the timing of the ports'}`,
    );
    flags.push(`--units ${formatAssignments(working.units).replaceAll(' ', '')}`);
  }
  if (working.steps !== undefined) {
    reasons.push(explainSteps(graphs, asked));
    flags.push(`--steps ${working.steps}`);
  }
  if (working.ii !== undefined) {
    reasons.push(explainInterval(graphs, asked));
    flags.push(`--ii ${working.ii}`);
  }
  if (working.clockNs !== undefined) {
    const boundNs = minOf(graphs.map(clockBoundNs));
    reasons.push(
      `${verdict(`a clock of ${asked.clockNs} ns`, boundNs, asked.clockNs)}: ` +
        `the slowest operation needs at least ${down(boundNs)} ns, before wires and multiplexers`,
    );
    flags.push(`--clock ${working.clockNs}`);
  }
  if (working.periodNs !== undefined) {
    reasons.push(`no design with a sample period of ${asked.periodNs} ns was found`);
    flags.push(`--sample-period ${working.periodNs}`);
  }
  if (working.selfLoops !== undefined) {
    reasons.push(`no design with at most ${asked.selfLoops} registers in self-loops was found`);
    flags.push(`--self-loops ${working.selfLoops}`);
  }
  if (working.maxAreaUm2 !== undefined) {
    const boundUm2 = minOf(graphs.map(areaBoundUm2));
    reasons.push(
      `${verdict(`an area of ${asked.maxAreaUm2} µm²`, boundUm2, asked.maxAreaUm2)}: ` +
        `one unit of each class takes at least ${down(boundUm2)} µm², before registers, multiplexers and routing`,
    );
    flags.push(`--max-area ${working.maxAreaUm2}`);
  }
  if (working.bus) {
    reasons.push(
      `no design with at most ${counted(asked.bus?.blockRegisters ?? 0, 'register')} in each block was found`,
    );
    flags.push(`--block-registers ${working.bus.blockRegisters}`);
  }
  if (working.maxTempC !== undefined) {
    reasons.push(
      `${verdict(`a peak of ${asked.maxTempC} °C`, ambientC, asked.maxTempC)}: ` +
        `the ambient is at ${ambientC} °C, and fewer units or a better package would run cooler`,
    );
    flags.push(`--max-temp ${working.maxTempC}`);
  }
  if (working.reason) reasons.push(working.reason);
  return `${reasons.join('; ')}; ${flags.join(' ')} works`;
}

/** Only a bound proves anything; a search that fails does not. */
function verdict(limit: string, bound: number, asked = 0): string {
  return bound > asked ? `${limit} cannot be met` : `no design with ${limit} was found`;
}

function down(value: number): number {
  return Math.floor(value * 100) / 100;
}

function explainSteps(graphs: readonly TaskGraph[], { steps = 0 }: Constraints): string {
  const bounds = graphs.map((graph) => {
    const counts = graph.pools.map(({ options }) => options.length);
    return { graph, ...fewestSteps(graph, counts, Infinity, new OperatorDelays(graph)) };
  });
  const { graph, steps: bound, scarcePool } = leastBy(bounds, (one) => one.steps);
  if (bound <= steps)
    return `no schedule of ${counted(steps, 'step')} was found within the other limits, though the lower bound is ${bound}`;
  const pool = scarcePool === undefined ? undefined : graph.pools[scarcePool];
  const cause = pool
    ? `${counted(pool.operations.length, 'operation')} on ${counted(pool.options.length, `${pool.className} unit`)} need`
    : 'the longest chain of dependences needs';
  return `${counted(steps, 'step')} cannot be met: ${cause} at least ${bound} steps`;
}

function explainInterval(graphs: readonly TaskGraph[], { ii = 0 }: Constraints): string {
  const bounds = graphs.map(({ blocks: [block], pools, tasks }) => {
    const recurrence = longestRecurrence(block);
    const causes = pools.map(({ operations, options, className }, pool) => ({
      interval: shortestInterval(block, pool, options.length),
      cause:
        className === MEMORY_CLASS
          ? `${counted(operations.length, 'access', 'accesses')} through one port of ${operations[0].memory}`
          : `${counted(block.rivals[pool].length, 'operation')} of ${counted(tasks.find((task) => task.pool === pool)?.busy ?? 1, 'cycle')} on ${counted(options.length, `${className} unit`)}`,
    }));
    if (recurrence)
      causes.push({
        ...recurrence,
        cause: `the operations that lead from one run's ${tasks[recurrence.through].operation.id} to the next one's`,
      });
    return leastBy([{ interval: 0, cause: '' }, ...causes], ({ interval }) => -interval);
  });
  const { interval, cause } = leastBy(bounds, (one) => one.interval);
  return interval > ii
    ? `an interval of ${ii} cannot be met: ${cause} need at least ${interval} cycles`
    : `no pipeline with an interval of ${ii} was found within the other limits`;
}

/** The figures of the smallest unit that could perform the task. */
function ownFigures(
  { library, pools }: TaskGraph,
  { operation, pool }: Task,
): { delayNs: number; areaUm2: number } {
  const widths = portTypes([operation]).map(({ width }) => width);
  return unitFigures(library, pools[pool].options[0].spec, widths, operation.type.width);
}

function clockBoundNs(graph: TaskGraph): number {
  const { fixedClockNs, controller } = graph.library;
  return greatest(
    graph.tasks,
    (task) => ownFigures(graph, task).delayNs / task.cycles,
    fixedClockNs ?? controller.fixedDelayNs,
  );
}

function areaBoundUm2(graph: TaskGraph): number {
  return sum(graph.tasksOf, (tasks) => greatest(tasks, (task) => ownFigures(graph, task).areaUm2));
}
