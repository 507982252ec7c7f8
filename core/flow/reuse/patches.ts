import { buildNetlist } from '../../datapath/netlist/netlist.ts';
import type { Netlist } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { specOf } from '../../model/library/figures.ts';
import type { Circuitry } from '../synthesis/refinement.ts';
import type { ExistingFloorplan } from './existing.ts';
import { KeptPlacement } from './placement.ts';

/**
 * A multiplexer that has no room to grow stays as it is, and a new one before it takes the further inputs.
 * The controller likewise gives some of its terms to a further block, if it then fits where it is.
 */
export function patched(
  circuit: Omit<Circuitry, 'placement'>,
  existing: ExistingFloorplan,
): Netlist {
  const { behaviour, library, constraints, netlist: plain } = circuit;
  const before = existing.design?.netlist;
  if (!before) return plain;
  const inputs = new Map(
    before.datapath.flatMap((one) => (one.kind === 'mux' ? [[one.id, one.sources.length]] : [])),
  );
  const specs = new Map(
    plain.datapath.flatMap((one) => (one.kind === 'unit' ? [[one.id, specOf(library, one)]] : [])),
  );
  const crowdedIn = (netlist: Netlist): string[] =>
    new KeptPlacement({ ...circuit, netlist }, existing).crowded;
  const capacities = new Map<string, number>();
  let made = plain;
  // A patch that was made before may be too small in its turn.
  for (let known = -1; capacities.size > known;) {
    known = capacities.size;
    const crowded = new Set(crowdedIn(made));
    for (const [id, count] of inputs) if (crowded.has(id)) capacities.set(id, count);
    if (capacities.size > known) made = buildNetlist(circuit, specs, constraints, capacities);
  }
  const blocks = controlPartsOf(before.controller).map(({ id }) => id);
  const fits = (netlist: Netlist): boolean => !crowdedIn(netlist).some((id) => blocks.includes(id));
  if (fits(made) || behaviour.controllerStages || constraints.controllerBlocks) return made;
  const splits = [blocks.length, blocks.length + 1, blocks.length + 2]
    .values()
    .filter((count) => count > 1)
    .map((controllerBlocks) =>
      buildNetlist(circuit, specs, { ...constraints, controllerBlocks }, capacities),
    );
  return splits.find(fits) ?? made;
}
