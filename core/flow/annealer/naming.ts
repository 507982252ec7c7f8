import { MOST_PORTS, type Sites } from '../../datapath/binding/sites.ts';
import { muxId } from '../../datapath/netlist/netlist.ts';
import { moduleOfMember } from '../../model/design/submodules.ts';
import { range } from '../../model/util/collections.ts';

/** The ids that modules have already, each list in the order of their sites (their numbers in the annealer). */
export type KnownIds = Readonly<
  Record<'units' | 'temporaries' | 'stateRegisters' | 'control', readonly (string | undefined)[]>
>;

/** By site: the ids of those modules, and of the multiplexers that they have or would have. */
export function idsAt(
  sites: Sites,
  { units, temporaries, stateRegisters, control }: KnownIds,
  numberOf = (id: string): number => moduleOfMember(id, sites.submodules),
): Map<number, string> {
  const ids = new Map<number, string>();
  control
    .slice(0, sites.firstPin - sites.controller)
    .forEach((id, part) => id && ids.set(sites.controller + part, id));
  units.forEach((id, unit) => {
    if (!id) return;
    ids.set(unit, id);
    for (const port of range(MOST_PORTS))
      ids.set(sites.mux(sites.portSink(unit, port)), muxId(id, port));
  });
  const name = (register: number, id: string | undefined): unknown =>
    id &&
    ids.set(sites.register(register), id).set(sites.mux(sites.registerSink(register)), muxId(id));
  for (const [module, own] of Map.groupBy(temporaries, (id = '') => numberOf(id)))
    sites.temporariesOf[module].forEach((register, index) => name(register, own[index]));
  stateRegisters.forEach((id, index) => name(sites.temporaries + index, id));
  return ids;
}
