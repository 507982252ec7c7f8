import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Memory,
  type Operation,
  withOperations,
} from '../../model/behaviour/behaviour.ts';
import { type MemoryPart, serves } from '../../model/library/memory-parts.ts';
import { indexBy, leastBy, lookup, range, unique } from '../../model/util/collections.ts';
import { demandGuards } from '../../schedule/problem/demand.ts';
import type { Task, TaskGraph } from '../../schedule/problem/tasks.ts';
import { OperatorDelays } from '../../schedule/timing/delays.ts';
import { TimeFrames } from '../../schedule/timing/time-frames.ts';
import { type Grouped, readdressed } from './grouping.ts';
import { inPageOrder } from './pages.ts';

/** Some arrays, in a memory that is built from one part. */
export interface Housing extends Grouped {
  readonly part: MemoryPart;
}

/** Moves a behaviour's arrays into memories, and gives each access a port. */
export class Arranger {
  private readonly graph: TaskGraph;
  private readonly arrays: Map<string | undefined, Memory>;
  /** By task: its time frame with unlimited ports. */
  private readonly frames: readonly { readonly earliest: number; readonly latest: number }[];
  /** The accesses that are made whenever their basic block runs, and never between those of another run. */
  private readonly certain: ReadonlySet<string>;

  /** Scheduling across branches may put other accesses between any two, so none is certain then. */
  constructor(graph: TaskGraph, keepsBlocks: boolean) {
    const guards = demandGuards(graph.behaviour);
    const delays = new OperatorDelays(graph);
    this.graph = graph;
    this.arrays = indexBy(graph.behaviour.memories, ({ name }) => name);
    this.frames = graph.blocks.flatMap((block) => {
      const { earliest, latest } = new TimeFrames(graph, block).update(delays, 0, 1);
      return block.tasks.map(({ index }) => ({ earliest: earliest[index], latest: latest[index] }));
    });
    this.certain = new Set(
      basicBlocksOf(graph.behaviour)
        .flatMap(({ operations, interval }) =>
          keepsBlocks && interval === undefined ? operations : [],
        )
        .flatMap(({ id }) => (lookup(guards, id).length === 0 ? id : [])),
    );
  }

  accessesTo(arrays: Grouped['arrays']): Task[] {
    const names = new Set<string | undefined>(arrays.map(({ name }) => name));
    return this.graph.tasks.filter(({ operation }) => names.has(operation.memory));
  }

  behaviourWith(housings: readonly Housing[]): Behaviour {
    const { behaviour } = this.graph;
    const moved = new Map<Operation, Operation>();
    const housed = housings.map((housing): Memory => {
      const { memory, arrays, part } = housing;
      const chosen = this.portsFor(housing);
      const used = unique(chosen.values()).sort((a, b) => a - b);
      for (const [{ operation }, port] of chosen) {
        const access = readdressed(operation, lookup(this.arrays, operation.memory), housing);
        moved.set(operation, { ...access, port: used.indexOf(port) });
      }
      const ports = used.map((port) => part.ports[port]);
      return {
        ...memory,
        fit: { part: part.name, ports, arrays, ...(part.page && { page: part.page }) },
      };
    });
    const memories = [...behaviour.memories.filter(({ kind }) => kind === 'port'), ...housed];
    const byName = indexBy(memories, ({ name }): string | undefined => name);
    return withOperations({ ...behaviour, memories }, ({ operations }) =>
      inPageOrder(
        operations.map((operation) => moved.get(operation) ?? operation),
        byName,
        ({ id }) => this.certain.has(id),
      ),
    );
  }

  /** The most urgent access takes the port that has it done first. In a pipeline only the load on each port counts. */
  private portsFor({ arrays, part: { ports } }: Housing): Map<Task, number> {
    const { graph, frames } = this;
    const chosen = new Map<Task, number>();
    const able = ({ operation }: Task): number[] =>
      range(ports.length).filter((port) => serves(ports[port], operation.kind));
    for (const [block, tasks] of Map.groupBy(this.accessesTo(arrays), (task) => task.block)) {
      const isPipeline = graph.blocks[block].interval !== undefined;
      const freeAt = ports.map(() => 0);
      const urgency = (task: Task): number => (isPipeline ? 0 : frames[task.index].latest);
      tasks.sort((a, b) => urgency(a) - urgency(b) || able(a).length - able(b).length);
      for (const task of tasks) {
        const doneAt = (port: number): number =>
          Math.max(freeAt[port], isPipeline ? 0 : frames[task.index].earliest) + ports[port].cycles;
        // A port that can do both is kept free for what needs it.
        const port = leastBy(
          able(task),
          (one) => 2 * doneAt(one) + Number(ports[one].access === 'both'),
        );
        freeAt[port] = doneAt(port);
        chosen.set(task, port);
      }
    }
    return chosen;
  }
}
