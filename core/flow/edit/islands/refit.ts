import type { Hardware } from '../../../datapath/binding/hardware.ts';
import type { Design } from '../../../model/design/design.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { islandsOf } from '../../../model/design/islands.ts';
import type { PlacedModule } from '../../../model/physical/placement.ts';
import type { Method } from '../../../model/settings/settings.ts';
import type { Random } from '../../../model/util/random.ts';
import { bindForSmallMultiplexers } from '../../synthesis/large.ts';
import { type Whereabouts, hasHandWorkIn } from './annexes.ts';
import { placedInDetail } from './detailed-placement.ts';
import { fitted } from './fit.ts';
import { repacked } from './repack.ts';
import { displacedIn, workingUnitsOf } from './settle.ts';
import { DETAIL } from './tuning.ts';

/**
 * Hardware for a new schedule, as a design on an earlier floorplan. The islands stay where they are. Those without
 * hand work are packed afresh, and in the others only the multiplexers and what is new seek better places.
 */
export function refitted(
  earlier: Design,
  hardware: Hardware,
  whereabouts: Whereabouts,
  method: Method,
  random: Random,
): Design {
  const { effort } = method;
  bindForSmallMultiplexers(hardware, method, random);
  const made = fitted(earlier, hardware, whereabouts, false);
  const packed = repacked(made, whereabouts.rooms, effort, random);
  const held = new Set(
    islandsOf(packed).flatMap(({ members }, island) =>
      packed === made || hasHandWorkIn(packed, island, packed.placement) ? members : [],
    ),
  );
  const unpacked = packed.placement.modules.filter(({ id }) => held.has(id));
  return placedInDetail(
    packed,
    movableIn(packed, unpacked, earlier),
    effort * DETAIL.moves,
    random,
  );
}

/** Of some modules: the multiplexers, and whatever else has not kept its place. Units and hand work are left out. */
function movableIn(
  { netlist, placement }: Design,
  modules: readonly PlacedModule[],
  earlier: Design,
): string[] {
  const muxes = new Set(netlist.datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  const units = workingUnitsOf(netlist);
  return [
    ...modules.flatMap((module) => (muxes.has(module.id) && !isHandWork(module) ? module.id : [])),
    ...displacedIn({ ...placement, modules }, earlier.placement.modules).filter(
      (id) => !units.has(id),
    ),
  ];
}
