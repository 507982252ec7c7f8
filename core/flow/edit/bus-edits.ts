import { busProblem } from '../../datapath/interconnect/bus/routing.ts';
import { type Choices, ANYWHERE } from '../../datapath/interconnect/bus/scheduler.ts';
import { BusSearch } from '../../datapath/interconnect/bus/search.ts';
import { type BusPlan, describeDeferral } from '../../model/design/bus.ts';
import type { Design } from '../../model/design/design.ts';
import type { LegalCell, Rework } from '../../model/design/edit.ts';
import { hasHandWork, lostHandWork, withoutHandMark } from '../../model/design/hand-work.ts';
import { type PlacedModule, centreOf } from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import {
  greatest,
  indexBy,
  leastBy,
  lookup,
  minOf,
  range,
  sameData,
  unique,
} from '../../model/util/collections.ts';
import { InfeasibleError, InputError, unlessInfeasible } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { separator } from '../../schedule/problem/gating.ts';
import { type Task, NONE } from '../../schedule/problem/tasks.ts';
import { slotOf } from '../../schedule/reservation-table.ts';
import { Chaining } from '../../schedule/timing/chaining.ts';
import { OperatorDelays, shortestClockNs } from '../../schedule/timing/delays.ts';
import { aroundHandWork } from '../reuse/around.ts';
import { handWorkIn } from '../reuse/fixed.ts';
import { assembleOnBuses, placedInRow } from '../synthesis/row.ts';
import { Reopened } from './reopened.ts';
import { UNLOCK_DIE, unlockFixes } from './unlock-fixes.ts';

/** An edit is answered while the designer waits. */
const QUICK: Pick<Method, 'effort' | 'seed'> = { effort: 0.15, seed: 1 };

/** Edits of a design on buses that need new routes. Each places the row afresh, around the hand work. */
export class Rerouting {
  private readonly design: Design;
  private readonly bus: BusPlan;
  private readonly reopened: Reopened;
  private readonly tasks: readonly Task[];

  /** `reopened` may have spare units, or units that take other numbers of cycles. */
  constructor(design: Design, bus: BusPlan, reopened = new Reopened(design)) {
    this.design = design;
    this.bus = bus;
    this.reopened = reopened;
    this.tasks = this.reopened.allocation.graph.tasks;
  }

  /** Schedules and routes for the blocks in this order. */
  inRow(blocks: readonly string[], method = QUICK): Design {
    if (blocks.toSorted().join() !== this.bus.blocks.toSorted().join())
      throw new InputError(`list each block once: ${this.bus.blocks.join(', ')}`);
    const routed = this.search(method, this.chainingNs()).run(
      this.choices(blocks, this.reopened.steps, this.reopened.units),
    );
    const design = assembleOnBuses(this.design, routed, this.reopened.unitIds);
    if (this.keepsIntervals(design))
      return inOrder(keepingLocks(design, this.leavingFor(blocks)), blocks);
    throw new InfeasibleError(
      "no routes were found for this row that keep the pipeline's interval",
    );
  }

  /** Schedules and routes again, starting from these steps, with chains of at most `chainNs`. */
  inOrderOf(steps: ArrayLike<number>, chainNs: number): Design {
    const { units, unitIds } = this.reopened;
    const routed = this.search(QUICK, Math.max(chainNs, this.shortestNs())).run(
      this.choices(this.bus.blocks, Array.from(steps), units),
    );
    return keepingLocks(assembleOnBuses(this.design, routed, unitIds), this.design);
  }

  /** Keeps the steps, with these units for the operations, and lays the row out with gaps. */
  rebound(units: readonly number[], gap: number): Design {
    const { steps, unitIds } = this.reopened;
    const search = this.search(QUICK, this.chainingNs());
    for (const row of this.rowsWith(units)) {
      const routed = search.run({ ...this.choices(row, steps, units), release: steps });
      const design = assembleOnBuses(this.design, routed, unitIds);
      if (this.keepsIntervals(design) && design.schedule.steps <= this.design.schedule.steps)
        return spreadRow(design, design.bus, gap, this.design);
    }
    throw new InfeasibleError('no routes were found for these units in as few steps');
  }

  /** The free steps and units that keep the dependences. Routes are sought only when the operation is dropped. */
  legalCells(operation: string, clockNs: number): LegalCell[] {
    const task = this.reopened.taskNamed(operation);
    const { unitIds } = this.reopened;
    return this.reopened
      .cellsFor(task)
      .filter(({ step, unit }) => !this.obstacle(task, step, unit))
      .map(({ step, unit }) => ({ step, unit: unitIds[unit], clockNs }));
  }

