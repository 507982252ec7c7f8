import type { Random } from '../../model/util/random.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { type Task, NONE } from '../../schedule/problem/tasks.ts';
import type { Solution } from './solution.ts';
import { MOST_EVICTIONS } from './tuning.ts';

/** Random changes to a solution's schedule and binding. */
export class BindingMoves {
  private readonly solution: Solution;
  private readonly random: Random;
  private readonly tasks: readonly Task[];
  /** Tasks that have been evicted from the reservation table, with the steps that they had. */
  private readonly lifted: { task: Task; step: number }[] = [];

  constructor(solution: Solution, random: Random) {
    this.solution = solution;
    this.random = random;
    this.tasks = solution.hardware.allocation.graph.tasks;
  }

  /** With `reschedule` off, every task keeps its step. Returns false if it found nothing legal to do. */
  change(reschedule: boolean): boolean {
    const { random } = this;
    const { binding, hardware } = this.solution;
    if (this.tasks.length === 0) return false;
    const task = random.chance(0.5) ? this.solution.criticalTask(random) : random.pick(this.tasks);
    const choice = random.next();
    if (choice < 0.15) {
      binding.swapped[task.index] ^= Number(task.commutative);
      return task.commutative;
    }
    if (choice < 0.5 && binding.horizons[task.block].interval !== null)
      return this.changePipelineRegister(task.block);
    if (choice < 0.18) return this.changeLanding(task);
    if (choice < 0.5) return this.changeRegister(task);
    const unit = random.pick(hardware.allocation.byPool[task.pool]);
    const shift =
      reschedule && choice < 0.8
        ? (1 + random.below(1 + random.below(3))) * (random.chance(0.5) ? 1 : -1)
        : 0;
    const from = binding.unit[task.index];
    if (shift === 0 && unit === from) return false;
    if (!hardware.figures[unit]) this.settleBeside(unit, from);
    return this.relocate(task, binding.step[task.index] + shift, unit, reschedule);
  }

  /** Moves a spare unit, with its multiplexers, next to the unit that it is about to relieve. */
  private settleBeside(unit: number, neighbour: number): void {
    const { layout, hardware } = this.solution;
    if (!(layout instanceof SlicingTree)) return;
    layout.moveBeside(unit, neighbour, this.random.below(4));
    for (let port = 0; port < hardware.ports[unit]; port++) {
      layout.moveBeside(
        hardware.sites.mux(hardware.sites.portSink(unit, port)),
        unit,
        this.random.below(4),
      );
    }
  }

  private anyRegisterFor(value: number): number {
    const { sites, allocation } = this.solution.hardware;
    return this.random.pick(sites.temporariesOf[allocation.graph.values[value].submodule]);
  }

  /** Sets or clears a unit's landing register, which takes all its results and so needs no multiplexer. */
  private changeLanding({ index }: Task): boolean {
    const { landing, unit, register, firstLiveRange } = this.solution.binding;
    if (landing[unit[index]] !== NONE) {
      landing[unit[index]] = NONE;
      return true;
    }
    const wanted = this.random.chance(0.6)
      ? register[firstLiveRange[index]]
      : this.anyRegisterFor(index);
    if (wanted === NONE || landing.includes(wanted)) return false;
    landing[unit[index]] = wanted;
    return true;
  }

  private changeRegister({ index, pool }: Task): boolean {
    const { random } = this;
    const { binding, hardware } = this.solution;
    const { register, hops, unit, firstLiveRange } = binding;
    const own = firstLiveRange[index];
    const { birth, death } = hardware.lifetimes;
    if (death[index] <= birth[index]) return false;
    const model = random.pick(hardware.allocation.graph.tasksOf[pool]).index;
    const imitate = unit[model] === unit[index] && register[firstLiveRange[model]] !== NONE;
    const wanted = imitate ? register[firstLiveRange[model]] : this.anyRegisterFor(index);
    const choice = random.next();
    if (choice < 0.25 && hops[index]) {
      hops[index] = 0;
      register[own] = register[own + random.below(2)];
      return true;
    }
    let liveRange = own + random.below(hops[index] + 1);
    if (choice < 0.25 && death[index] > birth[index] + 1) {
      hops[index] = 1;
      register[own + 1] = register[own];
      liveRange = own;
    }
    const had = register[liveRange];
    if (wanted === had) return false;
    // The two registers swap all that they hold from here on, or only what overlaps this live range.
    const first = birth[index] + liveRange - own;
    const last =
      choice > 0.85 ? Infinity : hops[index] && liveRange === own ? first + 1 : death[index];
    for (let other = 0; other < register.length; other++) {
      const task = hardware.liveRanges.value[other];
      if (
        task === index ||
        birth[task] + other - firstLiveRange[task] >= last ||
        death[task] <= first
      )
        continue;
      if (register[other] === wanted) register[other] = had;
      else if (register[other] === had && birth[task] > first) register[other] = wanted;
    }
    register[liveRange] = wanted;
    return true;
  }

