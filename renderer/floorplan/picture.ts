import { MODULE_KIND, type Palette } from '../../core/io/drawing/palette.ts';
import type { GrowthFrame } from '../../core/model/design/design.ts';
import { type Island, outlineOf } from '../../core/model/design/islands.ts';
import { type Submodule, memberId } from '../../core/model/design/submodules.ts';
import type { Connection, PlacedModule, Placement } from '../../core/model/physical/placement.ts';
import type { Analysis, Timing } from '../../core/model/results/analysis.ts';
import type { HeatPicture } from '../state/heat.svelte.ts';
import type { Activity } from './activity.ts';
import { Board } from './board.ts';
import type { BusPicture } from './bus-overlay.ts';
import type { Camera } from './camera.ts';
import type { Cluster } from './clusters.ts';
import type { Proposal } from './drags.ts';
import { type Enclosure, enclosuresOn } from './enclosures.ts';
import type { IslandOutline } from './islands.ts';

/** What is drawn and changes seldom. */
export interface Picture {
  readonly board: Board;
  readonly kindOf: (id: string) => string;
  readonly labelOf: (id: string) => string;
  readonly connections: readonly Connection[];
  readonly enclosures: readonly Enclosure[];
  readonly islands: readonly IslandOutline[];
  /** By module that is not shown: the closed one that it is in. */
  readonly hidden: ReadonlyMap<string, Enclosure>;
}

/** What a frame shows of an edit under way, beside the floorplan that it would give. */
export interface DragPicture {
  /** For the coordinates from before the drag, which the proposal has too. */
  readonly camera: Camera;
  /** Where the modules that move or change shape were. */
  readonly displaced: readonly PlacedModule[];
  /** Why letting go would do nothing. */
  readonly refusal: string | undefined;
  /** While islands are held: what that costs now, and after Reschedule. */
  readonly prices: readonly string[];
}

/** All that one frame shows. */
export interface Frame {
  readonly picture: Picture;
  readonly camera: Camera;
  readonly width: number;
  readonly height: number;
  readonly palette: Palette;
  readonly layers: Readonly<
    Record<'wires' | 'buses' | 'path' | 'labels' | 'pins' | 'halos' | 'grid', boolean>
  >;
  readonly clusters?: Cluster;
  readonly marked: readonly string[];
  readonly selected: readonly PlacedModule[];
  readonly hovered?: string;
  readonly editable: boolean;
  readonly proposal?: Proposal;
  readonly drag?: DragPicture;
  readonly activity?: Activity;
  readonly buses?: BusPicture;
  readonly heat?: HeatPicture;
  readonly timing?: Timing;
  /** The step whose path is drawn, if not the critical one. */
  readonly step?: number;
  readonly targetClockNs: number;
  readonly limitClockNs?: number;
}

export function pictureOf(
  placement: Placement,
  { modules, connections }: Pick<Analysis, 'modules' | 'connections'>,
  submodules: readonly Submodule[] = [],
  open: readonly string[] = [],
  islands: readonly Island[] = [],
): Picture {
  const prefixes = new Map(
    submodules.flatMap(({ id, members }) => members.map((one) => [one, memberId(id, '')])),
  );
  const board = new Board(placement);
  const enclosures = enclosuresOn(board, submodules, open);
  const kinds = new Map(modules.map(({ id, kind }) => [id, kind]));
  return {
    board,
    enclosures,
    islands: islands.map((island) => {
      const own = submodules.find(({ members }) => island.members.includes(members[0]));
      const label = own ? `${island.id}: ${own.id}` : island.id;
      return { ...island, ...outlineOf(island, placement), label };
    }),
    hidden: new Map(
      enclosures.flatMap((one) => (one.isClosed ? one.members.map((id) => [id, one]) : [])),
    ),
    kindOf: (id) => kinds.get(id) ?? MODULE_KIND,
    labelOf: (id) => id.slice(prefixes.get(id)?.length),
    connections,
  };
}

export function pictureOfGrowth({ die, blocks }: GrowthFrame): Picture {
  const modules = blocks.map((block, index) => ({
    ...block,
    id: String(index),
    haloUm: 0,
    locked: false,
  }));
  return {
    board: new Board({ die, dieLocked: false, modules, pins: [] }),
    kindOf: (id) => blocks[Number(id)].kind,
    labelOf: (id) => blocks[Number(id)].label,
    connections: [],
    enclosures: [],
    islands: [],
    hidden: new Map(),
  };
}
