import { type Metropolis, linear, runAnnealing } from '../../../model/util/annealing.ts';
import { greatest, range, sum } from '../../../model/util/collections.ts';
import type { Random } from '../../../model/util/random.ts';
import { urgencies } from '../../../schedule/list/list-schedule.ts';
import { tighten } from '../../../schedule/list/tighten.ts';
import { cyclesTaken, shortfallOf } from '../../../schedule/problem/assignment.ts';
import { fewestSteps } from '../../../schedule/problem/bounds.ts';
import { minimiseRegisters } from './minimise-registers.ts';
import { allocateRegisters, registerCount, storageCost } from './registers.ts';
import type { BusProblem, Routing } from './routing.ts';
import { ANYWHERE, type Choices, scheduleOnBuses } from './scheduler.ts';
import {
  MOST_ATTEMPTS_PER_TASK,
  PLACEMENTS,
  REGISTERS_PER_STEP,
  SHORT_ROW,
  STEPS_PER_SHORTFALL,
  STEP_TEMPERATURE,
  STORAGE_TEMPERATURE,
  TIGHTENING_TRIES,
  TRIES_PER_PIPELINE,
} from './tuning.ts';

export interface Routed {
  readonly routing: Routing;
  readonly registersBefore: number;
}

interface BusSolution {
  readonly choices: Choices;
  readonly routing: Routing;
}

/** A first guess: the order of a good schedule without buses, and the classes interleaved along the row. */
export function firstChoices(problem: BusProblem, effort: number, random: Random): Choices {
  const { graph, byPool } = problem.allocation;
  const { step } = tighten(problem, TIGHTENING_TRIES * effort, random);
  const places = byPool.flatMap((units) =>
    units.map((unit, index) => ({ unit, at: (index + 0.5) / units.length })),
  );
  return {
    row: places.sort((a, b) => a.at - b.at).map(({ unit }) => unit),
    order: range(graph.tasks.length).sort((a, b) => step[a] - step[b]),
    wishes: range(graph.tasks.length + graph.stateRegisters.length).map(() => ANYWHERE),
    early: graph.tasks.map(() => 0b111),
  };
}

/** In steps of another routing of the same graph: those of loops count for as much as they are run. */
function lengthOf({ graph, extents }: Routing, like: Routing): number {
  return (
    (cyclesTaken(graph, extents) * like.steps) / cyclesTaken(graph, like.extents) +
    STEPS_PER_SHORTFALL * shortfallOf(graph, extents)
  );
}

/** Anneals the partition, the row's order, the priorities and the early transfers: first for steps, then for registers. */
export class BusSearch {
  private readonly problem: BusProblem;
  private readonly effort: number;
  private readonly random: Random;
  private readonly keepsRow: boolean;

  constructor(problem: BusProblem, effort: number, random: Random, keepsRow = false) {
    this.problem = problem;
    this.effort = effort;
    this.random = random;
    this.keepsRow = keepsRow;
  }

  run(start: Choices): Routed {
    const { routing } = this.reduceRegisters(
      this.withoutIdleUnits(this.shorten(this.attempt(start))),
    );
    const registersBefore = registerCount(allocateRegisters(routing));
    minimiseRegisters(routing, this.budget(PLACEMENTS.minimising), this.random);
    return { routing, registersBefore };
  }

  /** The shortest schedule found or, where cells are chosen, the one that misses them least. */
  shorten(start: BusSolution): BusSolution {
    const { allocation, delays, clockNs } = this.problem;
    const { tasks } = allocation.graph;
    const { release } = start.choices;
    const tails = urgencies(allocation.graph, delays, clockNs).map(Math.floor);
    const measure = (routing: Routing): number =>
      release
        ? sum(tasks, ({ index }) => routing.localStep(index) - release[index])
        : lengthOf(routing, start.routing);
    const bound = fewestSteps(allocation.graph, allocation.counts, clockNs, delays).steps;
    const canGain = (routing: Routing): boolean =>
      release
        ? measure(routing) > 0
        : routing.steps > bound || shortfallOf(routing.graph, routing.extents) > 0;
    // How far the tasks are behind a schedule that is one step shorter than the best.
    const lateness = (routing: Routing): number => {
      const target = best.routing.steps - 1;
      return release || !this.problem.isStraight
        ? measure(routing)
        : routing.steps -
            target +
            sum(tasks, ({ index }) => Math.max(0, routing.step[index] + tails[index] - 1 - target));
    };
    let [current, best] = [start, start];
    runAnnealing(
      {
        steps: this.budget(PLACEMENTS.steps),
        temperature: STEP_TEMPERATURE,
        tryMove: (rule) => {
          const next = this.attempt(this.vary(current));
          if (rule.accepts(lateness(next.routing) - lateness(current.routing))) current = next;
          if (measure(next.routing) < measure(best.routing)) current = best = next;
        },
        isDone: () => !canGain(best.routing),
      },
      this.random,
    );
    return best;
  }

