import type { Hardware } from '../../../datapath/binding/hardware.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { islandCountOf } from '../../../model/design/islands.ts';
import { numberOfIsland } from '../../../model/design/submodules.ts';
import { MEMORY_CLASS } from '../../../model/library/memories.ts';
import {
  lookup,
  mapValues,
  pushAll,
  range,
  remembered,
  sum,
} from '../../../model/util/collections.ts';
import type { Reopened } from '../reopened.ts';
import type { Whereabouts } from './annexes.ts';

type Origins = Pick<Whereabouts, 'origins' | 'names'>;

/** A unit, link or shared register, with what it does and how often. */
interface Role {
  readonly site: number;
  /** Only modules of one kind can stand for each other. */
  readonly kind: string;
  readonly traits: ReadonlyMap<string, number>;
}

/**
 * By site of new hardware: the id of the module of the earlier design that did most of the same work in the same
 * island. Memories are left out, since they bear their own names.
 */
export function counterparts(
  hardware: Hardware,
  layout: Origins,
  earlier: Reopened,
  given: ReadonlyMap<number, string> = new Map(),
): Map<number, string> {
  const before = earlier.hardware();
  const oldIds = earlier.idsAt(before.sites);
  const byHand = new Set(earlier.design.placement.modules.filter(isHandWork).map(({ id }) => id));
  const ids = new Map(given);
  const match = (now: readonly Role[], was: readonly Role[]): void => {
    const kinds = Map.groupBy(was, ({ kind }) => kind);
    const pairs = now.flatMap(({ site, kind, traits }) =>
      (kinds.get(kind) ?? []).map((old) => {
        const id = lookup(oldIds, old.site);
        const shared = sum(traits, ([trait, count]) => Math.min(count, old.traits.get(trait) ?? 0));
        return { site, id, likeness: shared + Number(byHand.has(id)) / 2 };
      }),
    );
    const taken = new Set(ids.values());
    for (const { site, id } of pairs.sort((a, b) => b.likeness - a.likeness)) {
      if (ids.has(site) || taken.has(id)) continue;
      ids.set(site, id);
      taken.add(id);
    }
  };
  const same = { origins: range(islandCountOf(earlier.design.behaviour)) };
  match(unitRoles(hardware, layout), unitRoles(before, same));
  match(registerRoles(hardware, layout, ids), registerRoles(before, same, oldIds));

  const { sites, allocation } = hardware;
  const lasting = new Map(
    before.allocation.graph.stateRegisters.map(({ name }, index) => [
      name,
      oldIds.get(before.sites.register(before.sites.temporaries + index)),
    ]),
  );
  allocation.graph.stateRegisters.forEach(({ name }, index) => {
    const id = lasting.get(name);
    if (id) ids.set(sites.register(sites.temporaries + index), id);
  });
  return ids;
}

function originAt({ sites }: Hardware, origins: readonly number[], site: number): number {
  return origins[sites.submoduleOf[site] - numberOfIsland(0)];
}

function counted(traits: readonly string[]): Map<string, number> {
  return mapValues(Map.groupBy(traits, String), ({ length }) => length);
}

function unitRoles(hardware: Hardware, { origins, names }: Origins): Role[] {
  const { allocation, binding } = hardware;
  return [...Map.groupBy(allocation.graph.tasks, ({ index }) => binding.unit[index])].flatMap(
    ([site, tasks]) => {
      const { spec } = allocation.units[site];
      if (spec.class === MEMORY_CLASS) return [];
      const traits = tasks.flatMap(({ operation: { id, copyOf = id, destination } }) => [
        names?.get(copyOf) ?? copyOf,
        ...(destination === undefined ? [] : [`to ${origins[destination]}`]),
      ]);
      const kind = `${originAt(hardware, origins, site)} ${spec.name}`;
      return { site, kind, traits: counted(traits) };
    },
  );
}

/** `ids` has those of the units. */
function registerRoles(
  hardware: Hardware,
  { origins, names }: Origins,
  ids: ReadonlyMap<number, string>,
): Role[] {
  const { allocation, binding, liveRanges, sites } = hardware;
  const { values, tasks } = allocation.graph;
  const traits = new Map<number, string[]>();
  values.forEach(({ name }, value) => {
    const task = tasks.at(value);
    const carried = task?.operation.copyOf ?? name;
    const own = [
      names?.get(carried) ?? carried,
      ...(task ? [`from ${ids.get(binding.unit[value])}`] : []),
      ...(task?.outgoing ?? []).map(({ to }) => `to ${ids.get(binding.unit[to])}`),
    ];
    for (const offset of range(liveRanges.count[value]))
      pushAll(
        remembered(
          traits,
          sites.register(binding.register[liveRanges.first[value] + offset]),
          () => [],
        ),
        own,
      );
  });
  return [...traits].map(([site, own]) => ({
    site,
    kind: `${originAt(hardware, origins, site)}`,
    traits: counted(own),
  }));
}
