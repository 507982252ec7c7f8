import type { Design } from '../../model/design/design.ts';
import { feedersOf } from '../../model/design/feeders.ts';
import { withoutDropHint } from '../../model/design/hand-work.ts';
import { terminalName } from '../../model/design/netlist.ts';
import type { FATES, Reuse, Sketch } from '../../model/design/reuse.ts';
import {
  type Figures,
  footprintUm2,
  netlistFigures,
  registerFigures,
  specOf,
  unitFigures,
} from '../../model/library/figures.ts';
import { type Library, type ModuleSpec, unitNames } from '../../model/library/library.ts';
import { LINK_CLASS } from '../../model/library/links.ts';
import { type Placement, onGrid, rectOnGrid } from '../../model/physical/placement.ts';
import { greatest, indexBy, leastBy, sameData, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { speck } from '../../physical/floorplan/resize.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';

const OTHER_KINDS = ['register', 'buffer', 'mux', 'memory', 'controller', LINK_CLASS];
/** A sketch without a die size starts with this multiple of the area of the modules that it names. */
const ROOM = 2;

/** The earlier design or the sketch that a resynthesis builds on. */
export interface Existing {
  readonly placement: Placement;
  /** Whether the die's size is only a guess. */
  readonly isDieOpen: boolean;
  readonly ids: readonly string[];
  readonly figures: ReadonlyMap<string, Figures>;
  /** Without the memories, which are known by their names. */
  readonly units: readonly { readonly id: string; readonly spec: ModuleSpec }[];
  readonly registers: readonly string[];
  /** By `wireName`: the reward for using a connection that exists. At 1 the connection is free. */
  readonly profits: ReadonlyMap<string, number>;
  readonly design?: Design;
}

/** The part of it that a floorplan is fitted to. */
export type ExistingFloorplan = Pick<Existing, 'placement' | 'isDieOpen' | 'figures' | 'design'>;

export function wireName(from: string, to: string): string {
  return `${terminalName(from)} ${terminalName(to)}`;
}

export function wiresOf(netlist: Design['netlist']): string[] {
  return [...feedersOf(netlist)].flatMap(([to, feeders]) =>
    feeders.map((from) => wireName(from, to)),
  );
}

export function existingIn(onto: Design | Sketch, graph: TaskGraph): Existing {
  if (!('netlist' in onto)) return ofSketch(onto, graph);
  checkBuildable(onto, graph);
  return ofDesign(onto, graph.library);
}

function checkBuildable(design: Design, { behaviour, library }: TaskGraph): void {
  if (behaviour.calls && !design.behaviour.calls)
    throw new InputError(
      'the design to build onto has no modules, so its floorplan has no place for one; leave out --modules, or synthesise afresh',
    );
  if (design.library.name !== library.name)
    throw new InputError(
      `the design to build onto is on ${design.library.name}; choose that library, or synthesise afresh`,
    );
}

export function ofDesign(design: Design, library: Library): Existing {
  const { netlist, placement } = design;
  const known = new Set(library.modules.map(({ name }) => name));
  return {
    placement: withoutDropHint(placement),
    isDieOpen: false,
    ids: placement.modules.map(({ id }) => id),
    figures: netlistFigures(netlist, design.library),
    units: netlist.datapath.flatMap((module) =>
      module.kind === 'unit' && !module.memory && known.has(module.module)
        ? { id: module.id, spec: specOf(library, module) }
        : [],
    ),
    registers: netlist.datapath.flatMap(({ id, kind }) => (kind === 'register' ? id : [])),
    profits: new Map(wiresOf(netlist).map((wire) => [wire, 1])),
    design,
  };
}

function ofSketch(
  { die, modules, wires = [] }: Sketch,
  { behaviour, library, pools }: TaskGraph,
): Existing {
  const width = greatest(pools, (pool) => pool.width, 1);
  const units = modules
    .filter(({ kind }) => !OTHER_KINDS.includes(kind))
    .map(({ id, kind }) => {
      const able = library.modules.filter((spec) => spec.name === kind || spec.class === kind);
      if (able.length === 0)
        throw new InputError(
          `the sketch's ${id} is of the unknown kind '${kind}'; choose from ${[...unitNames(library), ...OTHER_KINDS].join(', ')}`,
        );
      const preferred = pools.find(({ className }) => className === kind)?.options[0].spec;
      return { id, spec: preferred ?? leastBy(able, ({ delayNs }) => delayNs) };
    });
  const ids = modules.map(({ id }) => id);
  const ends = [...ids, ...[...behaviour.inputs, ...behaviour.outputs].map(({ name }) => name)];
  const stray = wires.flatMap(({ from, to }) => [from, to]).find((end) => !ends.includes(end));
  if (stray !== undefined)
    throw new InputError(
      `the sketch has a wire at '${stray}', which is neither one of its modules nor a port; choose from ${ends.join(', ')}`,
    );
  const registers = modules.flatMap(({ id, kind }) => (kind === 'register' ? id : []));
  const figures = new Map([
    ...units.map(
      ({ id, spec }) => [id, unitFigures(library, spec, [width, width], width)] as const,
    ),
    ...registers.map((id) => [id, registerFigures(library, width)] as const),
  ]);
  const placed = modules.flatMap(({ id, xUm, yUm, widthUm, heightUm, locked = false }) => {
    if (xUm === undefined || yUm === undefined) return [];
    const module = {
      ...speck(id),
      xUm,
      yUm,
      locked,
      ...(widthUm && heightUm && { widthUm, heightUm }),
    };
    return { ...module, ...rectOnGrid(module) };
  });
  const sideUm = Math.sqrt(ROOM * sum(figures.values(), footprintUm2)) + 1;
  const reach = (axis: 'xUm' | 'yUm'): number =>
    onGrid(greatest(placed, (module) => module[axis] + 1, sideUm));
  return {
    placement: {
      die: die
        ? { widthUm: onGrid(die.widthUm), heightUm: onGrid(die.heightUm) }
        : { widthUm: reach('xUm'), heightUm: reach('yUm') },
      dieLocked: false,
      modules: placed,
      pins: [],
    },
    isDieOpen: !die,
    ids,
    figures,
    units,
    registers,
    profits: new Map(wires.map(({ from, to, profit = 1 }) => [wireName(from, to), profit])),
  };
}

/** What has become, in a new design, of the modules and connections that were there. */
export function reuseOf(
  { ids, placement: before, profits, design }: Existing,
  { netlist, placement: { modules } }: Pick<Design, 'netlist' | 'placement'>,
): Reuse {
  const [was, now] = [before.modules, modules].map((own) => indexBy(own, ({ id }) => id));
  const fateOf = (id: string): (typeof FATES)[number] => {
    const [old, own] = [was.get(id), now.get(id)];
    if (!own) return 'removed';
    if (!old) return ids.includes(id) ? 'kept' : 'added';
    if (old.xUm !== own.xUm || old.yUm !== own.yUm) return 'moved';
    return !design || sameData(old, own) ? 'kept' : 'resized';
  };
  const fates = Object.groupBy(new Set([...now.keys(), ...ids]), fateOf);
  const { kept = [], resized = [], moved = [], added = [], removed = [] } = fates;
  const wires = wiresOf(netlist);
  const old = wires.filter((wire) => profits.has(wire)).length;
  return { kept, resized, moved, added, removed, wires: { kept: old, added: wires.length - old } };
}