  attempt(choices: Choices): BusSolution {
    return { choices, routing: scheduleOnBuses(this.problem, choices) };
  }

  private reduceRegisters(start: BusSolution): BusSolution {
    const { release } = start.choices;
    const score = ({ routing }: BusSolution): { cost: number; rank: number } => {
      const delay =
        REGISTERS_PER_STEP *
        (lengthOf(routing, start.routing) - lengthOf(start.routing, start.routing));
      const strays =
        release !== undefined &&
        routing.step.some((step, task) => step !== start.routing.step[task]);
      if (strays || (delay > 0 && !overfull) || routing.idleBlocks.length > 0)
        return { cost: Infinity, rank: Infinity };
      const { cost, rank } = storageCost(routing);
      return { cost: cost + delay, rank: rank + delay };
    };
    const overfull = storageCost(start.routing).excess > 0;
    let current = { ...start, ...score(start) };
    let best = current;
    const steps = this.budget(PLACEMENTS.storage);
    const tryMove = (rule: Metropolis): void => {
      const varied = this.attempt(this.vary(current));
      const next = { ...varied, ...score(varied) };
      if (rule.accepts(next.cost - current.cost)) current = next;
      if (next.rank < best.rank) best = next;
    };
    runAnnealing(
      { steps, temperature: (step) => linear(STORAGE_TEMPERATURE, step / steps), tryMove },
      this.random,
    );
    return best;
  }

  /** Removes the bus blocks whose units got no work. */
  private withoutIdleUnits(start: BusSolution): BusSolution {
    const { choices, routing } = start;
    const { idleBlocks } = routing;
    if (idleBlocks.length === 0) return start;
    const row = choices.row.filter((_, block) => !idleBlocks.includes(block));
    const wishes = choices.wishes.map((wish, index) =>
      index < routing.busBlock.length ? choices.row[routing.busBlock[index]] : wish,
    );
    const closed = this.attempt({ ...choices, row, wishes });
    return this.withoutIdleUnits(
      lengthOf(closed.routing, routing) > lengthOf(routing, routing)
        ? this.shorten(closed)
        : closed,
    );
  }

  private vary({ choices, routing }: BusSolution): Choices {
    const { random } = this;
    const { graph, byPool, units } = this.problem.allocation;
    const { row, order, wishes, early, release } = choices;
    const task = random.pick(graph.tasks);
    const kind = random.next();
    if (kind < 0.25) {
      const port = random.below(Math.max(1, task.operands.length));
      return { ...choices, early: early.with(task.index, early[task.index] ^ (1 << port)) };
    }
    if (kind < 0.33 && graph.stateRegisters.length > 0) {
      const value = graph.tasks.length + random.below(graph.stateRegisters.length);
      return { ...choices, wishes: wishes.with(value, random.pick(row)) };
    }
    if (kind < 0.6 && !release) {
      // A task of the same step that is on the chosen unit swaps with this one.
      const [left, wish] = [row[routing.busBlock[task.index]], random.pick(byPool[task.pool])];
      const isRival = (other: number): boolean =>
        routing.step[other] === routing.step[task.index] && row[routing.busBlock[other]] === wish;
      return {
        ...choices,
        wishes: wishes.map((own, other) =>
          other === task.index ? wish : isRival(other) ? left : own,
        ),
      };
    }
    if (kind < 0.65 && !this.keepsRow) {
      const from = random.below(row.length);
      const moved = row.toSpliced(from, 1).toSpliced(random.below(row.length), 0, row[from]);
      if (
        moved.some((unit, block) => units[unit].pool !== units[row[block]].pool) ||
        random.chance(0.5)
      )
        return { ...choices, row: moved };
    }
    const others = order.filter((other) => other !== task.index);
    const first = greatest(task.incoming, ({ from }) => others.indexOf(from) + 1);
    const last = -greatest(task.outgoing, ({ to }) => -others.indexOf(to), -others.length);
    return {
      ...choices,
      order: others.toSpliced(first + random.below(last - first + 1), 0, task.index),
    };
  }

  private budget(placements: number): number {
    const { graph, units } = this.problem.allocation;
    const { length } = graph.tasks;
    const attempts =
      placements * Math.min(1 / length, (MOST_ATTEMPTS_PER_TASK * length) / PLACEMENTS.steps);
    const tries = graph.blocks.some(({ interval }) => interval !== undefined)
      ? TRIES_PER_PIPELINE
      : 1;
    return (this.effort * attempts * Math.min(1, SHORT_ROW / units.length)) / tries;
  }
}
