import {
  DELAY_KINDS,
  type Analysis,
  type AnyAnalysed,
  type StepTiming,
  isScheduled,
} from '../model/analysis.ts';
import { operationsOf } from '../model/behaviour.ts';
import { type BusPlan, type BusStyle, occupancyOf } from '../model/bus.ts';
import { counted, greatest, indexBy, lookup, sum } from '../model/collections.ts';
import { type Design, type Stay, nameOf } from '../model/design.ts';
import { formatCelsius, hotSpotOf } from '../model/heat.ts';
import type { OperationKind } from '../model/operators.ts';
import type { Pin, PlacedModule, Point, Size } from '../model/placement.ts';
import { formatArea, formatLength, formatPower, formatTime } from '../model/quantities.ts';

/** The JSON of `report` for a plan of blocks. Here and below, fields may be added, but none renamed. */
export interface PhysicalReport {
  readonly top: string;
  readonly peakC: number;
  readonly ambientC: number;
  readonly hotSpot: Point;
  readonly areaUm2: number;
  readonly powerW: number;
  readonly die: Size;
  readonly modules: readonly (PlacedModule & {
    kind: string;
    powerW: number;
    temperatureC: number;
  })[];
}

/** The JSON of `synth` and `report`. */
export interface Report extends PhysicalReport {
  readonly library: string;
  readonly steps: number;
  /** The initiation interval of a pipeline; null otherwise. */
  readonly ii: number | null;
  readonly clockNs: number;
  readonly latencyNs: number;
  readonly wireLengthUm: number;
  readonly operations: readonly {
    id: string;
    kind: OperationKind;
    step: number;
    cycles: number;
    unit: string;
    width: number;
    line: number;
  }[];
  readonly pins: readonly Pin[];
  readonly stays: readonly Stay[];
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
    modules,
  };
}

export function anyReportOf(analysed: AnyAnalysed): Report | PhysicalReport {
  return isScheduled(analysed)
    ? reportOf(analysed.design, analysed.analysis)
    : physicalReportOf(analysed);
}

export function reportOf(design: Design, analysis: Analysis): Report {
  const { behaviour, library, schedule, placement, bus } = design;
  const operations = indexBy(operationsOf(behaviour), ({ id }) => id);
  const { clockNs, latencyNs, wireLengthUm, criticalStep, timing, alternatives } = analysis;
  return {
    ...physicalReportOf({ design, analysis }),
    library: library.name,
    steps: schedule.steps,
    ii: null,
    clockNs,
    latencyNs,
    wireLengthUm,
    operations: schedule.operations.map(({ id, step, cycles, unit }) => {
      const { kind, type, span } = lookup(operations, id);
      return { id, kind, step, cycles, unit, width: type.width, line: span.line };
    }),
    pins: placement.pins,
    stays: schedule.stays,
    criticalStep,
    timing,
    alternatives,
    ...(bus && {
      bus: {
        ...bus.style,
        blocks: bus.blocks,
        transfers: bus.transfers,
        deferrals: bus.deferrals,
        registers: bus.registers,
        readPhaseNs: analysis.readPhaseNs ?? null,
        occupancy: occupancyOf(bus, schedule.steps),
      },
    }),
  };
}

/** The report for a terminal: the figures, the critical path and the schedule. */
export function reportText(report: Report | PhysicalReport): string {
  if (!('steps' in report)) return blocksText(report);
  const { steps, die, modules, operations } = report;
  const critical = report.timing[report.criticalStep - 1];
  const counts = [...Map.groupBy(modules, ({ kind }) => kind)].map(
    ([kind, same]) => `${same.length} ${kind}`,
  );
  const split = DELAY_KINDS.map((kind) => `${kind} ${formatTime(critical.splitNs[kind])}`);
  const route = critical.stages
    .filter(({ kind }) => kind !== 'wire')
    .map(({ at }) => at)
    .filter((id, index, all) => id !== all[index - 1]);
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
    ...(report.bus ? busText(report.bus) : []),
    `  Wire      ${formatLength(report.wireLengthUm)}`,
    `  Power     ${formatPower(report.powerW)}`,
    `  Peak      ${peakText(report)}`,
    `  Critical  step ${critical.step}: ${route.join(' → ')}`,
    `            ${split.join(', ')}`,
    '',
    '  Step      Needs  Starts',
    ...work,
  ].join('\n');
}

function busText({
  count,
  blocks,
  transfers,
  registers,
  occupancy,
  readPhaseNs,
}: NonNullable<Report['bus']>): string[] {
  const busy = Math.round((100 * sum(occupancy.flat(), Number)) / (count * blocks.length));
  const reading = readPhaseNs === null ? '' : `; the read phase takes ${formatTime(readPhaseNs)}`;
  return [
    `  Row       ${blocks.join(', ')}`,
    `  Buses     ${count}, ${busy}% occupied by ${counted(transfers.length, 'transfer')}${reading}`,
    `  Registers ${registers.after}, from ${registers.before} before lifetimes were moved`,
  ];
}

function peakText({ peakC, ambientC, hotSpot }: PhysicalReport): string {
  return `${formatCelsius(peakC, Math.min(1, peakC - ambientC))} at ${formatLength(hotSpot.xUm)}, ${formatLength(hotSpot.yUm)}; the ambient is ${ambientC} °C`;
}

function blocksText(report: PhysicalReport): string {
  const { top, die, modules, powerW } = report;
  const width = greatest(modules, ({ id }) => id.length);
  return [
    `${top}: ${counted(modules.length, 'block')}`,
    `  Die    ${formatLength(die.widthUm)} × ${formatLength(die.heightUm)}`,
    `  Power  ${formatPower(powerW)}`,
    `  Peak   ${peakText(report)}`,
    '',
    ...modules.map(
      (block) =>
        `  ${block.id.padEnd(width)}  ${formatPower(block.powerW).padStart(10)}  ${formatCelsius(block.temperatureC, 1).padStart(10)}`,
    ),
  ].join('\n');
}
