import { leadsOf } from '../../model/design/controller.ts';
import { cyclesIn, effectiveInterval } from '../../model/design/cycles.ts';
import {
  type Figures,
  footprintUm2,
  muxFigures,
  registerFigures,
} from '../../model/library/figures.ts';
import type { Estimate } from '../../model/results/prediction.ts';
import { greatest, leastBy, sum } from '../../model/util/collections.ts';
import { type Staging, stagingAt } from '../../schedule/clock/stages.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { shortestInterval } from '../../schedule/problem/bounds.ts';
import { ElasticGraph } from '../../schedule/problem/elastic-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { shortestClockNs } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { PACKING } from '../../schedule/tuning.ts';
import {
  type OperationCounts,
  muxesFor,
  pipelineRegistersFor,
  profileOf,
  registersFor,
} from './counts.ts';

const STRETCHES = [1, 1.3, 1.8, 3.2, Infinity];

/** Where dependences and units both hold a schedule back, it is a little longer than either makes it. */
function together(byDependences: number, byUnits: number): number {
  return (byDependences ** 4 + (byUnits - 1) ** 4) ** 0.25 + Number(byUnits > byDependences);
}

/** Estimates whole designs on one set of library modules, without scheduling them. */
export class Estimator {
  private readonly graph: TaskGraph;
  private readonly profile: OperationCounts;
  private readonly unshared: WireDelays;
  private readonly stagings: readonly Staging[];

  constructor(graph: TaskGraph) {
    const elastic = new ElasticGraph(graph);
    this.graph = graph;
    this.profile = profileOf(graph);
    const most = graph.pools.map(({ options }) => options.length);
    this.unshared = new WireDelays(Allocation.of(graph, most), 1, this.profile.outputs);
    const shortestNs = shortestClockNs(graph, this.unshared);
    this.stagings = STRETCHES.map((stretch) =>
      stagingAt(elastic, this.unshared, stretch * shortestNs, false),
    );
  }

  /** The steps, and the cycles of a run, that so many units need for their work. */
  workOf(counts: readonly number[]): { steps: number; cycles: number } {
    const { blocks } = this.graph;
    const steps = blocks.map((block) =>
      greatest(counts.entries(), ([pool, count]) => shortestInterval(block, pool, count), 1),
    );
    return {
      steps: sum(steps, Number),
      cycles: sum(blocks, (block) =>
        cyclesIn(block, { steps: steps[block.index], interval: null }),
      ),
    };
  }

  /** The timing of a state graph is `known`, since its states are its schedule. */
  of(
    counts: readonly number[],
    pipeline?: { readonly interval: number; readonly flushRate: number },
    known?: { readonly steps: number; readonly cycles: number; readonly clockNs: number },
  ): Estimate {
    const { graph, profile, unshared } = this;
    const allocation = Allocation.of(graph, counts);
    const work = this.workOf(counts);
    const shared = new WireDelays(allocation, work.steps, registersFor(profile, work.steps));
    const sharingNs = greatest(
      graph.tasksOf,
      ([task]) => (shared.launchNs(task) - unshared.launchNs(task)) / task.cycles,
    );
    const { fixedClockNs = 0 } = graph.library;
    const timed = (pipeline ? this.stagings.slice(0, 1) : this.stagings).map(
      ({ steps, cycles, clockNs }) => ({
        steps: Math.round(together(steps, work.steps)),
        cycles: together(cycles, work.cycles) + leadsOf(graph.behaviour).steering,
        clockNs: Math.max(fixedClockNs, fixedClockNs ? clockNs : clockNs + sharingNs, 0.001),
      }),
    );
    const { steps, cycles, clockNs } = known ?? leastBy(timed, (one) => one.cycles * one.clockNs);
    const period = pipeline?.interval ?? steps;
    const registers =
      graph.stateRegisters.length +
      Math.max(
        pipeline ? pipelineRegistersFor(profile, steps, period) : 0,
        registersFor(profile, steps),
      );
    const classes = graph.tasksOf.map((tasks, pool) => ({
      operations: tasks.length,
      units: counts[pool],
      ports: greatest(tasks, ({ operands }) => operands.length),
    }));
    const { perPort, atRegisters } = muxesFor(profile, classes, period, registers);
    const width =
      sum(graph.tasks, ({ operation }) => operation.type.width) / graph.tasks.length || 1;
    const times = (count: number, figures: Figures): [number, Figures] => [count, figures];
    const parts = {
      units: allocation.units.map(({ figures }) => times(1, figures)),
      registers: [times(registers, registerFigures(graph.library, width))],
      muxes: [
        ...classes.map(({ ports }, pool) =>
          times(ports * perPort[pool], muxFigures(graph.library, 2, graph.pools[pool].width)),
        ),
        times(atRegisters, muxFigures(graph.library, 2, width)),
      ],
      controller: [times(1, new WireDelays(allocation, period, registers).controller)],
    };
    const bodiesUm2 = (some: readonly [number, Figures][]): number =>
      sum(some, ([count, { areaUm2 }]) => count * areaUm2);
    const all = Object.values(parts).flat();
    const areaUm2 = sum(all, ([count, figures]) => count * footprintUm2(figures)) / PACKING;
    const latencyNs = cycles * clockNs;
    return {
      steps,
      clockNs,
      latencyNs,
      intervalNs: pipeline
        ? effectiveInterval(steps, period, pipeline.flushRate) * clockNs
        : latencyNs,
      areaUm2,
      registers,
      muxes: sum(parts.muxes, ([count]) => count),
      partsUm2: {
        units: bodiesUm2(parts.units),
        registers: bodiesUm2(parts.registers),
        muxes: bodiesUm2(parts.muxes),
        controller: bodiesUm2(parts.controller),
        wiring: areaUm2 - bodiesUm2(all),
      },
    };
  }
}
