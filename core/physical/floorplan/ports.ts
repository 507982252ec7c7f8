import { type Behaviour, portMemories } from '../../model/behaviour/behaviour.ts';
import { CONTROLLER_ID } from '../../model/design/controller.ts';
import { type Netlist, pinId } from '../../model/design/netlist.ts';
import type { Library } from '../../model/library/library.ts';
import {
  type Pin,
  type PlacedModule,
  type Size,
  centreOf,
  enclosing,
} from '../../model/physical/placement.ts';
import { indexBy, lookup, unique } from '../../model/util/collections.ts';
import { type NetLoad, netsOf } from '../timing/nets.ts';
import { placePins } from './pins.ts';

/** A pin for each of a design's ports, near what it is wired to. */
export function pinsFor(
  behaviour: Behaviour,
  netlist: Netlist,
  library: Library,
  die: Size,
  modules: readonly PlacedModule[],
  nets: ReadonlyMap<string, readonly NetLoad[]> = netsOf(netlist),
): Pin[] {
  const placed = indexBy(modules, ({ id }) => id);
  const wires = [...nets].flatMap(([driver, loads]) => loads.map(({ sink }) => ({ driver, sink })));
  const arriving = Map.groupBy(wires, ({ sink }) => sink);
  const driversOf = (id: string): string[] => (arriving.get(id) ?? []).map(({ driver }) => driver);
  const wishes = [...behaviour.inputs, ...behaviour.outputs].map(({ name, type }) => {
    const wired = nets.get(pinId(name))?.map(({ sink }) => sink) ?? driversOf(pinId(name));
    const near = centreOf(
      enclosing(
        (wired.length > 0 ? unique(wired) : [CONTROLLER_ID]).map((id) => lookup(placed, id)),
      ),
    );
    return { port: name, near, lengthUm: type.width * library.wire.trackPitchUm };
  });
  const toMemories = portMemories(behaviour).map(({ name, type }) => {
    const port = netlist.datapath.find(
      (module) => module.kind === 'unit' && module.memory?.name === name,
    );
    return {
      port: name,
      near: centreOf(lookup(placed, port?.id ?? CONTROLLER_ID)),
      lengthUm: 2 * type.width * library.wire.trackPitchUm,
    };
  });
  return placePins([...wishes, ...toMemories], die);
}
