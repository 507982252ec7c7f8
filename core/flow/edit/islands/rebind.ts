import type { Design } from '../../../model/design/design.ts';
import type { LegalCell } from '../../../model/design/edit.ts';
import { islandId } from '../../../model/design/islands.ts';
import { counted } from '../../../model/util/collections.ts';
import { unlessInfeasible } from '../../../model/util/errors.ts';
import { Random } from '../../../model/util/random.ts';
import { Analyser } from '../../../physical/analysis/analyser.ts';
import type { IslandPlan } from '../../../schedule/islands/island-plan.ts';
import type { IslandSchedule } from '../../../schedule/islands/mapped.ts';
import { readsOf } from '../../../schedule/islands/reads.ts';
import { scheduleWithTransfers } from '../../../schedule/islands/schedule.ts';
import { withTransfers } from '../../../schedule/islands/transfers.ts';
import type { Task } from '../../../schedule/problem/tasks.ts';
import { Rebinding, moveToCell, refusedMove, unitFor } from '../rebind.ts';
import { whereaboutsOf } from './annexes.ts';
import { fitted, hardwareLike, withoutIdleRelays } from './fit.ts';
import { withTransfersKept } from './kept-transfers.ts';
import type { IslandLayout } from './relays.ts';
import { ReopenedIslands, atClock } from './reopened-islands.ts';

/** Moves one operation of a design with islands by hand. Where its transfers do not allow that, they are routed again. */
export class IslandRebinding {
  private readonly plain: Rebinding;
  private readonly reopened: ReopenedIslands;
  private readonly layout: IslandLayout;
  private readonly start: IslandPlan;
  /** Undefined for a transfer or an access to a register file, which can only move within its island. */
  private readonly task: Task | undefined;

  constructor(design: Design, operation: string) {
    const reopened = (this.reopened = new ReopenedIslands(design));
    this.plain = new Rebinding(design, operation);
    this.layout = reopened.layout();
    this.start = reopened.asItIs(this.layout, atClock(reopened.plannedNs));
    this.task = reopened.whole.allocation.graph.tasks.find(
      (task) => task.operation.id === operation,
    );
  }

  legalCells(): LegalCell[] {
    const {
      task,
      start,
      reopened: { whole, design },
    } = this;
    const plain = this.plain.legalCells();
    if (!task) return plain;
    const scale = new Analyser(design).timing().clockNs / start.delays.clockNs;
    const others = whole.cellsFor(task).flatMap(({ step, unit }) => {
      const id = whole.unitIds[unit];
      if (plain.some((cell) => cell.step === step && cell.unit === id)) return [];
      const plan = this.planned(task, step, unit);
      if (typeof plan === 'string') return [];
      if (this.mayBeDelayed(task, plan) && typeof this.routed(task, plan) === 'string') return [];
      const [neededNs = 0] = [plan.clockNs].filter(Number.isFinite);
      return { step, unit: id, clockNs: scale * Math.max(neededNs, start.delays.clockNs) };
    });
    return [...plain, ...others];
  }

  moveTo(step: number, unitId: string): Design {
    const {
      task,
      start,
      reopened: { whole, design },
    } = this;
    if (!task) return this.plain.moveTo(step, unitId);
    const unit = unitFor(whole, task, unitId);
    const isLocal = start.islandOf[unit] === start.islandOfTask(task.index);
    const plain = isLocal && unlessInfeasible(() => this.plain.moveTo(step, unitId));
    if (plain) return plain;
    const plan = this.planned(task, step, unit);
    const made = typeof plan === 'string' ? plan : this.routed(task, plan);
    if (typeof made === 'string') throw refusedMove(task, step, unitId, made);
    const { schedule, layout, site } = made;
    const whereabouts = whereaboutsOf(design, layout, schedule.hosts);
    return fitted(
      design,
      hardwareLike(design, schedule, whereabouts),
      whereabouts,
      true,
      new Map([[site, unitId]]),
    );
  }

