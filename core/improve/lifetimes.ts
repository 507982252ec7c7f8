import type { Operand, TaskGraph } from '../schedule/tasks.ts';

/** When each value is made and last needed, under some steps for the tasks. */
export class Lifetimes {
  steps = 1;
  /** By task: its last step. */
  readonly birth: Int32Array;
  /** By task, then by latch for its old value: the last step that reads it. */
  readonly death: Int32Array;
  /** By latch: the step at whose end it loads. */
  readonly latchStep: Int32Array;
  /** By task: whether a reader of several cycles begins in the step after its birth. */
  readonly heldFromBirth: Uint8Array;
  private readonly graph: TaskGraph;

  constructor(graph: TaskGraph) {
    const count = graph.tasks.length;
    this.graph = graph;
    this.birth = new Int32Array(count);
    this.death = new Int32Array(count + graph.latches.length + graph.behaviour.inputs.length);
    this.latchStep = new Int32Array(graph.latches.length);
    this.heldFromBirth = new Uint8Array(count);
  }

  update(step: Int32Array): this {
    const { tasks, latches, outputs } = this.graph;
    const { birth, death, latchStep } = this;
    death.fill(0);
    this.heldFromBirth.fill(0);
    this.steps = 1;
    for (const { index, cycles, busy, operands, incoming } of tasks) {
      birth[index] = step[index] + cycles - 1;
      this.steps = Math.max(this.steps, birth[index]);
      for (const operand of operands) this.read(operand, step[index] + busy - 1);
      if (busy === 1) continue;
      for (const { from } of incoming)
        if (birth[from] + 1 === step[index]) this.heldFromBirth[from] = 1;
    }
    // A latch loads as soon as its new value is there and its old one has been read, by other latches too.
    latchStep.fill(0);
    for (let settled = false; !settled;) {
      settled = true;
      for (let latch = 0; latch < latches.length; latch++) {
        const { next } = latches[latch];
        let load = Math.max(1, death[tasks.length + latch]);
        for (const value of next.values)
          if (value < tasks.length) load = Math.max(load, birth[value]);
        if (load === latchStep[latch]) continue;
        latchStep[latch] = load;
        this.read(next, load);
        settled = false;
      }
    }
    for (const output of outputs) this.read(output, this.steps + 1);
    return this;
  }

  /** The most results that are in registers at once. */
  mostAlive(): number {
    const changes = new Int32Array(this.steps + 3);
    this.birth.forEach((birth, task) => {
      changes[birth + 1]++;
      changes[Math.max(birth, this.death[task]) + 1]--;
    });
    let alive = 0;
    return changes.reduce((most, change) => Math.max(most, (alive += change)), 0);
  }

  private read({ values }: Operand, step: number): void {
    for (const value of values) this.death[value] = Math.max(this.death[value], step);
  }
}
