import { NONE } from '../improve/binding.ts';
import type { Draft, Snapshot } from '../improve/draft.ts';
import { range, unique } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import type { LegalCell } from '../model/edit.ts';
import { InfeasibleError, InputError } from '../model/errors.ts';
import type { Task } from '../schedule/tasks.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

/** Moves one operation by hand. An operation that is in the way takes the cell that it leaves. */
export class Rebinding {
  private readonly reopened: Reopened;
  private readonly floorplan: KeptFloorplan;
  private readonly draft: Draft;
  private readonly start: Snapshot;
  private readonly task: Task;

  constructor(design: Design, operation: string) {
    this.reopened = new Reopened(design);
    this.floorplan = new KeptFloorplan(this.reopened);
    this.task = this.reopened.taskNamed(operation);
    this.draft = this.floorplan.draft(this.reopened.hardware(this.reopened.editableSteps));
    this.start = this.draft.snapshot();
  }

  legalCells(): LegalCell[] {
    const { allocation, unitIds } = this.reopened;
    return range(this.draft.binding.horizon).flatMap((index) =>
      allocation.byPool[this.task.pool].flatMap((unit) =>
        this.tryCell(index + 1, unit)
          ? []
          : [{ step: index + 1, unit: unitIds[unit], clockNs: this.draft.clockNs }],
      ),
    );
  }

  moveTo(step: number, unitId: string): Design {
    const { allocation, unitIds } = this.reopened;
    const { id } = this.task.operation;
    const able = allocation.byPool[this.task.pool];
    const unit = unitIds.indexOf(unitId);
    if (!able.includes(unit))
      throw new InputError(
        `${id} cannot run on ${unitId}; choose from ${able.map((one) => unitIds[one]).join(', ')}`,
      );
    const obstacle = this.tryCell(step, unit);
    if (obstacle)
      throw new InfeasibleError(`${id} cannot go to step ${step} on ${unitId}: ${obstacle}`);
    return this.floorplan.design(this.draft);
  }

  /** Makes the move in the draft, and returns what is wrong with it, if anything is. */
  private tryCell(step: number, unit: number): string | undefined {
    const { draft, task } = this;
    const { binding } = draft;
    const { tasks } = this.reopened.allocation.graph;
    draft.restore(this.start);
    if (step < 1 || step + task.cycles - 1 > binding.horizon)
      return `it must run within steps 1 to ${binding.horizon}`;
    const [fromStep, fromUnit] = [binding.step[task.index], binding.unit[task.index]];
    binding.lift(task);
    const occupants = unique(
      range(task.busy).map((cycle) => binding.occupant(unit, step + cycle)),
    ).filter((index) => index !== NONE);
    const displaced = occupants.map((index) => tasks[index]);
    for (const other of displaced) binding.lift(other);
    binding.put(task, step, unit);
    for (const other of displaced) {
      if (!binding.isFree(other, fromStep, fromUnit)) return `${other.operation.id} is in the way`;
      binding.put(other, fromStep, fromUnit);
    }
    for (const moved of [task, ...displaced]) {
      const broken = [...moved.incoming, ...moved.outgoing].find(
        ({ from, to, gap }) => binding.step[from] + gap > binding.step[to],
      );
      if (!broken) continue;
      const order = `${tasks[broken.to].operation.id} needs ${tasks[broken.from].operation.id} first`;
      return moved === task
        ? order
        : `${moved.operation.id} is in the way, and cannot swap with it since ${order}`;
    }
    return draft.rebuild() ? undefined : 'chaining there would close a combinational loop';
  }
}
