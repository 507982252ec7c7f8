import { formatAssignments } from '../../model/behaviour/assignments.ts';
import { describeEnds, describeVerdict } from '../../model/behaviour/channels.ts';
import {
  type Paths,
  describePath,
  describeTrips,
  formatCycles,
} from '../../model/design/path-cycles.ts';
import { describeReuse } from '../../model/design/reuse.ts';
import { describeProfile, describeSteps } from '../../model/design/submodules.ts';
import { formatCelsius } from '../../model/physical/heat.ts';
import { areaOf } from '../../model/physical/placement.ts';
import { DELAY_KINDS } from '../../model/results/analysis.ts';
import { describeStarts } from '../../model/results/exploration.ts';
import { describeClocking, describeMemory, describeProof } from '../../model/results/summaries.ts';
import { counted, greatest, indexBy, lookup, sum } from '../../model/util/collections.ts';
import {
  formatArea,
  formatLength,
  formatPower,
  formatShare,
  formatTime,
} from '../../model/util/quantities.ts';
import { describeTree } from './island-report.ts';
import type { PhysicalReport, Report } from './report.ts';

const MOST_NAMED = 16;
const STARTS_COLUMN = 19;

/** The report for a terminal: the figures, the critical path and the schedule. */
export function reportText(report: Report | PhysicalReport): string {
  if (!('steps' in report)) return blocksText(report);
  const { die, modules, operations } = report;
  const numberOf = (island: string): number => report.islands.findIndex(({ id }) => id === island);
  const critical = report.timing[report.criticalStep - 1];
  const split = DELAY_KINDS.map((kind) => `${kind} ${formatTime(critical.splitNs[kind])}`);
  const route = critical.stages
    .filter(({ kind }) => kind !== 'wire')
    .map(({ at }) => at)
    .filter((id, index, all) => id !== all[index - 1]);
  const transfersIn = Map.groupBy(report.transfers, ({ step }) => step);
  const work = report.timing.flatMap(({ step, delayNs, cycles }) => {
    const started = [...operations, ...report.spills]
      .filter((operation) => operation.step === step)
      .map(({ id, unit }) => `${unit}: ${id}`);
    const state = report.states.find((one) => one.step === step);
    const sent = transfersIn
      .get(step)
      ?.map(({ link, value, from, to }) => `${link}: ${value} ${numberOf(from)}→${numberOf(to)}`);
    const line =
      `  ${String(step).padStart(4)}  ${formatTime(delayNs / cycles).padStart(9)}  ${state ? `[${state.name}] ` : ''}${started.join(', ')}`.trimEnd();
    return sent ? [line, `${' '.repeat(STARTS_COLUMN)}${sent.join(', ')}`] : line;
  });
  return [
    `${report.top} on ${report.library}`,
    ...timeText(report),
    ...(report.proof ? [`  Exact     ${describeProof(report.proof)}`] : []),
    ...pipelineText(report),
    `  Die       ${formatLength(die.widthUm)} × ${formatLength(die.heightUm)}, ${formatArea(report.areaUm2)}`,
    `  Modules   ${countsByKind(modules)}`,
    ...islandsText(report),
    ...report.memories.map((memory) => `  Memory    ${memory.name}: ${describeMemory(memory)}`),
    ...controlText(report),
    ...systemText(report),
    ...(report.bus ? busText(report.bus, report.islands.length > 1) : []),
    `  Wire      ${formatLength(report.wireLengthUm)}`,
    `  Power     ${formatPower(report.powerW)}${report.supplyV === report.nominalV ? '' : ` at ${report.supplyV} V`}`,
    `  Peak      ${peakText(report)}`,
    `  Simulated ${simulatedText(report)}`,
    `  Critical  step ${critical.step}: ${route.join(' → ')}`,
    `            ${split.join(', ')}`,
    ...(report.controller.mayGainByStages && report.controller.stages === 0
      ? ['            --controller-stages auto may shorten it']
      : []),
    ...cyclesText(report),
    '',
    '  Step      Needs  Starts',
    ...work,
  ].join('\n');
}

function countsByKind(modules: Report['modules']): string {
  return [...Map.groupBy(modules, ({ kind }) => kind)]
    .map(([kind, same]) => `${same.length} ${kind}`)
    .join(', ');
}

