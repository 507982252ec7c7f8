import { type Metropolis, runAnnealing } from '../../model/util/annealing.ts';
import { maxOf, minOf } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Allocation } from '../problem/allocation.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import type { Dependence, TaskBlock } from '../problem/tasks.ts';
import { SQUEEZING_TEMPERATURE, WEIGHING } from '../tuning.ts';

/**
 * Tries to fit a non-pipelined basic block into one step fewer. Dependences always hold, but units may be
 * overbooked, and annealing moves tasks until none is. Unlike a list scheduler, it can leave a unit idle for a task
 * that is not ready yet. It makes no new chains.
 */
export class Squeezer {
  /** By task, for all basic blocks. */
  readonly step: Int32Array;
  private readonly block: TaskBlock;
  private readonly steps: number;
  private readonly capacity: readonly number[];
  private readonly pool: Int32Array;
  private readonly busy: Int32Array;
  /** By task: its predecessors and successors, as flat pairs of task and gap. */
  private readonly before: number[][] = [];
  private readonly after: number[][] = [];
  private readonly earliest: Int32Array;
  private readonly latest: Int32Array;
  /** By pool and step. */
  private readonly load: Int32Array;
  private readonly weight: Float64Array;
  /** The undo log of the present move, as flat pairs of task and former step. */
  private readonly shifted: number[] = [];
  private excess = 0;
  private cost = 0;

  constructor({ counts, graph }: Allocation, block: TaskBlock, known: TaskAssignment) {
    const gapOf = ({ from, to, gap }: Dependence): number =>
      Math.max(gap, Number(known.step[from] !== known.step[to]));
    this.block = block;
    this.steps = known.blocks[block.index].steps - 1;
    this.step = known.step.slice();
    this.capacity = counts;
    this.pool = Int32Array.from(graph.tasks, ({ pool }) => pool);
    this.busy = Int32Array.from(graph.tasks, ({ busy }) => busy);
    this.earliest = this.step.slice();
    this.latest = this.step.slice();
    this.load = new Int32Array(counts.length * (this.steps + 2));
    this.weight = new Float64Array(this.load.length).fill(1);
    for (const { index, incoming, outgoing, release } of block.tasks) {
      this.before[index] = incoming.flatMap((dependence) => [dependence.from, gapOf(dependence)]);
      this.after[index] = outgoing.flatMap((dependence) => [dependence.to, gapOf(dependence)]);
      this.earliest[index] = Math.max(
        release,
        maxOf(incoming.map((one) => this.earliest[one.from] + gapOf(one))),
      );
    }
    for (const { index, outgoing, reach } of block.tasks.toReversed())
      this.latest[index] = Math.min(
        this.steps - reach + 1,
        minOf(outgoing.map((one) => this.latest[one.to] - gapOf(one))),
      );
  }

  /** Returns the unused moves if it succeeds. */
  run(moves: number, random: Random): number | undefined {
    const { step, earliest, latest } = this;
    const all = this.block.tasks.map(({ index }) => index);
    if (all.some((task) => earliest[task] > latest[task])) return undefined;
    for (const task of all) this.book(task, (step[task] = Math.min(step[task], latest[task])), 1);
    const free = all.filter((task) => earliest[task] < latest[task]);
    let made = 0;
    const isDone = (): boolean => this.excess === 0 || made + 1 > moves || free.length === 0;
    runAnnealing(
      {
        steps: Infinity,
        movesPerStep: WEIGHING.every * free.length,
        temperature: SQUEEZING_TEMPERATURE,
        tryMove: (rule) => {
          if (isDone()) return;
          made++;
          this.tryMove(random.pick(free), rule, random);
        },
        afterStep: () => this.reweigh(),
        isDone,
      },
      random,
    );
    return this.excess === 0 ? moves - made : undefined;
  }

  private tryMove(task: number, rule: Metropolis, random: Random): void {
    const { step, earliest, latest, shifted } = this;
    const to = random.chance(0.7)
      ? step[task] + 2 * random.below(2) - 1
      : earliest[task] + random.below(latest[task] - earliest[task] + 1);
    const before = this.cost;
    shifted.length = 0;
    if (to >= earliest[task] && to <= latest[task]) this.push(task, to);
    if (rule.accepts(this.cost - before)) return;
    for (let at = shifted.length - 2; at >= 0; at -= 2) this.put(shifted[at], shifted[at + 1]);
  }

  /** Moves a task, and pushes along the tasks whose dependences that would break. */
  private push(first: number, firstTo: number): void {
    const { step } = this;
    const sign = firstTo > step[first] ? 1 : -1;
    // Pairs of a task and the step that it has to reach.
    const open = [first, firstTo];
    for (let top = 2; top > 0;) {
      const to = open[--top];
      const task = open[--top];
      if (sign * (step[task] - to) >= 0) continue;
      this.shifted.push(task, step[task]);
      this.put(task, to);
      const links = sign > 0 ? this.after[task] : this.before[task];
      for (let link = links.length - 2; link >= 0; link -= 2) {
        open[top++] = links[link];
        open[top++] = to + sign * links[link + 1];
      }
    }
  }

  private put(task: number, to: number): void {
    this.book(task, this.step[task], -1);
    this.book(task, (this.step[task] = to), 1);
  }

  private book(task: number, step: number, change: 1 | -1): void {
    const { load } = this;
    const first = this.pool[task] * (this.steps + 2) + step;
    const full = this.capacity[this.pool[task]] + (change > 0 ? 1 : 0);
    for (let cell = first; cell < first + this.busy[task]; cell++) {
      if ((load[cell] += change) < full) continue;
      this.excess += change;
      this.cost += change * this.weight[cell];
    }
  }

  private reweigh(): void {
    const { load, weight } = this;
    this.cost = 0;
    for (let cell = 0; cell < load.length; cell++) {
      const over = Math.max(0, load[cell] - this.capacity[Math.floor(cell / (this.steps + 2))]);
      weight[cell] =
        over > 0 ? weight[cell] + WEIGHING.rise : 1 + (weight[cell] - 1) * WEIGHING.fall;
      this.cost += over * weight[cell];
    }
  }
}
