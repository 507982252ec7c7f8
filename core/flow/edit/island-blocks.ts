import { type AnyDesign, isBlockPlan } from '../../model/design/design.ts';
import { type Island, islandsMadeOf, islandsOf, outlineOf } from '../../model/design/islands.ts';
import {
  type PlacedModule,
  type Placement,
  movedBy,
  rectOnGrid,
} from '../../model/physical/placement.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { overlaps, roomOf } from '../../physical/floorplan/rooms.ts';

/** A floorplan with one block in place of each island, so that an edit of whole islands breaks none of them up. */
export class IslandBlocks {
  /** The ids of the islands that the edit is about. */
  readonly held: readonly string[];
  private readonly islands: readonly Island[];

  private constructor(islands: readonly Island[], held: readonly string[]) {
    this.islands = islands;
    this.held = held;
  }

  /** Undefined unless the modules are whole islands, and no island's outline reaches into another's. */
  static of(design: AnyDesign, ids: readonly string[]): IslandBlocks | undefined {
    const islands = isBlockPlan(design) ? [] : islandsOf(design);
    const held = islandsMadeOf(islands, ids).map(({ id }) => id);
    if (held.length === 0) return undefined;
    const blocks = new IslandBlocks(islands, held);
    const rooms = blocks.in(design.placement).modules.map(roomOf);
    return rooms.some((a) => rooms.some((b) => a !== b && overlaps(a, b))) ? undefined : blocks;
  }

  /** An island is locked if any of its members is. */
  in(placement: Placement): Placement {
    const locked = new Set(placement.modules.flatMap(({ id, locked }) => (locked ? id : [])));
    const modules = this.islands.map((island) => ({
      ...rectOnGrid(outlineOf(island, placement)),
      id: island.id,
      haloUm: 0,
      locked: island.members.some((id) => locked.has(id)),
    }));
    return { ...placement, modules };
  }

  /** The members of some blocks, each moved as its block has been since `placement`. */
  membersOf(blocks: readonly PlacedModule[], placement: Placement): PlacedModule[] {
    const islands = indexBy(this.islands, ({ id }) => id);
    const modules = indexBy(placement.modules, ({ id }) => id);
    return blocks.flatMap(({ id, xUm, yUm }) => {
      const island = lookup(islands, id);
      const was = rectOnGrid(outlineOf(island, placement));
      const by = { xUm: xUm - was.xUm, yUm: yUm - was.yUm };
      return island.members.map((member) => movedBy(lookup(modules, member), by));
    });
  }
}
