import { NONE, type TaskGraph } from '../schedule/tasks.ts';
import type { Binding } from './binding.ts';
import type { Lifetimes } from './lifetimes.ts';
import type { Sites } from './sites.ts';
import type { Stays } from './stays.ts';

/**
 * Keeps the register binding legal as lifetimes change. It is the left-edge algorithm, except that a stay
 * keeps the register it has if that is still free. Values that exclude each other may be in one together.
 */
export class RegisterBinder {
  private readonly graph: TaskGraph;
  private readonly binding: Binding;
  private readonly lifetimes: Lifetimes;
  private readonly stays: Stays;
  private readonly sites: Sites;
  /** The stays that are loaded in each step, as linked lists. */
  private readonly firstLoaded: Int32Array;
  private readonly nextLoaded: Int32Array;
  /** By register: the last step it is read in, and the stay that it took last. By stay: the one that it found there. */
  private readonly busyUntil: Int32Array;
  private readonly lastStay: Int32Array;
  private readonly stayBefore: Int32Array;
  /** By register: the unit whose landing register it is. */
  private readonly owner: Int32Array;
  /** Of the block whose stays are being bound, if that is a pipeline. */
  private interval: number | null = null;
  private offset = 0;

  constructor(
    graph: TaskGraph,
    binding: Binding,
    lifetimes: Lifetimes,
    stays: Stays,
    sites: Sites,
  ) {
    const registers = sites.temporaries;
    this.sites = sites;
    this.graph = graph;
    this.binding = binding;
    this.lifetimes = lifetimes;
    this.stays = stays;
    this.firstLoaded = new Int32Array(
      binding.horizons.reduce((steps, extent) => steps + extent.steps, 2),
    );
    this.nextLoaded = new Int32Array(stays.value.length);
    this.stayBefore = new Int32Array(stays.value.length);
    this.busyUntil = new Int32Array(registers);
    this.owner = new Int32Array(registers);
    this.lastStay = new Int32Array(registers);
  }

  /** Returns false if the registers run out. */
  update(): boolean {
    const { firstLoaded, nextLoaded, stays } = this;
    const { hops, landing, unit } = this.binding;
    const { birth, death, settled, extents, offset } = this.lifetimes;
    this.owner.fill(NONE);
    for (let own = 0; own < landing.length; own++)
      if (landing[own] !== NONE) this.owner[landing[own]] = own;
    for (const { index, block } of this.graph.tasks) {
      if (landing[unit[index]] !== NONE && extents[block].interval === null) this.land(index);
      if (death[index] < birth[index] + 2 || settled[index]) hops[index] = 0;
    }
    stays.update(hops);
    firstLoaded.fill(NONE);
    for (let value = stays.count.length - 1; value >= 0; value--) {
      for (let stay = stays.first[value]; stay < stays.first[value] + stays.count[value]; stay++) {
        nextLoaded[stay] = firstLoaded[stays.from[stay] - 1];
        firstLoaded[stays.from[stay] - 1] = stay;
      }
    }
    this.busyUntil.fill(0);
    this.lastStay.fill(NONE);
    return extents.every(({ steps, interval }, block) => {
      [this.interval, this.offset] = [interval, offset[block]];
      // A pipeline's stays all meet each other, so those that keep their registers go first.
      const together = interval === null ? 1 : steps;
      for (let step = offset[block] + 1; step <= offset[block] + steps; step += together)
        if (!this.bind(step, step + together)) return false;
      return true;
    });
  }

  /** Binds the stays that are loaded from one step until before another. */
  private bind(first: number, end: number): boolean {
    const { firstLoaded, nextLoaded } = this;
    const { register } = this.binding;
    for (let step = first; step < end; step++) {
      for (let stay = firstLoaded[step]; stay !== NONE; stay = nextLoaded[stay]) {
        if (register[stay] !== NONE && this.isFree(register[stay], stay)) this.occupy(stay);
        else register[stay] = NONE;
      }
    }
    for (let step = first; step < end; step++) {
      for (let stay = firstLoaded[step]; stay !== NONE; stay = nextLoaded[stay]) {
        if (register[stay] !== NONE) continue;
        register[stay] = this.bestFree(stay);
        if (register[stay] === NONE) return false;
        this.occupy(stay);
      }
    }
    return true;
  }

