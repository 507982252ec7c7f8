import type { GrowthFrame } from '../../model/design/design.ts';
import { formatTime } from '../../model/util/quantities.ts';
import type { Solution } from '../annealer/solution.ts';

/** A picture of a solution, for the replay of how its floorplan came about. */
export function frameOf({ hardware, layout, die, clockNs }: Solution, note: string): GrowthFrame {
  const { sites, allocation, modules, moduleCount } = hardware;
  const blocks = [...modules.subarray(0, moduleCount)].map((site) => {
    const place = layout.bodies.rect(site);
    if (site < sites.units)
      return { ...place, kind: allocation.units[site].spec.class, label: allocation.nameOf(site) };
    const kind =
      site >= sites.controller ? 'controller' : site >= sites.mux(0) ? 'mux' : 'register';
    return { ...place, kind, label: '' };
  });
  return {
    note: `${note}: the clock is ${formatTime(clockNs)}`,
    die: { widthUm: die.widthUm, heightUm: die.heightUm },
    blocks,
  };
}
