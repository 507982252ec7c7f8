import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Block,
  type Operation,
  withBlocks,
} from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf } from '../../model/behaviour/turns.ts';
import { type Wiring, mapSources, sourcesOf, whole } from '../../model/behaviour/wiring.ts';
import { linkModule } from '../../model/library/links.ts';
import {
  indexBy,
  leastBy,
  lookup,
  range,
  remembered,
  unique,
} from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import {
  NONE,
  type RegisterLoad,
  type Task,
  type TaskBlock,
  type TaskGraph,
} from '../problem/tasks.ts';
import { slotOf } from '../reservation-table.ts';
import { annexed, treeWithAnnexes } from './annexes.ts';
import type { IslandPlan } from './island-plan.ts';
import { type Mapped, type PlannedCell, type PlannedUnit, freshNames } from './mapped.ts';
import { anchorsOf, readsOf, sendingBlock } from './reads.ts';
import {
  HEAVY,
  LEAST_WAIT,
  MOST_DELAY,
  PER_BUSY_STEP,
  PER_CLASH,
  PER_DELAYED_STEP,
  PER_LINK,
} from './tuning.ts';

/**
 * Makes a plan's transfers operations of its behaviour: one `move` on a link for each cycle of the way.
 * With `hasWires`, an operand that has too few steps for a transfer is read where it is, and outputs may wait in
 * annexes.
 */
export function withTransfers(
  plan: IslandPlan,
  hasWires = !plan.problem.bus && !plan.problem.allocation.graph.behaviour.calls,
): Mapped {
  return new TransferRouter(plan, hasWires).mapped();
}

/** A value that has to be in an island's registers by a step of the basic block in which it is sent. */
interface Delivery {
  readonly value: number;
  readonly island: number;
  readonly block: number;
  readonly by: number;
  /** Absent for an output. */
  readonly reader?: Task | RegisterLoad;
}

/** A value in one island's registers, from a step on. */
interface Copy {
  readonly name: string;
  readonly island: number;
  readonly ready: number;
  /** The unit or link that brought it. */
  readonly driver?: PlannedUnit;
}

interface Link extends PlannedUnit {
  /** Basic blocks with their slots. */
  readonly taken: Set<string>;
  readonly sources: Set<PlannedUnit | string>;
  readonly destinations: Set<number>;
}

class TransferRouter {
  private readonly plan: IslandPlan;
  private readonly hasWires: boolean;
  private readonly graph: TaskGraph;
  private readonly names: Names;
  private readonly units: readonly PlannedUnit[];
  /** By island. */
  private readonly links = new Map<number, Link[]>();
  private readonly hosts: number[];
  /** Whether the links carry so much that each should join just two islands. */
  private readonly isBusy: boolean;
  /** The copies in annexes that outputs read in place of values. */
  private readonly shown = new Map<string, string>();
  private readonly cells = new Map<string, PlannedCell>();
  private readonly moves = new Map<
    string,
    { readonly operation: Operation; readonly block: number }
  >();
  /** By value and basic block. */
  private readonly copies = new Map<string, Copy[]>();
  /** By reader: the copies that it reads in place of values. */
  private readonly renamed = new Map<Task | RegisterLoad, Map<string, string>>();

  constructor(plan: IslandPlan, hasWires: boolean) {
    const { graph, units } = plan.problem.allocation;
    this.plan = plan;
    this.hasWires = hasWires;
    this.graph = graph;
    this.names = freshNames(graph.behaviour);
    this.units = units.map(({ spec, pool }, unit) => ({
      spec,
      pool: `${pool} in ${plan.islandOf[unit]}`,
    }));
    this.hosts = range(plan.floorplan.count);
    this.isBusy = !plan.problem.bus && graph.tasks.length >= HEAVY.tasksOnEach * units.length;
  }

  mapped(): Mapped {
    const { plan, graph, cells } = this;
    for (const { index, operation } of graph.tasks)
      cells.set(operation.id, { step: plan.step[index], unit: this.units[plan.unit[index]] });
    const slackOf = (delivery: Delivery): number =>
      delivery.by -
      this.original(delivery).ready -
      this.hops(this.homeOf(delivery.value), delivery.island);
    const deliveries = [
      ...graph.tasks.flatMap((task) => this.operandDeliveries(task)),
      ...this.loadDeliveries(),
    ];
    for (const delivery of deliveries.sort((a, b) => slackOf(a) - slackOf(b)))
      this.deliver(delivery);
    if (this.hasWires) this.annexOutputs();
    return { behaviour: this.rewritten(), cells, hosts: this.hosts };
  }

