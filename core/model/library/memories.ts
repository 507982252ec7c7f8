import { type MemoryShape, addressBitsOf } from '../behaviour/behaviour.ts';
import { isClockedRam } from '../behaviour/clocked-rams.ts';
import type { Library, Measured, MemorySpec, ModuleSpec } from './library.ts';
import type { MemoryPart, MemoryPort } from './memory-parts.ts';
import { WireModel } from './wires.ts';

export const MEMORY_CLASS = 'memory';

const port = (access: MemoryPort['access']): MemoryPort => ({ access, cycles: 1 });

/** The custom memories. `cell` is a bit's area, relative to a single-port one. */
const MADE_TO_MEASURE = [
  { name: 'single-port', ports: [port('both')], cell: 1 },
  { name: 'two-port', ports: [port('write'), port('read')], cell: 1.35 },
  { name: 'dual-port', ports: [port('both'), port('both')], cell: 1.8 },
];

/** The part for any other set of ports, and what a further port and a further write driver add to a bit's area. */
const MULTI_PORT = { name: 'multi-port', perPort: 0.35, perWriter: 0.45 };

/** The part for a clocked design's RAM. `paired` of its write ports share their address with a read port. */
export function partNameFor(writers: number, readers: number, paired: number): string {
  const addresses = writers + readers - paired;
  if (addresses === 1) return 'single-port';
  if (addresses === 2) return writers === 1 ? 'two-port' : 'dual-port';
  return MULTI_PORT.name;
}

function multiPortOf(ports: readonly MemoryPort[]): (typeof MADE_TO_MEASURE)[number] {
  const { name, perPort, perWriter } = MULTI_PORT;
  const writers = ports.filter(({ access }) => access !== 'read').length;
  return {
    name,
    ports: [...ports],
    cell: 1 + perPort * (ports.length - 1) + perWriter * (writers - 1),
  };
}

/** For a library that says nothing of memories: the usual proportions of a cell to a flip-flop. */
function memorySpecOf({ memory, register, mux }: Library): MemorySpec {
  return (
    memory ?? {
      ramUm2PerBit: register.areaUm2PerBit / 8,
      romUm2PerBit: register.areaUm2PerBit / 40,
      accessNs: 2 * register.clockToOutputNs,
      decodeNsPerBit: mux.delayNs,
    }
  );
}

function pinsOf(shape: MemoryShape): number {
  return addressBitsOf(shape) + 2 * shape.type.width;
}

function madeToMeasure(library: Library, shape: MemoryShape): MemoryPart[] {
  const { kind, words, type, fit } = shape;
  const { ramUm2PerBit, romUm2PerBit, accessNs, decodeNsPerBit } = memorySpecOf(library);
  const { mux } = library;
  const wordUm2 = type.width * (kind === 'rom' ? romUm2PerBit : ramUm2PerBit) + mux.areaUm2PerBit;
  const kinds = fit?.part === MULTI_PORT.name ? [multiPortOf(fit.ports)] : MADE_TO_MEASURE;
  return kinds.map(({ name, ports, cell }) => ({
    name,
    words,
    width: type.width,
    ports,
    cycleNs: accessNs + addressBitsOf(shape) * decodeNsPerBit,
    areaUm2: pinsOf(shape) * mux.areaUm2PerBit + words * wordUm2 * cell,
    energyPj: pinsOf(shape) * mux.energyPjPerBit * (1 + Math.sqrt(words * cell) / 4),
  }));
}

/** Flip-flops, with one multiplexer that reads them and a decoder that enables one of them. */
function registerFile(library: Library, shape: MemoryShape): Measured {
  const { register, mux, wire } = library;
  const { words, type } = shape;
  const levels = addressBitsOf(shape);
  const wordUm2 =
    type.width * (register.areaUm2PerBit + mux.areaUm2PerBit) + levels * mux.areaUm2PerBit;
  // The lowest bit of the address steers half of all bits, and the word that it picks crosses the file.
  const sideUm = Math.sqrt(words * wordUm2);
  const wiresNs = new WireModel(wire).delayNs(sideUm, sideUm, Math.ceil((words * type.width) / 2));
  return {
    areaUm2: words * wordUm2,
    delayNs: wiresNs + levels * mux.delayNs,
    energyPj: type.width * (register.energyPjPerBit + levels * mux.energyPjPerBit),
  };
}

/**
 * The parts that a memory could be built from, each with the figures of as many copies as it takes.
 * Catalogue parts with no write port are ROMs. If the catalogue has none of the kind, custom
 * memories are offered.
 */
export function partsFor(library: Library, shape: MemoryShape): MemoryPart[] {
  const listed = (library.memories ?? [])
    .filter(
      ({ ports }) => ports.every(({ access }) => access === 'read') === (shape.kind === 'rom'),
    )
    .map((part) => {
      const abreast = Math.ceil(shape.type.width / part.width);
      const areaUm2 = part.areaUm2 * abreast * Math.ceil(shape.words / part.words);
      return { ...part, areaUm2, energyPj: part.energyPj * abreast };
    });
  return listed.length > 0 ? listed : madeToMeasure(library, shape);
}

/** A RAM that is reset notes which words have been written, and reads the others from a table. */
export function resetAreaUm2(library: Library, { words, type, reset }: MemoryShape): number {
  if (!reset) return 0;
  const tableUm2 = reset === 'table' ? type.width * memorySpecOf(library).romUm2PerBit : 0;
  return words * (library.register.areaUm2PerBit + tableUm2);
}

/** One port of a memory as a module. Its figures are its own, and are not scaled by the widths of its operands. */
export function memoryModule(library: Library, shape: MemoryShape, index = 0): ModuleSpec {
  const { name, kind, fit } = shape;
  const pinsOnly = {
    name: `${kind}_${name.replace(/\W/g, '_')}${index > 0 ? `_port${index}` : ''}`,
    class: MEMORY_CLASS,
    operations: kind === 'rom' ? ['load'] : ['load', 'store'],
    areaUm2: pinsOf(shape) * library.mux.areaUm2PerBit,
    energyPj: pinsOf(shape) * library.mux.energyPjPerBit,
    shapes: [1, 2, 4],
    delayGrowth: 'constant',
    areaGrowth: 'linear',
  } satisfies Partial<ModuleSpec>;
  // The memory beyond a port is synchronous: its data comes in the cycle after the address.
  if (kind === 'port')
    return { ...pinsOnly, delayNs: 2 * memorySpecOf(library).accessNs, cycles: 2, pipelined: true };
  if (shape.isRegisterFile)
    return { ...pinsOnly, ...registerFile(library, shape), name, cycles: 1, pipelined: false };
  const parts = (fit && !isClockedRam(shape) ? partsFor : madeToMeasure)(library, shape);
  const part = parts.find((one) => !fit || one.name === fit.part);
  if (!part) throw new Error(`the library has no memory named ${fit?.part}`);
  const cycles = fit?.page?.cycles ?? fit?.ports[index].cycles ?? 1;
  return {
    ...pinsOnly,
    ...(index === 0 && {
      areaUm2: part.areaUm2 + resetAreaUm2(library, shape),
      energyPj: part.energyPj,
    }),
    delayNs: cycles * part.cycleNs,
    cycles,
    pipelined: false,
  };
}
