import {
  type Behaviour,
  type Block,
  type Memory,
  type Operation,
} from '../../model/behaviour/behaviour.ts';
import { clockedRamsOf, loadDepthsOf } from '../../model/behaviour/clocked-rams.ts';
import { isSameWiring } from '../../model/behaviour/wiring.ts';
import { partNameFor } from '../../model/library/memories.ts';
import type { MemoryPort } from '../../model/library/memory-parts.ts';
import { lookup, remembered } from '../../model/util/collections.ts';

/** The accesses that one port of a RAM serves, by state. */
type Served = Map<Block, Operation>;

/**
 * Gives each access to a clocked design's RAMs a port, which serves one access in each state. The write ports come
 * first, in the order of the stores. A RAM that no state writes is a ROM.
 */
export function withRamPorts(
  memories: readonly Memory[],
  states: readonly Block[],
): Pick<Behaviour, 'memories'> & { body: Block[] } {
  const stores = states
    .flatMap(({ operations }) => operations)
    .filter(({ kind }) => kind === 'store');
  const written = new Set(stores.map(({ memory }) => memory));
  const rams = clockedRamsOf({ memories }).intersection(written);
  const depths = new Map(
    rams.size > 0 ? states.flatMap(({ operations }) => [...loadDepthsOf(operations, rams)]) : [],
  );
  const portOf = new Map<Operation, number>();
  const fitted = memories.map((memory): Memory => {
    const { lanes, ...plain } = memory;
    if (lanes === undefined) return memory;
    if (!rams.has(memory.name)) return { ...plain, kind: 'rom' };
    const writers = portsFor(states, memory, 'store', () => 0);
    // A port that served a load before another RAM's in one state, and after it in the next, would close a loop.
    const readers = portsFor(states, memory, 'load', ({ id }) => lookup(depths, id));
    for (const [port, served] of [...writers, ...readers].entries())
      for (const access of served.values()) portOf.set(access, port);
    const ports = [
      ...writers.map((): MemoryPort => ({ access: 'write', cycles: 1 })),
      ...readers.map((): MemoryPort => ({ access: 'read', cycles: 1 })),
    ];
    const part = partNameFor(writers.length, readers.length, sharedAddresses(writers, readers));
    return { ...memory, fit: { part, ports, arrays: [{ name: memory.name, base: 0 }] } };
  });
  const body = states.map((state) => ({
    ...state,
    operations: state.operations.map((operation) =>
      portOf.has(operation) ? { ...operation, port: portOf.get(operation) } : operation,
    ),
  }));
  return { memories: fitted, body };
}

/** Only accesses of one group share a port. */
function portsFor(
  states: readonly Block[],
  { name }: Memory,
  kind: Operation['kind'],
  groupOf: (access: Operation) => number,
): Served[] {
  const ports = new Map<string, Served>();
  for (const state of states) {
    const accesses = state.operations.filter((one) => one.memory === name && one.kind === kind);
    for (const [group, own] of Map.groupBy(accesses, groupOf))
      for (const [index, access] of own.entries())
        remembered(ports, `${group} ${index}`, (): Served => new Map()).set(state, access);
  }
  return [...ports.values()];
}

/** How many write ports pair with a read port that never has another address, so that one word line serves both. */
function sharedAddresses(writers: readonly Served[], readers: readonly Served[]): number {
  const free = new Set(readers);
  for (const writer of writers) {
    const partner = free.values().find((reader) =>
      reader.entries().every(([state, { operands }]) => {
        const store = writer.get(state);
        return !store || isSameWiring(store.operands[0], operands[0]);
      }),
    );
    if (partner) free.delete(partner);
  }
  return readers.length - free.size;
}
