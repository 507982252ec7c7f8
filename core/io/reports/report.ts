import { type Clocking, operationsOf } from '../../model/behaviour/behaviour.ts';
import { describeGuard } from '../../model/behaviour/guards.ts';
import type { OperationKind } from '../../model/behaviour/operators.ts';
import { occupancyOf } from '../../model/design/bus-occupancy.ts';
import type { BusPlan, BusStyle } from '../../model/design/bus.ts';
import { cycleCounts } from '../../model/design/cycles.ts';
import {
  type Design,
  type LiveRange,
  isBlockPlan,
  nameOf,
  stateNamesOf,
} from '../../model/design/design.ts';
import { type SelfLoop, selfLoopsOf } from '../../model/design/feeders.ts';
import type { LoopCycles, Paths } from '../../model/design/path-cycles.ts';
import type { Reuse } from '../../model/design/reuse.ts';
import { type Submodule, submodulesOf } from '../../model/design/submodules.ts';
import { transferPlanOf } from '../../model/design/transfer-plan.ts';
import { nominalOf } from '../../model/library/library.ts';
import { hotSpotOf } from '../../model/physical/heat.ts';
import { hpwlOf } from '../../model/physical/hpwl.ts';
import type { Pin, PlacedModule, Point, Rect, Size } from '../../model/physical/placement.ts';
import {
  type Analysis,
  type AnyAnalysed,
  type StepTiming,
  isScheduled,
} from '../../model/results/analysis.ts';
import {
  type ControllerSummary,
  type MemorySummary,
  type PipelineSummary,
  type Proof,
  branchesOf,
  controllerOf,
  memoriesOf,
  pipelineOf,
  proofOf,
  sharedUnitsOf,
} from '../../model/results/summaries.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { type Simulated, simulateBriefly } from '../../verify/check-simulation.ts';
import { type IslandReport, islandReportOf } from './island-report.ts';

/** The JSON of `report` for a block plan. Here and below, fields may be added, but none renamed. */
export interface PhysicalReport {
  readonly top: string;
  readonly peakC: number;
  readonly ambientC: number;
  readonly hotSpot: Point;
  readonly areaUm2: number;
  readonly powerW: number;
  readonly die: Size;
  /** Only for a block plan. Nets end at the centres of blocks. */
  readonly hpwl?: number;
  readonly pins: readonly Pin[];
  readonly keepOuts?: readonly Rect[];
  readonly modules: readonly (PlacedModule & {
    kind: string;
    powerW: number;
    temperatureC: number;
  })[];
}

/** The JSON of `synth` and `report`. */
export interface Report extends PhysicalReport, Paths, IslandReport {
  readonly library: string;
  readonly steps: number;
  /** The initiation interval of a pipeline; null otherwise. */
  readonly ii: number | null;
  /** From the exact scheduler; null otherwise. */
  readonly proof: Proof | null;
  readonly clockNs: number;
  /** The expected cycles of a run, from which `latencyNs` follows. */
  readonly cycles: number;
  readonly latencyNs: number;
  readonly loops: readonly LoopCycles[];
  readonly branches: ReturnType<typeof branchesOf>;
  readonly pipeline: PipelineSummary | null;
  readonly controller: ControllerSummary;
  /** Null unless the source has a clock of its own. A run is then one cycle, and a step one state. */
  readonly clocking: Clocking | null;
  /** The name of the state at each step, for a state graph. */
  readonly states: readonly { step: number; name: string }[];
  /** What `--repartition` has moved across the controller's boundary. */
  readonly repartitioned: readonly string[];
  readonly memories: readonly MemorySummary[];
  /** The supply that the design runs at. `nominalV` is the library's own. */
  readonly supplyV: number;
  readonly nominalV: number;
  /** The functions that are kept as modules. */
  readonly submodules: readonly Submodule[];
  readonly sharedUnits: ReturnType<typeof sharedUnitsOf>;
  readonly selfLoops: readonly SelfLoop[];
  /** Null unless it was synthesised onto an earlier design or a sketch. */
  readonly reuse: Reuse | null;
  /** How much of it the verifier simulates; null for a graph that cannot be run. */
  readonly simulated: Pick<Simulated, 'runs' | 'cycles'> | null;
  readonly wireLengthUm: number;
  /** Those of the source. What islands add is in `transfers` and `spills`. */
  readonly operations: readonly {
    id: string;
    kind: OperationKind;
    step: number;
    cycles: number;
    unit: string;
    width: number;
    line: number;
    /** The conditions under which it is run, if it is not always. */
    when: string | null;
  }[];
  readonly stays: readonly LiveRange[];
  readonly criticalStep: number;
  readonly timing: readonly StepTiming[];
  readonly alternatives: Analysis['alternatives'];
  readonly bus?: Pick<BusPlan, 'blocks' | 'transfers' | 'deferrals' | 'registers'> &
    BusStyle & { readonly readPhaseNs: number | null; readonly occupancy: number[][] };
}

