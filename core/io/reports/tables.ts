import type { Transfer, TransferPlan } from '../../model/design/bus.ts';
import { terminalName } from '../../model/design/netlist.ts';
import { transferPlanOf } from '../../model/design/transfer-plan.ts';
import {
  type AnyAnalysed,
  DELAY_KINDS,
  isScheduled,
  needOf,
} from '../../model/results/analysis.ts';
import { routeOf } from '../drawing/drawing.ts';
import type { IslandReport } from './island-report.ts';
import { physicalReportOf, reportOf } from './report.ts';

export type Cell = string | number | boolean;

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

type Columns<Row> = Record<string, (row: Row) => Cell>;

export function table<Row>(
  name: string,
  rows: readonly Row[],
  columns: Columns<NoInfer<Row>>,
): Table {
  return {
    name,
    columns: Object.keys(columns),
    rows: rows.map((row) => Object.values(columns).map((cell) => cell(row))),
  };
}

/** Columns that show the fields of these names. */
export function fields<Key extends string>(...keys: Key[]): Columns<Record<Key, Cell>> {
  return Object.fromEntries(keys.map((key) => [key, (row) => row[key]]));
}

export function tablesOf(analysed: AnyAnalysed): Table[] {
  const modules = table('modules', physicalReportOf(analysed).modules, {
    ...fields('id', 'kind', 'xUm', 'yUm', 'widthUm', 'heightUm', 'haloUm', 'locked'),
    powerW: ({ powerW }) => Number(powerW.toPrecision(4)),
    temperatureC: ({ temperatureC }) => Number(temperatureC.toFixed(3)),
  });
  if (!isScheduled(analysed)) return [modules];
  const { design, analysis } = analysed;
  const report = reportOf(design, analysis);
  const { operations, stays, timing, loops } = report;
  const plan = transferPlanOf(design);
  const toPicoseconds = (ns: number): number => Number(ns.toFixed(3));
  const loopFields = fields('name', 'line', 'firstStep', 'lastStep', 'trips', 'known', 'cycles');
  return [
    modules,
    table(
      'operations',
      operations,
      fields('id', 'kind', 'width', 'step', 'cycles', 'unit', 'line'),
    ),
    table('registers', stays, fields('register', 'value', 'from', 'to')),
    ...(loops.length > 0 ? [table('loops', loops, loopFields)] : []),
    ...(design.behaviour.partition ? islandTables(report) : []),
    ...(plan ? [transferTable(plan)] : []),
    table('timing', timing, {
      step: ({ step }) => step,
      slackNs: (step) => toPicoseconds(design.targetClockNs - needOf(step)),
      delayNs: ({ delayNs }) => toPicoseconds(delayNs),
      cycles: ({ cycles }) => cycles,
      ...Object.fromEntries(
        DELAY_KINDS.map((kind) => [
          `${kind}Ns`,
          (step: (typeof timing)[number]) => toPicoseconds(step.splitNs[kind]),
        ]),
      ),
      path: (step) => routeOf(step).map(terminalName).join(' > '),
    }),
  ];
}

function islandTables({ islands, spills }: IslandReport): Table[] {
  return [
    table('islands', islands, {
      ...fields('id', 'xUm', 'yUm', 'widthUm', 'heightUm'),
      modules: ({ modules }) => modules.join(' '),
    }),
    ...(spills.length > 0
      ? [table('spills', spills, fields('id', 'kind', 'value', 'step', 'unit'))]
      : []),
  ];
}

function transferTable({ blocks, transfers, links, isPointToPoint }: TransferPlan): Table {
  return table('transfers', transfers, {
    ...(isPointToPoint ? fields('step', 'value') : fields('step', 'phase', 'bus', 'value')),
    from: ({ from }) => blocks[from],
    to: ({ to }) => to.map((block) => blocks[block]).join(' '),
    ...(links && {
      link: ({ move }: Transfer) => move?.link ?? '',
      id: ({ move }: Transfer) => move?.id ?? '',
    }),
  });
}

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function toCsv({ columns, rows }: Table): string {
  const cell = (value: Cell): string => {
    if (typeof value !== 'string') return String(value);
    const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return [columns, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('');
}
