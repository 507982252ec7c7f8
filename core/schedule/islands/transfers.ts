import type { Operation } from '../../model/behaviour/behaviour.ts';
import { whole } from '../../model/behaviour/wiring.ts';
import { leastBy, lookup, range, remembered, unique } from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { annexed } from './annexes.ts';
import { OUTPUTS, type Reader, type Routes, divided } from './divide.ts';
import type { IslandPlan } from './island-plan.ts';
import { type Copy, Links } from './links.ts';
import { type Mapped, type PlannedCell, type PlannedUnit, freshNames } from './mapped.ts';
import { readsOf, sendingBlock } from './reads.ts';
import { HEAVY, LEAST_WAIT } from './tuning.ts';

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
  readonly reader: Reader;
}

function isTask(reader: Reader): reader is Task {
  return reader !== OUTPUTS && 'operation' in reader;
}

class TransferRouter {
  private readonly plan: IslandPlan;
  private readonly hasWires: boolean;
  private readonly graph: TaskGraph;
  private readonly names: Names;
  private readonly units: readonly PlannedUnit[];
  private readonly links: Links;
  private readonly hosts: number[];
  private readonly cells = new Map<string, PlannedCell>();
  private readonly moves: Routes['moves'][number][] = [];
  /** By value and basic block. */
  private readonly copies = new Map<string, Copy[]>();
  private readonly renamed = new Map<Reader, Map<string, string>>();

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
    this.links = new Links(plan);
  }

  mapped(): Mapped {
    const { plan, graph, cells, moves, renamed, hosts } = this;
    for (const { index, operation } of graph.tasks)
      cells.set(operation.id, { step: plan.step[index], unit: this.units[plan.unit[index]] });
    const slackOf = (delivery: Delivery): number =>
      delivery.by -
      this.original(delivery).ready -
      this.hops(this.plan.homeOf(delivery.value), delivery.island);
    const deliveries = [
      ...graph.tasks.flatMap((task) => this.operandDeliveries(task)),
      ...this.loadDeliveries(),
    ];
    for (const delivery of deliveries.sort((a, b) => slackOf(a) - slackOf(b)))
      this.deliver(delivery);
    if (this.hasWires) this.annexOutputs();
    return { behaviour: divided(plan, { moves, renamed, hosts }), cells, hosts };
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
    for (const [host, own] of Map.groupBy(early, (value) => this.plan.homeOf(value)))
      for (const [value, island] of annexed(own, () => 1, host, hosts)) {
        const { block } = graph.tasks[value];
        const delivery = {
          value,
          island,
          block,
          by: plan.blocks[block].steps,
          reader: OUTPUTS,
        } as const;
        const original = this.original(delivery);
        this.rename(delivery, this.moved(original, island, delivery, original.ready + 2));
      }
  }

  private hops(from: number, to: number): number {
    return this.plan.delays.hops[from * this.plan.delays.count + to];
  }

  /** An operand without the steps for a transfer is near enough to be read where it is. */
  private operandDeliveries(task: Task): Delivery[] {
    const { plan, graph } = this;
    const { index } = task;
    const [island, step] = [plan.islandOfTask(index), plan.step[index]];
    return readsOf(graph).reads[index].flatMap((read) => {
      const hops = this.hops(this.plan.homeOf(read.value), island);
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
          const island = this.plan.homeOf(load.old);
          const away = load.next.values.filter((value) => this.plan.homeOf(value) !== island);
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
    const island = this.plan.homeOf(value);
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
        !this.links.areBusy ||
        !isTask(reader) ||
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
    this.rename(delivery, copy);
  }

  private rename({ reader, value }: Delivery, { name }: Copy): void {
    const copies = remembered(this.renamed, reader, () => new Map<string, string>());
    copies.set(this.graph.values[value].name, name);
  }

  /** Adds the `move` that takes a copy one island further. */
  private moved(copy: Copy, to: number, { value, block, reader }: Delivery, latest: number): Copy {
    const { graph, links } = this;
    const { name, width, home } = graph.values[value];
    const task = isTask(reader) ? reader : undefined;
    // What stays where it is anyway is sent late, so that it takes no second register meanwhile.
    const stays = !copy.driver || (links.areBusy && latest - copy.ready >= HEAVY.leastWait - 1);
    const { link, step } = links.book({
      copy,
      to,
      block,
      latest,
      prefersLate: stays && task !== undefined,
    });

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
      island: link.island,
      destination: to,
      copyOf: name,
    };
    this.moves.push({ operation, block });
    this.cells.set(id, { step, unit: link });
    return { name: id, island: to, ready: step + 1, driver: link };
  }
}
