import type { Library, Measured, ModuleSpec } from '../../model/library/library.ts';
import { lookup, minOf } from '../../model/util/collections.ts';
import { Cells, type Gate } from './gates.ts';
import { FF_PER_PF, type Geometry } from './lef.ts';
import type { CellLibrary } from './liberty.ts';
import { KINDS, MUX_INPUTS, RIPPLE, SELECT, WIDTH_BITS, specimenName } from './specimens.ts';

const SHAPES = [1, 1.5, 2.25, 4];
/** Sakurai's factor from RC to a delay. A driver's resistance is chosen so that a wire slows it as its table says. */
const PER_RC = 2.21;
/** Wires run over standard cells, so that a module needs few tracks beside it. */
const TRACKS_BESIDE = 0.05;

/** The depth of a controller's logic, from its state register to a control signal. */
const LOGIC_LEVELS = 4;

/** The ratios of routed layouts to the figures measured on netlists. */
export interface Calibration {
  readonly area: number;
  readonly delay: number;
}

export interface ModuleRecipe {
  readonly name: string;
  readonly cells: CellLibrary;
  readonly geometry: Geometry;
  readonly calibration: Calibration;
  /** The specimens' gate netlists by name, or else a measured library to scale from. */
  readonly from: ReadonlyMap<string, readonly Gate[]> | Library;
}

/** A module library for a set of standard cells. */
export function characterise(recipe: ModuleRecipe): Library {
  const { name, cells: given, geometry, calibration, from } = recipe;
  // The lowest layer is mostly taken by the cells.
  const layer = geometry.layers.at(1) ?? geometry.layers[0];
  const cells = new Cells(given, geometry, layer.capacitanceFfPerUm);
  const calibrated = { areaUm2: calibration.area, delayNs: calibration.delay, energyPj: 1 };
  const gate = times(cells.reference, calibrated);
  const parts =
    'modules' in from
      ? scaledParts(from, gate)
      : measuredParts((specimen) => times(cells.measure(lookup(from, specimen)), calibrated), gate);
  const { clockToOutputNs, setupNs, clockEnergyPj } = cells.register;
  const how =
    'modules' in from
      ? `estimated by scaling ${from.name} to their gates`
      : 'measured on the netlists of Yosys';
  const library: Library = {
    name,
    description: `The standard cells of ${given.name}, ${how}. Calibration: area × ${calibration.area}, delay × ${calibration.delay}.`,
    widthBits: WIDTH_BITS,
    chaining: true,
    supplyV: given.supplyV,
    leakageWPerUm2: cells.leakageWPerUm2 / calibration.area,
    gate,
    modules: parts.modules,
    register: {
      clockToOutputNs: calibration.delay * clockToOutputNs,
      // Its input also passes through the load-enable multiplexer.
      setupNs: calibration.delay * setupNs + gate.delayNs,
      areaUm2PerBit: parts.registerBit.areaUm2,
      energyPjPerBit: parts.registerBit.energyPj,
      clockEnergyPjPerBit: clockEnergyPj,
      shapes: SHAPES,
    },
    mux: {
      delayNs: parts.muxBit.delayNs,
      areaUm2PerBit: parts.muxBit.areaUm2,
      energyPjPerBit: parts.muxBit.energyPj,
      shapes: SHAPES,
    },
    // Two-level logic becomes gates: about one for each term and each column, and a little for each crossing.
    controller: {
      cellAreaUm2: 0.04 * gate.areaUm2,
      rowAreaUm2: 1.5 * gate.areaUm2,
      columnAreaUm2: gate.areaUm2,
      fixedAreaUm2: 4 * gate.areaUm2,
      fixedDelayNs: LOGIC_LEVELS * gate.delayNs,
      rowDelayNs: 0.02 * gate.delayNs,
      columnDelayNs: 0.005 * gate.delayNs,
      cellEnergyPj: 0.02 * gate.energyPj,
      shapes: SHAPES,
    },
    wire: {
      layer: layer.name,
      resistanceOhmPerUm: layer.resistanceOhmPerUm,
      capacitanceFfPerUm: layer.capacitanceFfPerUm,
      driverOhm: (1000 * calibration.delay * cells.nsPerPf) / PER_RC / 2,
      pinCapacitanceFf: FF_PER_PF * cells.loadPf,
      bufferDelayNs: gate.delayNs / 2,
      trackPitchUm: layer.pitchUm,
      trackUtilisation: TRACKS_BESIDE,
    },
  };
  return JSON.parse(
    JSON.stringify(library, (_, value: unknown) =>
      typeof value === 'number' ? Number(value.toPrecision(4)) : value,
    ),
  ) as Library;
}

