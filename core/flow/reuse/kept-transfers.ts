import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Block,
  type Operation,
  withBlocks,
} from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { type Wiring, mapSources, sourcesOf } from '../../model/behaviour/wiring.ts';
import { type Design, placedBlocks } from '../../model/design/design.ts';
import { holdersOf } from '../../model/design/islands.ts';
import { linkModule } from '../../model/library/links.ts';
import { memoryModule } from '../../model/library/memories.ts';
import { indexBy, lookup, pushAll, remembered, sameData } from '../../model/util/collections.ts';
import type { Names } from '../../model/util/names.ts';
import type { IslandPlan } from '../../schedule/islands/island-plan.ts';
import {
  type Mapped,
  type PlannedCell,
  type PlannedUnit,
  freshNames,
} from '../../schedule/islands/mapped.ts';
import { withTransfers } from '../../schedule/islands/transfers.ts';
import { slotOf } from '../../schedule/reservation-table.ts';
import { type ShiftedPlan, shiftedStep } from './kept-cells.ts';

/** A divided behaviour, and by each of its operations that the earlier design had: its id there. */
export interface KeptMapping extends Mapped {
  readonly names: ReadonlyMap<string, string>;
}

/**
 * Divides a plan's behaviour as an earlier design's was. An operand that its counterpart read too comes the same
 * way: over a wire, or by the same transfers and register files. Only the others get new transfers. Undefined if
 * the two differ too much for that.
 */
export function withKeptTransfers(
  shifted: ShiftedPlan,
  earlier: Design,
  counterpartOf: (operation: string) => string | undefined,
): KeptMapping | undefined {
  const { allocation, bus } = shifted.plan.problem;
  const { behaviour } = allocation.graph;
  const outline = (one: Behaviour): unknown[] => [
    one.turns?.length,
    one.calls !== undefined,
    basicBlocksOf(one).map(({ sections, interval }) => [
      sections.map(({ kind }) => kind),
      interval !== undefined,
    ]),
  ];
  const isAlike =
    sameData(outline(behaviour), outline(earlier.behaviour)) &&
    sameData(bus, earlier.constraints.bus);
  return isAlike ? new TransferKeeper(shifted, earlier, counterpartOf).mapped() : undefined;
}

interface Located {
  readonly operation: Operation;
  readonly block: number;
}

function locatedIn(behaviour: Behaviour): Map<string, Located> {
  return new Map(
    basicBlocksOf(behaviour).flatMap(({ operations }, block) =>
      operations.map((operation) => [operation.id, { operation, block }]),
    ),
  );
}

class TransferKeeper {
  private readonly plan: IslandPlan;
  private readonly insertions: ShiftedPlan['insertions'];
  private readonly earlier: Design;
  private readonly counterpartOf: (operation: string) => string | undefined;
  /** With a new transfer for every operand from another island. */
  private readonly routed: Mapped;
  private readonly now: Map<string, Located>;
  private readonly was: ReadonlyMap<string, Located>;
  private readonly widths: ReadonlyMap<string, number>;
  private readonly ids: Names;
  /** By transfer or access of the earlier design that is kept: its new id. */
  private readonly kept = new Map<string, string>();

  constructor(
    { plan, insertions }: ShiftedPlan,
    earlier: Design,
    counterpartOf: (operation: string) => string | undefined,
  ) {
    this.plan = plan;
    this.insertions = insertions;
    this.earlier = earlier;
    this.counterpartOf = counterpartOf;
    this.routed = withTransfers(plan, false);
    this.now = locatedIn(this.routed.behaviour);
    this.was = locatedIn(earlier.behaviour);
    this.widths = new Map(
      plan.problem.allocation.graph.values.map(({ name, width }) => [name, width]),
    );
    this.ids = freshNames(this.routed.behaviour);
  }

