import {
  type Behaviour,
  type IslandTree,
  type Operation,
  operationsOf,
} from '../behaviour/behaviour.ts';
import { stateRegistersOf } from '../behaviour/state-registers.ts';
import { sourcesOf } from '../behaviour/wiring.ts';
import { type Placement, type Rect, enclosing, withHalo } from '../physical/placement.ts';
import { indexBy, lookup, memoised, sum } from '../util/collections.ts';
import { fsmsOf } from './controller.ts';
import type { Design } from './design.ts';
import { type DatapathModule, inputsOf } from './netlist.ts';

/** A few units with their registers, multiplexers and controller, which lie together on the die. */
export interface Island {
  readonly id: string;
  readonly members: readonly string[];
}

/** One cycle of a value's way between islands. */
export interface IslandTransfer {
  /** The `move` operation, and the value of the source that it carries. */
  readonly id: string;
  readonly value: string;
  readonly step: number;
  readonly link: string;
  /** Islands, by number. */
  readonly from: number;
  readonly to: number;
}

export function islandId(island: number): string {
  return `island${island}`;
}

/** The islands under a node of the cluster tree, in their order there. */
export function islandsUnder(tree: IslandTree): number[] {
  return typeof tree === 'number' ? [tree] : tree.flatMap(islandsUnder);
}

export function islandCountOf({ partition }: Behaviour): number {
  return partition ? islandsUnder(partition.tree).length : 1;
}

/** Without those that only store or relay values. */
export function workingIslandsOf(behaviour: Behaviour): number {
  const working = operationsOf(behaviour).filter(({ copyOf }) => copyOf === undefined);
  return new Set(working.map(({ island }) => island)).size || 1;
}

/** The island whose registers hold an operation's result. */
export function holderOf({ island = 0, destination = island }: Operation): number {
  return destination;
}

/** By value: the island whose registers hold it. Empty for a behaviour without islands. */
export const holdersOf = memoised((behaviour: Behaviour): ReadonlyMap<string, number> => {
  if (!behaviour.partition) return new Map();
  const homes = new Map(Object.entries(behaviour.partition.homes));
  return new Map([
    ...homes,
    ...stateRegistersOf(behaviour).stateRegisters.map(
      ({ id, name }) => [id, lookup(homes, name)] as const,
    ),
    ...operationsOf(behaviour).map((operation) => [operation.id, holderOf(operation)] as const),
  ]);
});

/** By unit, register and multiplexer: its island. A multiplexer is where the module that it feeds is. */
export function islandsOfModules(
  { behaviour, schedule }: Pick<Design, 'behaviour' | 'schedule'>,
  datapath: readonly DatapathModule[],
): Map<string, number> {
  if (!behaviour.partition) return new Map();
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const holders = holdersOf(behaviour);
  const modules = indexBy(datapath, ({ id }) => id);
  const islands = new Map([
    ...schedule.operations.map(
      ({ id, unit }) => [unit, lookup(operations, id).island ?? 0] as const,
    ),
    ...schedule.stays.map(({ value, register }) => [register, lookup(holders, value)] as const),
  ]);
  for (const [id, island] of islands)
    for (const source of inputsOf(lookup(modules, id)).flatMap(sourcesOf))
      if (modules.get(source)?.kind === 'mux') islands.set(source, island);
  return islands;
}

type Built = Pick<Design, 'behaviour' | 'schedule' | 'netlist'>;

/** The islands by number, or none for a design that is all one. The controller of each is among its members. */
export const islandsOf = memoised((design: Built): readonly Island[] => {
  if (!design.behaviour.partition) return [];
  const { datapath, controller } = design.netlist;
  const islands = islandsOfModules(design, datapath);
  const members = Map.groupBy(datapath, ({ id }) => lookup(islands, id));
  return fsmsOf(controller).map(({ id }, island) => ({
    id: islandId(island),
    members: [...(members.get(island) ?? []).map((module) => module.id), id],
  }));
});

/** The bounding box of an island's members, with their halos. */
export function outlineOf(
  { members }: Pick<Island, 'members'>,
  { modules }: Pick<Placement, 'modules'>,
): Rect {
  const own = new Set(members);
  return enclosing(modules.filter(({ id }) => own.has(id)).map(withHalo));
}

/** The islands that some modules make up. There are none unless every module's whole island is among them. */
export function islandsMadeOf<One extends Island>(
  islands: readonly One[],
  ids: readonly string[],
): One[] {
  const chosen = new Set(ids);
  const whole = islands.filter(({ members }) => members.every((id) => chosen.has(id)));
  return sum(whole, ({ members }) => members.length) === chosen.size ? whole : [];
}

/** Every transfer, in the order of their steps. */
export const islandTransfersOf = memoised(
  ({ behaviour, schedule }: Pick<Design, 'behaviour' | 'schedule'>): readonly IslandTransfer[] => {
    const slots = indexBy(schedule.operations, ({ id }) => id);
    const holders = holdersOf(behaviour);
    return operationsOf(behaviour)
      .filter(({ kind }) => kind === 'move')
      .map((move) => {
        const { id, copyOf: value = id, operands } = move;
        const { step, unit: link } = lookup(slots, id);
        const from = lookup(holders, sourcesOf(operands[0])[0]);
        return { id, value, step, link, from, to: holderOf(move) };
      })
      .sort((a, b) => a.step - b.step);
  },
);

/** Why a design has fewer islands than it was asked to have, if it has. */
export function missingIslandsOf({
  behaviour,
  constraints: { islands = 1 },
  reuse,
}: Pick<Design, 'behaviour' | 'constraints' | 'reuse'>): string | undefined {
  const count = workingIslandsOf(behaviour);
  if (count >= islands) return undefined;
  const cause = behaviour.calls
    ? "each is a function module or has a unit of the top level, and the source's calls and units"
    : "each needs a unit with work to do, and the source's operations and the limits on units";
  const reason = reuse ? `${cause}, on what is kept of the earlier design,` : cause;
  return `of the ${islands} islands asked for there ${count === 1 ? 'is' : 'are'} only ${count}: ${reason} give no more`;
}

/** Why a design that was asked to have buses has none, if that is so. */
export function missingBusesOf(design: Design): string | undefined {
  return design.constraints.bus && !design.bus && islandTransfersOf(design).length === 0
    ? 'no bus was built, since no value has to leave its island'
    : undefined;
}
