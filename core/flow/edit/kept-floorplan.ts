import type { Hardware } from '../../datapath/binding/hardware.ts';
import type { Design } from '../../model/design/design.ts';
import { withoutDropHint } from '../../model/design/hand-work.ts';
import { type Figures, netlistFigures } from '../../model/library/figures.ts';
import { centreOf } from '../../model/physical/placement.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { sized } from '../../physical/floorplan/resize.ts';
import { overlaps, roomOf } from '../../physical/floorplan/rooms.ts';
import type { Solution } from '../annealer/solution.ts';
import { PlacedModules } from '../annealer/standing.ts';
import { fixedPart, handWorkIn } from '../reuse/fixed.ts';
import { Assembly } from '../synthesis/assemble.ts';
import { islandRoomsOf, settledInIslands } from './islands/settle.ts';
import type { Reopened } from './reopened.ts';

/** A design's floorplan, held fixed while other schedules and bindings are tried on it. */
export class KeptFloorplan {
  private readonly reopened: Reopened;
  private readonly figures: Map<string, Figures>;
  private readonly placed: PlacedModules;

  constructor(reopened: Reopened) {
    const { placement, netlist, library } = reopened.design;
    this.reopened = reopened;
    this.figures = netlistFigures(netlist, library);
    this.placed = new PlacedModules(placement, this.figures);
  }

  solution(hardware: Hardware): Solution {
    return this.placed.solution(hardware, this.reopened.idsAt(hardware.sites));
  }

  /**
   * The solution as a design. Units, registers and hand work do not move; only multiplexers make room for changes.
   * In an island registers make room too, and so do units if they `mayShift`.
   */
  design(solution: Solution, mayShift = false): Design {
    const { design } = this.reopened;
    const assembly = new Assembly(
      solution,
      design.constraints,
      this.reopened.idsAt(solution.hardware.sites),
    );
    const { schedule, netlist } = assembly;
    if (design.behaviour.partition)
      return settledInIslands(
        { ...design, schedule, netlist, alternatives: [] },
        design.placement.modules,
        islandRoomsOf(design),
        mayShift,
      );
    const figures = netlistFigures(netlist, design.library);
    const before = indexBy(design.placement.modules, ({ id }) => id);
    const handWork = fixedPart({ ...design, schedule, netlist }, handWorkIn(design, netlist));
    const fixed = indexBy(handWork.modules, ({ id }) => id);
    const walls = handWork.modules.map(roomOf);
    const loose: string[] = [];
    const modules = assembly.placement().modules.map((expected) => {
      const kept = fixed.get(expected.id);
      if (kept) return kept;
      const [was, now] = [this.figures.get(expected.id), lookup(figures, expected.id)];
      const old = before.get(expected.id) ?? expected;
      const isSame = was?.areaUm2 === now.areaUm2 && was.haloUm === now.haloUm;
      if (!isSame || walls.some((wall) => overlaps(wall, roomOf(old)))) loose.push(old.id);
      return isSame ? old : sized(old, centreOf(old), now);
    });
    const muxes = new Set(
      netlist.datapath.filter(({ kind }) => kind === 'mux').map(({ id }) => id),
    );
    const pinned = modules.map(({ id }) => id).filter((id) => fixed.has(id) || !muxes.has(id));
    const placement = legalise(
      { ...withoutDropHint(design.placement), modules },
      { ...design.constraints, pinned, loose },
    );
    return { ...design, schedule, netlist, placement, alternatives: [] };
  }
}
