import type { Source } from '../../model/behaviour/behaviour.ts';
import {
  type HeatModel,
  type Layer,
  PACKAGES,
  type Plate,
  READINGS,
  type ThermalPackage,
  ZERO_CELSIUS_K,
} from '../../model/physical/heat.ts';
import { RANGES, describeRange, isInRange } from '../../model/settings/settings.ts';
import { byWord, wordsIn } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { linesOf, numberIn } from '../text/lines.ts';
import { UM_PER_METRE } from './floorplan.ts';
import type { Material } from './materials.ts';

/** HotSpot's options by name, without the dash. Those from a command line have no span. */
export type Options = ReadonlyMap<string, { readonly text: string; readonly span?: Span }>;

const MODELLED = [
  ...['chip', 'interface', 'spreader', 'sink'].flatMap((part) =>
    ['t', 'k', 'p', 'material'].map((property) => `${property}_${part}`),
  ),
  ...wordsIn(`s_spreader s_sink r_convec c_convec ambient init_temp sampling_intvl model_type grid_rows
    grid_cols grid_map_mode c f p o materials_file steady_file grid_steady_file`),
];

/** What Planform does not model, by the option that turns it on. */
const SWITCHES = byWord({
  model_secondary: 'the secondary heat path',
  leakage_used: 'the loop between leakage and temperature',
  package_model_used: 'the detailed package model',
  dtm_used: 'dynamic thermal management',
  'use_microfluidic_cooling use_microchannels': 'microfluidic cooling',
  detailed_3d: 'materials that differ from block to block',
  grid_layer_file: 'a stack of several dies',
  init_file: 'a start from a file of temperatures (--from-steady starts from the steady state)',
  grid_transient_file: "the whole grid's transient",
  d: 'a dump of the configuration',
});
const OFF = ['0', 'off', '(null)'];

/**
 * Options that are accepted and ignored. They belong to a feature in `SWITCHES`, to HotSpot's block
 * model or to its floorplanner, so its grid model ignores them too.
 */
const DORMANT =
  wordsIn(`r_convec_sec c_convec_sec n_metal t_metal t_c4 s_c4 n_c4 s_sub t_sub s_solder
  t_solder s_pcb t_pcb leakage_mode package_config_file thermal_threshold base_proc_freq
  block_omit_lateral pumping_pressure pump_internal_res inlet_temperature coolant_material
  wall_material htc wrap_l2 l2_label model_rim rim_thickness compact_ratio n_orients p0 davg kmoves
  rcool rreject nmax lambdaa lambdat lambdaw`);

/** Pairs such as `-grid_rows 64`, from a file's lines or a command line. */
export function optionsFrom(pairs: readonly (readonly { text: string; span?: Span }[])[]): Options {
  const entries = pairs.map(([option, value, extra]) => {
    const name = option.text.slice(1).toLowerCase();
    if (!option.text.startsWith('-') || !value || extra)
      throw new InputError(
        `write one option and its value, such as -grid_rows 64, in place of ${option.text}`,
        option.span,
      );
    const feature = SWITCHES.get(name);
    if (feature && !OFF.includes(value.text.toLowerCase())) {
      throw new InputError(
        `${option.text} asks for ${feature}, which Planform does not model; remove it`,
        option.span,
      );
    }
    if (!feature && !MODELLED.includes(name) && !DORMANT.includes(name)) {
      throw new InputError(
        `${option.text} is not an option that Planform knows; check its spelling, or remove it`,
        option.span,
      );
    }
    return [name, value] as const;
  });
  return new Map(entries.filter(([, { text }]) => text !== '(null)'));
}

export function parseConfig(source: Source): Options {
  return optionsFrom(linesOf(source));
}

export interface Setup {
  readonly package: ThermalPackage;
  readonly reading: HeatModel['reading'];
  readonly columns: number | undefined;
  readonly rows: number | undefined;
  readonly initialC: number;
  readonly intervalS: number;
  /** What the user should know about how the options were taken. */
  readonly notes: readonly string[];
}

/** What the options mean, with HotSpot's own defaults for those that are absent. */
export function setupFrom(
  options: Options,
  materials: ReadonlyMap<string, Material> | undefined,
): Setup {
  const number = (
    name: string,
    otherwise: number,
    scale = 1,
    least: 'zero' | 'positive' = 'positive',
  ): number => {
    const given = options.get(name);
    return given ? Number((numberIn(given, `-${name}`, least) * scale).toPrecision(14)) : otherwise;
  };
  const celsius = (name: string, otherwiseC: number): number =>
    Number((number(name, otherwiseC + ZERO_CELSIUS_K) - ZERO_CELSIUS_K).toFixed(9));
  const choice = <T extends string>(name: string, known: readonly T[], otherwise: T): T => {
    const given = options.get(name);
    const chosen = given ? known.find((one) => one === given.text.toLowerCase()) : otherwise;
    if (chosen === undefined)
      throw new InputError(`-${name} must be one of ${known.join(', ')}`, given?.span);
    return chosen;
  };
  const cells = (name: string): number | undefined => {
    if (!options.has(name)) return undefined;
    if (isInRange(number(name, 0), RANGES.grid)) return number(name, 0);
    throw new InputError(
      `for -${name} write ${describeRange(RANGES.grid)}`,
      options.get(name)?.span,
    );
  };
  const layer = (usual: Layer): Layer => {
    const { name } = usual;
    const wanted = options.get(`material_${name}`);
    const material = wanted && materials?.get(wanted.text.toLowerCase());
    if (wanted && !material) {
      const advice = materials?.size
        ? `the materials are ${[...materials.keys()].join(', ')}`
        : 'give the .materials file that defines it';
      throw new InputError(`the material ${wanted.text} is unknown; ${advice}`, wanted.span);
    }
    return {
      name,
      thicknessUm: number(`t_${name}`, usual.thicknessUm, UM_PER_METRE),
      conductivityWPerMK: number(`k_${name}`, usual.conductivityWPerMK),
      capacityJPerM3K: number(`p_${name}`, usual.capacityJPerM3K),
      ...material,
    };
  };
  const plate = (usual: Plate): Plate => ({
    ...layer(usual),
    sideUm: number(`s_${usual.name}`, usual.sideUm, UM_PER_METRE),
  });

  const usesBlockModel = choice('model_type', ['block', 'grid'], 'grid') === 'block';
  if (usesBlockModel && !options.get('model_type')?.span) {
    throw new InputError(
      "-model_type block asks for HotSpot's block model, which Planform does not have; write -model_type grid",
    );
  }
  const { ambientC, layers, toAmbientKPerW, heatSink } = PACKAGES.hotspot;
  return {
    package: {
      ambientC: celsius('ambient', ambientC),
      layers: layers.map(layer),
      toAmbientKPerW: number('r_convec', toAmbientKPerW, 1, 'zero'),
      heatSink: {
        spreader: plate(heatSink.spreader),
        sink: plate(heatSink.sink),
        convectionJPerK: number('c_convec', heatSink.convectionJPerK, 1, 'zero'),
      },
    },
    reading: choice('grid_map_mode', READINGS, 'center'),
    columns: cells('grid_cols'),
    rows: cells('grid_rows'),
    initialC: celsius('init_temp', 60),
    intervalS: number('sampling_intvl', 3.333e-6),
    notes: usesBlockModel
      ? ['the configuration says -model_type block, and Planform uses the grid model']
      : [],
  };
}
