import { sum } from '../../model/util/collections.ts';
import { NONE, type TaskGraph } from '../../schedule/problem/tasks.ts';
import type { Binding } from './binding.ts';
import type { Lifetimes } from './lifetimes.ts';
import type { LiveRanges } from './live-ranges.ts';
import type { Sites } from './sites.ts';

/**
 * Keeps the register binding legal as lifetimes change. It is the left-edge algorithm, except that a live range
 * keeps its register if that is still free. Mutually exclusive values may share a register.
 */
export class RegisterBinder {
  private readonly graph: TaskGraph;
  private readonly binding: Binding;
  private readonly lifetimes: Lifetimes;
  private readonly liveRanges: LiveRanges;
  private readonly sites: Sites;
  /** The live ranges that are loaded in each step, as linked lists. */
  private readonly firstLoaded: Int32Array;
  private readonly nextLoaded: Int32Array;
  /** By register: the last step that reads it, and its latest live range. By live range: the one before it there. */
  private readonly busyUntil: Int32Array;
  private readonly lastLiveRange: Int32Array;
  private readonly liveRangeBefore: Int32Array;
  /** By register: the unit whose output it is dedicated to (`Binding.landing`). */
  private readonly owner: Int32Array;
  /** The initiation interval of the basic block that is being bound. */
  private interval: number | null = null;
  private offset = 0;

  constructor(
    graph: TaskGraph,
    binding: Binding,
    lifetimes: Lifetimes,
    liveRanges: LiveRanges,
    sites: Sites,
  ) {
    const registers = sites.temporaries;
    this.sites = sites;
    this.graph = graph;
    this.binding = binding;
    this.lifetimes = lifetimes;
    this.liveRanges = liveRanges;
    this.firstLoaded = new Int32Array(2 + sum(binding.horizons, ({ steps }) => steps));
    this.nextLoaded = new Int32Array(liveRanges.value.length);
    this.liveRangeBefore = new Int32Array(liveRanges.value.length);
    this.busyUntil = new Int32Array(registers);
    this.owner = new Int32Array(registers);
    this.lastLiveRange = new Int32Array(registers);
  }

  /** Returns false if the registers run out. */
  update(): boolean {
    const { firstLoaded, nextLoaded, liveRanges } = this;
    const { hops, landing, unit } = this.binding;
    const { birth, death, settled, extents, offset } = this.lifetimes;
    this.owner.fill(NONE);
    for (let own = 0; own < landing.length; own++)
      if (landing[own] !== NONE) this.owner[landing[own]] = own;
    for (const { index, block } of this.graph.tasks) {
      if (landing[unit[index]] !== NONE && extents[block].interval === null) this.land(index);
      if (death[index] < birth[index] + 2 || settled[index]) hops[index] = 0;
    }
    liveRanges.update(hops);
    firstLoaded.fill(NONE);
    const { first, count, from } = liveRanges;
    for (let value = count.length - 1; value >= 0; value--) {
      for (let range = first[value]; range < first[value] + count[value]; range++) {
        nextLoaded[range] = firstLoaded[from[range] - 1];
        firstLoaded[from[range] - 1] = range;
      }
    }
    this.busyUntil.fill(0);
    this.lastLiveRange.fill(NONE);
    return extents.every(({ steps, interval }, block) => {
      [this.interval, this.offset] = [interval, offset[block]];
      // A pipeline's live ranges are bound together, so that those that keep their registers go first.
      const together = interval === null ? 1 : steps;
      for (let step = offset[block] + 1; step <= offset[block] + steps; step += together)
        if (!this.bind(step, step + together)) return false;
      return true;
    });
  }

  /** Binds the live ranges that are loaded in the steps from `first` up to, but not including, `end`. */
  private bind(first: number, end: number): boolean {
    const { firstLoaded, nextLoaded } = this;
    const { register } = this.binding;
    for (let step = first; step < end; step++) {
      for (let range = firstLoaded[step]; range !== NONE; range = nextLoaded[range]) {
        if (register[range] !== NONE && this.isFree(register[range], range)) this.occupy(range);
        else register[range] = NONE;
      }
    }
    for (let step = first; step < end; step++) {
      for (let range = firstLoaded[step]; range !== NONE; range = nextLoaded[range]) {
        if (register[range] !== NONE) continue;
        register[range] = this.bestFree(range);
        if (register[range] === NONE) return false;
        this.occupy(range);
      }
    }
    return true;
  }