  /** The plan after the move, or what is wrong with it. */
  private planned(task: Task, step: number, unit: number): IslandPlan | string {
    const {
      start,
      reopened: { whole },
    } = this;
    const binding = whole.presentBinding(task);
    const obstacle = moveToCell(whole, binding, task, { step, unit });
    if (obstacle) return obstacle;
    const plan = start.copy();
    const extent = plan.blocks[task.block];
    plan.chainsFreely = true;
    plan.step.set(binding.step);
    plan.unit.set(binding.unit);
    const steps = Math.max(extent.steps, plan.step[task.index] + task.reach - 1);
    plan.blocks = plan.blocks.with(task.block, { ...extent, steps });
    const left = start.islandOfTask(task.index);
    if (plan.loads[left] === 0) return `${islandId(left)} would have no operation left`;
    const hasWires = !plan.problem.bus && !whole.design.behaviour.calls;
    return (!hasWires && this.lateOperand(plan)) || plan;
  }

  /** Between function modules, or islands on buses, there are no plain wires, so each operand needs the steps for its transfer. */
  private lateOperand(plan: IslandPlan): string | undefined {
    const { start } = this;
    const { graph } = plan.problem.allocation;
    const { hops, count } = plan.delays;
    const hasMoved = (task: number): boolean =>
      plan.step[task] !== start.step[task] || plan.unit[task] !== start.unit[task];
    for (const { index, operation } of graph.tasks)
      for (const read of readsOf(graph).reads[index]) {
        const [from, to] = [plan.islandOfTask(read.from), plan.islandOfTask(index)];
        const cycles = hops[from * count + to];
        if (
          cycles > 0 &&
          plan.slackOf(read, plan.step[index]) < cycles &&
          [index, read.from].some(hasMoved)
        )
          return `${graph.values[read.value].name} takes ${counted(cycles, 'cycle')} from ${islandId(from)} to ${islandId(to)}, and would reach ${operation.id} too late`;
      }
    return undefined;
  }

  /** Whether anything but a free unit and its operands' order could keep a task from its planned cell. */
  private mayBeDelayed({ block }: Task, plan: IslandPlan): boolean {
    const { start } = this;
    const { graph } = plan.problem.allocation;
    const isNewChain = ({ from, to }: Task['incoming'][number]): boolean =>
      plan.step[from] === plan.step[to] &&
      [from, to].some(
        (task) => plan.step[task] !== start.step[task] || plan.unit[task] !== start.unit[task],
      );
    return (
      plan.problem.bus !== undefined ||
      graph.behaviour.calls !== undefined ||
      this.reopened.design.constraints.steps !== undefined ||
      graph.blocks.some(({ carried, interval }) => carried.length > 0 || interval !== undefined) ||
      graph.blocks[block].tasks.some(
        ({ incoming, guard }) => guard.length > 0 || incoming.some(isNewChain),
      )
    );
  }

  /** The plan's schedule, with the site of the task's unit, or why the task is not in its cell there. */
  private routed(
    task: Task,
    wished: IslandPlan,
  ): { schedule: IslandSchedule; layout: IslandLayout; site: number } | string {
    const { constraints } = this.reopened.design;
    const { plan, layout } = withoutIdleRelays({ plan: wished, layout: this.layout });
    const schedule = scheduleWithTransfers(
      plan,
      0,
      new Random(1),
      withTransfersKept(withTransfers(plan), this.reopened.design, layout.origins),
    );
    const { problem, assignment } = schedule;
    const own = problem.allocation.graph.tasks.findIndex(
      ({ operation }) => operation.id === task.operation.id,
    );
    if (assignment.brokenConstraints) return 'a timing constraint would be broken';
    if (
      assignment.blocks.some(
        ({ interval }, block) => (interval ?? 0) > (plan.blocks[block].interval ?? 0),
      )
    )
      return 'with its transfers, the pipeline would need a longer initiation interval';
    if (
      assignment.steps >
      Math.max(constraints.steps ?? Infinity, this.reopened.design.schedule.steps)
    )
      return `with its transfers, the schedule would take more than ${counted(constraints.steps ?? 0, 'step')}`;
    const site = assignment.unit[own];
    if (assignment.step[own] === plan.step[task.index] && site === problem.preferred?.[own])
      return { schedule, layout, site };
    if (task.operation.owner !== undefined && problem.allocation.graph.behaviour.calls)
      return 'its call starts as a whole, once its module is free and its inputs have come';
    if (plan.problem.bus) return 'the buses are taken when its operands would have to travel';
    return problem.allocation.graph.blocks[task.block].carried.length > 0
      ? 'a value that is carried round the loop, or a timing constraint, keeps it from starting then'
      : 'chaining there would close a combinational loop';
  }
}
