import type { Binding } from '../../datapath/binding/binding.ts';
import type { Design } from '../../model/design/design.ts';
import type { LegalCell } from '../../model/design/edit.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { NONE, type Task } from '../../schedule/problem/tasks.ts';
import type { Snapshot, Solution } from '../annealer/solution.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

/** Moves one operation by hand. An operation that is in the way takes the cell that it leaves. */
export class Rebinding {
  private readonly reopened: Reopened;
  private readonly floorplan: KeptFloorplan;
  private readonly solution: Solution;
  private readonly start: Snapshot;
  private readonly task: Task;

  constructor(design: Design, operation: string) {
    this.reopened = new Reopened(design);
    this.floorplan = new KeptFloorplan(this.reopened);
    this.task = this.reopened.taskNamed(operation);
    this.solution = this.floorplan.solution(this.reopened.hardware(this.task));
    this.start = this.solution.snapshot();
  }

  legalCells(): LegalCell[] {
    const { reopened, solution, task } = this;
    return reopened
      .cellsFor(task)
      .flatMap(({ step, unit }) =>
        this.tryCell(step, unit)
          ? []
          : [{ step, unit: reopened.unitIds[unit], clockNs: solution.clockNs }],
      );
  }

  moveTo(step: number, unitId: string): Design {
    const obstacle = this.tryCell(step, unitFor(this.reopened, this.task, unitId));
    if (obstacle) throw refusedMove(this.task, step, unitId, obstacle);
    return this.floorplan.design(this.solution, true);
  }

  /** Makes the move in the solution, and returns what is wrong with it, if anything is. */
  private tryCell(step: number, unit: number): string | undefined {
    const { reopened, solution, task } = this;
    solution.restore(this.start);
    return (
      moveToCell(reopened, solution.binding, task, { step, unit }) ??
      (solution.rebuild() ? undefined : solution.hardware.obstacle)
    );
  }
}

/** The number of a unit, which has to be able to run the task. */
export function unitFor({ allocation, unitIds }: Reopened, task: Task, unitId: string): number {
  const able = allocation.byPool[task.pool];
  const unit = unitIds.indexOf(unitId);
  if (able.includes(unit)) return unit;
  throw new InputError(
    `${task.operation.id} cannot run on ${unitId}; choose from ${able.map((one) => unitIds[one]).join(', ')}`,
  );
}

export function refusedMove(
  { operation }: Task,
  step: number,
  unitId: string,
  reason: string,
): InfeasibleError {
  return new InfeasibleError(`${operation.id} cannot go to step ${step} on ${unitId}: ${reason}`);
}

/** Moves a task in a binding, to a step of the whole schedule. Returns what is wrong with that, if anything is. */
export function moveToCell(
  reopened: Reopened,
  binding: Binding,
  task: Task,
  { step: wanted, unit }: { readonly step: number; readonly unit: number },
): string | undefined {
  const { tasks } = reopened.allocation.graph;
  const { first, last } = reopened.editableSteps(task);
  const step = wanted - first + 1;
  if (!binding.isWithin(task, step))
    return `it must start within steps ${first + task.release - 1} to ${last - task.reach + 1}`;
  const [fromStep, fromUnit] = [binding.step[task.index], binding.unit[task.index]];
  binding.lift(task);
  const displaced: Task[] = [];
  for (let other; (other = binding.obstacle(task, step, unit)) !== NONE; binding.lift(tasks[other]))
    displaced.push(tasks[other]);
  binding.put(task, step, unit);
  for (const other of displaced) {
    if (!binding.isWithin(other, fromStep) || !binding.isFree(other, fromStep, fromUnit))
      return `${other.operation.id} is in the way`;
    binding.put(other, fromStep, fromUnit);
  }
  for (const moved of [task, ...displaced]) {
    const order = reopened.brokenDependence(moved, binding.step);
    if (!order) continue;
    return moved === task
      ? order
      : `${moved.operation.id} is in the way, and cannot swap with it since ${order}`;
  }
  return undefined;
}
