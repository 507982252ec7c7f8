import { type Rect, type Size, onGrid } from '../../model/physical/placement.ts';
import { geometric, runAnnealing } from '../../model/util/annealing.ts';
import { greatest } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Spots } from '../floorplan/spots.ts';
import { Placer } from './placer.ts';
import type { PlacementProblem } from './problem.ts';
import {
  CROWDING,
  NEARLY_LEGAL,
  OVERTIME,
  PACKING,
  POLISHING,
  REVIEWS,
  SPREADING,
  SWEEPS_PER_ROUND,
  WARM_PRICE,
} from './tuning.ts';

export const MOST_PIECES = 4096;

export interface PlacerOptions {
  readonly moves: number;
  readonly random: Random;
  /** A starting point, whose arrangement is then only loosened. */
  readonly from?: readonly Rect[];
  /** The true cost of legal places, where the nets only stand in for it. It is asked seldom. */
  readonly judge?: (places: readonly Rect[]) => number;
  /** Whether the pieces may end up a little beyond the outline's top and right, if the judge agrees. */
  readonly mayGrow?: boolean;
  readonly report?: (done: number) => void;
}

/**
 * Fixed-outline placement by simulated annealing, not limited to slicing floorplans. First the
 * pieces spread, with the price of overlap kept low enough for them to pass through each other.
 * Then they pack, as that price grows, most for the pairs that keep overlapping. The best legal
 * placement found is polished. Undefined if there was none.
 */
export function place(given: PlacementProblem, search: PlacerOptions): Rect[] | undefined {
  const { random, from } = search;
  const { outline } = given;
  const fits = ({ widthUm, heightUm }: Size): boolean =>
    widthUm <= outline.widthUm && heightUm <= outline.heightUm;
  const pieces = given.pieces.map((piece) => ({ ...piece, shapes: piece.shapes.filter(fits) }));
  if (pieces.some(({ shapes, fixedAt }) => !fixedAt && shapes.length === 0)) return undefined;
  const start = pieces.map(({ shapes, fixedAt }, piece): Rect => {
    const old = from?.[piece];
    const { widthUm, heightUm } = old && fits(old) ? old : (fixedAt ?? random.pick(shapes));
    const within = (atUm: number | undefined, roomUm: number): number =>
      Math.min(atUm ?? onGrid(random.next() * roomUm), onGrid(roomUm));
    const [xUm, yUm] = [
      within(old?.xUm, outline.widthUm - widthUm),
      within(old?.yUm, outline.heightUm - heightUm),
    ];
    return fixedAt ?? { xUm, yUm, widthUm, heightUm };
  });
  if (pieces.every(({ fixedAt }) => fixedAt)) return start;
  return new Annealing({ ...given, pieces }, start, search).run();
}

/** An outline, enlarged upward and to the right if it has to be. */
export function around(rects: readonly Rect[], { widthUm, heightUm }: Size): Size {
  return {
    widthUm: onGrid(greatest(rects, (rect) => rect.xUm + rect.widthUm, widthUm)),
    heightUm: onGrid(greatest(rects, (rect) => rect.yUm + rect.heightUm, heightUm)),
  };
}

/** Some rounds of annealing. Its settings are functions of its progress, which reaches 1 in the last round. */
interface AnnealingStage {
  readonly rounds: number;
  /** By default the rounds are evenly spaced. */
  readonly progress?: (round: number) => number;
  readonly temperature: (progress: number) => number;
  readonly reach: (progress: number) => number;
  /** The price of overlap. */
  readonly price: (progress: number) => number;
  readonly afterRound: (progress: number, round: number) => void;
  readonly isDone?: () => boolean;
}

class Annealing {
  private readonly problem: PlacementProblem;
  private readonly search: PlacerOptions;
  private readonly rounds: number;
  private readonly reviews: number;
  private placer: Placer;
  private round = 0;
  private readonly unit: number;
  private best: Spots | undefined;
  private least = Infinity;

  constructor(problem: PlacementProblem, start: readonly Rect[], search: PlacerOptions) {
    this.problem = problem;
    this.search = search;
    this.placer = new Placer(problem, start, search.random);
    const { movable, objective } = this.placer;
    const across = Math.sqrt(movable.length);
    this.reviews = Math.min(REVIEWS.most, Math.max(REVIEWS.least, REVIEWS.pieces / movable.length));
    this.rounds = Math.max(REVIEWS.most, search.moves / (SWEEPS_PER_ROUND * movable.length));
    // The wires of an arranged placement are about half as long as those of a random one.
    this.unit = ((search.from ? 2 : 1) * objective.scale) / movable.length / across;
  }