  /** In a pipeline, one live range takes the register of another, and the two often swap. */
  private changePipelineRegister(block: number): boolean {
    const { random } = this;
    const { binding, hardware } = this.solution;
    const { first, count, held } = hardware.liveRanges;
    const [a, b] = [random.pick(held[block]), random.pick(held[block])];
    if (count[a] === 0 || count[b] === 0) return false;
    const [liveRange, other] = [
      first[a] + random.below(count[a]),
      first[b] + random.below(count[b]),
    ];
    const takesAny = this.solution.isCharged && random.chance(0.4);
    const had = binding.register[liveRange];
    const wanted = takesAny ? this.anyRegisterFor(a) : binding.register[other];
    binding.register[liveRange] = wanted;
    if (!takesAny && random.chance(0.6)) binding.register[other] = had;
    return wanted !== had;
  }

  /** Puts a task in a cell (a step on a unit) of the reservation table, and finds new cells for those it evicts. */
  private relocate(task: Task, step: number, unit: number, reschedule: boolean): boolean {
    const { binding } = this.solution;
    const { lifted } = this;
    lifted.length = 0;
    binding.lift(task);
    if (!this.force(task, step, unit)) return false;
    for (let evictions = 0; lifted.length > 0;) {
      const next = lifted.pop() as (typeof lifted)[number];
      const { first, last } = reschedule
        ? this.timeFrameOf(next.task)
        : { first: next.step, last: next.step };
      if (this.takeFreeCell(next.task, next.step, first, last)) continue;
      if (!reschedule || ++evictions > MOST_EVICTIONS) return false;
      const nearest =
        first > next.step ? first : Math.min(last, next.step + this.random.below(3) - 1);
      if (
        !this.force(
          next.task,
          nearest,
          this.random.pick(this.solution.hardware.allocation.byPool[next.task.pool]),
        )
      )
        return false;
    }
    return true;
  }

  private force(task: Task, step: number, unit: number): boolean {
    const { binding } = this.solution;
    if (!binding.isWithin(task, step)) return false;
    for (let other; (other = binding.obstacle(task, step, unit)) !== NONE;) this.evict(other);
    const { start, offset } = this.solution.hardware.lifetimes;
    // Now and then a neighbour is moved on rather than chained, which would lengthen the clock.
    const leastGap =
      step !== start[task.index] - offset[task.block] && this.random.chance(0.6) ? 1 : 0;
    for (const { from, gap } of task.incoming)
      if (binding.step[from] + Math.max(gap, leastGap) > step) this.evict(from);
    for (const { to, gap } of task.outgoing)
      if (step + Math.max(gap, leastGap) > binding.step[to]) this.evict(to);
    binding.put(task, step, unit);
    return true;
  }

  private evict(index: number): void {
    const { binding } = this.solution;
    if (binding.step[index] === 0) return;
    this.lifted.push({ task: this.tasks[index], step: binding.step[index] });
    binding.lift(this.tasks[index]);
  }

  /** The task's time frame, given the steps of its scheduled predecessors and successors. */
  private timeFrameOf(task: Task): { first: number; last: number } {
    const { step, horizons } = this.solution.binding;
    const leastGap = this.random.chance(0.6) ? 1 : 0;
    let first = task.release;
    let last = horizons[task.block].steps - task.reach + 1;
    for (const { from, gap } of task.incoming)
      if (step[from] > 0) first = Math.max(first, step[from] + Math.max(gap, leastGap));
    for (const { to, gap } of task.outgoing)
      if (step[to] > 0) last = Math.min(last, step[to] - Math.max(gap, leastGap));
    return { first, last };
  }

  /** Takes the free cell of the time frame that is nearest to step `wish`, on the task's own unit if it can. */
  private takeFreeCell(task: Task, wish: number, first: number, last: number): boolean {
    const { binding, hardware } = this.solution;
    const units = hardware.allocation.byPool[task.pool];
    const own = units.indexOf(binding.unit[task.index]);
    const centre = Math.min(Math.max(wish, first), last);
    for (let turn = 0; turn <= 2 * (last - first); turn++) {
      const step = centre + (turn & 1 ? -((turn + 1) >> 1) : turn >> 1);
      if (step < first || step > last) continue;
      for (let offset = 0; offset < units.length; offset++) {
        const unit = units[(own + offset) % units.length];
        if (!hardware.figures[unit] || !binding.isFree(task, step, unit)) continue;
        binding.put(task, step, unit);
        return true;
      }
    }
    return false;
  }
}