  /** Results that wait long for the end of the run leave an island that has many of them. */
  private annexOutputs(): void {
    const { graph, plan, hosts } = this;
    const loaded = new Set(graph.loads.flatMap(({ next }) => next.values));
    const early = unique(graph.outputs.flatMap(({ values }) => values)).filter((value) => {
      if (value >= graph.tasks.length || loaded.has(value)) return false;
      const { steps, interval } = plan.blocks[graph.tasks[value].block];
      return interval === null && plan.step[value] + graph.tasks[value].cycles + LEAST_WAIT < steps;
    });
    for (const [host, own] of Map.groupBy(early, (value) => this.homeOf(value)))
      for (const [value, island] of annexed(own, () => 1, host, hosts)) {
        const { block } = graph.tasks[value];
        const delivery = { value, island, block, by: plan.blocks[block].steps };
        const original = this.original(delivery);
        this.shown.set(
          original.name,
          this.moved(original, island, delivery, original.ready + 2).name,
        );
      }
  }

  private hops(from: number, to: number): number {
    return this.plan.delays.hops[from * this.plan.delays.count + to];
  }

  private homeOf(value: number): number {
    const anchor = anchorsOf(this.graph)[value];
    return anchor === NONE ? 0 : this.plan.islandOfTask(anchor);
  }

  /** An operand without the steps for a transfer is near enough to be read where it is. */
  private operandDeliveries(task: Task): Delivery[] {
    const { plan, graph } = this;
    const { index } = task;
    const [island, step] = [plan.islandOfTask(index), plan.step[index]];
    return readsOf(graph).reads[index].flatMap((read) => {
      const hops = this.hops(this.homeOf(read.value), island);
      const isDirect = plan.slackOf(read, step) < hops && this.hasWires;
      if (hops === 0 || isDirect) return [];

      const block = sendingBlock(graph, read.value, task.block);
      return {
        value: read.value,
        island,
        block,
        by: block === task.block ? step : plan.blocks[block].steps + 1,
        reader: task,
      };
    });
  }

  /** The register of an output is where its value is, so only those of variables may need a transfer. */
  private loadDeliveries(): Delivery[] {
    const { graph, plan } = this;
    const { state, variables } = graph.behaviour;
    return graph.blocks.flatMap(({ index: block, loads }) =>
      loads
        .filter(({ stateRegister }) => stateRegister < state.length + variables.length)
        .flatMap((load) => {
          const island = this.homeOf(load.old);
          const away = load.next.values.filter((value) => this.homeOf(value) !== island);
          return away.map((value) => ({
            value,
            island,
            block,
            by: plan.blocks[block].steps + 1,
            reader: load,
          }));
        }),
    );
  }

  private original({ value, block }: Delivery): Copy {
    const { name, home, block: own, delay = 0 } = this.graph.values[value];
    const island = this.homeOf(value);
    if (home !== 'unit' || own !== block) return { name, island, ready: 1 + delay };
    const { step, unit } = lookup(this.cells, name);
    return { name, island, ready: step + this.graph.tasks[value].cycles, driver: unit };
  }

  /** Goes on from the nearest copy that is there in time. */
  private deliver(delivery: Delivery): void {
    const { value, island, block, by, reader } = delivery;
    const { next, count } = this.plan.delays;
    const copies = remembered(this.copies, `${value} ${block}`, () => [this.original(delivery)]);
    const arrival = (copy: Copy): number => copy.ready + this.hops(copy.island, island);
    // In a busy design a value waits at home, where one register file serves all its readers, and not in a copy.
    const fresh = copies.filter(
      (one, index) =>
        index === 0 ||
        !this.isBusy ||
        !('operation' in (reader ?? {})) ||
        by - arrival(one) < HEAVY.leastWait,
    );
    let copy = leastBy(
      fresh,
      (one) => count * Math.max(by, arrival(one)) + this.hops(one.island, island),
    );
    while (copy.island !== island) {
      const to = next[copy.island * count + island];
      copy = this.moved(copy, to, delivery, by - 1 - this.hops(to, island));
      copies.push(copy);
    }
    if (reader)
      remembered(this.renamed, reader, () => new Map<string, string>()).set(
        this.graph.values[value].name,
        copy.name,
      );
  }

