import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { OPERATORS } from '../../model/behaviour/operators.ts';
import { outputRegisterId } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf } from '../../model/behaviour/turns.ts';
import { type Drive, wordsIn } from '../../model/design/controller.ts';
import { type Design, lastStepOf } from '../../model/design/design.ts';
import type { Held } from '../../model/results/trial.ts';
import { indexBy, lookup, range, remembered, sameData } from '../../model/util/collections.ts';
import { type IntType, wrap } from '../../model/util/integers.ts';
import type { Simulator } from './simulator.ts';

/** Reads a simulator's bits as the behaviour's values, by what the schedule has in each module in a step. */
export class ValueReader {
  private readonly design: Design;
  private readonly types: Map<string, IntType>;
  /** By step: the names that may be at each module. */
  private readonly names: Map<string, string[]>[];

  constructor(design: Design) {
    const { behaviour, schedule } = design;
    const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    const held = [...arrivalsOf(behaviour), ...behaviour.state, ...behaviour.variables];
    this.design = design;
    this.types = new Map([
      ...behaviour.outputs.map(({ name, type }) => [outputRegisterId(name), type] as const),
      ...held.flatMap(({ name, type }) => [[name, type] as const, [`${name}'`, type] as const]),
      ...[...operations].map(([id, { type }]) => [id, type] as const),
    ]);
    this.names = range(schedule.steps + 2).map(() => new Map());
    const note = (step: number, module: string, name: string): void =>
      void remembered(this.names[step], module, () => []).push(name);
    for (const slot of schedule.operations)
      if (!OPERATORS[lookup(operations, slot.id).kind].consumes)
        note(lastStepOf(slot), slot.unit, slot.id);
    for (const { value, register, from, to } of schedule.stays)
      for (let step = from; step <= to; step++) note(step, register, value);
  }

  at(simulator: Simulator, step: number): (readonly [module: string, Held])[] {
    return [...this.names[step]].map(([module, names]) => {
      const run = names.filter((name) => this.isRun(simulator, name, module, step));
      const meant = run.length > 0 ? run : names;
      const value = wrap(simulator.outputOf(module), lookup(this.types, meant[0]));
      return [
        module,
        { name: meant.map((name) => name.replace(/'+$/, '')).join(' or '), value: String(value) },
      ] as const;
    });
  }

  /** Of mutually exclusive operations on one unit, the one that runs is the one whose control values are driven. */
  private isRun({ controls }: Simulator, name: string, module: string, step: number): boolean {
    const { schedule, netlist } = this.design;
    const when = schedule.operations.find(({ id, unit }) => id === name && unit === module)?.when;
    const isOwn = (drive: Drive): boolean =>
      drive.module.startsWith(module) && sameData(drive.when, when);
    return (
      !when ||
      wordsIn(netlist.controller, step)
        .flat()
        .filter(isOwn)
        .every((drive) => controls.choiceOf(drive.module) === drive.choice)
    );
  }
}
