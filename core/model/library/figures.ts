import { OPERATORS } from '../behaviour/operators.ts';
import type { DatapathModule, Netlist, Unit } from '../design/netlist.ts';
import { type PlaSize, controlPartsOf, flipFlopsOf } from '../design/pla.ts';
import { type PlacedModule, areaOf } from '../physical/placement.ts';
import { sum } from '../util/collections.ts';
import { bitsToChoose } from '../util/integers.ts';
import type { ControllerSpec, Library, Measured, ModuleSpec } from './library.ts';
import { LINK_NAME, linkModule } from './links.ts';
import { MEMORY_CLASS, memoryModule } from './memories.ts';

/** What one module costs, at the size that a design gives it. */
export interface Figures {
  readonly areaUm2: number;
  /** From input to output; for a register or the controller, from the clock edge. */
  readonly delayNs: number;
  /** For a pipelined controller: what its logic takes in each stage. */
  readonly stageNs?: number;
  /** The part of the delay that is a carry: positive if it runs upward, negative if downward. */
  readonly rippleNs: number;
  /** For each step in which it is active. */
  readonly energyPj: number;
  /** The routing channel on each side. */
  readonly haloUm: number;
  readonly shapes: readonly number[];
}

const POWER_PINS = 2;

/** Pins are spread evenly over four sides, and each needs its share of a track. */
function haloUm({ wire }: Library, signalPins: number): number {
  return ((signalPins + POWER_PINS) / 4) * wire.trackPitchUm * wire.trackUtilisation;
}

/** The width of the tabulated unit that is most like one with these ports. */
function tabulatedBits({ operations }: ModuleSpec, a: number, b: number, result: number): number {
  const fused = operations.flatMap((kind) => OPERATORS[kind].fuses ?? []);
  if (![...operations, ...fused].includes('mul'))
    return Math.max(a, b, operations.includes('shl') || fused.length > 0 ? result : 0);
  // Match the count of partial products: a row for each bit of the narrower operand, cut to the result's
  // width.
  const rows = Math.min(a, b, result);
  return Math.sqrt(2 * rows * result - rows * (rows - 1) + 0.25) - 0.5;
}

/** By a power law through the two nearest widths. */
function interpolated(widths: NonNullable<ModuleSpec['widths']>, bits: number): Measured {
  const below = widths.findLastIndex((one) => one.bits <= bits);
  const index = Math.max(0, Math.min(below, widths.length - 2));
  const [low, high] = [widths[index], widths[index + 1]];
  const share = Math.log(bits / low.bits) / Math.log(high.bits / low.bits);
  const at = (figure: keyof Measured): number =>
    low[figure] && low[figure] * (high[figure] / low[figure]) ** share;
  return { areaUm2: at('areaUm2'), delayNs: at('delayNs'), energyPj: at('energyPj') };
}

export function unitFigures(
  library: Library,
  spec: ModuleSpec,
  portWidths: readonly number[],
  resultWidth: number,
): Figures {
  const [a = resultWidth, b = a] = spec.class === MEMORY_CLASS ? [library.widthBits] : portWidths;
  const quadratic = spec.areaGrowth === 'quadratic';
  const width = quadratic ? (a + b) / 2 : Math.max(a, b);
  const ratio = width / library.widthBits;
  const size = quadratic ? (a * b) / library.widthBits ** 2 : ratio;
  const logarithmic = (1 + Math.log2(width)) / (1 + Math.log2(library.widthBits));
  const growth = { constant: 1, log: logarithmic, linear: ratio }[spec.delayGrowth];
  const rippleNs = spec.ripple?.delayNs ?? 0;
  const { areaUm2, delayNs, energyPj } = spec.widths
    ? interpolated(spec.widths, tabulatedBits(spec, a, b, resultWidth))
    : {
        areaUm2: spec.areaUm2 * size,
        delayNs: (spec.delayNs - rippleNs) * growth + rippleNs * ratio,
        energyPj: spec.energyPj * size,
      };
  return {
    areaUm2,
    delayNs,
    rippleNs: Math.min(delayNs, rippleNs * ratio) * (spec.ripple?.direction === 'down' ? -1 : 1),
    energyPj: energyPj / (spec.pipelined ? 1 : spec.cycles),
    haloUm: haloUm(library, sum(portWidths, (bits) => bits) + resultWidth),
    shapes: spec.shapes,
  };
}

export function registerFigures(library: Library, width: number): Figures {
  const { register } = library;
  const clockAndEnable = 2;
  return {
    areaUm2: register.areaUm2PerBit * width,
    delayNs: register.clockToOutputNs,
    rippleNs: 0,
    energyPj: register.energyPjPerBit * width,
    haloUm: haloUm(library, 2 * width + clockAndEnable),
    shapes: register.shapes,
  };
}

/** An output without a register. */
export function bufferFigures(library: Library, width: number): Figures {
  return { ...muxFigures(library, 2, width), delayNs: 0, haloUm: haloUm(library, 2 * width) };
}

