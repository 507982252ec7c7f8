import { type Metropolis, runAnnealing } from '../../model/util/annealing.ts';
import { leastBy, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { ElasticGraph } from '../problem/elastic-graph.ts';
import type { Task } from '../problem/tasks.ts';
import { MixScheduler } from './mix-scheduler.ts';
import { ANY, type Mix, type ScheduledMix, areaOf } from './mix.ts';
import { Exchanges, rechosen, reordered } from './moves.ts';
import type { ModuleOffer, OfferTiming } from './offers.ts';
import { FLOOR, LEAST_SHARING, MOST_RESIZING, REPAIRS, STRIDE, TEMPERATURE } from './tuning.ts';

interface Goal {
  readonly areaUm2: number;
  readonly deadline: number;
}

/**
 * Chooses a library module for every operation, together with a schedule. Each round sets a goal that the best mix
 * just misses, and anneals lateness over the sets of units within its area. Where operations have units of their own
 * there is nothing to reorder, so that share of the moves goes to resizing units.
 */
export class Mixer {
  private readonly tasks: readonly Task[];
  private readonly offers: readonly ModuleOffer[];
  private readonly scheduler: MixScheduler;
  private readonly exchanges: Exchanges;
  private readonly random: Random;
  private readonly moves: number;
  private made = 0;

  constructor(
    elastic: ElasticGraph,
    offers: readonly ModuleOffer[],
    timing: OfferTiming,
    moves: number,
    random: Random,
  ) {
    this.tasks = elastic.graph.tasks;
    this.offers = offers;
    this.scheduler = new MixScheduler(elastic, offers, timing);
    this.exchanges = new Exchanges(offers, this.scheduler.able, random);
    this.random = random;
    this.moves = moves;
  }

  smallestWithin(deadline: number): ScheduledMix | undefined {
    const start = this.timed(this.fresh(this.offers.map(({ most }) => most)), deadline);
    return this.improved(
      this.reach(start, { areaUm2: Infinity, deadline }, this.moves / 4),
      (best, stride, moves) => {
        const isResizing = this.random.chance(
          (sum(best.counts, Number) / this.tasks.length) ** 2 * MOST_RESIZING,
        );
        return isResizing
          ? this.resized(best, deadline, moves)
          : this.reach(best, { areaUm2: this.areaOf(best) * (1 - stride - 1e-9), deadline }, moves);
      },
    );
  }

  fastestWithin(areaUm2: number): ScheduledMix | undefined {
    const cheapest = this.scheduler.able.map((able) =>
      leastBy(able, (offer) => this.offers[offer].figures.areaUm2),
    );
    const start = this.timed(
      this.fresh(this.offers.map((_, offer) => Number(cheapest.includes(offer)))),
      Infinity,
    );
    return this.improved(
      this.reach(start, { areaUm2, deadline: Infinity }, this.moves / 4),
      (best, stride, moves) =>
        this.reach(best, { areaUm2, deadline: Math.ceil(best.steps * (1 - stride)) - 1 }, moves),
    );
  }

  private improved(
    first: ScheduledMix | undefined,
    round: (best: ScheduledMix, stride: number, moves: number) => ScheduledMix | undefined,
  ): ScheduledMix | undefined {
    let best = first;
    for (let stride = STRIDE.first; best && this.made++ < this.moves;) {
      const better = round(best, stride, STRIDE.share * this.moves);
      if (!better) stride = stride / 2 < STRIDE.least ? 0 : stride / 2;
      best = better ?? best;
    }
    return best;
  }

  /** Anneals towards a mix that meets the goal. */
  private reach(
    from: ScheduledMix,
    { areaUm2, deadline }: Goal,
    moves: number,
  ): ScheduledMix | undefined {
    const sharing = Math.max(
      LEAST_SHARING * this.tasks.length,
      this.tasks.length - sum(from.counts, Number),
    );
    let present =
      this.areaOf(from) <= areaUm2 ? this.timed(from, deadline) : { ...from, lateness: Infinity };
    const last = this.made + moves;
    runAnnealing(
      {
        steps: Infinity,
        temperature: TEMPERATURE.units,
        tryMove: (rule) => {
          const mix = this.exchanges.within(present, areaUm2);
          if (!mix || this.scheduler.isHopeless(mix, deadline)) return;
          const tried = this.arranged(mix, deadline, this.random.pick(REPAIRS) * sharing);
          if (this.accepts(rule, tried.lateness, present.lateness)) present = tried;
        },
        isDone: () => present.lateness <= 0 || this.made++ >= last,
      },
      this.random,
    );
    return present.lateness > 0 ? undefined : this.timed(present, deadline);
  }

  /** Looks for a smaller mix: a few units grow, and then all shrink for as long as the deadline holds. */
  private resized(from: ScheduledMix, deadline: number, moves: number): ScheduledMix | undefined {
    const { random, exchanges } = this;
    let [best, present] = [from, from];
    const last = this.made + moves;
    const tryMove = (rule: Metropolis): void => {
      let tried = this.timed(exchanges.enlarged(present), deadline);
      if (tried.lateness > 0) return;
      const open = this.tasks.map(({ index }) => index);
      while (open.length > 0) {
        const place = random.below(open.length);
        const mix = exchanges.reduced(tried, open[place]);
        const smaller = mix && this.timed(mix, deadline);
        if (smaller?.lateness === 0) tried = smaller;
        else open.splice(place, 1);
      }
      if (rule.accepts(Math.log(this.areaOf(tried) / this.areaOf(present)))) present = tried;
      if (this.areaOf(present) < this.areaOf(best) * (1 - 1e-9)) best = present;
    };
    const isDone = (): boolean => this.made >= last;
    runAnnealing({ steps: Infinity, temperature: TEMPERATURE.sizes, tryMove, isDone }, random);
    return best === from ? undefined : best;
  }

  /** Anneals the tasks' offers and priority order, on fixed units. */
  private arranged(mix: Mix, deadline: number, moves: number): ScheduledMix {
    const { random, scheduler, tasks } = this;
    let best = this.timed(mix, deadline);
    let present: Mix = best;
    let { lateness } = best;
    const tryMove = (rule: Metropolis): void => {
      this.made++;
      const tried =
        (random.chance(0.5) ? rechosen(present, scheduler.able, random) : undefined) ??
        reordered(present, tasks, random);
      const late = tried ? scheduler.lateness(tried, deadline) : Infinity;
      if (!tried || !this.accepts(rule, late, lateness)) return;
      [present, lateness] = [tried, late];
      if (late < best.lateness) best = this.timed(tried, deadline);
    };
    const isDone = (): boolean => lateness <= 0 || lateness === Infinity;
    runAnnealing({ steps: moves, temperature: TEMPERATURE.tasks, tryMove, isDone }, random);
    return best;
  }

  /** The cost is the logarithm of the lateness, so that one temperature suits schedules of any length. */
  private accepts(rule: Metropolis, tried: number, present: number): boolean {
    const floor = FLOOR * this.scheduler.steps;
    return tried <= present || rule.accepts(Math.log((tried + floor) / (present + floor)));
  }

  /** Schedules a mix. If it meets the deadline, its unused units are dropped. */
  private timed({ counts, choice, order }: Mix, deadline: number): ScheduledMix {
    const { scheduler } = this;
    const lateness = scheduler.lateness({ counts, choice, order }, deadline);
    const { step, unit, steps, used } = scheduler;
    this.made++;
    return {
      counts: lateness > 0 ? counts : used.slice(),
      choice,
      order,
      lateness,
      steps,
      step: step.slice(),
      unit: unit.slice(),
    };
  }

  /** A first mix, in which the tasks with the longest paths to the end come first. */
  private fresh(counts: readonly number[]): Mix {
    const { tasks } = this;
    const depth = new Int32Array(tasks.length);
    for (const { index, incoming } of tasks.toReversed())
      for (const { from } of incoming) depth[from] = Math.max(depth[from], depth[index] + 1);
    const order = tasks.toSorted((a, b) => a.block - b.block || depth[b.index] - depth[a.index]);
    return {
      counts: Int32Array.from(counts),
      choice: new Int32Array(tasks.length).fill(ANY),
      order: Int32Array.from(order, ({ index }) => index),
    };
  }

  private areaOf({ counts }: Mix): number {
    return areaOf(this.offers, counts);
  }
}
