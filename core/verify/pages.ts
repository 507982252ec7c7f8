import { type Operation, addressBitsOf, operationsOf } from '../model/behaviour/behaviour.ts';
import { bitsOf, sameBit } from '../model/behaviour/wiring.ts';
import { type Design, placedBlocks } from '../model/design/design.ts';
import { indexBy, lookup } from '../model/util/collections.ts';

/** An access that is timed as a page hit finds its page open, on every path that reaches it. */
export function* checkPages({ behaviour, schedule, netlist }: Design): Generator<string> {
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  for (const unit of netlist.datapath) {
    const { memory, port = 0 } = unit.kind === 'unit' ? unit : {};
    if (!memory?.fit?.page) continue;
    const { page, ports } = memory.fit;
    const rowOf = ({ operands }: Operation): ReturnType<typeof bitsOf> =>
      bitsOf(operands[0], addressBitsOf(memory)).slice(Math.log2(page.words));
    for (const { first, last, interval } of placedBlocks(schedule)) {
      const slots = schedule.operations
        .filter((slot) => slot.unit === unit.id && slot.step >= first && slot.step <= last)
        .sort((a, b) => a.step - b.step);
      let open: ReturnType<typeof rowOf> | undefined;
      for (const { id, cycles, when } of slots) {
        const row = rowOf(lookup(operations, id));
        const isOpen = interval === null && open?.every((bit, index) => sameBit(bit, row[index]));
        if (!isOpen && cycles < ports[port].cycles) yield `${id} has no time to open its page`;
        open = isOpen || !when ? row : undefined;
      }
    }
  }
}