  mapped(): KeptMapping | undefined {
    const { behaviour } = this.routed;
    const before = this.earlier.behaviour;
    const blocks = basicBlocksOf(behaviour).map(({ block }) => block);
    const operations = [...this.now.values()].filter(
      ({ operation }) => operation.copyOf === undefined,
    );
    for (const located of operations) this.readAsBefore(located);
    const assignments = blocks.map((block, index) =>
      block.assignments.map((one) => {
        const old = basicBlocksOf(before)[index].block.assignments.find(
          ({ variable }) => variable === one.variable,
        );
        return { ...one, value: this.loading(one.variable, one.value, old?.value) };
      }),
    );
    const state = behaviour.state.map((one) => ({
      ...one,
      next: this.loading(
        one.name,
        one.next,
        before.state.find(({ name }) => name === one.name)?.next,
      ),
    }));
    const shown = indexBy(before.outputs, ({ name }) => name);
    const outputs = behaviour.outputs.map((one) => ({
      ...one,
      value: this.asBefore(one.value, sourcesOf(shown.get(one.name)?.value ?? one.value)),
    }));
    this.orderWords();
    const loaded = [
      ...[...assignments.flat(), ...outputs].map(({ value }) => value),
      ...state.map(({ next }) => next),
    ];
    const listed = this.inOrder([
      ...operations.map(({ operation }) => operation.id),
      ...loaded.flatMap(sourcesOf),
    ]);
    if (!listed || !this.usesEveryIsland(listed)) return undefined;

    const byBlock = Map.groupBy(listed, ({ block }) => block);
    const rebuilt = new Map<Block, Block>(
      blocks.map((block, index) => [
        block,
        {
          ...block,
          operations: (byBlock.get(index) ?? []).map(({ operation }) => operation),
          assignments: assignments[index],
        },
      ]),
    );
    const used = new Set(listed.map(({ operation }) => operation.memory));
    const files = before.memories.filter(
      ({ name, isRegisterFile }) => isRegisterFile && used.has(name),
    );
    if (files.some(({ name }) => behaviour.memories.some((memory) => memory.name === name)))
      return undefined;
    const olds = new Map([...this.kept].map(([old, id]) => [id, old]));
    const divided = {
      ...withBlocks(behaviour, (block) => rebuilt.get(block) ?? block),
      state,
      outputs,
      memories: [...behaviour.memories, ...files],
    };
    // Whether an output needs a register of its own depends on the copies that it and the state registers read.
    const homes = {
      ...Object.fromEntries(
        stateRegistersOf(divided).stateRegisters.map(({ name }) => [
          name,
          before.partition?.homes[name] ?? 0,
        ]),
      ),
      ...behaviour.partition?.homes,
    };
    return {
      behaviour: { ...divided, partition: { tree: this.plan.floorplan.tree, homes } },
      hosts: this.routed.hosts,
      cells: this.cellsFor(listed, olds),
      names: olds,
    };
  }

  /** Gives an operation the copies that its counterpart read. */
  private readAsBefore({ operation, block }: Located): void {
    const old = this.was.get(this.counterpartOf(operation.id) ?? '');
    if (old?.block !== block || old.operation.island !== operation.island) return;
    const sources = old.operation.operands.flatMap(sourcesOf);
    const operands = operation.operands.map((operand) =>
      this.asBefore(operand, sources, operation),
    );
    this.now.set(operation.id, { operation: { ...operation, operands }, block });
  }

  /** The same for what a state register loads. */
  private loading(name: string, value: Wiring, old: Wiring | undefined): Wiring {
    const [home, earlierHome] = [this.routed, this.earlier].map(
      ({ behaviour }) => behaviour.partition?.homes[name],
    );
    return old && home === earlierHome ? this.asBefore(value, sourcesOf(old)) : value;
  }

  private asBefore(wiring: Wiring, earlierSources: readonly string[], reader?: Operation): Wiring {
    const { now, was } = this;
    return mapSources(wiring, (source) => {
      const value = now.get(source)?.operation.copyOf ?? source;
      const old = now.has(value) ? this.counterpartOf(value) : value;
      const read = earlierSources.find((one) => (was.get(one)?.operation.copyOf ?? one) === old);
      if (old === undefined || read === undefined) return source;
      const isSame =
        holdersOf(this.routed.behaviour).get(value) ===
          holdersOf(this.earlier.behaviour).get(old) &&
        now.get(value)?.block === was.get(old)?.block &&
        (read === old || lookup(was, read).operation.type.width === this.widths.get(value));
      return isSame ? this.copied(read, value, now.get(value)?.operation ?? reader) : source;
    });
  }

