import { Hardware } from '../../datapath/binding/hardware.ts';
import type { ClockChoice, ClockCurve, ClockQuery } from '../../model/behaviour/clocking.ts';
import { expectedCycles } from '../../model/design/cycles.ts';
import { type Design, type Extent, lastStepOf } from '../../model/design/design.ts';
import { instanceOf, specOf } from '../../model/library/figures.ts';
import { LINK_CLASS } from '../../model/library/links.ts';
import { checkAction } from '../../model/settings/combinations.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import {
  greatest,
  leastBy,
  range,
  remembered,
  sameData,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { MOST_CYCLES } from '../../schedule/clock/stages.ts';
import {
  type FixedOrder,
  intervalsFrom,
  scheduleInOrder,
} from '../../schedule/list/fixed-order.ts';
import type { TaskAssignment } from '../../schedule/problem/assignment.ts';
import { ElasticGraph } from '../../schedule/problem/elastic-graph.ts';
import { cyclesAt } from '../../schedule/problem/pools.ts';
import type { Task } from '../../schedule/problem/tasks.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost, WEIGHTS } from '../annealer/cost.ts';
import { moveBudget } from '../synthesis/search.ts';
import { Rerouting } from './bus-edits.ts';
import { type Whereabouts, whereaboutsOf } from './islands/annexes.ts';
import { hardwareFor } from './islands/fit.ts';
import { type Rerouted, crossesIslands, withShorterHops } from './islands/reclock.ts';
import { refitted } from './islands/refit.ts';
import { ReopenedIslands } from './islands/reopened-islands.ts';
import { islandRoomsOf } from './islands/settle.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

const SETTLING = { share: 0.3, temperature: 0.05 };
const MOST_CLOCKS = 400;

/**
 * A design at other clocks. Each unit keeps its place and its operations in their order, and takes the cycles that
 * it then needs. A pipeline's initiation interval grows if it has to.
 */
export class Reclocking {
  private readonly design: Design;
  private readonly reopened: Reopened;
  private readonly elastic: ElasticGraph;
  private readonly presentNs: number;
  private readonly controlNs: number;
  /** In a row of bus blocks: what reading and writing over the buses take of each step. Otherwise 0. */
  private readonly transfersNs: number;
  /** By initiation interval, since that decides when each sample of a latency cycle arrives. */
  private readonly elastics = new Map<number, ElasticGraph>();
  /** By task: its unit, its step in its basic block, and the clock that the chain ending in it needs. */
  private readonly unit: Int32Array;
  private readonly step: readonly number[];
  private readonly chainNs: readonly number[];
  /** By unit: from register to register, with this floorplan's wires. */
  private readonly aloneNs: readonly number[];
  /** The clock that the slowest wire between islands needs, or 0. A shorter one needs other transfers. */
  private readonly crossingNs: number;
  /** The present clock as the planner of islands estimates it. */
  private plannedNs: number | undefined;

  constructor(design: Design) {
    checkAction('reclock', design);
    const { schedule, library } = design;
    const { timing, clockNs, modules, readPhaseNs } = analyse(design);
    const { allocation, slots, steps, units } = (this.reopened = new Reopened(design));
    const { tasks } = allocation.graph;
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
    this.elastic = new ElasticGraph(allocation.graph);
    this.presentNs = clockNs;
    this.transfersNs = design.bus ? 2 * (readPhaseNs ?? delays.controlNs) : 0;
    this.controlNs = Math.min(
      clockNs,
      Math.max(delays.controlNs, this.transfersNs, library.fixedClockNs ?? 0),
    );
    this.unit = Int32Array.from(units);
    this.step = steps;
    // The wire from a link to its register may be of any length, so among islands no wire is estimated.
    const timer =
      design.behaviour.partition &&
      new KeptFloorplan(this.reopened).solution(this.reopened.hardware()).timer;
    this.chainNs = tasks.map((task) =>
      Math.min(
        clockNs * task.cycles,
        timer ? timer.needNs[task.index] * task.busy : readyNs[task.index] + delays.captureNs(task),
      ),
    );
    const crosses = ({ operation }: Task): boolean => crossesIslands(design.behaviour, operation);
    this.aloneNs = allocation.units.map(({ figures }, unit) =>
      greatest(
        tasks.filter(({ index }) => this.unit[index] === unit),
        (task) => {
          const isChained = task.incoming.some(
            ({ from }) => this.step[from] === this.step[task.index],
          );
          return Math.min(
            this.chainNs[task.index],
            isChained || crosses(task)
              ? delays.launchNs(task) + figures.delayNs + delays.captureNs(task)
              : Infinity,
          );
        },
      ),
    );
    this.crossingNs = greatest(
      tasks.filter(crosses),
      ({ index, busy }) => this.chainNs[index] / busy,
    );
  }

