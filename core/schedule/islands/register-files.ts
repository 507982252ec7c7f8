import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Block,
  type Memory,
  type Operation,
  withBlocks,
} from '../../model/behaviour/behaviour.ts';
import {
  type Wiring,
  constant,
  mapSources,
  sourcesOf,
  whole,
} from '../../model/behaviour/wiring.ts';
import { holderOf } from '../../model/design/islands.ts';
import { memoryModule } from '../../model/library/memories.ts';
import { leastBy, lookup, maxOf, remembered } from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { type IslandSchedule, type Mapped, type PlannedCell, freshNames } from './mapped.ts';
import { LEAST_WAIT, MOST_WAITING, MOST_WORDS, PER_FILE } from './tuning.ts';

/**
 * Where many values wait in an island, those that wait long are stored in register files, and loaded again just
 * before they are read. Undefined if no island needs that. Values that leave their basic block stay in registers.
 */
export function withRegisterFiles(schedule: IslandSchedule): Mapped | undefined {
  return new Spiller(schedule).mapped();
}

/** The steps between two uses of a value, in which it only waits. */
interface Wait {
  readonly value: number;
  /** The last step of the use before, or the first in which a register has it, and the first step of the next use. */
  readonly from: number;
  readonly to: number;
}

interface RegisterFile {
  readonly name: string;
  readonly island: number;
  readonly width: number;
  /** Its one port: the basic blocks and steps in which that is taken. */
  readonly taken: Set<string>;
  /** By word: the load that last empties it. */
  readonly words: Access[];
  readonly writers: Set<number>;
  readonly accesses: Access[];
}

interface Access {
  readonly operation: Operation;
  readonly block: number;
  readonly step: number;
}

class Spiller {
  private readonly schedule: IslandSchedule;
  private readonly graph: TaskGraph;
  private readonly names: Names;
  private readonly files: RegisterFile[] = [];
  /** By value: its loads, in their order. */
  private readonly loads = new Map<string, Access[]>();

  constructor(schedule: IslandSchedule) {
    this.schedule = schedule;
    this.graph = schedule.problem.allocation.graph;
    this.names = freshNames(this.graph.behaviour);
  }

  mapped(): Mapped | undefined {
    const { graph } = this;
    const { blocks } = this.schedule.assignment;
    const pinned = new Set([
      ...graph.crossings.map(({ task }) => task),
      ...graph.watched.map(({ value }) => value),
      ...[...graph.outputs, ...graph.loads.map(({ next }) => next)].flatMap(({ values }) => values),
    ]);
    for (const { index, tasks } of graph.blocks.filter(
      (block) => blocks[block.index].interval === null,
    )) {
      const free = tasks.filter((task) => !pinned.has(task.index));
      for (const own of Map.groupBy(free, ({ operation }) => holderOf(operation)).values()) {
        const waits = own.flatMap((task) => this.waitsOf(task));
        const waiting = new Int32Array(blocks[index].steps + 1);
        for (const { from, to } of waits) for (let step = from; step < to; step++) waiting[step]++;
        if (maxOf(waiting) <= MOST_WAITING) continue;
        for (const wait of waits
          .filter(({ from, to }) => to - from >= LEAST_WAIT)
          .sort((a, b) => a.from - b.from))
          this.spill(wait, index);
      }
    }
    return this.files.length > 0 ? this.rewritten() : undefined;
  }

  private waitsOf({ index: value, cycles, outgoing, operation }: Task): Wait[] {
    const { step } = this.schedule.assignment;
    const readers = outgoing
      .map(({ to }) => this.graph.tasks[to])
      .filter((reader) => reader.operation.operands.flatMap(sourcesOf).includes(operation.id))
      .sort((a, b) => step[a.index] - step[b.index]);
    let from = step[value] + cycles;
    return readers.map(({ index, busy }) => {
      const wait = { value, from, to: step[index] };
      from = Math.max(from, step[index] + busy - 1);
      return wait;
    });
  }