interface Parts {
  readonly modules: readonly ModuleSpec[];
  readonly registerBit: Omit<Measured, 'delayNs'>;
  readonly muxBit: Measured;
}

function times(figures: Measured, by: Measured): Measured {
  return {
    areaUm2: figures.areaUm2 * by.areaUm2,
    delayNs: figures.delayNs * by.delayNs,
    energyPj: figures.energyPj * by.energyPj,
  };
}

function measuredParts(measure: (specimen: string) => Measured, gate: Measured): Parts {
  // A select is timed from its data, which usually arrive last, and a multiplexer from its control signals.
  const choosingNs = measure(specimenName(SELECT, 1)).delayNs;
  const [wordNs, nibbleNs] = [WIDTH_BITS, 4].map(
    (bits) => measure(specimenName(RIPPLE, bits)).delayNs,
  );
  const carryNs = wordNs - nibbleNs;
  const measured = KINDS.map((kind): ModuleSpec => {
    const { name, operations, architecture } = kind;
    const at = (bits: number): Measured => ({
      ...measure(specimenName(kind, bits)),
      ...(kind === SELECT && { delayNs: choosingNs }),
    });
    return {
      name,
      class: kind.class,
      operations,
      architecture,
      ...at(WIDTH_BITS),
      widths: kind.widths.map((bits) => ({ bits, ...at(bits) })),
      ...(architecture === 'ripple' && { ripple: { delayNs: carryNs, direction: 'up' } }),
      shapes: SHAPES,
      cycles: 1,
      pipelined: false,
      delayGrowth: 'log',
      areaGrowth: ['mul', 'div'].includes(kind.class) ? 'quadratic' : 'linear',
    };
  });
  const multiplierNs = minOf(
    measured.filter((spec) => spec.class === 'mul').map(({ delayNs }) => delayNs),
  );
  const port = (name: string, operations: ModuleSpec['operations'], gates: number): ModuleSpec => ({
    ...measured[0],
    ...times(gate, { areaUm2: gates * WIDTH_BITS, delayNs: gates, energyPj: gates * WIDTH_BITS }),
    name: `${name}-port`,
    class: name,
    operations,
    widths: undefined,
    delayGrowth: 'constant',
    note: 'A model, for graphs that have such nodes.',
  });
  const perBit = 1 / WIDTH_BITS;
  const perInput = perBit / (MUX_INPUTS - 1);
  return {
    modules: [
      ...measured.map((spec) =>
        spec.class === 'div' ? { ...spec, cycles: Math.ceil(spec.delayNs / multiplierNs) } : spec,
      ),
      port('mem', ['load', 'store'], 8),
      port('io', ['import', 'export'], 2),
    ],
    registerBit: times(measure('register'), { areaUm2: perBit, delayNs: 0, energyPj: perBit }),
    muxBit: times(measure('mux'), {
      areaUm2: perInput,
      delayNs: 1 / Math.log2(MUX_INPUTS),
      energyPj: perBit / Math.log2(MUX_INPUTS),
    }),
  };
}

function scaledParts(
  { name, gate: reference, modules, register, mux }: Library,
  gate: Measured,
): Parts {
  if (!reference) throw new Error(`${name} has no gate to be scaled by`);
  const by = {
    areaUm2: gate.areaUm2 / reference.areaUm2,
    delayNs: gate.delayNs / reference.delayNs,
    energyPj: gate.energyPj / reference.energyPj,
  };
  const perBit = (part: typeof mux | typeof register, delayNs: number): Measured => ({
    areaUm2: part.areaUm2PerBit,
    delayNs,
    energyPj: part.energyPjPerBit,
  });
  return {
    modules: modules.map((spec) => ({
      ...spec,
      ...times(spec, by),
      ripple: spec.ripple && { ...spec.ripple, delayNs: spec.ripple.delayNs * by.delayNs },
      widths: spec.widths?.map((one) => ({ ...one, ...times(one, by) })),
    })),
    registerBit: times(perBit(register, 0), by),
    muxBit: times(perBit(mux, mux.delayNs), by),
  };
}