  private land(task: number): void {
    const { binding } = this;
    const { birth, death, offset, extents } = this.lifetimes;
    const unit = binding.unit[task];
    const { cycles, block } = this.graph.tasks[task];
    const range = binding.firstLiveRange[task];
    const end = Math.min(death[task], offset[block] + extents[block].steps + 1);
    let overwritten = false;
    for (let step = birth[task] + 1; step < end && !overwritten; step++) {
      const finishing = binding.occupant(block, unit, step - offset[block] - cycles + 1);
      overwritten = finishing !== NONE && birth[finishing] === step;
    }
    if (overwritten && !binding.hops[task]) binding.register[range + 1] = binding.register[range];
    binding.hops[task] = Number(overwritten);
    binding.register[range] = binding.landing[unit];
  }

  private isFree(register: number, range: number): boolean {
    const { first, from, to, value } = this.liveRanges;
    const { sites, graph } = this;
    if (sites.submoduleOf[sites.register(register)] !== graph.values[value[range]].submodule)
      return false;
    const owner = this.owner[register];
    if (
      owner !== NONE &&
      (owner !== this.binding.unit[value[range]] || range !== first[value[range]])
    )
      return false;
    let other = this.lastLiveRange[register];
    if (this.interval !== null) {
      if (this.busyUntil[register] > this.offset) return false;
      for (; other !== NONE && from[other] > this.offset + 1; other = this.liveRangeBefore[other])
        if (this.overlapModulo(range, other, this.interval)) return false;
      return true;
    }
    if (this.busyUntil[register] < from[range])
      return other === NONE || value[other] !== value[range];
    if (range !== first[value[range]] || this.lifetimes.gating.literals[value[range]].length === 0)
      return false;
    for (; other !== NONE; other = this.liveRangeBefore[other])
      if (to[other] >= from[range] && !this.excludes(range, other)) return false;
    return true;
  }

  /** Whether two live ranges of a pipeline overlap, modulo the initiation interval. */
  private overlapModulo(range: number, other: number, interval: number): boolean {
    const { from, to } = this.liveRanges;
    const ahead = (((from[other] - from[range]) % interval) + interval) % interval;
    return ahead <= to[range] - from[range] || ahead + to[other] - from[other] >= interval;
  }

  /** Whether a live range is loaded only under conditions in which the other is not needed. */
  private excludes(range: number, other: number): boolean {
    const { from, value, first } = this.liveRanges;
    const { literals } = this.lifetimes.gating;
    const isTogether = from[other] === from[range];
    if (isTogether && other !== first[value[other]]) return false;
    const theirs = isTogether ? literals[value[other]] : this.graph.tasks[value[other]].guard;
    return literals[value[range]].some((literal) => theirs.includes(literal ^ 1));
  }

  private occupy(range: number): void {
    const register = this.binding.register[range];
    const { to } = this.liveRanges;
    if (this.interval === null)
      this.busyUntil[register] = Math.max(this.busyUntil[register], to[range]);
    this.liveRangeBefore[range] = this.lastLiveRange[register];
    this.lastLiveRange[register] = range;
  }

  /** Prefers a register that is already in use, and among those one that is wired to the same units. */
  private bestFree(range: number): number {
    const { unit } = this.binding;
    const { value } = this.liveRanges;
    const own = value[range];
    let best = NONE;
    let bestScore = -1;
    for (const register of this.sites.temporariesOf[this.graph.values[own].submodule]) {
      const before =
        this.lastLiveRange[register] === NONE ? NONE : value[this.lastLiveRange[register]];
      const isTask = before !== NONE && before < unit.length && own < unit.length;
      const score =
        Number(before !== NONE) +
        (isTask
          ? 2 * Number(unit[before] === unit[own]) +
            Number(this.readerOf(before) === this.readerOf(own))
          : 0);
      if (score <= bestScore || !this.isFree(register, range)) continue;
      best = register;
      bestScore = score;
    }
    return best;
  }

  private readerOf(task: number): number {
    const { outgoing } = this.graph.tasks[task];
    return outgoing.length > 0 ? this.binding.unit[outgoing[0].to] : NONE;
  }
}
