import type { Design } from '../../model/design/design.ts';
import { type Pin, type Placement, type Size, ORIGIN } from '../../model/physical/placement.ts';
import { indexBy } from '../../model/util/collections.ts';
import { pinsOnResizedDie, withPin } from '../../physical/floorplan/pins.ts';
import { pinsFor } from '../../physical/floorplan/ports.ts';

type Ports = Pick<Design, 'behaviour' | 'library'>;

/** The `wanted` pins. Those that are among the `kept` stay there, and the others keep clear of them. */
export function pinsAround(
  kept: readonly Pin[],
  wanted: readonly Pin[],
  die: Size,
  { behaviour, library }: Ports,
): Pin[] {
  const others = indexBy(wanted, ({ port }) => port);
  const staying = kept.filter(({ port }) => others.delete(port));
  const widths = new Map(
    [...behaviour.inputs, ...behaviour.outputs].map(({ name, type }) => [name, type.width]),
  );
  return [...others.values()].reduce(
    (all, pin) => withPin(all, pin, (widths.get(pin.port) ?? 1) * library.wire.trackPitchUm, die),
    staying,
  );
}

/** The floorplan with its pins placed afresh. Those placed by hand on an earlier one keep their side of the die. */
export function withNewPins(
  placement: Placement,
  earlier: Placement,
  ports: Ports & Pick<Design, 'netlist'>,
  nets?: Parameters<typeof pinsFor>[5],
): Placement {
  const { die, modules } = placement;
  const pins = pinsFor(ports.behaviour, ports.netlist, ports.library, die, modules, nets);
  const byHand = earlier.pins.filter((pin) => pin.byHand);
  if (byHand.length === 0) return { ...placement, pins };
  const kept = pinsOnResizedDie(byHand, earlier.die, { ...ORIGIN, ...die });
  return { ...placement, pins: pinsAround(kept, pins, die, ports) };
}