  private land(task: number): void {
    const { binding } = this;
    const { birth, death, offset, extents } = this.lifetimes;
    const unit = binding.unit[task];
    const { cycles, block } = this.graph.tasks[task];
    const stay = binding.firstStay[task];
    const end = Math.min(death[task], offset[block] + extents[block].steps + 1);
    let overwritten = false;
    for (let step = birth[task] + 1; step < end && !overwritten; step++) {
      const finishing = binding.occupant(block, unit, step - offset[block] - cycles + 1);
      overwritten = finishing !== NONE && birth[finishing] === step;
    }
    if (overwritten && !binding.hops[task]) binding.register[stay + 1] = binding.register[stay];
    binding.hops[task] = Number(overwritten);
    binding.register[stay] = binding.landing[unit];
  }

  private isFree(register: number, stay: number): boolean {
    const { first, from, to, value } = this.stays;
    const { sites, graph } = this;
    if (sites.submoduleOf[sites.register(register)] !== graph.values[value[stay]].submodule)
      return false;
    const owner = this.owner[register];
    if (owner !== NONE && (owner !== this.binding.unit[value[stay]] || stay !== first[value[stay]]))
      return false;
    let other = this.lastStay[register];
    if (this.interval !== null) {
      if (this.busyUntil[register] > this.offset) return false;
      for (; other !== NONE && from[other] > this.offset + 1; other = this.stayBefore[other])
        if (this.meetInTurn(stay, other, this.interval)) return false;
      return true;
    }
    if (this.busyUntil[register] < from[stay])
      return other === NONE || value[other] !== value[stay];
    if (stay !== first[value[stay]] || this.lifetimes.gating.literals[value[stay]].length === 0)
      return false;
    for (; other !== NONE; other = this.stayBefore[other])
      if (to[other] >= from[stay] && !this.excludes(stay, other)) return false;
    return true;
  }

  /** Whether a stay of a pipeline needs a register while another does, in this run or any other. */
  private meetInTurn(stay: number, other: number, interval: number): boolean {
    const { from, to } = this.stays;
    const ahead = (((from[other] - from[stay]) % interval) + interval) % interval;
    return ahead <= to[stay] - from[stay] || ahead + to[other] - from[other] >= interval;
  }

  /** Whether a stay is loaded only when what is in the register is not needed. */
  private excludes(stay: number, other: number): boolean {
    const { from, value, first } = this.stays;
    const { literals } = this.lifetimes.gating;
    const isTogether = from[other] === from[stay];
    if (isTogether && other !== first[value[other]]) return false;
    const theirs = isTogether ? literals[value[other]] : this.graph.tasks[value[other]].guard;
    return literals[value[stay]].some((literal) => theirs.includes(literal ^ 1));
  }

  private occupy(stay: number): void {
    const register = this.binding.register[stay];
    const { to } = this.stays;
    if (this.interval === null)
      this.busyUntil[register] = Math.max(this.busyUntil[register], to[stay]);
    this.stayBefore[stay] = this.lastStay[register];
    this.lastStay[register] = stay;
  }

  /** A register that is in use already, and best one that is wired to the same units. */
  private bestFree(stay: number): number {
    const { unit } = this.binding;
    const { value } = this.stays;
    const own = value[stay];
    let best = NONE;
    let bestScore = -1;
    for (const register of this.sites.temporariesOf[this.graph.values[own].submodule]) {
      const before = this.lastStay[register] === NONE ? NONE : value[this.lastStay[register]];
      const isTask = before !== NONE && before < unit.length && own < unit.length;
      const score =
        Number(before !== NONE) +
        (isTask
          ? 2 * Number(unit[before] === unit[own]) +
            Number(this.readerOf(before) === this.readerOf(own))
          : 0);
      if (score <= bestScore || !this.isFree(register, stay)) continue;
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
