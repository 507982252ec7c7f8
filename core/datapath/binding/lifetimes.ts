import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { leadsOf } from '../../model/design/controller.ts';
import { periodOf } from '../../model/design/cycles.ts';
import type { Extent } from '../../model/design/design.ts';
import { maxOf } from '../../model/util/collections.ts';
import type { TaskAssignment } from '../../schedule/problem/assignment.ts';
import { Gating } from '../../schedule/problem/gating.ts';
import { isKept } from '../../schedule/problem/recurrences.ts';
import {
  type RegisterLoad,
  NONE,
  type Operand,
  type TaskBlock,
  type TaskGraph,
} from '../../schedule/problem/tasks.ts';

/** When each value is produced and last read, for a given schedule. Steps here count through all basic blocks. */
export class Lifetimes {
  steps = 1;
  /** By basic block: the steps that its tasks need. */
  readonly extents: { steps: number; readonly interval: number | null }[];
  /** By basic block: the steps before it. */
  readonly offset: Int32Array;
  /** By task. */
  readonly start: Int32Array;
  /** By value: the last step in which it is at its source (`Value.home`), and the last step that reads it. */
  readonly birth: Int32Array;
  readonly death: Int32Array;
  /** By load: the step at whose end it is made. */
  readonly loadStep: Int32Array;
  /** By watched bit: the step in which the controller reads it, or 0, and the last that depends on it. */
  readonly sampled: Int32Array;
  readonly heeded: Int32Array;
  /** By task: whether its result has to stay in its first register. */
  readonly settled: Uint8Array;
  readonly gating: Gating;
  private readonly graph: TaskGraph;
  private readonly firstRead: Int32Array;
  /** By value that no task makes: the first step in which it is there. */
  private readonly arrival: Int32Array;
  /** By basic block. */
  private readonly watchedIn: readonly number[][];

  constructor(graph: TaskGraph, extents: readonly Extent[]) {
    const { tasks, values, watched, blocks } = graph;
    this.graph = graph;
    this.extents = extents.map((extent) => ({ ...extent }));
    this.offset = new Int32Array(blocks.length);
    this.start = new Int32Array(tasks.length);
    this.birth = new Int32Array(values.length);
    this.death = new Int32Array(values.length);
    this.firstRead = new Int32Array(values.length);
    this.arrival = Int32Array.from(values, ({ delay = 0 }) => 1 + delay);
    this.loadStep = new Int32Array(graph.loads.length);
    this.sampled = new Int32Array(watched.length);
    this.heeded = new Int32Array(watched.length);
    this.settled = new Uint8Array(tasks.length);
    this.gating = new Gating(graph);
    this.watchedIn = blocks.map(() => []);
    watched.forEach(({ block }, index) => this.watchedIn[block].push(index));
  }

  static of(graph: TaskGraph, { blocks, step, unit }: TaskAssignment): Lifetimes {
    const lifetimes = new Lifetimes(graph, blocks);
    lifetimes.update(step, unit);
    return lifetimes;
  }

  /** Returns why the schedule is illegal, if it is. Plain dependences are not checked here. */
  update(step: Int32Array, unit: Int32Array): string | undefined {
    const { blocks, outputs, crossings } = this.graph;
    if (!this.gating.update(step, unit))
      return 'two operations would share a unit before their condition is known';
    this.death.fill(0);
    this.firstRead.fill(2 ** 30);
    this.birth.set(this.arrival);
    this.settled.fill(0);
    this.steps = 0;
    for (const block of blocks) {
      const { interval } = this.extents[block.index];
      if (block.carried.some((recurrence) => !isKept(recurrence, step, interval ?? 0)))
        return this.graph.behaviour.spacings
          ? 'a timing constraint or a recurrence would be broken'
          : 'the next run of the pipeline would need a value too soon';
      this.time(block, step);
      if (block.calls.length > 1 && this.callsOverlap(block))
        return 'a module would run two calls at once';
      if (this.graph.behaviour.controllerStages) this.watchAhead(block);
      else this.watch(block);
      if (interval !== null && blocks.length === 1)
        for (const output of outputs) this.read(output, this.steps + 1);
      if (isStateGraph(this.graph.behaviour) && interval === null) this.loadLast(block);
      else this.timeLoads(block, interval ?? Infinity);
    }
    for (const output of outputs) this.read(output, this.steps + 1);
    for (const { task, through } of crossings) {
      this.settled[task] = 1;
      // A loop may go round again, so nothing can take the register at the end of its last step.
      if (through !== NONE)
        this.death[task] = Math.max(
          this.death[task],
          this.offset[through] + this.extents[through].steps + 1,
        );
    }
    return undefined;
  }

  /** The most values that are live at once, in one function module or in all. A pipeline counts overlapping runs. */
  mostAlive(module?: number): number {
    const alive = new Int32Array(this.steps + 2);
    this.graph.values.forEach(({ block, submodule }, value) => {
      if (block === NONE || submodule !== (module ?? submodule)) return;
      const [offset, interval] = [this.offset[block], this.extents[block].interval ?? Infinity];
      for (let step = this.birth[value] + 1; step <= this.death[value]; step++)
        alive[offset + 1 + ((step - offset - 1) % interval)]++;
    });
    return maxOf(alive);
  }

