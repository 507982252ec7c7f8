import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import { type Operation, operationsOf, portMemories } from '../model/behaviour/behaviour.ts';
import { clockedRamsOf } from '../model/behaviour/clocked-rams.ts';
import { areExclusive, implies } from '../model/behaviour/guards.ts';
import { OPERATORS } from '../model/behaviour/operators.ts';
import { runsApart } from '../model/behaviour/strides.ts';
import { sourcesOf } from '../model/behaviour/wiring.ts';
import {
  type Design,
  type ScheduledOperation,
  lastStepOf,
  placedBlocks,
} from '../model/design/design.ts';
import { specOf } from '../model/library/figures.ts';
import { allowsChains, cyclesOf } from '../model/library/library.ts';
import { serves } from '../model/library/memory-parts.ts';
import { indexBy, lookup, range } from '../model/util/collections.ts';

export function* checkDependences({ behaviour, library, schedule }: Design): Generator<string> {
  const slots = indexBy(schedule.operations, ({ id }) => id);
  const placed = placedBlocks(schedule);
  const outside = new Set(portMemories(behaviour).map(({ name }) => name));
  /** An access to a memory outside leaves its port after one step. */
  const heldUntil = (slot: ScheduledOperation, memory: string): number =>
    outside.has(memory) ? slot.step : lastStepOf(slot);
  for (const { from, to, min, max } of behaviour.clocking ? [] : (behaviour.spacings ?? [])) {
    const steps = lookup(slots, to).step - lookup(slots, from).step;
    if (steps < min || steps > (max ?? Infinity)) yield `${to} starts ${steps} steps after ${from}`;
  }
  for (const [index, block] of basicBlocksOf(behaviour).entries()) {
    const { first, last, interval } = placed[index];
    for (const operation of block.operations) {
      const { id, kind, operands, after, memory, guard = [] } = operation;
      const slot = lookup(slots, id);
      if (slot.step < first || lastStepOf(slot) > last)
        yield `${id} runs outside steps ${first} to ${last}`;
      if (!implies(slot.when ?? [], guard)) yield `${id} runs whether or not its guard is met`;
      const tested = (slot.when ?? []).map(({ source }) => source);
      for (const source of [...operands.flatMap(sourcesOf), ...after, ...tested]) {
        const before = slots.get(source);
        if (!before || lastStepOf(before) < slot.step) continue;
        const isUsed = [...operands.flatMap(sourcesOf), ...tested].includes(source);
        const chained =
          allowsChains({ behaviour, library }) &&
          before.step === slot.step &&
          before.cycles === 1 &&
          slot.cycles === 1;
        const isInOrder = isUsed
          ? chained && !after.includes(source) && !tested.includes(source)
          : memory !== undefined && heldUntil(before, memory) < slot.step;
        if (!isInOrder) yield `${id} starts in step ${slot.step}, before ${source} is done`;
      }
      if (interval === null || memory === undefined || kind !== 'store') continue;
      for (const other of block.operations.filter((one) => one.memory === memory)) {
        const own = lookup(slots, other.id);
        const apart = Math.max(
          heldUntil(own, memory) - slot.step,
          heldUntil(slot, memory) - own.step,
        );
        if (apart >= interval * runsApart(block, operation, other))
          yield `${id} and ${other.id} of the next run may come in the wrong order`;
      }
    }
  }
}

export function* checkUnits({ behaviour, library, schedule, netlist }: Design): Generator<string> {
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const byUnit = Map.groupBy(schedule.operations, ({ unit }) => unit);
  const folded = placedBlocks(schedule).flatMap(({ first, steps, interval }) =>
    range(steps).map((offset) => first + (offset % (interval ?? steps))),
  );
  for (const unit of netlist.datapath) {
    if (unit.kind !== 'unit') continue;
    const spec = specOf(library, unit);
    const slots = byUnit.get(unit.id) ?? [];
    for (const { id, cycles, swapped } of slots) {
      const operation = lookup(operations, id);
      const { kind, type, memory, port = 0 } = operation;
      const memoryPort = unit.memory?.fit?.ports[port];
      if (
        !spec.operations.includes(kind) ||
        type.width > unit.width ||
        memory !== unit.memory?.name ||
        port !== (unit.port ?? 0) ||
        (memoryPort && !serves(memoryPort, kind))
      )
        yield `${unit.id} cannot perform ${id}`;
      if (cycles !== cyclesOf(spec, operation))
        yield `${id} takes ${cyclesOf(spec, operation)} cycles on ${unit.id}, not ${cycles}`;
      if (swapped && !OPERATORS[kind].commutative) yield `the operands of ${id} cannot be swapped`;
    }
    const held = slots.flatMap((slot) =>
      range(spec.pipelined ? 1 : slot.cycles).map((cycle) => ({ ...slot, at: slot.step + cycle })),
    );
    for (const [step, same] of Map.groupBy(held, ({ at }) => folded[at - 1])) {
      for (const [index, a] of same.entries()) {
        const b = same
          .slice(index + 1)
          .find((other) => other.at !== a.at || !areExclusive(a.when ?? [], other.when ?? []));
        if (b) yield `${a.id} and ${b.id} both need ${unit.id} in step ${step}`;
      }
    }
  }
}

/** In hardware a cycle's loads come before its stores, and a later port wins. The behaviour has to list them so. */
export function* checkRamOrder({ behaviour }: Design): Generator<string> {
  const rams = clockedRamsOf(behaviour);
  for (const { operations } of basicBlocksOf(behaviour)) {
    const lastStores = new Map<string | undefined, Operation>();
    for (const access of operations.filter(({ memory }) => rams.has(memory))) {
      const { id, kind, memory, port = 0 } = access;
      const store = lastStores.get(memory);
      if (store && (kind === 'load' || port <= (store.port ?? 0)))
        yield `${id} does not come after ${store.id} at ${memory}`;
      if (kind === 'store') lastStores.set(memory, access);
    }
  }
}

/**
 * Live ranges in one register do not overlap. A conditionally loaded value may, and is left to the
 * dataflow check.
 */
export function* checkRegisters({ schedule }: Design): Generator<string> {
  const conditional = new Set(schedule.operations.flatMap(({ id, when }) => (when ? [id] : [])));
  const byRegister = Map.groupBy(schedule.stays, ({ register }) => register);
  for (const [register, liveRanges] of byRegister) {
    const ordered = liveRanges.toSorted((a, b) => a.from - b.from);
    for (const [index, { value, to }] of ordered.entries()) {
      const next = ordered.at(index + 1);
      if (next && next.from <= to && !conditional.has(next.value))
        yield `${value} and ${next.value} both need ${register} in step ${next.from}`;
    }
  }
}