  moveTo(operation: string, step: number, unitId: string): Design {
    const task = this.reopened.taskNamed(operation);
    const { allocation, unitIds } = this.reopened;
    const unit = unitIds.indexOf(unitId);
    if (!allocation.byPool[task.pool].includes(unit))
      throw new InputError(`${operation} cannot run on ${unitId}`);
    const refuse = (reason: string): never => {
      throw new InfeasibleError(`${operation} cannot go to step ${step} on ${unitId}: ${reason}`);
    };
    const obstacle = this.obstacle(task, step, unit);
    if (obstacle) refuse(obstacle);
    const release = this.reopened.steps.with(
      task.index,
      step - this.reopened.editableSteps(task).first + 1,
    );
    const routed = this.search(QUICK, Infinity).run({
      ...this.choices(this.bus.blocks, release, this.reopened.units.with(task.index, unit)),
      release,
    });
    const design = assembleOnBuses(this.design, routed, unitIds);
    const { routing } = routed;
    if (!this.keepsIntervals(design)) refuse('the pipeline would no longer keep its interval');
    if (release.every((wanted, index) => routing.localStep(index) === wanted))
      return keepingLocks(design, this.design);
    const deferral = design.bus?.deferrals.at(0);
    return refuse(
      design.bus && deferral
        ? `no routes were found for ${deferral.operation}. ${describeDeferral(design.bus, deferral)}`
        : 'chaining there would close a combinational loop',
    );
  }

  /** The row with the spare units among these: far from their peers, which is cooler, and then next to them. */
  private rowsWith(units: readonly number[]): (readonly string[])[] {
    const { allocation, unitIds } = this.reopened;
    const spares = unique(units).filter((unit) => !this.bus.blocks.includes(unitIds[unit]));
    return (spares.length > 0 ? [-1, 1] : [1]).map((sign) =>
      spares.reduce((row, unit) => {
        const peers = allocation.byPool[allocation.units[unit].pool].map((one) => unitIds[one]);
        const distanceAt = (place: number): number =>
          minOf(
            row.flatMap((id, block) => (peers.includes(id) ? Math.abs(block + 0.5 - place) : [])),
          );
        const place = leastBy(range(row.length + 1), (one) => sign * distanceAt(one));
        return row.toSpliced(place, 0, unitIds[unit]);
      }, this.bus.blocks),
    );
  }

  /** The design without the hand placement of the blocks that are to have another place in the row. */
  private leavingFor(blocks: readonly string[]): Design {
    const { design, bus } = this;
    const leaving = new Set(
      bus.parts.flatMap(({ id, block }) => (blocks[block] === bus.blocks[block] ? [] : id)),
    );
    return withoutHandMarks(design, ({ id }) => leaving.has(id));
  }

  private keepsIntervals({ schedule }: Design): boolean {
    return schedule.blocks.every(
      ({ interval }, block) =>
        (interval ?? 0) <= (this.design.schedule.blocks[block].interval ?? 0),
    );
  }

  private obstacle(task: Task, wanted: number, unit: number): string | undefined {
    const { first, last } = this.reopened.editableSteps(task);
    const { interval } = this.design.schedule.blocks[task.block];
    if (wanted < first || wanted + task.reach - 1 > last)
      return `it must start within steps ${first} to ${last - task.reach + 1}`;
    const step = wanted - first + 1;
    const steps = this.reopened.steps.with(task.index, step);
    const broken = this.reopened.brokenDependence(task, steps);
    if (broken) return broken;
    const slotsOf = (start: number): Set<number> =>
      new Set(range(task.busy).map((cycle) => slotOf(start + cycle, interval)));
    const rival = this.reopened.allocation.graph.blocks[task.block].tasks.find(
      (other) =>
        other !== task &&
        this.reopened.units[other.index] === unit &&
        !slotsOf(step).isDisjointFrom(slotsOf(steps[other.index])) &&
        (steps[other.index] !== step ||
          separator(this.reopened.allocation.graph, task, other, steps, step, true) === NONE),
    );
    return rival && `${rival.operation.id} is in the way`;
  }

  private choices(
    blocks: readonly string[],
    steps: readonly number[],
    units: readonly number[],
  ): Choices {
    return {
      row: blocks.map((id) => this.reopened.unitIds.indexOf(id)),
      order: range(this.tasks.length).sort((a, b) => steps[a] - steps[b]),
      wishes: [...units, ...this.reopened.allocation.graph.stateRegisters.map(() => ANYWHERE)],
      early: this.tasks.map(() => 0b111),
    };
  }

