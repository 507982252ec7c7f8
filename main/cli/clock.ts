import { scheduled } from '../../core/flow/edit/apply.ts';
import type { ClockChoice, ClockCurve, PlannedClock } from '../../core/model/behaviour/clocking.ts';
import type { Design } from '../../core/model/design/design.ts';
import { PROJECT_EXTENSION } from '../../core/model/design/project.ts';
import { describeUnits } from '../../core/model/results/exploration.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { counted, leastBy } from '../../core/model/util/collections.ts';
import { formatArea, formatTime } from '../../core/model/util/quantities.ts';
import { parseReservations, reservationsOf, stretched } from '../../core/schedule/clock/stretch.ts';
import { WORK } from '../service/work.ts';
import type { SourceOptions } from './options.ts';
import { type OutputOptions, printTable } from './output.ts';
import { onSource } from './synth.ts';

export interface ClockOptions extends SourceOptions, OutputOptions {
  readonly minClock?: number;
  readonly maxClock?: number;
  readonly period?: number;
  readonly stages?: number;
  readonly resolution?: number;
}

const isProject = (path: string): boolean => extensionOf(path) === PROJECT_EXTENSION;

async function designIn(path: string): Promise<Design> {
  const [{ openProject }, { revisionIn }] = await Promise.all([
    import('../store/project-file.ts'),
    import('./projects.ts'),
  ]);
  return scheduled(revisionIn(openProject(path)).design);
}

export async function clock(path: string, options: ClockOptions): Promise<void> {
  const query = {
    minClockNs: options.minClock,
    maxClockNs: options.maxClock,
    periodNs: options.period,
    stages: options.stages,
    resolutionNs: options.resolution,
  };
  const curve: ClockCurve<ClockChoice | PlannedClock> = isProject(path)
    ? WORK.placedClocks(await designIn(path), query)
    : (await onSource(path, options, (inputs) => WORK.plannedClocks(inputs, query)))[1];
  if (options.json) return console.log(JSON.stringify(curve));
  const { choices, best } = curve;
  printTable(
    [
      '',
      'Clock',
      'Steps',
      ...(best.ii ? ['Interval'] : []),
      'Estimated latency',
      ...('units' in best ? ['Area of units', 'Fewest units'] : []),
    ],
    choices.map((one) => [
      one === best ? '*' : '',
      formatTime(one.clockNs),
      String(one.steps),
      ...(one.ii ? [String(one.ii)] : []),
      formatTime(one.latencyNs),
      ...('units' in one ? [formatArea(one.unitAreaUm2), describeUnits(one.units)] : []),
    ]),
  );
  const flags = ({ constraints: { clockNs, steps, ii } }: PlannedClock): string =>
    `--clock ${clockNs} --steps ${steps}${ii ? ` --ii ${ii}` : ''} --multicycle`;
  console.log(
    `\n* is the best. To build it: planform ${'units' in best ? `synth ${flags(best)}` : `edit --reclock ${best.clockNs}`}`,
  );
}

export async function stages(
  path: string,
  options: SourceOptions & OutputOptions & { stallRate?: number; limit?: number; cut?: string },
): Promise<void> {
  const query = {
    stallRate: options.stallRate,
    limitNs: options.limit,
    cuts: options.cut?.split(',').map((id) => id.trim()),
  };
  const [, partitions] = await onSource(path, options, (inputs) => WORK.partitions(inputs, query));
  const best = leastBy(partitions, ({ perRunNs }) => perRunNs);
  if (options.json) return console.log(JSON.stringify({ partitions, best }));
  printTable(
    ['', 'Stages', 'Period', 'A stall loses', 'Estimated time a run', 'Phases (ns)'],
    partitions.map((one) => [
      one === best ? '*' : '',
      String(one.phasesNs.length),
      formatTime(one.periodNs),
      counted(one.penalty, 'period'),
      formatTime(one.perRunNs),
      one.phasesNs.map((ns) => Number(ns.toPrecision(4))).join(', '),
    ]),
  );
  console.log('\n* is the best at this stall rate.');
}

export async function delays(table: string, { json }: OutputOptions): Promise<void> {
  const made = stretched(
    isProject(table) ? reservationsOf(await designIn(table)) : parseReservations(table),
  );
  if (json) return console.log(JSON.stringify(made));
  const { interval, intervalBefore, steps, stepsBefore, isOptimal, rows } = made;
  printTable(
    ['', 'Steps', 'With delays'],
    rows.map(({ name, before, after }) => [name, before.join(', '), after.join(', ')]),
  );
  console.log(
    `\nRuns can start every ${counted(interval, 'step')} in place of ${intervalBefore}, if each takes ${steps} in place of ${stepsBefore}${isOptimal ? '' : '; fewer may do'}.`,
  );
}