  /** Takes the file whose port is free nearest to both ends of the wait, and prefers one that has this writer. */
  private spill({ value, from, to }: Wait, block: number): void {
    const { operation } = this.graph.tasks[value];
    const { id, type, span, copyOf = id } = operation;
    const [island, writer] = [holderOf(operation), this.schedule.assignment.unit[value]];
    const own = this.files.filter(
      (file) => file.island === island && file.width >= type.width && file.width < 2 * type.width,
    );
    const spare: RegisterFile = {
      name: '',
      island,
      width: type.width,
      taken: new Set(),
      words: [],
      writers: new Set(),
      accesses: [],
    };
    const offers = [...own, spare].map((file) => {
      const isFree = (step: number): boolean => !file.taken.has(`${block} ${step}`);
      const stored = [from, from + 1].find(isFree) ?? Infinity;
      const loaded = [to - 1, to - 2].find(isFree) ?? -Infinity;
      const vacant = file.words.findIndex((last) => last.block !== block || last.step < stored);
      const word = vacant < 0 ? file.words.length : vacant;
      const cost =
        stored -
        from +
        (to - 1 - loaded) +
        Number(!file.writers.has(writer)) +
        Number(vacant < 0) +
        (file === spare ? PER_FILE : 0);
      return { file, stored, loaded, word, cost: word < MOST_WORDS ? cost : Infinity };
    });
    const { stored, loaded, word, ...offer } = leastBy(offers, ({ cost }) => cost);
    const file =
      offer.file === spare ? { ...spare, name: this.names.claimNumbered('file') } : offer.file;
    if (offer.file === spare) this.files.push(file);

    const loads = remembered(this.loads, id, () => []);
    const access = (
      kind: 'store' | 'load',
      step: number,
      data: Wiring[],
      after: Access | undefined,
    ): Access => {
      const operands = [constant(BigInt(word)), ...data];
      const before = after?.block === block ? [after.operation.id] : [];
      const made = {
        id: this.names.claim(`${id}.${kind}`),
        kind,
        type,
        operands,
        after: before,
        span,
        memory: file.name,
        island,
        copyOf,
      };
      file.taken.add(`${block} ${step}`);
      file.accesses.push({ operation: made, block, step });
      return file.accesses[file.accesses.length - 1];
    };
    const store = access(
      'store',
      stored,
      [whole(loads.at(-1)?.operation.id ?? id, { ...type, signed: false })],
      file.words.at(word),
    );
    loads.push((file.words[word] = access('load', loaded, [], store)));
    file.writers.add(writer);
  }

  private rewritten(): Mapped {
    const { graph, files } = this;
    const { behaviour, library } = graph;
    const { assignment, units } = this.schedule;
    const cells = new Map<string, PlannedCell>(
      graph.tasks.map(({ index, operation }) => [
        operation.id,
        { step: assignment.step[index], unit: units[assignment.unit[index]] },
      ]),
    );
    const memories = files.map(({ name, width, words, accesses }): Memory => {
      const memory = {
        name,
        kind: 'ram',
        type: { width, signed: false },
        words: Math.max(2, words.length),
        contents: [],
        isRegisterFile: true,
      } as const;
      const unit = { spec: memoryModule(library, memory), pool: `register ${name}` };
      for (const { operation, step } of accesses) cells.set(operation.id, { step, unit });
      return memory;
    });
    const stepOf = ({ id }: Operation): number => lookup(cells, id).step;
    const reloaded = (operation: Operation): Operation => {
      const latest = (source: string): string =>
        this.loads.get(source)?.findLast(({ step }) => step < stepOf(operation))?.operation.id ??
        source;
      return {
        ...operation,
        operands: operation.operands.map((operand) => mapSources(operand, latest)),
      };
    };
    const accessesIn = Map.groupBy(
      files.flatMap(({ accesses }) => accesses),
      ({ block }) => block,
    );
    const blocks = [...accessesIn].map(([index, accesses]): [Block, Block] => {
      const { block } = basicBlocksOf(behaviour)[index];
      const operations = [
        ...block.operations.map(reloaded),
        ...accesses.map(({ operation }) => operation),
      ];
      return [block, { ...block, operations: operations.sort((a, b) => stepOf(a) - stepOf(b)) }];
    });
    const rebuilt = new Map(blocks);
    return {
      behaviour: {
        ...withBlocks(behaviour, (block) => rebuilt.get(block) ?? block),
        memories: [...behaviour.memories, ...memories],
      },
      cells,
    };
  }
}