  private time({ index: block, tasks, leastSteps }: TaskBlock, step: Int32Array): void {
    const { birth, start } = this;
    const offset = (this.offset[block] = this.steps);
    let steps = leastSteps;
    for (const { index, cycles, busy, reach, operands, incoming } of tasks) {
      start[index] = offset + step[index];
      birth[index] = start[index] + cycles - 1;
      steps = Math.max(steps, step[index] + reach - 1);
      for (const operand of operands) this.read(operand, start[index], start[index] + busy - 1);
      if (busy === 1) continue;
      for (const { from } of incoming) if (birth[from] + 1 === start[index]) this.settled[from] = 1;
    }
    this.extents[block].steps = steps;
    this.steps += steps;
  }

  private callsOverlap({ calls }: TaskBlock): boolean {
    const { start, birth, steps } = this;
    const running = new Set<number>();
    for (const tasks of calls) {
      const { submodule } = tasks[0];
      let [first, last] = [steps, 0];
      for (const { index } of tasks) {
        first = Math.min(first, start[index]);
        last = Math.max(last, birth[index]);
      }
      for (let cell = submodule * steps + first; cell <= submodule * steps + last; cell++)
        if (running.size === running.add(cell).size) return true;
    }
    return false;
  }

  /** The controller reads a condition when it first needs it. */
  private watch({ index, tasks, tests }: TaskBlock): void {
    const { sampled, heeded } = this;
    const own = this.watchedIn[index];
    if (own.length === 0) return;
    const { steps, interval } = this.extents[index];
    const need = (bit: number, from: number, to: number): void => {
      sampled[bit] = Math.min(sampled[bit] || from, from);
      heeded[bit] = Math.max(heeded[bit], to);
    };
    for (const bit of own) sampled[bit] = heeded[bit] = 0;
    for (const bit of tests)
      need(bit, this.offset[index] + Math.min(steps, interval ?? steps), this.steps);
    for (const task of tasks)
      for (const literal of this.gating.literals[task.index])
        need(literal >> 1, this.start[task.index], this.birth[task.index]);
    for (const bit of own) {
      const { value, isOverwritten } = this.graph.watched[bit];
      if (sampled[bit] === 0) continue;
      if (isOverwritten) sampled[bit] = this.offset[index] + 1;
      this.readValue(value, sampled[bit], sampled[bit]);
    }
  }

  /** A pipelined controller reads a condition for each use, some steps before. */
  private watchAhead({ index, tasks, loads, exitTests }: TaskBlock): void {
    const { driving, steering } = leadsOf(this.graph.behaviour);
    const { watched, values } = this.graph;
    const need = (bit: number, wished: number): void => {
      const { value, producer } = watched[bit];
      const step = Math.max(wished, this.offset[index] + 1);
      this.sampled[bit] = this.heeded[bit] = step;
      if (producer !== NONE) this.settled[producer] = 1;
      this.readValue(value, step, step);
    };
    for (const bit of this.watchedIn[index]) this.sampled[bit] = this.heeded[bit] = 0;
    // A pipelined loop decides on the next iteration as its first initiation interval ends.
    const deciding = this.offset[index] + periodOf(this.extents[index]);
    for (const bit of exitTests) {
      const isOwn = values[watched[bit].value].block === index;
      need(bit, (isOwn ? deciding : this.steps) - steering);
    }
    for (const { tests } of loads) for (const bit of tests) need(bit, this.steps - driving);
    for (const task of tasks)
      for (const literal of this.gating.literals[task.index])
        for (const step of [this.start[task.index], this.birth[task.index]])
          need(literal >> 1, step - driving);
  }

  /** A state's loads wait for its conditions. */
  private loadLast({ loads }: TaskBlock): void {
    for (const { index, next } of loads) this.read(next, (this.loadStep[index] = this.steps));
  }

  /**
   * A state register loads once its new value is ready and its old one has been read, by other loads too. In a
   * pipeline it has to load before the next iteration reads it, and shared registers then keep the old value.
   */
  private timeLoads({ index, loads }: TaskBlock, interval: number): void {
    const { loadStep, birth, death, firstRead } = this;
    const { values } = this.graph;
    for (const load of loads) {
      if (load.lead !== undefined) {
        this.read(load.next, (loadStep[load.index] = this.steps - load.lead));
        continue;
      }
      loadStep[load.index] = this.offset[index] + 1;
      for (const value of load.next.values)
        if (values[value].home !== 'register')
          loadStep[load.index] = Math.max(loadStep[load.index], birth[value]);
    }
    const reads = (reader: RegisterLoad, { old }: RegisterLoad): boolean =>
      reader.old !== old && reader.next.values.includes(old);
    for (let settled = false; !settled;) {
      settled = true;
      for (const load of loads) {
        if (load.lead !== undefined) continue;
        let step = loadStep[load.index];
        let wanted = Math.min(death[load.old], this.steps, firstRead[load.old] + interval - 1);
        for (const other of interval < Infinity ? loads : []) {
          if (reads(load, other)) step = Math.max(step, loadStep[other.index] - interval + 1);
          if (reads(other, load)) wanted = Math.min(wanted, loadStep[other.index] + interval - 1);
        }
        step = Math.max(step, wanted);
        for (const value of load.next.values) {
          settled &&= death[value] >= step;
          death[value] = Math.max(death[value], step);
        }
        settled &&= step === loadStep[load.index];
        birth[load.old] = loadStep[load.index] = step;
      }
    }
  }

  private read({ values }: Operand, from: number, to = from): void {
    for (const value of values) this.readValue(value, from, to);
  }

  private readValue(value: number, from: number, to: number): void {
    this.firstRead[value] = Math.min(this.firstRead[value], from);
    this.death[value] = Math.max(this.death[value], to);
  }
}
