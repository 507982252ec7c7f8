import { AnchoredTree } from '../floorplan/anchored-tree.ts';
import { legalise } from '../floorplan/legalise.ts';
import type { Slicing } from '../floorplan/slicing-tree.ts';
import { anneal } from '../improve/anneal.ts';
import { Cost } from '../improve/cost.ts';
import { Draft } from '../improve/draft.ts';
import type { Progress } from '../model/analysis.ts';
import { indexBy, leastBy, range, sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { type PlacedModule, areaOf, centreOf, enclosing, withHalo } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import type { Method } from '../model/settings.ts';
import { reshape } from '../synthesis/alternatives.ts';
import { Assembly, pinsFor } from '../synthesis/assemble.ts';
import { moveBudget } from '../synthesis/search.ts';
import { Reopened } from './reopened.ts';

/** One try stays near the present arrangement, and the others start almost afresh. */
const HEATS = [0.05, 0.2, 0.4];
const SHARE_OF_MOVES = 0.5;

/** New floorplans for the design's netlist. Locked modules, and a locked die, stay as they are. */
export function replaced(
  design: Design,
  method: Method,
  report: (progress: Progress) => void,
): (() => Design)[] {
  const { behaviour, library, netlist, constraints, placement } = design;
  const reopened = new Reopened(design);
  const placed = indexBy(placement.modules, ({ id }) => id);
  const random = new Random(method.seed);
  const cost = new Cost(constraints, library.fixedClockNs);
  const moves = SHARE_OF_MOVES * moveBudget(design.schedule.operations.length, method);

  return HEATS.map((heat, index) => {
    report({ stage: 'Placing', done: index / HEATS.length });
    const hardware = reopened.hardware();
    const ids = reopened.idsAt(hardware.sites);
    const present = [...ids].flatMap(([site, id]) =>
      placed.has(id) ? [[site, placed.get(id) as PlacedModule] as const] : [],
    );
    const anchors = new Map(present.filter(([, { locked }]) => locked));
    const lockedDie = placement.dieLocked ? placement.die : undefined;
    const layout = new AnchoredTree(
      slicingOf(present),
      hardware.sites.firstPin,
      hardware.sites.count,
      anchors,
      lockedDie,
    );
    const draft = new Draft(hardware, layout, constraints.aspect);
    anneal(draft, { scope: 'placement', moves, heat, cost, random });

    return () => {
      const assembly = new Assembly(draft, ids);
      const proposed = assembly.placement();
      const modules = proposed.modules.map((module) =>
        placed.get(module.id)?.locked ? (placed.get(module.id) as PlacedModule) : module,
      );
      const legal = legalise(
        { ...proposed, modules, dieLocked: placement.dieLocked },
        { ...constraints, pinned: [] },
      );
      const pins = pinsFor(behaviour, netlist, library, legal.die, legal.modules);
      const isFree = anchors.size === 0 && !lockedDie;
      const alternatives =
        isFree && design.alternatives.length === 0
          ? reshape(draft, assembly, method)
          : design.alternatives;
      return { ...design, placement: { ...legal, pins }, alternatives };
    };
  });
}

/** A slicing that resembles a floorplan: cut the longer way, where the area is best halved. */
function slicingOf(modules: readonly (readonly [number, PlacedModule])[]): Slicing {
  if (modules.length === 1) return modules[0][0];
  const box = enclosing(modules.map(([, module]) => module));
  const along = box.widthUm >= box.heightUm ? 0 : 1;
  const position = (module: PlacedModule): number => centreOf(module)[along === 0 ? 'xUm' : 'yUm'];
  const ordered = modules.toSorted(([, a], [, b]) => position(a) - position(b));
  const area = (some: typeof modules): number =>
    sum(some, ([, module]) => areaOf(withHalo(module)));
  const half = area(ordered) / 2;
  const cut =
    1 +
    leastBy(range(ordered.length - 1), (last) => Math.abs(area(ordered.slice(0, last + 1)) - half));
  return { along, first: slicingOf(ordered.slice(0, cut)), second: slicingOf(ordered.slice(cut)) };
}
