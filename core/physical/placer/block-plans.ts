import { type BlockPlan, shapeRuleOf } from '../../model/design/design.ts';
import { type SoftShapeRule, shapesOf } from '../../model/physical/block-shapes.ts';
import { hpwlOf, weightedNets } from '../../model/physical/hpwl.ts';
import {
  GRID_PER_UM,
  type PlacedModule,
  type Rect,
  type Size,
  areaOf,
  centreOf,
  centredOn,
  onGrid,
} from '../../model/physical/placement.ts';
import { type Progress, riseOf } from '../../model/results/analysis.ts';
import type { Method } from '../../model/settings/settings.ts';
import { greatest, sum } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { formatShare } from '../../model/util/quantities.ts';
import { Random } from '../../model/util/random.ts';
import { analyseBlocks } from '../analysis/blocks.ts';
import { dissect } from './dissection.ts';
import { checkFixedBlocks } from './fixed-blocks.ts';
import { modulesIn, numberedNets, piecesOf } from './modules.ts';
import { type PlacerOptions, MOST_PIECES, place } from './place.ts';
import { DISSECTION_MOVES, HEAT_WEIGHT, LEAST_TO_SLIDE, MOVES } from './tuning.ts';

const MORE_WHITESPACE = [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 2, 4, 10, 30, 100];

export interface Framing {
  /** The outline's area is 1 + this times the blocks'. By default the plan keeps its own. */
  readonly whitespace?: number;
  readonly aspect?: number;
  /** Stretches the pads' places so that the farthest are on the outline. */
  readonly scalePads?: boolean;
}

function blockAreaOf(plan: BlockPlan): number {
  return sum(plan.placement.modules, (module) => {
    const shapeRule = shapeRuleOf(plan, module.id);
    return shapeRule?.kind === 'soft' && !module.locked ? shapeRule.areaUm2 : areaOf(module);
  });
}

/** The plan in another outline, which its blocks need not fit yet. */
export function framed(plan: BlockPlan, { whitespace, aspect, scalePads }: Framing): BlockPlan {
  const { die: own, pins } = plan.placement;
  const areaUm2 = whitespace === undefined ? areaOf(own) : (1 + whitespace) * blockAreaOf(plan);
  // An outline never has more whitespace than is asked for, nor less than none.
  const round = whitespace === 0 ? Math.ceil : Math.floor;
  const side = (ratio: number): number =>
    round(Math.sqrt(areaUm2 * ratio) * GRID_PER_UM) / GRID_PER_UM;
  const die =
    (whitespace ?? aspect) === undefined
      ? own
      : { widthUm: side(aspect ?? 1), heightUm: side(1 / (aspect ?? 1)) };
  const [farX, farY] = [greatest(pins, ({ xUm }) => xUm), greatest(pins, ({ yUm }) => yUm)];
  const scaled = pins.map(({ port, xUm, yUm }) => ({
    port,
    xUm: farX && onGrid((xUm * die.widthUm) / farX),
    yUm: farY && onGrid((yUm * die.heightUm) / farY),
  }));
  return {
    ...plan,
    placement: { ...plan.placement, die, dieLocked: true, pins: scalePads ? scaled : pins },
  };
}

