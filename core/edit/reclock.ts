import { analyse } from '../analyse/analyse.ts';
import { MOST_CYCLES } from '../clock/stages.ts';
import { anneal } from '../improve/anneal.ts';
import { Binding } from '../improve/binding.ts';
import { Cost, WEIGHTS } from '../improve/cost.ts';
import { Hardware } from '../improve/hardware.ts';
import { instanceOf, specOf } from '../library/figures.ts';
import type { ClockChoice, ClockCurve, ClockQuery } from '../model/clocking.ts';
import { greatest, indexBy, leastBy, lookup, range, sum, unique } from '../model/collections.ts';
import { checkAction } from '../model/combinations.ts';
import { cyclesIn } from '../model/cycles.ts';
import { type Design, lastStepOf } from '../model/design.ts';
import { InputError } from '../model/errors.ts';
import { Random } from '../model/random.ts';
import { DEFAULT_METHOD } from '../model/settings.ts';
import { Elastic } from '../schedule/elastic.ts';
import { cyclesAt } from '../schedule/pools.ts';
import type { Assignment } from '../schedule/table.ts';
import type { Task } from '../schedule/tasks.ts';
import { WireDelays } from '../schedule/wire-delays.ts';
import { moveBudget } from '../synthesis/search.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

const SETTLING = { share: 0.3, temperature: 0.05 };
const MOST_CLOCKS = 400;

/** A design at other clocks. Each unit keeps its place and its operations in their order, and takes the cycles that it then needs. */
export class Reclocking {
  private readonly design: Design;
  private readonly reopened: Reopened;
  private readonly elastic: Elastic;
  private readonly presentNs: number;
  private readonly controlNs: number;
  /** In the order in which they run. */
  private readonly tasks: readonly Task[];
  /** By task: its unit, its present step, and the clock that it needs at the end of its present chain. */
  private readonly unit: Int32Array;
  private readonly step: readonly number[];
  private readonly chainNs: readonly number[];
  /** By unit: from register to register, with this floorplan's wires. */
  private readonly aloneNs: readonly number[];

  constructor(design: Design) {
    checkAction('reclock', design);
    const { schedule, library } = design;
    const { timing, clockNs, modules } = analyse(design);
    const { allocation, unitIds } = (this.reopened = new Reopened(design));
    const { tasks } = allocation.graph;
    const byId = indexBy(schedule.operations, ({ id }) => id);
    const slots = tasks.map(({ operation }) => lookup(byId, operation.id));
    const delays = new WireDelays(
      allocation,
      schedule.steps,
      modules.filter(({ kind }) => kind === 'register').length,
    );
    const readyNs = slots.map(
      (slot) =>
        timing[slot.step - 1].readyNs[slot.unit] ??
        timing[lastStepOf(slot) - 1].readyNs[slot.unit] ??
        0,
    );
    this.design = design;
    this.elastic = new Elastic(allocation.graph);
    this.presentNs = clockNs;
    this.controlNs = Math.min(clockNs, Math.max(delays.controlNs, library.fixedClockNs ?? 0));
    this.unit = Int32Array.from(slots, ({ unit }) => unitIds.indexOf(unit));
    this.step = slots.map(({ step }) => step);
    this.tasks = this.elastic.graph.tasks.toSorted(
      (a, b) => this.step[a.index] - this.step[b.index],
    );
    this.chainNs = tasks.map((task) =>
      Math.min(clockNs * task.cycles, readyNs[task.index] + delays.captureNs(task)),
    );
    this.aloneNs = allocation.units.map(({ figures }, unit) =>
      greatest(
        tasks.filter(({ index }) => this.unit[index] === unit),
        (task) => {
          const isChained = task.incoming.some(
            ({ from }) => this.step[from] === this.step[task.index],
          );
          return Math.min(
            this.chainNs[task.index],
            isChained ? delays.launchNs(task) + figures.delayNs + delays.captureNs(task) : Infinity,
          );
        },
      ),
    );
  }

