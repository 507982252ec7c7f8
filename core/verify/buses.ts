import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import { operationsOf } from '../model/behaviour/behaviour.ts';
import { type Guard, areExclusive } from '../model/behaviour/guards.ts';
import { sourcesOf } from '../model/behaviour/wiring.ts';
import { type BusPlan, PHASES, segmentsOf, tickOf } from '../model/design/bus.ts';
import { type Design, lastStepOf, placedBlocks } from '../model/design/design.ts';
import { indexBy, lookup, range } from '../model/util/collections.ts';

/**
 * Replays the transfers. No segment carries two values, unless they are mutually exclusive; each
 * value is where it is read from; each operand and each variable's new value arrives; and the controller closes no switch outside
 * the segments that transfers hold.
 */
export function* checkTransfers(
  { behaviour, schedule, netlist }: Design,
  bus: BusPlan,
): Generator<string> {
  const { style, blocks, transfers, lodgings } = bus;
  const slots = indexBy(schedule.operations, ({ id }) => id);
  const arrivals = new Set<string>();
  const held = new Map<string, { value: string; tick: number; when?: Guard }[]>();
  const pins = new Map<string, number>();
  const key = (...parts: (string | number)[]): string => JSON.stringify(parts);
  const folded = placedBlocks(schedule).flatMap(({ first, steps, interval }) =>
    range(2 * steps).map((offset) => 2 * (first - 1) + (offset % (2 * (interval ?? steps)))),
  );
  const wordOf = (tick: number): number => (style.phases === 2 ? folded[tick] : folded[tick] >> 1);
  const liveRangesOf = Map.groupBy(lodgings, ({ value }) => value);
  // A state variable's register also holds the result that it was loaded with.
  const reloaded = (value: string, block: number, tick: number): boolean =>
    lodgings.some(
      (one) =>
        one.value.endsWith("'") &&
        one.block === block &&
        one.from <= tick &&
        arrivals.has(key(value, block, one.from - 1)),
    );

  for (const transfer of transfers.toSorted((a, b) => tickOf(a) - tickOf(b))) {
    const { value, step, phase, from, to } = transfer;
    const tick = tickOf(transfer);
    const where = `in the ${phase} phase of step ${step}`;
    if (
      transfer.bus >= style.count ||
      step > schedule.steps ||
      [from, ...to].some((block) => block >= blocks.length)
    )
      yield `${value} travels off the buses ${where}`;
    for (const block of segmentsOf(bus, transfer)) {
      const others = held.get(key(wordOf(tick), transfer.bus, block)) ?? [];
      const other = others.find(
        (one) => one.tick !== tick || !areExclusive(one.when ?? [], transfer.when ?? []),
      );
      if (other)
        yield `${other.value} and ${value} share segment ${block} of bus ${transfer.bus} ${where}`;
      held.set(key(wordOf(tick), transfer.bus, block), [...others, { ...transfer, tick }]);
    }
    const slot = slots.get(value);
    const isMade =
      slot !== undefined &&
      phase === 'write' &&
      lastStepOf(slot) === step &&
      blocks[from] === slot.unit;
    const isStored = liveRangesOf
      .get(value)
      ?.some((one) => one.block === from && one.from <= tick && tick <= one.to);
    const isAtPin =
      behaviour.inputs.some(({ name }) => name === value) && (pins.get(value) ?? from) === from;
    if (isAtPin && !isStored) pins.set(value, from);
    const isRegistered =
      liveRangesOf.get(`${value}'`)?.some((one) => one.block === from) &&
      (schedule.blocks.length > 1 || schedule.blocks[0].interval !== null);
    if (!isMade && !isStored && !isAtPin && !isRegistered && !reloaded(value, from, tick))
      yield `${value} is not at ${blocks[from]} ${where}`;
    for (const block of to) arrivals.add(key(value, block, tick));
  }

  for (const { value, block, from } of lodgings) {
    // In a pipeline a value also moves on from register to register within its block.
    const isRelayed = placedBlocks(schedule).some(
      ({ first, last, interval }) => interval !== null && from >= 2 * first - 1 && from <= 2 * last,
    );
    if (
      from > 0 &&
      !value.endsWith("'") &&
      !isRelayed &&
      !arrivals.has(key(value, block, from - 1))
    )
      yield `${value} is stored at ${blocks[block]} without arriving there`;
  }
  for (const { id, kind, operands } of operationsOf(behaviour)) {
    const { step, unit } = lookup(slots, id);
    // A select's choice may have a wire of its own, which the dataflow check follows.
    for (const value of operands.slice(0, kind === 'select' ? 2 : undefined).flatMap(sourcesOf)) {
      const phase = slots.get(value)?.step === step ? 'write' : 'read';
      if (!arrivals.has(key(value, blocks.indexOf(unit), tickOf({ step, phase }))))
        yield `${value} does not reach ${id} on ${unit} in step ${step}`;
    }
  }
  const loads = basicBlocksOf(behaviour).flatMap((basic) => basic.loads);
  for (const [index, { stateRegister, next }] of loads.entries()) {
    const { block = -1, from = 0 } = liveRangesOf.get(stateRegister.id)?.[0] ?? {};
    const step = schedule.loads[index];
    // The live range tells the phase only of a register's first load.
    const isFirst = loads.findIndex((one) => one.stateRegister.id === stateRegister.id) === index;
    const ticks = isFirst ? [from - 1] : PHASES.map((phase) => tickOf({ step, phase }));
    for (const value of sourcesOf(next))
      if (!ticks.some((tick) => arrivals.has(key(value, block, tick))))
        yield `${value} does not reach the register of ${stateRegister.name} in step ${step}`;
  }
  const switches = bus.parts.filter(({ role }) => role === 'switch');
  for (const [index, word] of netlist.controller.words.entries()) {
    const stray = switches.find(
      ({ id, bus: track = 0, block }) =>
        word.some(({ module, choice }) => module === id && choice > 0) &&
        !held.has(key(wordOf((2 * index) / style.phases), track, block)),
    );
    if (stray) yield `${stray.id} is closed under word ${index + 1}, with no transfer there`;
  }
}