  /** Latency only falls where some unit or chain just fits a whole number of cycles, so those clocks are the curve. */
  curve({
    minClockNs = 0,
    maxClockNs = this.presentNs,
    resolutionNs = 0.001,
  }: ClockQuery): ClockCurve {
    const rigidNs = greatest(this.reopened.allocation.units.entries(), ([unit, { spec }]) =>
      this.isLink(unit)
        ? 0
        : spec.pipelined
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
      .flatMap((clockNs) => this.choiceAt(clockNs) ?? [])
      .filter((choice, index, all) => index === 0 || savesCycles(choice, all[index - 1]));
    if (choices.length === 0)
      throw new InputError('no clock in this range keeps the timing constraints');
    return { choices, best: leastBy(choices.toReversed(), timeOfChoice) };
  }

  private choiceAt(clockNs: number): ClockChoice | undefined {
    const assignment = this.needsShorterHops(clockNs)
      ? this.reroutedAt(clockNs)?.schedule.assignment
      : this.scheduleAt(clockNs);
    if (!assignment) return undefined;
    const { steps, blocks } = assignment;
    const behaviour = this.behaviourWith(blocks);
    const cycles = expectedCycles(behaviour, { ...this.design.schedule, blocks });
    const ii = behaviour.interval;
    return { clockNs, steps, latencyNs: clockNs * cycles, ...(ii !== undefined && { ii }) };
  }

  private behaviourWith([{ interval }]: readonly Extent[]): Design['behaviour'] {
    const { behaviour } = this.design;
    return behaviour.interval === undefined || interval === null || interval === behaviour.interval
      ? behaviour
      : { ...behaviour, interval };
  }

  /** Registers and multiplexers follow the new steps, so the real clock differs a little. */
  designAt(clockNs: number): Design {
    if (this.needsShorterHops(clockNs)) return this.reroutedDesignAt(clockNs);
    const timed = this.scheduleAt(clockNs);
    if (!timed)
      throw new InfeasibleError(
        `at ${clockNs} ns the units take too many cycles for the timing constraints; choose a longer clock`,
      );
    const design = { ...this.design, behaviour: this.behaviourWith(timed.blocks) };
    const { library } = design;
    const reopened = new Reopened(this.retimed(design, clockNs));
    if (design.bus) {
      const rerouting = new Rerouting(design, design.bus, reopened);
      const row = rerouting.inOrderOf(timed.step, clockNs - this.transfersNs);
      return { ...row, behaviour: this.behaviourWith(row.schedule.blocks), targetClockNs: clockNs };
    }
    const { allocation, unitIds } = reopened;
    const assignment = {
      ...timed,
      unit: this.unit.map((unit) => unitIds.indexOf(this.reopened.unitIds[unit])),
    };
    const binding = reopened.binding(assignment);
    if (design.behaviour.partition) {
      const rooms = islandRoomsOf(design);
      const isSame =
        sameData([...timed.step], this.step) &&
        sameData(
          this.cyclesAt(clockNs),
          this.reopened.allocation.units.map(({ spec }) => spec.cycles),
        );
      if (isSame && design.behaviour === this.design.behaviour)
        return { ...design, targetClockNs: clockNs };
      const hardware = new Hardware(allocation, binding, { isRoomy: true });
      return this.onIslands(hardware, { rooms, origins: range(rooms.length) }, clockNs);
    }
    const floorplan = new KeptFloorplan(reopened);
    const solution = floorplan.solution(new Hardware(allocation, binding, design.constraints));
    const moves = SETTLING.share * moveBudget(design, DEFAULT_METHOD);
    anneal(solution, {
      scope: 'binding',
      moves,
      temperature: SETTLING.temperature,
      cost: new Cost({}, library, WEIGHTS.latency),
      random: new Random(1),
    });
    return { ...floorplan.design(solution), targetClockNs: clockNs };
  }

  /** The design whose units take the cycles that they need at this clock. Its schedule is still the old one. */
  private retimed(design: Design, clockNs: number): Design {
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
    return { ...design, netlist: { ...netlist, datapath } };
  }

  private needsShorterHops(clockNs: number): boolean {
    return clockNs < this.crossingNs - 1e-9;
  }

  private reroutedAt(clockNs: number): Rerouted | undefined {
    const { design } = this;
    const interval =
      design.behaviour.interval && (design.constraints.ii ?? design.behaviour.interval);
    const behaviour = interval ? { ...design.behaviour, interval } : design.behaviour;
    this.plannedNs ??= new ReopenedIslands(design).plannedNs;
    return withShorterHops(
      this.retimed({ ...design, behaviour }, clockNs),
      (clockNs * this.plannedNs) / this.presentNs,
    );
  }

  private reroutedDesignAt(clockNs: number): Design {
    const { design } = this;
    const rerouted = this.reroutedAt(clockNs);
    if (!rerouted)
      throw new InfeasibleError(
        `at ${clockNs} ns a value cannot get from island to island in one cycle${design.behaviour.spacings ? ', or its transfers break a timing constraint' : ''}; choose a longer clock`,
      );
    const { schedule, layout } = rerouted;
    return this.onIslands(
      hardwareFor(schedule),
      whereaboutsOf(design, layout, schedule.hosts),
      clockNs,
    );
  }

  private onIslands(hardware: Hardware, whereabouts: Whereabouts, targetClockNs: number): Design {
    const method = { ...DEFAULT_METHOD, effort: SETTLING.share };

    return {
      ...refitted(this.design, hardware, whereabouts, method, new Random(1)),
      targetClockNs,
    };
  }

  private isLink(unit: number): boolean {
    return this.reopened.allocation.units[unit].spec.class === LINK_CLASS;
  }

  private isRigid(unit: number): boolean {
    const { spec, pool } = this.reopened.allocation.units[unit];
    return (
      spec.pipelined ||
      this.isLink(unit) ||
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

  /** Chains are kept where they still fit. Undefined if the timing constraints cannot be met. */
  private scheduleAt(clockNs: number): TaskAssignment | undefined {
    const { design, elastic, unit } = this;
    const { units } = this.reopened.allocation;
    const byUnit = this.cyclesAt(clockNs);
    const cycles = elastic.graph.tasks.map(({ index, operation, cycles: own }) =>
      operation.memory === undefined ? byUnit[unit[index]] : own,
    );
    const order: FixedOrder = {
      step: this.step,
      unit,
      extents: design.schedule.blocks,
      cycles,
      busy: cycles.map((own, task) => (units[unit[task]].spec.pipelined ? 1 : own)),
      fitsChain: this.chainNs.map((ns) => ns <= clockNs + 1e-9),
    };
    const step = new Int32Array(unit.length);
    const blocks: Extent[] = [];
    for (const block of elastic.graph.blocks) {
      const wish = block.interval && (design.constraints.ii ?? block.interval);
      let extent: Extent | undefined;
      for (const interval of wish ? intervalsFrom(wish, block, order) : [null]) {
        const own = this.elasticAt(interval);
        extent = scheduleInOrder(own, own.graph.blocks[block.index], order, interval, step);
        if (extent) break;
      }
      if (!extent) return undefined;
      blocks.push(extent);
    }
    return { steps: sum(blocks, ({ steps }) => steps), blocks, step, unit };
  }

  private elasticAt(interval: number | null): ElasticGraph {
    const { graph } = this.reopened.allocation;
    if (!graph.behaviour.turns || interval === null) return this.elastic;
    const behaviour = { ...graph.behaviour, interval };
    return remembered(this.elastics, interval, () => new ElasticGraph({ ...graph, behaviour }));
  }
}

/** A pipeline is judged by its throughput. */
export function timeOfChoice({ ii, clockNs, latencyNs }: ClockChoice): number {
  return Number((ii === undefined ? latencyNs : ii * clockNs).toPrecision(9));
}

function savesCycles(choice: ClockChoice, shorter: ClockChoice): boolean {
  return (
    (choice.ii ?? 0) < (shorter.ii ?? 0) ||
    choice.latencyNs / choice.clockNs < shorter.latencyNs / shorter.clockNs - 1e-9
  );
}