  /** Latency only falls where some unit or chain just fits a whole number of cycles, so those clocks are the curve. */
  curve({
    minClockNs = 0,
    maxClockNs = this.presentNs,
    resolutionNs = 0.001,
  }: ClockQuery): ClockCurve {
    const rigidNs = greatest(this.reopened.allocation.units.entries(), ([unit, { spec }]) =>
      spec.pipelined
        ? this.aloneNs[unit]
        : this.aloneNs[unit] / (this.isRigid(unit) ? spec.cycles : MOST_CYCLES),
    );
    const leastNs = Math.max(
      minClockNs,
      this.controlNs,
      Math.min(rigidNs, this.presentNs),
      resolutionNs,
    );
    const fitting = [
      ...unique(this.aloneNs).flatMap((ns) => range(MOST_CYCLES).map((less) => ns / (less + 1))),
      ...this.chainNs,
      this.presentNs,
      leastNs,
    ];
    const clocks = unique(
      fitting.map((ns) =>
        Number((Math.ceil(ns / resolutionNs - 1e-6) * resolutionNs).toPrecision(12)),
      ),
    )
      .filter((ns) => ns >= leastNs - 1e-9 && ns <= Math.max(maxClockNs, minClockNs))
      .sort((a, b) => a - b);
    if (clocks.length === 0)
      throw new InputError(
        `no clock in this range fits; the design needs at least ${Math.ceil(leastNs * 1000) / 1000} ns`,
      );
    const every = Math.ceil(clocks.length / MOST_CLOCKS);
    const choices = clocks
      .filter((_, index) => (clocks.length - 1 - index) % every === 0)
      .map((clockNs): ClockChoice => {
        const { steps, blocks } = this.scheduleAt(clockNs);
        return {
          clockNs,
          steps,
          latencyNs:
            clockNs *
            sum(this.elastic.graph.blocks, (block) => cyclesIn(block, blocks[block.index])),
        };
      })
      .filter(
        ({ latencyNs, clockNs }, index, all) =>
          index === 0 ||
          latencyNs / clockNs < all[index - 1].latencyNs / all[index - 1].clockNs - 1e-9,
      );
    return {
      choices,
      best: leastBy(choices.toReversed(), ({ latencyNs }) => Number(latencyNs.toPrecision(9))),
    };
  }

  /** Registers and multiplexers follow the new steps, so the real clock differs a little. */
  designAt(clockNs: number): Design {
    const { design } = this;
    const { library, netlist } = design;
    const cycles = this.cyclesAt(clockNs);
    const datapath = netlist.datapath.map((module) => {
      if (module.kind !== 'unit' || module.memory) return module;
      const unit = this.reopened.unitIds.indexOf(module.id);
      return {
        ...module,
        cycles: undefined,
        ...instanceOf(library, { ...specOf(library, module), cycles: cycles[unit] }),
      };
    });
    const reopened = new Reopened({ ...design, netlist: { ...netlist, datapath } });
    const { allocation, unitIds } = reopened;
    const assignment = {
      ...this.scheduleAt(clockNs),
      unit: this.unit.map((unit) => unitIds.indexOf(this.reopened.unitIds[unit])),
    };
    const swapped = indexBy(design.schedule.operations, ({ id }) => id);
    const floorplan = new KeptFloorplan(reopened);
    const binding = new Binding(
      allocation,
      assignment,
      allocation.graph.tasks.map(({ operation }) => Number(lookup(swapped, operation.id).swapped)),
    );
    const draft = floorplan.draft(new Hardware(allocation, binding));
    const moves = SETTLING.share * moveBudget(design, DEFAULT_METHOD);
    anneal(draft, {
      scope: 'binding',
      moves,
      temperature: SETTLING.temperature,
      cost: new Cost({}, library, WEIGHTS.latency),
      random: new Random(1),
    });
    return { ...floorplan.design(draft), targetClockNs: clockNs };
  }

  private isRigid(unit: number): boolean {
    const { spec, pool } = this.reopened.allocation.units[unit];
    return (
      spec.pipelined ||
      this.reopened.allocation.graph.pools[pool].operations[0].memory !== undefined
    );
  }

  /** By unit. */
  private cyclesAt(clockNs: number): number[] {
    return this.reopened.allocation.units.map(({ spec }, unit) => {
      if (this.isRigid(unit)) return spec.cycles;
      const own = specOf(this.design.library, { module: spec.name }).cycles;
      return Math.max(own, Math.min(MOST_CYCLES * own, cyclesAt(clockNs, this.aloneNs[unit])));
    });
  }

  /** The longest path, through dependences and each unit's order. A chain stays if it still fits. */
  private scheduleAt(clockNs: number): Assignment {
    const { elastic, unit } = this;
    const { units } = this.reopened.allocation;
    const byUnit = this.cyclesAt(clockNs);
    const cycles = elastic.graph.tasks.map(({ index, operation, cycles: own }) =>
      operation.memory === undefined ? byUnit[unit[index]] : own,
    );
    const step = new Int32Array(unit.length);
    const blocks = elastic.graph.blocks.map(() => ({ steps: 1, interval: null }));
    const last = new Map<number, Task>();
    for (const task of this.tasks) {
      const { index, block } = task;
      const before = last.get(unit[index]);
      const free =
        before?.block === block
          ? step[before.index] + (units[unit[index]].spec.pipelined ? 1 : cycles[before.index])
          : 1;
      const breaks = (from: number): boolean =>
        this.step[from] !== this.step[index] || this.chainNs[index] > clockNs + 1e-9;
      step[index] = greatest(
        task.incoming,
        (one) =>
          step[one.from] +
          Math.max(Number(breaks(one.from)), elastic.gap(one, cycles[one.from], cycles[index])),
        free,
      );
      blocks[block].steps = Math.max(
        blocks[block].steps,
        elastic.end(task, step[index], cycles[index]),
      );
      last.set(unit[index], task);
    }
    return { steps: sum(blocks, ({ steps }) => steps), blocks, step, unit };
  }
}