  run(): Rect[] | undefined {
    const { from } = this.search;
    const price = ((from ? WARM_PRICE : 1) * this.unit) / this.placer.side;
    this.pack(from ? price : this.spread(price));
    if (this.best) this.polish(this.best);
    return this.best?.rects;
  }

  /** Returns the price of overlap that it ends with. */
  private spread(firstPrice: number): number {
    const { overlap, area } = this.placer;
    let price = firstPrice;
    this.anneal({
      rounds: Math.ceil(SPREADING.share * this.rounds),
      temperature: (progress) => geometric(SPREADING.temperature, progress),
      reach: (progress) => geometric(SPREADING.reach, progress),
      price: () => price,
      afterRound: (progress) => {
        overlap.reweigh(1, 1);
        this.press();
        const excess = overlap.area / area - geometric(SPREADING.overlap, progress);
        price *= SPREADING.gain ** Math.sign(excess);
      },
    });
    return price;
  }

  private pack(firstPrice: number): void {
    const { placer } = this;
    const { judge, mayGrow } = this.search;
    const rounds = Math.ceil(PACKING.share * this.rounds);
    // Legalising costs as much as a round for every few pieces.
    const every = Math.max(
      1 + (placer.movable.length >> 4),
      judge ? Math.ceil(this.rounds / this.reviews) : 0,
    );
    const packing: AnnealingStage = {
      rounds,
      temperature: (progress) => geometric(PACKING.temperature, Math.min(progress, 1)),
      reach: () => PACKING.reach,
      price: (progress) =>
        firstPrice * PACKING.priceGrowth ** Math.min(progress, PACKING.mostProgress),
      afterRound: (progress, round) => {
        placer.overlap.reweigh(
          1 + PACKING.weightGrowth * Math.min(progress, 1),
          PACKING.weightDecay,
        );
        this.press();
        if (round % every === 0 && placer.overlap.area < NEARLY_LEGAL * placer.area)
          this.offer(placer.legal(mayGrow));
      },
    };
    this.anneal(packing);
    this.offer(placer.legal(mayGrow));
    this.anneal({
      ...packing,
      rounds: OVERTIME * rounds,
      progress: (round) => 1 + round / rounds,
      isDone: () => this.best !== undefined,
    });
  }

  private polish(legal: Spots): void {
    const placer = (this.placer = new Placer(
      { ...this.problem, outline: around(legal.rects, this.problem.outline) },
      legal.rects,
      this.search.random,
    ));
    const rounds = Math.ceil(POLISHING.share * this.rounds);
    const every = Math.ceil((10 * rounds) / this.reviews);
    this.anneal({
      rounds,
      temperature: (progress) => geometric(POLISHING.temperature, progress),
      reach: (progress) => geometric(POLISHING.reach, progress),
      price: () => Number.MAX_SAFE_INTEGER * this.unit,
      afterRound: (_, round) => {
        if ((rounds - 1 - round) % every === 0) this.offer(placer.legal());
      },
    });
  }

  private offer(legal: Spots | undefined): void {
    if (!legal) return;
    const { placer, best } = this;
    const { judge } = this.search;
    const cost = judge ? judge(legal.rects) : placer.costOf(legal);
    // Without a judge, the weights may have changed since the best was measured.
    if (!best || cost < (judge ? this.least : placer.costOf(best)))
      [this.best, this.least] = [legal, cost];
  }

  private press(): void {
    const { pressure, density, side } = this.placer;
    const most = Math.max(CROWDING.least, density + CROWDING.slack * (1 - density));
    pressure.adjust(most, (CROWDING.rate * this.unit) / side ** 2);
  }

  /** In a round, each piece in turn is moved several times over. */
  private anneal(stage: AnnealingStage): void {
    const { placer, search } = this;
    const { movable } = placer;
    const { rounds, progress = (round) => (round + 1) / rounds } = stage;
    let [price, reach] = [0, 0];
    runAnnealing(
      {
        steps: rounds,
        movesPerStep: SWEEPS_PER_ROUND * movable.length,
        temperature: (round) => stage.temperature(progress(round)) * this.unit,
        beforeStep: (round) => {
          price = stage.price(progress(round));
          reach = stage.reach(progress(round)) * placer.side;
          if (++this.round % Math.ceil(this.rounds / this.reviews) !== 0) return;
          placer.objective.review();
          search.report?.(Math.min(1, this.round / this.rounds));
        },
        tryMove: (rule, move) => placer.tryMove(movable[move % movable.length], rule, price, reach),
        afterStep: (round) => stage.afterRound(progress(round), round),
        isDone: stage.isDone,
      },
      search.random,
    );
  }
}
