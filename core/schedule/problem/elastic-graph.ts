import type { Library } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { retimed } from './pools.ts';
import { buildTaskGraph, readsTransient } from './task-graph.ts';
import type { Dependence, Task, TaskGraph } from './tasks.ts';

/** A task graph whose tasks may take any number of cycles, so that modules and clocks can be tried without rebuilding. */
export class ElasticGraph {
  /** Here every task takes one cycle, except memory accesses. */
  readonly graph: TaskGraph;
  readonly library: Library;
  private readonly transient: readonly boolean[];

  constructor({ behaviour, library, pools }: Pick<TaskGraph, 'behaviour' | 'library' | 'pools'>) {
    const single = pools.map((pool) => (pool.className === MEMORY_CLASS ? pool : retimed(pool, 1)));
    this.library = library;
    this.graph = buildTaskGraph(behaviour, { ...library, chaining: true }, single);
    this.transient = this.graph.tasks.map((task) => readsTransient(this.graph.values, task));
  }

  /** The fewest steps from one start to the other. */
  gap(
    { from, gap }: Pick<Dependence, 'from' | 'gap'>,
    fromCycles: number,
    toCycles: number,
  ): number {
    if (gap === 0 && this.library.chaining && fromCycles === 1 && toCycles === 1) return 0;
    return Math.max(gap, 1) + fromCycles - this.graph.tasks[from].cycles;
  }

  release({ index, delay, release }: Task, busy: number): number {
    return Math.max(release, delay + (busy > 1 && this.transient[index] ? 2 : 1));
  }

  /** The last step that its basic block needs for the task. */
  end({ reach, cycles: own }: Task, step: number, cycles: number): number {
    return step + cycles - 1 + reach - own;
  }
}
