// The moves with which the mixer anneals a mix of library modules.
import { leastBy, range } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Task } from '../problem/tasks.ts';
import { ANY, type Mix, type ScheduledMix, Refit } from './mix.ts';
import type { ModuleOffer } from './offers.ts';

/** Random changes to the units of a mix. */
export class Exchanges {
  private readonly offers: readonly ModuleOffer[];
  /** By task: its offers, smallest first. */
  private readonly able: readonly (readonly number[])[];
  private readonly random: Random;

  constructor(
    offers: readonly ModuleOffer[],
    able: readonly (readonly number[])[],
    random: Random,
  ) {
    this.offers = offers;
    this.able = able.map((own) => own.toSorted((a, b) => this.size(a) - this.size(b)));
    this.random = random;
  }

  /** Replaces, merges and splits units, and then grows some into what is left of `mostUm2`. */
  within(from: ScheduledMix, mostUm2: number): Refit | undefined {
    const { random, offers } = this;
    const refit = new Refit(offers, from);
    if (random.chance(0.2)) refit.add(random.below(offers.length), 1);
    while (random.chance(0.5)) this.replaceOne(refit, Infinity, true);
    for (let tries = 0; refit.areaUm2 > mostUm2; tries++) {
      if (tries > 2 * refit.choice.length) return undefined;
      this.replaceOne(refit, 0, true);
    }
    while (random.chance(0.6)) {
      const roomUm2 = mostUm2 - refit.areaUm2;
      const fitting = range(offers.length).filter((offer) => this.size(offer) <= roomUm2);
      const offer = fitting.length > 0 && random.chance(0.5) ? random.pick(fitting) : ANY;
      if (offer === ANY) this.replaceOne(refit, roomUm2, false);
      else refit.add(offer, random.chance(0.5) ? 1 : Math.floor(roomUm2 / this.size(offer)));
    }
    if (random.chance(0.2)) refit.choice.fill(ANY);
    return refit;
  }

  /** Makes a few units larger. */
  enlarged(from: ScheduledMix): Refit {
    const refit = new Refit(this.offers, from);
    do this.replaceOne(refit, Infinity, false);
    while (this.random.chance(0.65));
    return refit;
  }

  /** Makes a task's unit one size smaller, if there is such a size. */
  reduced(from: ScheduledMix, task: number): Refit | undefined {
    const smaller = this.able[task].findLast(
      (offer) =>
        this.size(offer) < this.size(from.choice[task]) &&
        from.counts[offer] < this.offers[offer].most,
    );
    if (smaller === undefined) return undefined;
    const refit = new Refit(this.offers, from);
    refit.replace(task, smaller);
    return refit;
  }

  /** Replaces a random unit by one less than `roomUm2` larger, favouring similar sizes. It may also shrink or go. */
  private replaceOne(refit: Refit, roomUm2: number, mayShrink: boolean): void {
    const { random } = this;
    const task = random.below(refit.choice.length);
    const old = refit.choice[task];
    if (old === ANY || refit.counts[old] === 0) return;
    const growth = (offer: number): number => this.size(offer) - this.size(old);
    const others = this.able[task].filter(
      (offer) =>
        offer !== old &&
        refit.hasRoomFor(offer) &&
        growth(offer) < roomUm2 &&
        (mayShrink || growth(offer) > 0),
    );
    const isLast = this.able[task].every((offer) => refit.counts[offer] === Number(offer === old));
    if (mayShrink && !isLast && (others.length === 0 || random.chance(0.25)))
      refit.replace(task, ANY);
    else if (others.length > 0)
      refit.replace(
        task,
        leastBy([random.pick(others), random.pick(others)], (offer) => Math.abs(growth(offer))),
      );
  }

  private size(offer: number): number {
    return this.offers[offer].figures.areaUm2;
  }
}

/** A move: shifts one task in the priority order, within what its dependences allow. */
export function reordered(mix: Mix, tasks: readonly Task[], random: Random): Mix | undefined {
  const { order } = mix;
  const from = random.below(order.length);
  const { incoming, outgoing, block } = tasks[order[from]];
  const direction = random.chance(0.5) ? 1 : -1;
  const stops = (other: number | undefined): boolean =>
    other === undefined ||
    tasks[other].block !== block ||
    (direction > 0 ? outgoing : incoming).some((one) => one.to === other || one.from === other);
  let room = 0;
  while (!stops(order[from + direction * (room + 1)])) room++;
  if (room === 0) return undefined;
  const to = from + direction * (1 + random.below(room));
  const moved = order.slice();
  if (direction > 0) moved.copyWithin(from, from + 1, to + 1);
  else moved.copyWithin(to + 1, to, from);
  moved[to] = order[from];
  return { counts: mix.counts, choice: mix.choice, order: moved };
}

/** A move: gives one task another offer, often swapping with a task of that offer. `able` has each task's offers. */
export function rechosen(
  mix: Mix,
  able: readonly (readonly number[])[],
  random: Random,
): Mix | undefined {
  const { counts, order } = mix;
  const task = random.below(order.length);
  const old = mix.choice[task];
  const others = able[task].filter((offer) => counts[offer] > 0 && offer !== old);
  if (others.length === 0) return undefined;
  const choice = mix.choice.slice();
  choice[task] = random.pick(others);
  const partners = random.chance(0.6)
    ? order.filter((other) => mix.choice[other] === choice[task] && able[other].includes(old))
    : [];
  if (partners.length > 0) choice[partners[random.below(partners.length)]] = old;
  return { counts, choice, order };
}