function islandsText({ islands, clusterTree, transfers, modules }: Report): string[] {
  if (islands.length < 2) return [];
  const figures = indexBy(modules, ({ id }) => id);
  const [values, links] = (['value', 'link'] as const).map(
    (field) => new Set(transfers.map((transfer) => transfer[field])).size,
  );
  return [
    `  Islands   ${islands.length}, clustered as ${describeTree(clusterTree)}`,
    ...islands.map(
      ({ id, widthUm, heightUm, modules: own }) =>
        `            ${id}: ${formatLength(widthUm)} × ${formatLength(heightUm)}; ${countsByKind(own.map((one) => lookup(figures, one)))}`,
    ),
    `  Transfers ${transfers.length}, of ${counted(values, 'value')} on ${counted(links, 'link')}`,
  ];
}

function simulatedText({ simulated, clocking }: Report): string {
  if (!simulated) return 'nothing: the graph cannot be run';
  const cycles = counted(simulated.cycles, 'cycle');
  if (clocking) return cycles;
  return simulated.runs > 0
    ? `${counted(simulated.runs, 'run')}, ${cycles}`
    : `only the first ${cycles} of a run; verify goes further`;
}

function timeText(report: Report): string[] {
  const { clocking, clockNs, latencyNs, cycles, steps, loops, pipeline } = report;
  const clock = formatTime(clockNs);
  if (clocking)
    return [
      `  Clock     ${clock} on ${describeClocking(clocking)}`,
      ...(clocking.waits ? [`  Waits     ${formatAssignments(clocking.waits)}`] : []),
    ];
  const length =
    (cycles === steps || pipeline) && loops.length === 0
      ? `${counted(cycles, 'step')} of ${clock}`
      : `${formatCycles(cycles)} expected cycles of ${clock}, in ${counted(steps, 'step')}`;
  return [`  Latency   ${formatTime(latencyNs)}: ${length}`];
}

function controlText({ controller, repartitioned }: Report): string[] {
  const { fsms, states, statusRegisters, inputs, outputs, terms, stages, idleStates, blocks } =
    controller;
  const notes = [
    ...(stages > 0
      ? [`in ${counted(stages, 'stage')}, with ${counted(idleStates, 'idle state')}`]
      : []),
    ...(blocks.length > 1 ? blocks : []).map(
      ({ id, terms: own, drives }) =>
        `${id}: ${counted(own, 'term')} for ${drives.length > 0 ? counted(drives.length, 'module') : 'the next state'}`,
    ),
    ...(repartitioned.length > 0 ? [`moved across its boundary: ${repartitioned.join(', ')}`] : []),
  ];
  return [
    `  Control   ${counted(states, 'state')}, ${counted(statusRegisters, 'status register')}, ${fsms > 1 ? `in each of ${fsms} local controllers; ${outputs} outputs and ${terms} terms in all` : `a PLA of ${inputs} inputs, ${outputs} outputs and ${counted(terms, 'term')}`}`,
    ...notes.map((note) => `            ${note}`),
  ];
}

function systemText({ submodules, clocking, sharedUnits, selfLoops, reuse }: Report): string[] {
  const modules = submodules.flatMap(({ id, members, calls }) => [
    `  Module    ${id}: ${counted(members.length, 'part')} for ${counted(calls.length, 'call')}`,
    ...calls.map(
      (call) =>
        `            ${call.callee}, line ${call.line}, ${describeSteps(call)}: ${describeProfile(call.profile)}`,
    ),
  ]);
  const changes = (['resized', 'moved', 'added', 'removed'] as const).flatMap((fate) =>
    reuse?.[fate].length ? `            ${fate}: ${reuse[fate].join(', ')}` : [],
  );
  const looped = selfLoops.map(({ register }) => register);
  return [
    ...modules,
    ...(clocking?.channels ?? []).map(
      (one) => `  Channel   ${describeEnds(one)}: ${describeVerdict(one)}`,
    ),
    ...sharedUnits.map(({ id, processes }) => `  Shared    ${id}, by ${processes.join(', ')}`),
    `  Self-test ${counted(looped.length, 'register')} in a self-loop${looped.length > 0 && looped.length <= MOST_NAMED ? `: ${looped.join(', ')}` : ''}`,
    ...(reuse ? [`  Kept      ${describeReuse(reuse)}`, ...changes] : []),
  ];
}

