import type { Design } from '../../model/design/design.ts';
import { isHandWork, withoutDropHint } from '../../model/design/hand-work.ts';
import type { Netlist } from '../../model/design/netlist.ts';
import { holds, netlistFigures } from '../../model/library/figures.ts';
import { type Placement, centreOf } from '../../model/physical/placement.ts';
import { lookup } from '../../model/util/collections.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { sized } from '../../physical/floorplan/resize.ts';
import type { Circuitry } from '../synthesis/refinement.ts';
import type { ExistingFloorplan } from './existing.ts';
import { KeptPlacement } from './placement.ts';

/** The hand work in a design's floorplan, without modules that are not in `netlist` under the same name and kind. */
export function handWorkIn(earlier: Design, netlist: Netlist): ExistingFloorplan {
  const [was, now] = [earlier.netlist, netlist].map(
    ({ datapath }) => new Map(datapath.map(({ id, kind }) => [id, kind])),
  );
  const modules = earlier.placement.modules.filter(
    (module) => isHandWork(module) && was.get(module.id) === now.get(module.id),
  );
  return {
    placement: { ...withoutDropHint(earlier.placement), modules },
    isDieOpen: true,
    figures: netlistFigures(earlier.netlist, earlier.library),
    design: earlier,
  };
}

/**
 * The hand work alone, at the sizes that a new netlist gives it. A module grows from its lower left corner.
 * One that other hand work leaves no room for shifts as little as it can, and loses its lock if it had one.
 */
export function fixedPart(
  circuit: Omit<Circuitry, 'placement'>,
  handWork: ExistingFloorplan,
): Placement {
  const { placement } = handWork;
  const figures = netlistFigures(circuit.netlist, circuit.library);
  const { staying } = new KeptPlacement(circuit, handWork);
  const loose: string[] = [];
  const modules = placement.modules
    .filter(({ id }) => figures.has(id))
    .map((module) => {
      const [kept, own] = [staying.get(module.id), lookup(figures, module.id)];
      if (kept && holds(kept, own)) return kept;
      loose.push(module.id);
      return sized({ ...module, locked: false, byHand: true }, centreOf(module), own);
    });
  const legal = legalise({ ...placement, modules }, { pinned: modules.map(({ id }) => id), loose });
  return { ...placement, modules: legal.modules };
}
