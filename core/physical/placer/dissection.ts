import { type SoftShapeRule, distortionOf } from '../../model/physical/block-shapes.ts';
import { type Rect, inGridUnits } from '../../model/physical/placement.ts';
import { type Metropolis, geometric, runAnnealing } from '../../model/util/annealing.ts';
import { sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { type Slicing, Slices } from '../floorplan/slices.ts';
import { Spots } from '../floorplan/spots.ts';
import { PlacementCost } from './cost.ts';
import type { PlacerOptions } from './place.ts';
import type { PlacementProblem } from './problem.ts';
import {
  DEARER,
  DISSECTION_STEPS,
  DISSECTION_TEMPERATURE,
  DISTORTION,
  LEAST_HEAT_LEFT,
  PATIENCE,
} from './tuning.ts';

/** A slicing whose cuts divide each room in proportion to the areas on their sides, and so leave nothing over. */
class Dissection extends Slices {
  private readonly area: Float64Array;
  /** By cut. */
  private readonly rooms: Spots;

  constructor(areas: readonly number[], random: Random) {
    const halved = (first: number, count: number): Slicing =>
      count === 1
        ? first
        : {
            along: random.chance(0.5) ? 0 : 1,
            first: halved(first, count >> 1),
            second: halved(first + (count >> 1), count - (count >> 1)),
          };
    super(halved(0, areas.length), areas.length);
    this.area = new Float64Array(2 * areas.length);
    this.area.set(areas);
    this.rooms = new Spots(2 * areas.length);
  }

  change(random: Random): boolean {
    const { leaves } = this;
    const anyCut = (): number => leaves + 1 + random.below(leaves - 1);
    const anyPart = (): number => (random.chance(0.7) ? random.below(leaves) : anyCut());
    const choice = random.next();
    if (choice < 0.4) return this.moveBeside(anyPart(), anyPart(), random.below(4));
    if (choice < 0.8) return this.exchange(anyPart(), anyPart());
    if (choice < 0.9) this.turn(anyCut());
    else this.mirror(anyCut(), random.below(2));
    return true;
  }

  fill(spots: Spots, width: number, height: number): void {
    const root = this.children[2 * this.anchor];
    const { area, children, cuts } = this;
    const count = this.listCuts(root);
    for (let at = count - 1; at >= 0; at--)
      area[cuts[at]] = area[children[2 * cuts[at]]] + area[children[2 * cuts[at] + 1]];
    this.holderOf(root, spots).set(root, 0, 0, width, height);
    for (let at = 0; at < count; at++) this.divide(cuts[at], spots);
  }

  private holderOf(node: number, spots: Spots): Spots {
    return node < this.leaves ? spots : this.rooms;
  }

  private divide(node: number, spots: Spots): void {
    const { rooms } = this;
    const left = rooms.left[node];
    const bottom = rooms.bottom[node];
    const width = rooms.width[node];
    const height = rooms.height[node];
    const first = this.children[2 * node];
    const second = this.children[2 * node + 1];
    const isAcross = this.along[node] === 0;
    const cut = Math.round(((isAcross ? width : height) * this.area[first]) / this.area[node]);
    const [dx, dy] = isAcross ? [cut, 0] : [0, cut];
    this.holderOf(first, spots).set(
      first,
      left,
      bottom,
      isAcross ? cut : width,
      isAcross ? height : cut,
    );
    this.holderOf(second, spots).set(second, left + dx, bottom + dy, width - dx, height - dy);
  }
}

/** Rooms for soft blocks that fill the outline, where there is too little space for them to move. Undefined if no shapes fit. */
export function dissect(
  problem: Omit<PlacementProblem, 'pieces'>,
  blocks: readonly SoftShapeRule[],
  { moves, random, report }: PlacerOptions,
): Rect[] | undefined {
  const [width, height] = [problem.outline.widthUm, problem.outline.heightUm].map(inGridUnits);
  const tree = new Dissection(
    blocks.map(({ areaUm2 }) => areaUm2),
    random,
  );
  const spots = new Spots(blocks.length);
  const measure = (): number => {
    tree.fill(spots, width, height);
    return sum(blocks.entries(), ([block, rule]) =>
      distortionOf(rule, spots.width[block] / spots.height[block]),
    );
  };
  const fitsAtOnce = measure() === 0;
  if (blocks.length === 1) return fitsAtOnce ? spots.rects : undefined;
  const objective = new PlacementCost(problem, spots);
  const genes = tree.genes.slice();
  let best: Spots | undefined;
  // While no shapes have fitted, this raises both the annealing temperature and the price of distortion.
  let overdue = 1;
  let [price, scale, heat, cost, least] = [0, 0, 0, 0, Infinity];
  const beforeStep = (step: number): void => {
    if (!best && step > PATIENCE) overdue *= DEARER;
    price = geometric(DISTORTION, step / (DISSECTION_STEPS - 1)) * overdue;
    report?.(step / DISSECTION_STEPS);
    const distortion = measure();
    objective.review();
    scale = objective.scale;
    heat = objective.heat / scale;
    cost = objective.measure() / scale + price * distortion;
    if (!best) return;
    spots.copyAll(best);
    least = objective.measure() / scale;
  };
  const tryMove = (rule: Metropolis): void => {
    const most = cost + rule.allowedRise() * (best ? 1 : overdue);
    const distortion = tree.change(random) ? measure() : Infinity;
    // Heat is the dear term, so it is worked out only if the move could still be accepted.
    const cheap =
      distortion < Infinity ? price * distortion + objective.wires.measure() / scale : Infinity;
    const tried = cheap + LEAST_HEAT_LEFT * heat > most ? Infinity : cheap + objective.heat / scale;
    if (tried > most) return tree.genes.set(genes);
    genes.set(tree.genes);
    cost = tried;
    if (distortion === 0 && cost < least)
      [best, least] = [new Spots(spots.count).copyAll(spots), cost];
  };
  runAnnealing(
    {
      steps: DISSECTION_STEPS,
      movesPerStep: moves / DISSECTION_STEPS,
      temperature: (step) => geometric(DISSECTION_TEMPERATURE, step / (DISSECTION_STEPS - 1)),
      beforeStep,
      tryMove,
    },
    random,
  );
  return best?.rects;
}