function pipelineText({ pipeline }: Report): string[] {
  if (!pipeline) return [];
  const { ii, samples, gaps, intervalNs, flushRate, effectiveIntervalNs } = pipeline;
  const cycle = samples > 1 ? `, at gaps of ${gaps.join(', ')}` : '';
  const flushed =
    flushRate > 0
      ? `; ${formatTime(effectiveIntervalNs)} if ${formatShare(flushRate)} of them flush it`
      : '';
  return [
    `  Pipeline  ${describeStarts(ii, samples)}, ${formatTime(intervalNs)}${cycle}${flushed}`,
  ];
}

function inCycles(cycles: number): string {
  return `${formatCycles(cycles)} ${cycles === 1 ? 'cycle' : 'cycles'}`;
}

function cyclesText({ loops, branches, ...run }: Report): string[] {
  const pathLines = ({ paths, morePaths }: Paths, margin: string): string[] =>
    paths.length < (run.states.length > 0 ? 1 : 2)
      ? []
      : [
          ...paths.map(
            (path) =>
              `${margin}${inCycles(path.cycles)} ${describePath(path)} (${formatShare(path.probability)})`,
          ),
          ...(morePaths ? [`${margin}and less likely paths`] : []),
        ];
  const loopLines = loops.flatMap((loop) => {
    const margin = '  '.repeat(loop.depth + 1);
    const each =
      loop.ii === null
        ? `of ${formatCycles(loop.trips > 0 ? loop.cycles / loop.trips : 0)}`
        : `${counted(loop.ii, 'cycle')} apart`;
    return [
      `${margin}${loop.name}, steps ${loop.firstStep} to ${loop.lastStep}: ${describeTrips(loop)} ${each}, ${inCycles(loop.cycles)}`,
      ...pathLines(loop, `${margin}  - `),
    ];
  });
  const odds = branches.map(({ name, probability }) => `${name} ${formatShare(probability)}`);
  const lines = [
    ...pathLines(run, '  '),
    ...loopLines,
    ...(odds.length > 0 ? [`  Taken: ${odds.join(', ')}`] : []),
  ];
  return lines.length > 0 ? ['', ...lines] : [];
}

function busText(bus: NonNullable<Report['bus']>, joinsIslands: boolean): string[] {
  const { count, segmented, blocks, transfers, registers, occupancy, readPhaseNs } = bus;
  // The segments between islands are one fewer than the islands.
  const segments = blocks.length - Number(joinsIslands && segmented);
  const busy = formatShare(sum(occupancy.flat(), Number) / (count * segments));
  const reading = readPhaseNs === null ? '' : `; the read phase takes ${formatTime(readPhaseNs)}`;
  return [
    `  Row       ${blocks.join(', ')}${joinsIslands ? ': the buses join islands, with one phase' : ''}`,
    `  Buses     ${count}, ${busy} occupied by ${counted(transfers.length, 'transfer')}${reading}`,
    ...(joinsIslands
      ? []
      : [`  Registers ${registers.after}, from ${registers.before} before lifetimes were moved`]),
  ];
}

function peakText({ peakC, ambientC, hotSpot }: PhysicalReport): string {
  return `${formatCelsius(peakC, 1)} at ${formatLength(hotSpot.xUm)}, ${formatLength(hotSpot.yUm)}; the ambient is ${ambientC} °C`;
}

function blocksText(report: PhysicalReport): string {
  const { top, die, modules, powerW, hpwl, areaUm2 } = report;
  const width = greatest(modules, ({ id }) => id.length);
  const whitespace = Math.max(0, areaUm2 / sum(modules, areaOf) - 1);
  const details = (block: PhysicalReport['modules'][number]): string[] =>
    powerW > 0
      ? [formatPower(block.powerW), formatCelsius(block.temperatureC, 1)]
      : [block.xUm, block.yUm, block.widthUm, block.heightUm].map(String);
  return [
    `${top}: ${counted(modules.length, 'block')}`,
    `  Die    ${formatLength(die.widthUm)} × ${formatLength(die.heightUm)}, ${formatShare(whitespace)} whitespace`,
    ...(hpwl ? [`  HPWL   ${Math.round(hpwl).toLocaleString('en-US')} µm`] : []),
    ...(powerW > 0 ? [`  Power  ${formatPower(powerW)}`, `  Peak   ${peakText(report)}`] : []),
    '',
    ...modules.map((block) =>
      [`  ${block.id.padEnd(width)}`, ...details(block).map((cell) => cell.padStart(10))].join(
        '  ',
      ),
    ),
  ].join('\n');
}