  /** Books the step and the link that add least to the multiplexers, or else a new link. */
  private moved(copy: Copy, to: number, { value, block, reader }: Delivery, latest: number): Copy {
    const { graph, plan } = this;
    const { bus } = plan.problem;
    const { name, width, home } = graph.values[value];
    // A bus segment belongs to the first of the two islands that it joins, and a whole bus to the middle one.
    const island = !bus
      ? copy.island
      : bus.segmented
        ? Math.min(copy.island, to)
        : plan.floorplan.count >> 1;
    const links = remembered(this.links, island, () => []);
    const slotIn = (step: number): string =>
      `${block} ${slotOf(step, plan.blocks[block].interval)}`;
    const sourceIn = (step: number): PlannedUnit | string =>
      ((step === copy.ready || this.isBusy) && copy.driver) || copy.name;
    // What stays where it is anyway is sent late, so that it takes no second register meanwhile.
    const task = reader && 'operation' in reader ? reader : undefined;
    const isLate =
      task && (!copy.driver || (this.isBusy && latest - copy.ready >= HEAVY.leastWait - 1));
    const wished = isLate ? Math.max(copy.ready, latest) : copy.ready;
    const steps = range(Math.min(Math.max(0, latest - copy.ready), MOST_DELAY) + 1).map(
      (delay) => wished + (wished > copy.ready ? -delay : delay),
    );
    const spare: Link = {
      spec: linkModule(graph.library),
      pool: `link in ${island}`,
      taken: new Set(),
      sources: new Set(),
      destinations: new Set(),
    };
    const offered = links.length < (bus?.count ?? Infinity) ? [...links, spare] : links;
    const { link, step } = leastBy(
      offered.flatMap((one) => steps.map((own) => ({ link: one, step: own }))),
      ({ link: one, step: own }) =>
        (one.taken.has(slotIn(own)) ? PER_CLASH : 0) +
        (one === spare ? PER_LINK : 0) +
        Number(!one.sources.has(sourceIn(own))) +
        (one.destinations.has(to) ? 0 : this.isBusy && one !== spare ? PER_CLASH / 2 : 1) +
        (this.isBusy ? PER_BUSY_STEP : PER_DELAYED_STEP) * Math.abs(own - wished),
    );
    if (link === spare) links.push(spare);
    link.taken.add(slotIn(step));
    link.sources.add(sourceIn(step));
    link.destinations.add(to);

    const id = this.names.claim(`${name}>${to}`);
    const type = { width, signed: false };
    const { span, turn } = (home === 'unit' ? graph.tasks[value] : (task ?? graph.tasks[0]))
      .operation;
    const operation: Operation = {
      id,
      kind: 'move',
      type,
      operands: [whole(copy.name, type)],
      after: [],
      span,
      ...(turn && { turn }),
      island,
      destination: to,
      copyOf: name,
    };
    this.moves.set(id, { operation, block });
    this.cells.set(id, { step, unit: link });
    return { name: id, island: to, ready: step + 1, driver: link };
  }

  private readBy(reader: Task | RegisterLoad | undefined, wiring: Wiring): Wiring {
    const renamed = reader && this.renamed.get(reader);
    return renamed ? mapSources(wiring, (source) => renamed.get(source) ?? source) : wiring;
  }

  private rewritten(): Behaviour {
    const { graph, plan } = this;
    const { behaviour } = graph;
    const movesIn = Map.groupBy(this.moves.values(), ({ block }) => block);
    const loadOf = ({ loads }: TaskBlock, name: string): RegisterLoad | undefined =>
      loads.find(({ stateRegister }) => graph.stateRegisters[stateRegister].name === name);
    const blocks = basicBlocksOf(behaviour).map(({ block }, index): [Block, Block] => {
      const own = graph.blocks[index];
      const operations = own.tasks.map((task) => ({
        ...task.operation,
        operands: task.operation.operands.map((operand) => this.readBy(task, operand)),
        island: plan.islandOfTask(task.index),
      }));
      const assignments = block.assignments.map((one) => ({
        ...one,
        value: this.readBy(loadOf(own, one.variable), one.value),
      }));
      const moves = (movesIn.get(index) ?? []).map(({ operation }) => operation);
      return [block, { ...block, operations: interleaved(operations, moves), assignments }];
    });
    const last = graph.blocks[graph.blocks.length - 1];
    const state = behaviour.state.map((one) => ({
      ...one,
      next: this.readBy(loadOf(last, one.name), one.next),
    }));
    const rebuilt = new Map(blocks);
    const outputs = behaviour.outputs.map((one) => ({
      ...one,
      value: mapSources(one.value, (source) => this.shown.get(source) ?? source),
    }));
    const divided = {
      ...withBlocks(behaviour, (block) => rebuilt.get(block) ?? block),
      state,
      outputs,
    };
    return {
      ...divided,
      partition: {
        tree: treeWithAnnexes(plan.floorplan.tree, this.hosts),
        homes: this.homesIn(divided),
      },
    };
  }

  private homesIn(divided: Behaviour): Record<string, number> {
    const { behaviour, values } = this.graph;
    const homes = new Map(values.map(({ name }, value) => [name, this.homeOf(value)]));
    const lasting = new Set([...behaviour.state, ...behaviour.variables].map(({ name }) => name));
    const ofRegisters = stateRegistersOf(divided).stateRegisters.map(({ name, next }) => {
      const beside = lasting.has(name) || !next ? name : sourcesOf(next).at(0);
      return [name, homes.get(beside ?? '') ?? 0] as const;
    });
    return Object.fromEntries([
      ...ofRegisters,
      ...arrivalsOf(behaviour).map(({ name }) => [name, lookup(homes, name)] as const),
    ]);
  }
}

/** Each move comes just before the first operation that reads it, or else at the end. */
function interleaved(operations: readonly Operation[], moves: readonly Operation[]): Operation[] {
  const waiting = indexBy(moves, ({ id }) => id);
  const listed: Operation[] = [];
  const list = (operation: Operation): void => {
    waiting.delete(operation.id);
    for (const source of operation.operands.flatMap(sourcesOf))
      if (waiting.has(source)) list(lookup(waiting, source));
    listed.push(operation);
  };
  operations.forEach(list);
  for (const move of waiting.values()) list(move);
  return listed;
}
