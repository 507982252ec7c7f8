import type { Source } from '../../model/behaviour/behaviour.ts';
import type { BlockPlan } from '../../model/design/design.ts';
import type { Placement } from '../../model/physical/placement.ts';
import { sum } from '../../model/util/collections.ts';
import { type Options, type Setup, parseConfig, setupFrom } from './config.ts';
import { parseFloorplan } from './floorplan.ts';
import { parseMaterials } from './materials.ts';
import { parsePower } from './power.ts';

export const DEFAULT_GRID = 128;

export function planFrom(source: Source): BlockPlan {
  const { placement, wires } = parseFloorplan(source);
  return unpoweredPlan(source, placement, wires);
}

/** A block plan with no power, in HotSpot's default package. */
export function unpoweredPlan(
  source: Source,
  placement: Placement,
  wires: BlockPlan['wires'],
): BlockPlan {
  const { package: thermalPackage, reading } = setupFrom(new Map(), undefined);
  return {
    name: source.name.replace(/^.*[\\/]|\.[^.]*$/g, ''),
    constraints: {},
    placement,
    wires,
    nets: [],
    moulds: {},
    heat: { package: thermalPackage, grid: DEFAULT_GRID, activity: 'uniform', reading },
    powerOverridesW: Object.fromEntries(placement.modules.map(({ id }) => [id, 0])),
    trace: null,
    config: null,
    materials: null,
  };
}

/** `overrides` are those of a command line, which win over the plan's configuration. */
export function setupOf({ config, materials }: BlockPlan, overrides: Options = new Map()): Setup {
  return setupFrom(
    new Map([...(config ? parseConfig(config) : []), ...overrides]),
    materials ? parseMaterials(materials) : undefined,
  );
}

/** The plan with the package, grid and interval that its configuration gives. */
export function configured(plan: BlockPlan, setup = setupOf(plan)): BlockPlan {
  const { reading, columns = plan.heat.grid, rows = columns, intervalS } = setup;
  return {
    ...plan,
    heat: { ...plan.heat, package: setup.package, reading, grid: Math.max(columns, rows) },
    trace: plan.trace && { ...plan.trace, intervalS },
  };
}

/** The plan with a trace, and each block's mean over it as its steady power. */
export function powered(
  plan: BlockPlan,
  source: Source,
  intervalS = setupOf(plan).intervalS,
): BlockPlan {
  const { names, rows } = parsePower(
    source,
    plan.placement.modules.map(({ id }) => id),
    Object.keys(plan.moulds).length > 0,
  );
  const means = names.map(
    (name, column) => [name, sum(rows, (row) => row[column]) / rows.length] as const,
  );
  return { ...plan, powerOverridesW: Object.fromEntries(means), trace: { intervalS, names, rows } };
}
