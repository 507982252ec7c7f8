import type { Design } from '../../model/design/design.ts';
import { withHandWorkLocked, withLocksOf } from '../../model/design/hand-work.ts';
import { islandsOf } from '../../model/design/islands.ts';
import {
  type PlacedModule,
  type Placement,
  type Size,
  areaOf,
  obstaclesOf,
  onGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import { greatest, indexBy, leastBy, sum } from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { around } from '../../physical/placer/place.ts';
import { type Circuitry, placedFreely, placementRank } from '../synthesis/refinement.ts';
import type { ExistingFloorplan } from './existing.ts';
import { fixedPart, handWorkIn } from './fixed.ts';
import { gathered, rowOverlays, turnedOverlays } from './overlays.ts';
import { patched } from './patches.ts';
import { withNewPins } from './pins.ts';
import { KeptPlacement } from './placement.ts';

/** The die outlines that are tried for placing the rest afresh: utilisation, and width over height. */
const OUTLINES = [
  { packing: 0.95, aspect: 1 },
  { packing: 0.92, aspect: 1.5 },
  { packing: 0.92, aspect: 1 / 1.5 },
  { packing: 0.85, aspect: 1 },
];

type Fresh = Circuitry & Pick<Design, 'bus'>;

/**
 * A new design with the hand work of an earlier one, whose modules are matched by name and kind, and with the
 * rest placed around that. A locked die that cannot hold it all is unlocked; `lostHandWork` tells what is gone.
 */
export function aroundHandWork(
  fresh: Fresh,
  earlier: Design,
  method: Pick<Method, 'effort' | 'seed'>,
): Pick<Design, 'netlist' | 'placement'> {
  const within = (dieLocked: boolean): Pick<Design, 'netlist' | 'placement'> => {
    const before = { ...earlier, placement: { ...earlier.placement, dieLocked } };
    const circuit = withRoomForLocks(fresh, before);
    const fixed = fixedPart(circuit, handWorkIn(before, circuit.netlist));
    return { netlist: circuit.netlist, placement: new Infill(circuit, fixed).best(method) };
  };
  return (earlier.placement.dieLocked && unlessInfeasible(() => within(true))) || within(false);
}

/** A locked multiplexer or controller that other locks leave no room to grow gets a second part. */
function withRoomForLocks(fresh: Fresh, earlier: Design): Fresh {
  if (fresh.bus) return fresh;
  const handWork = handWorkIn(earlier, fresh.netlist);
  const modules = handWork.placement.modules.filter(({ locked }) => locked);
  const netlist = patched(fresh, { ...handWork, placement: { ...handWork.placement, modules } });
  if (netlist === fresh.netlist) return fresh;
  const kept: ExistingFloorplan = { ...handWork, placement: fresh.placement, design: undefined };
  const circuit = { ...fresh, netlist };
  const constraints = { ...fresh.constraints, maxAreaUm2: undefined };
  return {
    ...circuit,
    placement: new KeptPlacement({ ...circuit, constraints }, kept).placement(),
  };
}

/** Places a design's modules around some that are fixed. */
class Infill {
  private readonly design: Fresh;
  private readonly fixed: Placement;
  private readonly rank: (placement: Placement) => number;

  constructor(design: Fresh, fixed: Placement) {
    this.design = design;
    this.fixed = fixed;
    this.rank = placementRank(design);
  }

  best({ effort, seed }: Pick<Method, 'effort' | 'seed'>): Placement {
    const { design, fixed } = this;
    const { bus, placement: fresh } = design;
    const overlays = bus
      ? rowOverlays(fresh, fixed.modules, bus)
      : turnedOverlays(fresh, fixed.modules);
    const islands = islandsOf(design);
    const regrouped =
      islands.length > 0 ? overlays.map((one) => gathered(one, fixed.modules, islands)) : [];
    const distinct = indexBy([...overlays, ...regrouped], (modules) => JSON.stringify(modules));
    const laid = [...distinct.values()].flatMap(
      (modules) => unlessInfeasible(() => this.legal(modules)) ?? [],
    );
    const start = laid.length > 0 ? [leastBy(laid, this.rank)] : [];
    // The free placer knows nothing of rows.
    const free = bus ? [] : this.refined(start.at(0), effort, new Random(seed));
    const found = [...start, ...free];
    return found.length > 0 ? leastBy(found, this.rank) : this.legal(fresh.modules);
  }

  private legal(modules: readonly PlacedModule[]): Placement {
    const { fixed } = this;
    const all = this.withFixed(modules);
    const pinned = fixed.modules.map(({ id }) => id);
    return this.finished(
      legalise({ ...fixed, die: this.dieAround(all), modules: all }, { pinned }),
    );
  }

  private refined(start: Placement | undefined, effort: number, random: Random): Placement[] {
    const { design, fixed } = this;
    const modules = start?.modules ?? this.withFixed(design.placement.modules);
    const within = (die: Size, isWarm: boolean): Placement[] => {
      const placement = withHandWorkLocked({
        ...withNewPins({ ...fixed, die, modules }, fixed, design),
        dieLocked: true,
      });
      const made = placedFreely({ ...design, placement }, effort, { isWarm, random });
      return made ? [this.finished(withLocksOf(fixed, made))] : [];
    };
    const outlines = indexBy(this.outlines(modules), (die) => JSON.stringify(die));
    return [
      ...(start ? within(start.die, true) : []),
      ...[...outlines.values()].flatMap((die) => within(die, false)),
    ];
  }

  /** Dies just large enough for all, which reach as far as the fixed modules do. */
  private outlines(modules: readonly PlacedModule[]): Size[] {
    const { fixed } = this;
    const least = this.dieAround(fixed.modules);
    if (fixed.dieLocked) return [least];
    const roomsUm2 = sum([...modules, ...obstaclesOf(fixed)].map(withHalo), areaOf);
    return OUTLINES.map(({ packing, aspect }) => {
      const areaUm2 = roomsUm2 / packing;
      const wishUm = Math.sqrt(areaUm2 * (this.design.constraints.aspect ?? aspect));
      const widthUm = Math.max(least.widthUm, Math.min(wishUm, areaUm2 / least.heightUm));
      return {
        widthUm: onGrid(widthUm),
        heightUm: onGrid(Math.max(least.heightUm, areaUm2 / widthUm)),
      };
    });
  }

  private withFixed(modules: readonly PlacedModule[]): PlacedModule[] {
    const fixed = indexBy(this.fixed.modules, ({ id }) => id);
    return modules.map((module) => fixed.get(module.id) ?? module);
  }

  /** The least die that has room for the modules, the keep-outs and the hand-placed pins, and the aspect ratio asked for. */
  private dieAround(modules: readonly PlacedModule[]): Size {
    const { die, dieLocked, pins, keepOuts = [] } = this.fixed;
    if (dieLocked) return die;
    // A pin on the right or upper edge moves with that edge.
    const reach = (axis: 'xUm' | 'yUm', edgeUm: number): number =>
      greatest(pins, (pin) => (pin.byHand && pin[axis] < edgeUm ? pin[axis] : 0));
    const { widthUm, heightUm } = around([...modules.map(withHalo), ...keepOuts], {
      widthUm: reach('xUm', die.widthUm),
      heightUm: reach('yUm', die.heightUm),
    });
    const { aspect } = this.design.constraints;
    return aspect
      ? {
          widthUm: onGrid(Math.max(widthUm, heightUm * aspect)),
          heightUm: onGrid(Math.max(heightUm, widthUm / aspect)),
        }
      : { widthUm, heightUm };
  }

  private finished({ modules }: Placement): Placement {
    return withNewPins(
      { ...this.fixed, die: this.dieAround(modules), modules },
      this.fixed,
      this.design,
    );
  }
}
