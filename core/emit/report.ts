import { DELAY_KINDS, type Analysis, type StepTiming } from '../model/analysis.ts';
import { operationsOf } from '../model/behaviour.ts';
import { counted, indexBy, lookup } from '../model/collections.ts';
import type { Design, Stay } from '../model/design.ts';
import type { OperationKind } from '../model/operators.ts';
import type { Pin, PlacedModule, Size } from '../model/placement.ts';
import { formatArea, formatLength, formatPower, formatTime } from '../model/quantities.ts';

/** The JSON of `synth` and `report`. Fields may be added, but none renamed. */
export interface Report {
  readonly top: string;
  readonly library: string;
  readonly steps: number;
  /** The initiation interval of a pipeline; null otherwise. */
  readonly ii: number | null;
  readonly clockNs: number;
  readonly latencyNs: number;
  /** Null where no temperature is computed. */
  readonly peakC: number | null;
  readonly areaUm2: number;
  readonly wireLengthUm: number;
  readonly powerW: number;
  readonly die: Size;
  readonly operations: readonly {
    id: string;
    kind: OperationKind;
    step: number;
    cycles: number;
    unit: string;
    width: number;
    line: number;
  }[];
  readonly modules: readonly (PlacedModule & { kind: string; powerW: number })[];
  readonly pins: readonly Pin[];
  readonly stays: readonly Stay[];
  readonly criticalStep: number;
  readonly timing: readonly StepTiming[];
  readonly alternatives: Analysis['alternatives'];
}

export function reportOf(
  { behaviour, library, schedule, placement }: Design,
  analysis: Analysis,
): Report {
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const figures = indexBy(analysis.modules, ({ id }) => id);
  const { clockNs, latencyNs, areaUm2, wireLengthUm, powerW, criticalStep, timing, alternatives } =
    analysis;
  return {
    top: behaviour.name,
    library: library.name,
    steps: schedule.steps,
    ii: null,
    clockNs,
    latencyNs,
    peakC: null,
    areaUm2,
    wireLengthUm,
    powerW,
    die: placement.die,
    operations: schedule.operations.map(({ id, step, cycles, unit }) => {
      const { kind, type, span } = lookup(operations, id);
      return { id, kind, step, cycles, unit, width: type.width, line: span.line };
    }),
    modules: placement.modules.map(({ id, ...place }) => ({
      id,
      kind: lookup(figures, id).kind,
      ...place,
      powerW: lookup(figures, id).powerW,
    })),
    pins: placement.pins,
    stays: schedule.stays,
    criticalStep,
    timing,
    alternatives,
  };
}

/** The report for a terminal: the figures, the critical path and the schedule. */
export function reportText(report: Report): string {
  const { steps, die, modules, operations } = report;
  const critical = report.timing[report.criticalStep - 1];
  const counts = [...Map.groupBy(modules, ({ kind }) => kind)].map(
    ([kind, same]) => `${same.length} ${kind}`,
  );
  const split = DELAY_KINDS.map((kind) => `${kind} ${formatTime(critical.splitNs[kind])}`);
  const route = critical.stages.filter(({ kind }) => kind !== 'wire').map(({ at }) => at);
  const work = report.timing.map(({ step, delayNs, cycles }) => {
    const started = operations
      .filter((operation) => operation.step === step)
      .map(({ id, unit }) => `${unit}: ${id}`);
    return `  ${String(step).padStart(4)}  ${formatTime(delayNs / cycles).padStart(9)}  ${started.join(', ')}`.trimEnd();
  });
  return [
    `${report.top} on ${report.library}`,
    `  Latency   ${formatTime(report.latencyNs)}: ${counted(steps, 'step')} of ${formatTime(report.clockNs)}`,
    `  Die       ${formatLength(die.widthUm)} × ${formatLength(die.heightUm)}, ${formatArea(report.areaUm2)}`,
    `  Modules   ${counts.join(', ')}`,
    `  Wire      ${formatLength(report.wireLengthUm)}`,
    `  Power     ${formatPower(report.powerW)}`,
    `  Critical  step ${critical.step}: ${route.join(' → ')}`,
    `            ${split.join(', ')}`,
    '',
    '  Step      Needs  Starts',
    ...work,
  ].join('\n');
}