  /** Keeps a copy of a value that the earlier design made, and those that it was made from. */
  private copied(old: string, value: string, about: Operation | undefined): string {
    const located = this.was.get(old);
    const copyOf = located?.operation.copyOf;
    if (!located || copyOf === undefined) return value;
    return remembered(this.kept, old, () => {
      const { operation, block } = located;
      const id = this.ids.claim(value + old.slice(copyOf.length));
      const from = (source: string): string => this.copied(source, value, about);
      const made = {
        ...operation,
        id,
        copyOf: value,
        span: about?.span ?? operation.span,
        operands: operation.operands.map((operand) => mapSources(operand, from)),
        after: operation.kind === 'load' ? operation.after.map(from) : [],
      };
      this.now.set(id, { operation: made, block });
      return id;
    });
  }

  /** A store follows the last load of its word that is kept. */
  private orderWords(): void {
    const { now, was, kept } = this;
    for (const [old, id] of kept) {
      const { operation, block } = lookup(now, id);
      if (operation.kind !== 'store') continue;
      let [previous] = lookup(was, old).operation.after as (string | undefined)[];
      while (previous !== undefined && !kept.has(previous))
        [previous] = lookup(was, previous).operation.after;
      if (previous !== undefined)
        now.set(id, { operation: { ...operation, after: [lookup(kept, previous)] }, block });
    }
  }

  /** These and all that they need, each after its predecessors. Undefined if a word is now needed before it is free. */
  private inOrder(wanted: readonly string[]): Located[] | undefined {
    const listed = new Map<string, Located>();
    const open = new Set<string>();
    const stack = wanted.toReversed().filter((id) => this.now.has(id));
    while (stack.length > 0) {
      const id = stack[stack.length - 1];
      const located = lookup(this.now, id);
      const { operands, after, guard = [] } = located.operation;
      const needed = [
        ...operands.flatMap(sourcesOf),
        ...after,
        ...guard.map(({ source }) => source),
      ].filter((other) => this.now.has(other) && !listed.has(other));
      if (needed.some((other) => open.has(other))) return undefined;
      open.add(id);
      pushAll(stack, needed);
      if (needed.length > 0) continue;
      open.delete(id);
      stack.pop();
      listed.set(id, located);
    }
    return [...listed.values()];
  }

  private usesEveryIsland(listed: readonly Located[]): boolean {
    const used = new Set(
      listed.flatMap(({ operation: { island = 0, destination = island } }) => [
        island,
        destination,
      ]),
    );
    return used.size === this.plan.floorplan.count;
  }

  /** What is kept has its earlier cell. A new transfer takes a link that exists, if one is free or no bus is left. */
  private cellsFor(
    listed: readonly Located[],
    olds: ReadonlyMap<string, string>,
  ): Map<string, PlannedCell> {
    const { plan, earlier, routed } = this;
    const { library } = plan.problem.allocation.graph;
    const slots = indexBy(earlier.schedule.operations, ({ id }) => id);
    const files = indexBy(earlier.behaviour.memories, ({ name }) => name);
    const placed = placedBlocks(earlier.schedule);
    const units = new Map<string, PlannedUnit>();
    const cells = new Map(routed.cells);
    const taken = new Map<PlannedUnit, Set<string>>();
    const slotIn = (block: number, step: number): string =>
      `${block} ${slotOf(step, plan.blocks[block].interval)}`;
    const book = ({ operation, block }: Located, cell: PlannedCell): void => {
      cells.set(operation.id, cell);
      remembered(taken, cell.unit, () => new Set<string>()).add(slotIn(block, cell.step));
    };
    const copies = listed.filter(({ operation }) => operation.copyOf !== undefined);
    for (const located of copies.filter(({ operation }) => olds.has(operation.id))) {
      const { id, island, memory } = located.operation;
      const slot = lookup(slots, lookup(olds, id));
      const unit = remembered(units, slot.unit, () =>
        memory === undefined
          ? { spec: linkModule(library), pool: `link in ${island}` }
          : { spec: memoryModule(library, lookup(files, memory)), pool: `register ${memory}` },
      );
      const step = slot.step - placed[located.block].first + 1;
      book(located, { step: shiftedStep(this.insertions, located.block, step), unit });
    }
    for (const located of copies.filter(({ operation }) => !olds.has(operation.id))) {
      const { step, unit: spare } = lookup(routed.cells, located.operation.id);
      const links = [...taken.keys()].filter(({ pool }) => pool === spare.pool);
      const free = links.find((link) => !lookup(taken, link).has(slotIn(located.block, step)));
      const isFull = links.length >= (plan.problem.bus?.count ?? Infinity);
      book(located, { step, unit: free ?? (isFull ? links[0] : { ...spare }) });
    }
    return cells;
  }
}
