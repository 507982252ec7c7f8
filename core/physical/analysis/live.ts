import { type AnyDesign, type Design, isBlockPlan } from '../../model/design/design.ts';
import { gridOver, hotSpotOf } from '../../model/physical/heat.ts';
import { wiringOf } from '../../model/physical/hpwl.ts';
import type { Placement, Point } from '../../model/physical/placement.ts';
import type { Power, Preview } from '../../model/results/analysis.ts';
import { lookup, sameData, sum } from '../../model/util/collections.ts';
import { PowerModel, givenPowers } from '../power/power.ts';
import { GridSolver } from '../thermal/solver.ts';
import { Analyser } from './analyser.ts';

/** Rises are kept to a microkelvin, which keeps them short as text. */
const STEPS_PER_K = 1e6;

interface Models {
  readonly analyser: Analyser;
  readonly power: PowerModel;
}

interface Electrical extends Pick<Preview, 'timing'> {
  readonly powers: ReadonlyMap<string, Power>;
}

export function modelsOf(design: Design): Models {
  const analyser = new Analyser(design);
  return { analyser, power: new PowerModel(design, analyser) };
}

function isAt(a: Point, b: Point): boolean {
  return a.xUm === b.xUm && a.yUm === b.yUm;
}

/** All that follows the modules as they move: timing, power and temperature. */
export class LiveAnalysis {
  private readonly models: Models | undefined;
  private readonly design: AnyDesign;
  private placement: Placement;
  private solver: GridSolver | undefined;

  constructor(design: AnyDesign, models = isBlockPlan(design) ? undefined : modelsOf(design)) {
    this.design = design;
    this.models = models;
    this.placement = design.placement;
  }

  /** Goes on to another floorplan of the same modules and pins, in the same order. */
  move(placement: Placement): this {
    const before = this.placement;
    this.placement = placement;
    this.models?.analyser.move({
      modules: placement.modules.filter(
        (now, index) =>
          !isAt(now, before.modules[index]) || now.widthUm !== before.modules[index].widthUm,
      ),
      pins: placement.pins.filter((now, index) => !isAt(now, before.pins[index])),
    });
    return this;
  }

  /** Timing and power, without solving for heat. */
  electrical(): Electrical {
    const { design, models } = this;
    const timing = models?.analyser.timing() ?? null;
    const powers = timing && models ? models.power.at(timing.clockNs) : givenPowers(design);
    return { timing, powers };
  }

  figures(): Preview & Electrical {
    const { design } = this;
    const { timing, powers } = this.electrical();
    const { modules, die } = this.placement;
    const grid = gridOver(die, design.heat.grid);
    if (!this.solver || !sameData(this.solver.grid, grid))
      this.solver = new GridSolver(design.heat.package, grid);
    const rises = this.solver.surface(
      modules.map(({ id, xUm, yUm, widthUm, heightUm }) => ({
        xUm,
        yUm,
        widthUm,
        heightUm,
        powerW: lookup(powers, id).powerW,
      })),
    );
    const riseK = Array<number>(rises.length);
    for (let cell = 0; cell < rises.length; cell++)
      riseK[cell] = Math.round(rises[cell] * STEPS_PER_K) / STEPS_PER_K;
    const thermogram = { ...grid, ambientC: design.heat.package.ambientC, riseK };
    return {
      ...(isBlockPlan(design) && wiringOf(design, this.placement)),
      timing,
      powers,
      powerW: sum(powers.values(), ({ powerW }) => powerW),
      peakC: hotSpotOf(thermogram).peakC,
      thermogram,
    };
  }
}
