// The RAMs of a clocked design. Loads see a RAM as it is when the cycle begins, and stores take effect at the edge.
import { greatest } from '../util/collections.ts';
import type { Behaviour, MemoryShape, Operation } from './behaviour.ts';
import { sourcesOf } from './wiring.ts';

export function isClockedRam(memory: MemoryShape | undefined): boolean {
  return memory?.lanes !== undefined;
}

export function clockedRamsOf({ memories }: Pick<Behaviour, 'memories'>): Set<string | undefined> {
  return new Set(memories.filter(isClockedRam).map(({ name }) => name));
}

/** By operation of a block: the most loads from these RAMs on any path to its result. */
export function loadDepthsOf(
  operations: readonly Operation[],
  rams: ReadonlySet<string | undefined>,
): Map<string, number> {
  const depths = new Map<string, number>();
  for (const { id, kind, memory, operands } of operations) {
    const before = greatest(operands.flatMap(sourcesOf), (source) => depths.get(source) ?? 0);
    depths.set(id, before + Number(kind === 'load' && rams.has(memory)));
  }
  return depths;
}