export function muxFigures(library: Library, inputs: number, width: number): Figures {
  const { mux } = library;
  const levels = bitsToChoose(inputs);
  return {
    areaUm2: mux.areaUm2PerBit * width * (inputs - 1),
    delayNs: mux.delayNs * levels,
    rippleNs: 0,
    energyPj: mux.energyPjPerBit * width * levels,
    haloUm: haloUm(library, (inputs + 1) * width + levels),
    shapes: mux.shapes,
  };
}

/** Each input has two columns, one for its complement. */
export function plaAreaUm2(
  pla: ControllerSpec,
  inputs: number,
  outputs: number,
  terms: number,
): number {
  const laidOut = (count: number): number => (pla.paired ? count + (count % 2) : count);
  const [rows, columns] = [laidOut(terms), 2 * inputs + laidOut(outputs)];
  return (
    pla.cellAreaUm2 * rows * columns +
    pla.rowAreaUm2 * rows +
    pla.columnAreaUm2 * columns +
    pla.fixedAreaUm2
  );
}

/** A PLA, with its flip-flops. Beside those, `start` and the conditions are its inputs. */
export function controllerFigures(library: Library, size: PlaSize): Figures {
  const { terms, flipFlops, conditions, controlBits, stages } = size;
  const { controller: pla, register } = library;
  const columns = 2 * (flipFlops + conditions) + flipFlops + controlBits;
  const arrayUm2 = plaAreaUm2(pla, flipFlops + conditions, flipFlops + controlBits, terms);
  const protocolPins = 4;
  const fromEdgeNs =
    register.clockToOutputNs +
    pla.fixedDelayNs +
    pla.rowDelayNs * terms +
    pla.columnDelayNs * columns;
  return {
    areaUm2: arrayUm2 + register.areaUm2PerBit * flipFlopsOf(size),
    delayNs: stages ? register.clockToOutputNs : fromEdgeNs,
    ...(stages && { stageNs: (fromEdgeNs - register.clockToOutputNs) / stages }),
    rippleNs: 0,
    energyPj: pla.cellEnergyPj * terms * columns + register.energyPjPerBit * flipFlopsOf(size),
    haloUm: haloUm(library, controlBits + conditions + protocolPins),
    shapes: pla.shapes,
  };
}

/** The area that a square module takes with its halo. */
export function footprintUm2({ areaUm2, haloUm }: Figures): number {
  return (Math.sqrt(areaUm2) + 2 * haloUm) ** 2;
}

/** Whether a placed module is large enough. A locked one keeps its halo, even if it has gained pins since. */
export function holds(module: PlacedModule, { areaUm2, haloUm }: Figures): boolean {
  return (
    areaOf(module) >= areaUm2 * (1 - 1e-9) && (module.locked || module.haloUm >= haloUm - 1e-6)
  );
}

/** The time saved where one carry feeds another that runs the same way. */
export function rippleOverlapNs(first: Figures, second: Figures): number {
  if (first.rippleNs * second.rippleNs <= 0) return 0;
  return Math.min(Math.abs(first.rippleNs), Math.abs(second.rippleNs));
}

/** One of the library's modules, or the link that every library has. */
export function moduleNamed(library: Library, name: string): ModuleSpec | undefined {
  return name === LINK_NAME
    ? linkModule(library)
    : library.modules.find((spec) => spec.name === name);
}

export function specOf(
  library: Library,
  { module, memory, port, cycles }: Pick<Unit, 'module' | 'memory' | 'port' | 'cycles'>,
): ModuleSpec {
  const spec = memory ? memoryModule(library, memory, port) : moduleNamed(library, module);
  if (!spec) throw new Error(`the library has no module named ${module}`);
  return cycles === undefined ? spec : { ...spec, cycles };
}

/** How a unit names its module, for `specOf`. */
export function instanceOf(
  library: Library,
  { name, cycles }: ModuleSpec,
): Pick<Unit, 'module' | 'cycles'> {
  const own = library.modules.find((spec) => spec.name === name)?.cycles ?? cycles;
  return { module: name, ...(cycles !== own && { cycles }) };
}

/** The figures of every module, by id. */
export function netlistFigures(netlist: Netlist, library: Library): Map<string, Figures> {
  const figuresOf = (module: DatapathModule): Figures => {
    switch (module.kind) {
      case 'unit': {
        const widths = module.ports.map(({ type }) => type.width);
        return unitFigures(library, specOf(library, module), widths, module.width);
      }
      case 'register':
        return (module.passes ? bufferFigures : registerFigures)(library, module.width);
      case 'mux':
        return muxFigures(library, module.oneHot ? 2 : module.sources.length, module.width);
    }
  };
  return new Map([
    ...netlist.datapath.map((module) => [module.id, figuresOf(module)] as const),
    ...controlPartsOf(netlist.controller).map(
      ({ id, size }) => [id, controllerFigures(library, size)] as const,
    ),
  ]);
}