  /** The time allowed for chaining: that of the design's longest chain, without wires. */
  private chainingNs(): number {
    const { graph } = this.reopened.allocation;
    const delays = new OperatorDelays(graph);
    const chaining = new Chaining(this.tasks.length);
    return greatest(
      this.tasks,
      (task) => chaining.place(task, this.reopened.steps[task.index], delays) / task.cycles,
      this.shortestNs(),
    );
  }

  private shortestNs(): number {
    const { graph } = this.reopened.allocation;
    return shortestClockNs(graph, new OperatorDelays(graph));
  }

  private search({ effort, seed }: typeof QUICK, clockNs: number): BusSearch {
    const { allocation } = this.reopened;
    return new BusSearch(
      busProblem(
        { allocation, delays: new OperatorDelays(allocation.graph), clockNs },
        this.bus.style,
      ),
      effort,
      new Random(seed),
      true,
    );
  }
}

export function reworkedOnBuses(
  design: Design,
  bus: BusPlan,
  kind: Rework,
  method: Method,
): Design {
  return kind === 'replace'
    ? spreadRow(design, bus, 0)
    : new Rerouting(design, bus).inRow(bus.blocks, method);
}

/** The row laid out afresh around the locks, with gaps between its blocks. */
export function spreadRow(design: Design, bus: BusPlan, gap: number, earlier = design): Design {
  const fresh = { ...design, placement: placedInRow(design, bus, gap) };
  return keepingLocks(
    fresh,
    withoutHandMarks(earlier, () => true),
  );
}

function withoutHandMarks(design: Design, isFreed: (module: PlacedModule) => boolean): Design {
  const modules = design.placement.modules.map((module) =>
    isFreed(module) && !module.locked ? withoutHandMark(module) : module,
  );
  return { ...design, placement: { ...design.placement, modules } };
}

/** A fresh row with the hand work of an earlier one. An edit is refused rather than lose a lock. */
function keepingLocks(fresh: Design, earlier: Design): Design {
  if (!hasHandWork(earlier.placement)) return fresh;
  const design = { ...fresh, ...aroundHandWork(fresh, earlier, QUICK) };
  const { locked, dieLocked } = lostHandWork(earlier.placement, design.placement);
  if (dieLocked)
    throw new InfeasibleError(
      'the die is locked, and too small for the new row; enlarge or unlock it',
      [UNLOCK_DIE],
    );
  if (locked.length === 0) return design;
  const remains = design.placement.modules.some(({ id }) => id === locked[0]);
  throw new InfeasibleError(
    `${locked[0]} is locked, and ${remains ? 'has no room to grow for the new routes' : 'the new routes do without it'}; unlock it first`,
    unlockFixes([locked[0]]),
  );
}

/** Refuses a row whose locked units would stand in another order than the one asked for. */
function inOrder(design: Design, blocks: readonly string[]): Design {
  const placed = indexBy(design.placement.modules, ({ id }) => id);
  const units = blocks.map((id) => lookup(placed, id));
  for (const [index, left] of units.entries()) {
    const right = units
      .slice(index + 1)
      .find((other) => (left.locked || other.locked) && other.xUm + other.widthUm <= left.xUm);
    if (!right) continue;
    const [locked, other] = right.locked ? [right, left] : [left, right];
    throw new InfeasibleError(
      `${locked.id} is locked, so ${other.id} cannot stand to its ${right.locked ? 'left' : 'right'}; unlock it first`,
      unlockFixes([locked.id]),
    );
  }
  return design;
}

/** A new design on buses, placed around earlier hand work: with its own order of blocks, and with the designer's. */
export function rowsAroundHandWork(fresh: Design, earlier: Design, method: Method): Design[] {
  const { bus, netlist, placement } = fresh;
  if (!bus) return [];
  const fixed = handWorkIn(earlier, netlist).placement.modules.filter(({ id }) =>
    bus.blocks.includes(id),
  );
  const placed = indexBy([...placement.modules, ...fixed], ({ id }) => id);
  const xOf = (id: string): number => centreOf(lookup(placed, id)).xUm;
  const row = bus.blocks.toSorted((a, b) => xOf(a) - xOf(b));
  const rerouted = sameData(row, bus.blocks)
    ? undefined
    : unlessInfeasible(() => new Rerouting(fresh, bus).inRow(row, method));
  return [fresh, ...(rerouted ? [rerouted] : [])].map((design) => ({
    ...design,
    ...aroundHandWork(design, earlier, method),
  }));
}
