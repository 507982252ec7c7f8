import type { Hardware } from '../../datapath/binding/hardware.ts';
import { pinId } from '../../model/design/netlist.ts';
import { range } from '../../model/util/collections.ts';
import { type Existing, wireName } from './existing.ts';

/** What a new connection costs, and a module that is new or has to grow, beyond delay and area. 0.01 is one per cent. */
const PER_WIRE = 0.015;
const PER_MODULE = 0.04;

/** A cost term for new modules and connections, less the reward for reusing old ones. `ids` are by site. */
export function noveltyOf(
  { sites, figures, interconnect, allocation }: Hardware,
  ids: ReadonlyMap<number, string>,
  existing: Existing,
): () => number {
  const { inputs, outputs } = allocation.graph.behaviour;
  const pins = [...inputs, ...outputs].map(({ name }) => pinId(name));
  const nameAt = (site: number): string => pins[site - sites.firstPin] ?? ids.get(site) ?? '';
  // A sketch has no sizes, and no multiplexers.
  const roomsUm2 = range(sites.controller).map((site) => {
    const { areaUm2 = 0 } = existing.figures.get(nameAt(site)) ?? {};
    return existing.design || (areaUm2 === 0 && !sites.isMux(site)) ? areaUm2 : Infinity;
  });
  const costs = new Map<number, number>();
  const wires = new Set<number>();
  return () => {
    const { wireSource, wireTarget, firstCondition } = interconnect;
    let cost = 0;
    roomsUm2.forEach(
      (roomUm2, site) => (cost += (figures[site]?.areaUm2 ?? 0) > roomUm2 ? PER_MODULE : 0),
    );
    wires.clear();
    for (let wire = 0; wire < firstCondition; wire++) {
      const [from, to] = [wireSource[wire], sites.behindMux(wireTarget[wire])];
      const key = from * sites.count + to;
      if (!costs.has(key))
        costs.set(
          key,
          PER_WIRE * (1 - (existing.profits.get(wireName(nameAt(from), nameAt(to))) ?? 0)),
        );
      if (wires.size < wires.add(key).size) cost += costs.get(key) ?? 0;
    }
    return cost;
  };
}
