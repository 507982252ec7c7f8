import { operationsOf } from '../model/behaviour/behaviour.ts';
import { constantValue, isSameWiring, sourcesOf, whole } from '../model/behaviour/wiring.ts';
import type { BusStyle } from '../model/design/bus.ts';
import { fsmsOf } from '../model/design/controller.ts';
import type { Design } from '../model/design/design.ts';
import {
  type IslandTransfer,
  holdersOf,
  islandId,
  islandTransfersOf,
  islandsOfModules,
  islandsUnder,
} from '../model/design/islands.ts';
import { indexBy, lookup, range, sameData, unique } from '../model/util/collections.ts';

/** Each module serves one island, transfers run between registers, and every copy is of the value that it names. */
export function* checkIslands(design: Design): Generator<string> {
  const { behaviour, schedule, netlist, constraints } = design;
  if (!behaviour.partition) return;
  const fsms = fsmsOf(netlist.controller);
  const leaves = islandsUnder(behaviour.partition.tree).sort((a, b) => a - b);
  if (!sameData(leaves, range(fsms.length)))
    return yield 'the cluster tree does not have one leaf for each controller';
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const slots = indexBy(schedule.operations, ({ id }) => id);
  const holders = holdersOf(behaviour);
  const islands = islandsOfModules(design, netlist.datapath);
  for (const { value, register } of schedule.stays)
    if (holders.get(value) !== islands.get(register))
      yield `${register} holds ${value}, which belongs to another island`;
  for (const [island, { id, logic }] of fsms.entries())
    for (const { module } of logic.lines)
      if (islands.get(module) !== island)
        yield `${id} drives ${module}, which is in another island`;
  for (const { id, kind, island, operands } of operations.values()) {
    const { step, unit } = lookup(slots, id);
    if (island !== islands.get(unit)) yield `${id} runs on ${unit}, which is in another island`;
    for (const source of operands.flatMap(sourcesOf)) {
      const isChained = slots.get(source)?.step === step;
      if (isChained && [kind, operations.get(source)?.kind].includes('move'))
        yield `${id} is chained to ${source}, but a transfer runs between registers`;
      if (constraints.bus && kind !== 'move' && holders.get(source) !== island)
        yield `${source} reaches ${id} without a bus`;
    }
  }
  yield* checkCopies(design);
  if (constraints.bus) yield* checkSegments(design, constraints.bus);
}

/** Replays the transfers and the register files in the order of their steps. */
function* checkCopies({ behaviour, schedule }: Design): Generator<string> {
  const steps = new Map(schedule.operations.map(({ id, step }) => [id, step]));
  const copies = operationsOf(behaviour).filter(({ copyOf }) => copyOf !== undefined);
  const origins = new Map(copies.map(({ id, copyOf }) => [id, copyOf]));
  const words = new Map<string, string | undefined>();
  for (const { id, kind, type, operands, memory, copyOf } of copies.sort(
    (a, b) => lookup(steps, a.id) - lookup(steps, b.id),
  )) {
    const data = operands[operands.length - 1];
    const [source] = sourcesOf(data);
    const word = `${memory} ${constantValue(operands[0])}`;
    const isWhole =
      kind !== 'load' && isSameWiring(data, whole(source, { ...type, signed: false }));
    const carried = kind === 'load' ? words.get(word) : isWhole && (origins.get(source) ?? source);
    if (carried !== copyOf) yield `${id} does not carry ${copyOf}`;
    if (kind === 'store') words.set(word, copyOf);
  }
}

/** A link of a design on buses is one segment of one bus, or a whole bus if that has no segments. */
function* checkSegments(
  design: Design,
  { count, segmented }: Pick<BusStyle, 'count' | 'segmented'>,
): Generator<string> {
  const transfers = islandTransfersOf(design);
  const segmentOf = ({ from, to }: IslandTransfer): number => (segmented ? Math.min(from, to) : 0);
  for (const { id, from, to } of transfers)
    if (segmented && Math.abs(from - to) !== 1)
      yield `${id} passes an island without a register there`;
  for (const [link, own] of Map.groupBy(transfers, (transfer) => transfer.link))
    if (unique(own.map(segmentOf)).length > 1) yield `${link} is more than one segment`;
  for (const [segment, own] of Map.groupBy(transfers, segmentOf))
    if (unique(own.map(({ link }) => link)).length > count)
      yield `more than ${count} buses run past ${islandId(segment)}`;
}
