import type { Random } from './random.ts';

/** A setting that changes during a search: its first value and its last. */
export type Ramp = readonly [first: number, last: number];

/** Geometric cooling: the value that lies `progress` (0 to 1) along a ramp, in equal ratios. */
export function geometric([first, last]: Ramp, progress: number): number {
  return first * (last / first) ** progress;
}

/** Linear cooling, from `first` to zero. */
export function linear(first: number, progress: number): number {
  return first * (1 - progress);
}

/** Metropolis's rule: a move that raises the cost is accepted with probability e^(−rise / temperature). */
export class Metropolis {
  temperature = 0;
  private readonly random: Random;

  constructor(random: Random) {
    this.random = random;
  }

  /** Draws the most that one move may raise the cost. Knowing it first, a move can skip its dearer terms. */
  allowedRise(): number {
    return this.riseFor(this.random.next());
  }

  accepts(rise: number): boolean {
    const draw = this.random.next();
    return rise <= 0 || rise <= this.riseFor(draw);
  }

  private riseFor(draw: number): number {
    return -this.temperature * Math.log(1 - draw);
  }
}

/** A search in steps, each of which tries some moves at one temperature. */
export interface AnnealingProblem {
  /** Both counts are rounded up. By default a step is one move. */
  readonly steps: number;
  readonly movesPerStep?: number;
  /** In units of the cost. A schedule is asked once for each step, after `beforeStep`. */
  readonly temperature: number | ((step: number) => number);
  /** Makes a random move, and keeps it if the rule accepts its cost. `move` counts within the step. */
  readonly tryMove: (rule: Metropolis, move: number) => void;
  /** For adjusting weights and prices between steps. */
  readonly beforeStep?: (step: number) => void;
  readonly afterStep?: (step: number) => void;
  /** Ends the search early. It is asked before each step. */
  readonly isDone?: () => boolean;
}

/** Simulated annealing: the one loop that every annealer runs. */
export function runAnnealing(problem: AnnealingProblem, random: Random): void {
  const { steps, movesPerStep = 1, temperature, tryMove, beforeStep, afterStep, isDone } = problem;
  const rule = new Metropolis(random);
  for (let step = 0; step < steps && !isDone?.(); step++) {
    beforeStep?.(step);
    rule.temperature = typeof temperature === 'number' ? temperature : temperature(step);
    for (let move = 0; move < movesPerStep; move++) tryMove(rule, move);
    afterStep?.(step);
  }
}
