import type { Behaviour, Operation } from '../behaviour/behaviour.ts';
import type { OperationKind } from '../behaviour/operators.ts';
import { unique } from '../util/collections.ts';
import type { MemoryPart } from './memory-parts.ts';

export interface Measured {
  readonly areaUm2: number;
  readonly delayNs: number;
  readonly energyPj: number;
}

/** How the Verilog spells out a unit's carries. */
export const ARCHITECTURES = ['ripple', 'carry-select', 'prefix'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

/** A functional unit, characterised at the library's `widthBits`. */
export interface ModuleSpec {
  readonly name: string;
  /** Modules of one class perform the same operations. */
  readonly class: string;
  readonly operations: readonly OperationKind[];
  readonly delayNs: number;
  readonly areaUm2: number;
  readonly energyPj: number;
  /** The allowed ratios of the long side to the short one; a module may always be rotated. */
  readonly shapes: readonly number[];
  readonly cycles: number;
  /** Whether a unit of several cycles takes new operands in every cycle. */
  readonly pipelined: boolean;
  /** The part of the delay that is a carry; chained carries in one direction overlap. */
  readonly ripple?: { readonly delayNs: number; readonly direction: 'up' | 'down' };
  /** How the figures follow the operands' width. A ripple always grows linearly. */
  readonly delayGrowth: 'constant' | 'log' | 'linear';
  readonly areaGrowth: 'linear' | 'quadratic';
  /** Figures at several widths, narrowest first, in place of those laws. A multiplier's result is as wide as its operands. */
  readonly widths?: readonly (Measured & { readonly bits: number })[];
  /** Without one, the synthesis tool chooses. */
  readonly architecture?: Architecture;
  readonly note?: string;
}

export interface RegisterSpec {
  readonly clockToOutputNs: number;
  readonly setupNs: number;
  readonly areaUm2PerBit: number;
  readonly energyPjPerBit: number;
  /** Spent in every cycle, whether or not the register loads. */
  readonly clockEnergyPjPerBit: number;
  readonly shapes: readonly number[];
}

/** One bit of a two-way multiplexer. Wider ones are balanced trees of these. */
export interface MuxSpec {
  readonly delayNs: number;
  readonly areaUm2PerBit: number;
  readonly energyPjPerBit: number;
  readonly shapes: readonly number[];
}

/** A PLA of (2 × inputs + outputs) columns by product-term rows. */
export interface ControllerSpec {
  readonly cellAreaUm2: number;
  readonly rowAreaUm2: number;
  readonly columnAreaUm2: number;
  readonly fixedAreaUm2: number;
  readonly fixedDelayNs: number;
  readonly rowDelayNs: number;
  readonly columnDelayNs: number;
  readonly cellEnergyPj: number;
  /** Whether rows and output columns are laid out in pairs. */
  readonly paired?: boolean;
  readonly shapes: readonly number[];
}

/** One port, with a decoder of one level for each bit of the address. */
export interface MemorySpec {
  readonly ramUm2PerBit: number;
  readonly romUm2PerBit: number;
  readonly accessNs: number;
  readonly decodeNsPerBit: number;
}

export interface WireSpec {
  /** For pins in LEF and DEF. */
  readonly layer?: string;
  readonly resistanceOhmPerUm: number;
  readonly capacitanceFfPerUm: number;
  /** The output resistance of a module or a buffer. */
  readonly driverOhm: number;
  readonly pinCapacitanceFf: number;
  readonly bufferDelayNs: number;
  readonly trackPitchUm: number;
  /** The share of a module's pins that needs a routing track of its own. */
  readonly trackUtilisation: number;
}

/** For the alpha-power law, by which delay follows the supply. */
export interface Transistor {
  readonly thresholdV: number;
  readonly alpha: number;
}

export interface Library {
  readonly name: string;
  readonly description: string;
  readonly widthBits: number;
  /** Whether a result may be used in the step that computes it. */
  readonly chaining: boolean;
  /** If given, the clock is never shorter than this. */
  readonly fixedClockNs?: number;
  /** Gives the energy of charging a wire. */
  readonly supplyV: number;
  readonly leakageWPerUm2: number;
  /** For a library of standard cells: its smallest gate of two inputs, by which it can be scaled to others. */
  readonly gate?: Measured;
  readonly modules: readonly ModuleSpec[];
  readonly register: RegisterSpec;
  readonly mux: MuxSpec;
  readonly controller: ControllerSpec;
  readonly memory?: MemorySpec;
  /** The catalogue that allocation chooses from, in place of memories made to measure. */
  readonly memories?: readonly MemoryPart[];
  readonly transistor?: Transistor;
  /** In a design that runs at another supply, or on a stretched clock: the library as it was given. */
  readonly nominal?: Library;
  readonly wire: WireSpec;
}

export const DEFAULT_LIBRARY = 'osu018';

export function isPipelined({
  pipelined,
  cycles,
}: Pick<ModuleSpec, 'pipelined' | 'cycles'>): boolean {
  return pipelined && cycles > 1;
}

/** What a clocked source does in one cycle is one chain, whatever the library prefers. */
export function allowsChains({
  behaviour,
  library,
}: {
  behaviour: Behaviour;
  library: Library;
}): boolean {
  return library.chaining || behaviour.clocking !== undefined;
}

/** A store to a synchronous memory does not wait for the cycle in which a load's data would come. */
export function cyclesOf({ cycles, pipelined }: ModuleSpec, operation: Operation): number {
  return pipelined && operation.kind === 'store' ? 1 : (operation.cycles ?? cycles);
}

export function nominalOf(library: Library): Library {
  return library.nominal ?? library;
}

/** The names that a limit on units can use: classes and modules. */
export function unitNames({ modules }: Library): string[] {
  return unique(modules.flatMap((spec) => [spec.class, spec.name]));
}
