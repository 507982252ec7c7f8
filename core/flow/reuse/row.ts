import type { Design } from '../../model/design/design.ts';
import { centreOf } from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import { indexBy, lookup, sameData } from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { Rerouting } from '../edit/bus-edits.ts';
import { aroundHandWork } from './around.ts';
import { handWorkIn } from './fixed.ts';

/** A new design on buses around earlier hand work: as it is, and routed again for a row that agrees with that. */
export function rowsAroundHandWork(fresh: Design, earlier: Design, method: Method): Design[] {
  const { bus, netlist, placement } = fresh;
  if (!bus) return [];
  const fixed = handWorkIn(earlier, netlist).placement.modules.filter(({ id }) =>
    bus.blocks.includes(id),
  );
  const placed = indexBy([...placement.modules, ...fixed], ({ id }) => id);
  const xOf = (id: string): number => centreOf(lookup(placed, id)).xUm;
  const row = bus.blocks.toSorted((a, b) => xOf(a) - xOf(b));
  const rerouted = sameData(row, bus.blocks)
    ? undefined
    : unlessInfeasible(() => new Rerouting(fresh, bus).inRow(row, method));
  return [fresh, ...(rerouted ? [rerouted] : [])].map((design) => ({
    ...design,
    ...aroundHandWork(design, earlier, method),
  }));
}
