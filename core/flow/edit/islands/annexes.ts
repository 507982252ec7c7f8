import { operationsOf } from '../../../model/behaviour/behaviour.ts';
import type { Design } from '../../../model/design/design.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { islandTransfersOf, islandsOf } from '../../../model/design/islands.ts';
import { type Rect, enclosing } from '../../../model/physical/placement.ts';
import { memoised } from '../../../model/util/collections.ts';
import type { Hosts } from '../../../schedule/islands/annexes.ts';
import { NONE } from '../../../schedule/problem/tasks.ts';
import type { IslandLayout } from './relays.ts';
import { islandRoomsOf } from './settle.ts';

/** By island, annexes included: where it is to lie, and its number in the earlier design or `NONE`. */
export interface Whereabouts {
  readonly rooms: readonly Rect[];
  readonly origins: readonly number[];
  /** By value: its name in the design, if the source has changed since. */
  readonly names?: ReadonlyMap<string, string>;
}

/** By annex: its host. Like a relay it runs no operation of the source, but no transfer sets out from it. */
export const annexesOf = memoised((design: Design): ReadonlyMap<number, number> => {
  const operations = operationsOf(design.behaviour);
  const others = new Set([
    ...operations.map(({ copyOf, island }) => (copyOf === undefined ? island : undefined)),
    ...islandTransfersOf(design).map(({ from }) => from),
  ]);
  return new Map(
    operations.flatMap(({ kind, island = 0, destination = island }) => {
      const [annex, host] = kind === 'move' ? [destination, island] : [island, destination];
      return others.has(annex) || annex === host ? [] : [[annex, host] as const];
    }),
  );
});

/** Whether some module of an island is locked or was placed by hand. */
export function hasHandWorkIn(
  design: Design,
  island: number,
  placement = design.placement,
): boolean {
  const members = new Set(islandsOf(design)[island].members);
  return placement.modules.some((module) => isHandWork(module) && members.has(module.id));
}

/** A schedule's annexes take the places of the design's own, unless a drag has left those far behind their hosts. */
export function whereaboutsOf(
  design: Design,
  { floorplan, origins }: IslandLayout,
  hosts: Hosts,
): Whereabouts {
  const rooms = islandRoomsOf(design);
  const isBeside = (a: Rect, b: Rect): boolean => {
    const { widthUm, heightUm } = enclosing([a, b]);
    return widthUm + heightUm <= 2 * (a.widthUm + a.heightUm) + b.widthUm + b.heightUm;
  };
  const left = [...annexesOf(design)]
    .filter(([annex, host]) => isBeside(rooms[host], rooms[annex]) || hasHandWorkIn(design, annex))
    .sort(([a], [b]) => a - b);
  const all = hosts.map((host, island) => {
    if (host === island) return { room: floorplan.rooms[island], origin: origins[island] };
    const index = left.findIndex(([, old]) => old === origins[host]);
    if (index < 0) return { room: floorplan.rooms[host], origin: NONE };
    const [[origin]] = left.splice(index, 1);
    return { room: rooms[origin], origin };
  });
  return { rooms: all.map(({ room }) => room), origins: all.map(({ origin }) => origin) };
}