export function physicalReportOf({ design, analysis }: AnyAnalysed): PhysicalReport {
  const { peakC, areaUm2, powerW, thermogram } = analysis;
  const { xUm, yUm } = hotSpotOf(thermogram);
  const figures = indexBy(analysis.modules, ({ id }) => id);
  const modules = design.placement.modules.map(({ id, ...place }) => {
    const own = lookup(figures, id);
    return { id, kind: own.kind, ...place, powerW: own.powerW, temperatureC: own.temperatureC };
  });
  return {
    top: nameOf(design),
    peakC,
    ambientC: thermogram.ambientC,
    hotSpot: { xUm, yUm },
    areaUm2,
    powerW,
    die: design.placement.die,
    ...(isBlockPlan(design) && { hpwl: hpwlOf(design) }),
    pins: design.placement.pins,
    keepOuts: design.placement.keepOuts,
    modules,
  };
}

export function anyReportOf(analysed: AnyAnalysed): Report | PhysicalReport {
  return isScheduled(analysed)
    ? reportOf(analysed.design, analysed.analysis)
    : physicalReportOf(analysed);
}

export function reportOf(design: Design, analysis: Analysis): Report {
  const { behaviour, library, schedule } = design;
  const bus = busReportOf(design, analysis);
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const { clockNs, latencyNs, wireLengthUm, criticalStep, timing, alternatives } = analysis;
  const { paths, morePaths, loops } = cycleCounts(behaviour, schedule);
  const pipeline = pipelineOf({ design, analysis });
  const simulated = behaviour.precedenceOnly === null ? simulateBriefly(design) : null;
  return {
    ...physicalReportOf({ design, analysis }),
    library: library.name,
    steps: schedule.steps,
    ii: pipeline?.ii ?? null,
    proof: proofOf(design),
    clockNs,
    cycles: analysis.cycles,
    latencyNs,
    paths,
    morePaths,
    loops,
    branches: branchesOf(design),
    pipeline,
    controller: controllerOf({ design, analysis }),
    clocking: behaviour.clocking ?? null,
    states: [...stateNamesOf(design)].map(([step, name]) => ({ step, name })),
    repartitioned: behaviour.repartitioned ?? [],
    memories: memoriesOf(design),
    supplyV: library.supplyV,
    nominalV: nominalOf(library).supplyV,
    submodules: submodulesOf(design),
    sharedUnits: sharedUnitsOf(design),
    selfLoops: selfLoopsOf(design),
    reuse: design.reuse ?? null,
    simulated: simulated && { runs: simulated.runs, cycles: simulated.cycles },
    wireLengthUm,
    operations: schedule.operations.flatMap(({ id, step, cycles, unit, when: guard }) => {
      const { kind, type, span, copyOf } = lookup(operations, id);
      if (copyOf !== undefined) return [];
      const when = guard ? describeGuard(guard) : null;
      return { id, kind, step, cycles, unit, width: type.width, line: span.line, when };
    }),
    stays: schedule.stays,
    criticalStep,
    timing,
    alternatives,
    ...islandReportOf(design),
    ...(bus && { bus }),
  };
}

function busReportOf(design: Design, { readPhaseNs, modules }: Analysis): Report['bus'] {
  const plan = transferPlanOf(design);
  if (!plan || plan.isPointToPoint) return undefined;
  const registers = modules.filter(({ kind }) => kind === 'register').length;
  return {
    ...plan.style,
    blocks: plan.blocks,
    transfers: plan.transfers.map(({ move: _, ...transfer }) => transfer),
    deferrals: plan.deferrals,
    registers: design.bus?.registers ?? { before: registers, after: registers },
    readPhaseNs: readPhaseNs ?? null,
    occupancy: occupancyOf(plan, design.schedule),
  };
}
