import type { Design } from '../../model/design/design.ts';
import { ORIGIN, type Pin, type Placement, type Size } from '../../model/physical/placement.ts';
import { indexBy } from '../../model/util/collections.ts';
import { pinsOnResizedDie, withPin } from '../../physical/floorplan/pins.ts';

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

/** The floorplan with the pins that were placed by hand on an earlier one, each on the same side of the die. */
export function withHandPins(placement: Placement, earlier: Placement, ports: Ports): Placement {
  const { die, pins } = placement;
  const byHand = earlier.pins.filter((pin) => pin.byHand);
  if (byHand.length === 0) return placement;
  const kept = pinsOnResizedDie(byHand, earlier.die, { ...ORIGIN, ...die });
  return { ...placement, pins: pinsAround(kept, pins, die, ports) };
}
