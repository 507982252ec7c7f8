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
import { leastBy, lookup, maxOf, sum } from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { annexed, treeWithAnnexes } from './annexes.ts';
import type { IslandPlan } from './island-plan.ts';
import { type IslandSchedule, type Mapped, type PlannedCell, freshNames } from './mapped.ts';
import {
  HEAVY,
  LEAST_WAIT,
  MOST_WAITING,
  MOST_WORDS,
  PER_FILE,
  PER_FILE_PARTNER,
} from './tuning.ts';

/**
 * Where many values wait in an island, those that wait long are stored in register files, and loaded again just
 * before they are read. Undefined if no island needs that. Values that leave their basic block stay in registers.
 */
export function withRegisterFiles(schedule: IslandSchedule, plan: IslandPlan): Mapped | undefined {
  return new Spiller(schedule).mapped(plan);
}

/** The steps between two uses of a value, in which it only waits. */
interface Wait {
  readonly value: number;
  /** The last step of the use before, or the first in which a register has it, and the first step of the next use. */
  readonly from: number;
  readonly to: number;
  /** The unit of that next use. */
  readonly reader: number;
}

interface RegisterFile {
  readonly name: string;
  readonly island: number;
  readonly width: number;
  /** Its one port: the basic blocks and steps in which that is taken. */
  readonly taken: Set<number>;
  /** By word: the load that last empties it. */
  readonly words: Access[];
  readonly writers: Set<number>;
  readonly readers: Set<number>;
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

  mapped(plan: IslandPlan): Mapped | undefined {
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
        const { leastWait, mostWords } =
          maxOf(waiting) > HEAVY.waiting ? HEAVY : { leastWait: LEAST_WAIT, mostWords: MOST_WORDS };
        const long = waits
          .filter(({ from, to }) => to - from >= leastWait)
          .sort((a, b) => a.from - b.from);
        for (const same of Map.groupBy(long, ({ value }) => value).values())
          this.spill(same, index, mostWords);
      }
    }
    return this.files.length > 0 ? this.rewritten(plan) : undefined;
  }

  private waitsOf({ index: value, cycles, outgoing, operation }: Task): Wait[] {
    const { step, unit } = this.schedule.assignment;
    const readers = outgoing
      .map(({ to }) => this.graph.tasks[to])
      .filter((reader) => reader.operation.operands.flatMap(sourcesOf).includes(operation.id))
      .sort((a, b) => step[a.index] - step[b.index]);
    let from = step[value] + cycles;
    return readers.map(({ index, busy }) => {
      const wait = { value, from, to: step[index], reader: unit[index] };
      from = Math.max(from, step[index] + busy - 1);
      return wait;
    });
  }

  /** Stores a value once, and loads it after each wait. Takes the file whose port is free nearest to those steps, and prefers one with these units. */
  private spill(waits: readonly Wait[], block: number, mostWords: number): void {
    const [{ value, from }] = waits;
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
      readers: new Set(),
      accesses: [],
    };
    const slot = (step: number): number => step * this.graph.blocks.length + block;
    const offers = [...own, spare].map((file) => {
      const isFree = (step: number): boolean => !file.taken.has(slot(step));
      const stored = [from, from + 1].find(isFree) ?? Infinity;
      const loaded = waits.map(({ to }) => [to - 1, to - 2].find(isFree) ?? -Infinity);
      const vacant = file.words.findIndex((last) => last.block !== block || last.step < stored);
      const word = vacant < 0 ? file.words.length : vacant;
      const cost =
        stored -
        from +
        sum(
          waits.entries(),
          ([at, { to, reader }]) =>
            to - 1 - loaded[at] + PER_FILE_PARTNER.reader * Number(!file.readers.has(reader)),
        ) +
        PER_FILE_PARTNER.writer * Number(!file.writers.has(writer)) +
        Number(vacant < 0) +
        (file === spare ? PER_FILE : 0);
      return { file, stored, loaded, word, cost: word < mostWords ? cost : Infinity };
    });
    const { stored, loaded, word, ...offer } = leastBy(offers, ({ cost }) => cost);
    const file =
      offer.file === spare ? { ...spare, name: this.names.claimNumbered('file') } : offer.file;
    if (offer.file === spare) this.files.push(file);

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
      file.taken.add(slot(step));
      file.accesses.push({ operation: made, block, step });
      return file.accesses[file.accesses.length - 1];
    };
    const store = access(
      'store',
      stored,
      [whole(id, { ...type, signed: false })],
      file.words.at(word),
    );
    const loads: Access[] = [];
    for (const step of loaded)
      loads.push((file.words[word] = access('load', step, [], loads.at(-1) ?? store)));
    this.loads.set(id, loads);
    file.writers.add(writer);
    for (const { reader } of waits) file.readers.add(reader);
  }

  private rewritten({ floorplan, problem }: IslandPlan): Mapped {
    const { graph, files } = this;
    const hosts = [...this.schedule.hosts];
    const annexes = new Map(
      [...Map.groupBy(problem.bus ? [] : files, ({ island }) => island)].flatMap(([host, own]) =>
        [...annexed(own, ({ words }) => words.length, host, hosts)].map(
          ([{ name }, annex]) => [name, annex] as const,
        ),
      ),
    );
    const housed = (access: Operation): Operation => {
      const island = annexes.get(access.memory ?? '');
      return island === undefined ? access : { ...access, island, destination: access.island };
    };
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
        ...accesses.map(({ operation }) => housed(operation)),
      ];
      return [block, { ...block, operations: operations.sort((a, b) => stepOf(a) - stepOf(b)) }];
    });
    const rebuilt = new Map(blocks);
    return {
      behaviour: {
        ...withBlocks(behaviour, (block) => rebuilt.get(block) ?? block),
        memories: [...behaviour.memories, ...memories],
        partition: {
          homes: {},
          ...behaviour.partition,
          tree: treeWithAnnexes(floorplan.tree, hosts),
        },
      },
      cells,
      hosts,
    };
  }
}