/** Places a plan's blocks afresh in its die. Undefined if no legal placement was found. */
export function placedPlan(
  plan: BlockPlan,
  { seed, effort }: Pick<Method, 'seed' | 'effort'>,
  report?: (progress: Progress) => void,
): BlockPlan | undefined {
  const { placement, powerOverridesW } = plan;
  const { die, modules, keepOuts = [] } = placement;
  if (modules.length > MOST_PIECES)
    throw new InputError(
      `at most ${MOST_PIECES} blocks can be placed, and there are ${modules.length}`,
    );
  checkFixedBlocks(placement);
  const powersW = [...modules.map(({ id }) => powerOverridesW[id]), ...keepOuts.map(() => 0)];
  const problem = {
    outline: die,
    nets: numberedNets(weightedNets(plan), placement),
    heat: { package: plan.heat.package, powersW, weight: HEAT_WEIGHT },
  };
  const isWarm = powersW.some((powerW) => powerW > 0);
  const search = (moves: number): PlacerOptions => ({
    moves: effort * moves,
    random: new Random(seed),
    report: (done) => report?.({ stage: 'Placing', done }),
  });
  const soft = modules.flatMap(({ id, locked }) => {
    const shapeRule = shapeRuleOf(plan, id);
    return shapeRule?.kind === 'soft' && !locked ? [shapeRule] : [];
  });
  const whitespace = areaOf(die) / blockAreaOf(plan) - 1;
  const dissected = (): Rect[] | undefined => {
    const { perBlock, work } = DISSECTION_MOVES;
    const moves = Math.min(perBlock * modules.length, work / modules.length);
    return dissect(problem, soft, search(moves))?.map((room, block) =>
      shrunk({ ...modules[block], ...room }, soft[block]),
    );
  };
  const annealed = (): Rect[] | undefined => {
    const pieces = piecesOf(placement, (module) =>
      shapesOf(shapeRuleOf(plan, module.id) ?? { kind: 'hard' }, module),
    );
    const moves = Math.min(MOVES.perBlock * modules.length, MOVES.most);
    return place({ ...problem, pieces }, search(moves / (isWarm ? MOVES.fewerWithHeat : 1)));
  };
  const isTight = soft.length === powersW.length && whitespace < LEAST_TO_SLIDE;
  const rooms = isTight ? dissected() : annealed();
  return rooms && { ...plan, placement: { ...placement, modules: modulesIn(rooms, modules) } };
}

/** For choosing among placements of one plan; lower is better. */
export function rankOfPlan(plan: BlockPlan): number {
  const isWarm = Object.values(plan.powerOverridesW).some((powerW) => powerW > 0);
  return (
    Math.log(1 + hpwlOf(plan)) + (isWarm ? HEAT_WEIGHT * Math.log(riseOf(analyseBlocks(plan))) : 0)
  );
}

/** Says that a plan could not be placed, and with how much whitespace it can. */
export function explainNoRoom(
  plan: BlockPlan,
  method: Pick<Method, 'seed' | 'effort'>,
): InfeasibleError {
  const { die } = plan.placement;
  const own = areaOf(die) / blockAreaOf(plan) - 1;
  const cause =
    own < -1e-6
      ? 'the blocks are larger than the outline'
      : `no legal placement with ${formatShare(own)} whitespace was found`;
  const roomier = (whitespace: number): BlockPlan =>
    framed(plan, { whitespace, aspect: die.widthUm / die.heightUm });
  const works = MORE_WHITESPACE.find(
    (whitespace) => whitespace > own + 0.005 && placedPlan(roomier(whitespace), method),
  );
  if (works === undefined) return new InfeasibleError(cause);
  const { widthUm, heightUm } = roomier(works).placement.die;
  return new InfeasibleError(`${cause}; --whitespace ${works} works`, [
    {
      label: `Enlarge the die to ${formatShare(works)} whitespace`,
      edit: { kind: 'resizeDie', die: { widthUm, heightUm } },
    },
  ]);
}

/** Shrinks a room about its centre to the area of its block. */
function shrunk(room: PlacedModule, { areaUm2 }: SoftShapeRule): Rect {
  const scale = Math.sqrt(areaUm2 / areaOf(room));
  const size: Size = {
    widthUm: onGrid(scale * room.widthUm),
    heightUm: onGrid(scale * room.heightUm),
  };
  const hasSlack =
    Math.min(room.widthUm - size.widthUm, room.heightUm - size.heightUm) > 4 / GRID_PER_UM;
  return hasSlack ? centredOn(room, centreOf(room), size) : room;
}
