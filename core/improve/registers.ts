import type { TaskGraph } from '../schedule/tasks.ts';
import { type Binding, NONE } from './binding.ts';
import type { Lifetimes } from './lifetimes.ts';

/**
 * Keeps the register binding legal as lifetimes change. It is the left-edge algorithm, except that
 * a stay keeps the register it has if that is still free. Stay 2t is a result's first, 2t + 1 its second.
 */
export class RegisterBinder {
  private readonly graph: TaskGraph;
  private readonly binding: Binding;
  private readonly lifetimes: Lifetimes;
  /** The stays that are loaded in each step, as linked lists. */
  private readonly firstLoaded: Int32Array;
  private readonly nextLoaded: Int32Array;
  /** By register: the last step it is read in, and the stay that it then holds. */
  private readonly busyUntil: Int32Array;
  private readonly lastStay: Int32Array;
  /** By register: the unit whose landing register it is. */
  private readonly owner: Int32Array;

  constructor(graph: TaskGraph, binding: Binding, lifetimes: Lifetimes, registers: number) {
    this.graph = graph;
    this.binding = binding;
    this.lifetimes = lifetimes;
    this.firstLoaded = new Int32Array(binding.horizon + 2);
    this.nextLoaded = new Int32Array(2 * graph.tasks.length);
    this.busyUntil = new Int32Array(registers);
    this.owner = new Int32Array(registers);
    this.lastStay = new Int32Array(registers);
  }

  /** Returns false if the registers run out. */
  update(): boolean {
    const { firstLoaded, nextLoaded, busyUntil } = this;
    const { register, hops, landing } = this.binding;
    const { birth, death, heldFromBirth, steps } = this.lifetimes;
    firstLoaded.fill(NONE);
    this.owner.fill(NONE);
    for (let unit = 0; unit < landing.length; unit++)
      if (landing[unit] !== NONE) this.owner[landing[unit]] = unit;
    for (let task = birth.length - 1; task >= 0; task--) {
      if (landing[this.binding.unit[task]] !== NONE) this.land(task);
      if (death[task] < birth[task] + 2 || heldFromBirth[task]) hops[task] = 0;
      if (death[task] <= birth[task]) continue;
      for (let hop = 0; hop <= hops[task]; hop++) {
        nextLoaded[2 * task + hop] = firstLoaded[birth[task] + hop];
        firstLoaded[birth[task] + hop] = 2 * task + hop;
      }
    }
    busyUntil.fill(0);
    this.lastStay.fill(NONE);
    for (let step = 1; step <= steps; step++) {
      for (let stay = firstLoaded[step]; stay !== NONE; stay = nextLoaded[stay]) {
        if (register[stay] !== NONE && this.isFree(register[stay], stay, step))
          this.occupy(stay, step);
        else register[stay] = NONE;
      }
      for (let stay = firstLoaded[step]; stay !== NONE; stay = nextLoaded[stay]) {
        if (register[stay] !== NONE) continue;
        register[stay] = this.bestFree(stay, step);
        if (register[stay] === NONE) return false;
        this.occupy(stay, step);
      }
    }
    return true;
  }

  private land(task: number): void {
    const { binding } = this;
    const { birth, death } = this.lifetimes;
    const unit = binding.unit[task];
    const { cycles } = this.graph.tasks[task];
    let overwritten = false;
    for (let step = birth[task] + 1; step < death[task] && !overwritten; step++) {
      const finishing = binding.occupant(unit, step - cycles + 1);
      overwritten = finishing !== NONE && birth[finishing] === step;
    }
    if (overwritten && !binding.hops[task])
      binding.register[2 * task + 1] = binding.register[2 * task];
    binding.hops[task] = Number(overwritten);
    binding.register[2 * task] = binding.landing[unit];
  }

  private isFree(register: number, stay: number, step: number): boolean {
    const owner = this.owner[register];
    if (owner !== NONE && (owner !== this.binding.unit[stay >> 1] || stay & 1)) return false;
    return this.busyUntil[register] <= step && this.lastStay[register] !== (stay ^ 1);
  }

  private occupy(stay: number, step: number): void {
    const task = stay >> 1;
    const register = this.binding.register[stay];
    const movesOn = this.binding.hops[task] === 1 && (stay & 1) === 0;
    this.busyUntil[register] = movesOn ? step + 1 : this.lifetimes.death[task];
    this.lastStay[register] = stay;
  }

  /** A register that is in use already, and best one that is wired to the same units. */
  private bestFree(stay: number, step: number): number {
    const { unit } = this.binding;
    const task = stay >> 1;
    let best = NONE;
    let bestScore = -1;
    for (let register = 0; register < this.busyUntil.length; register++) {
      if (!this.isFree(register, stay, step)) continue;
      const before = this.lastStay[register] >> 1;
      const score =
        before < 0
          ? 0
          : 1 +
            2 * Number(unit[before] === unit[task]) +
            Number(this.readerOf(before) === this.readerOf(task));
      if (score <= bestScore) continue;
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
