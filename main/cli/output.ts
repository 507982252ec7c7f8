import { reportText } from '../../core/io/reports/report-text.ts';
import { anyReportOf } from '../../core/io/reports/report.ts';
import { type AnyDesign, isBlockPlan } from '../../core/model/design/design.ts';
import { describeHandWork, handWorkLostBy } from '../../core/model/design/hand-work.ts';
import { missingBusesOf, missingIslandsOf } from '../../core/model/design/islands.ts';
import { type Project, type Revision, newProject } from '../../core/model/design/project.ts';
import { DEFAULT_LIBRARY, nominalOf } from '../../core/model/library/library.ts';
import type { AnyAnalysed, Progress } from '../../core/model/results/analysis.ts';
import { redundanciesIn } from '../../core/model/settings/combinations.ts';
import type { ExportFormat } from '../../core/model/settings/formats.ts';
import { greatest } from '../../core/model/util/collections.ts';
import { describeWarning } from '../../core/model/util/errors.ts';
import { formatShare } from '../../core/model/util/quantities.ts';
import { loadLibrary } from '../service/libraries.ts';

export interface OutputOptions {
  readonly json?: boolean;
  readonly format?: readonly ExportFormat[];
}

export function printReport(analysed: AnyAnalysed, { json }: OutputOptions): void {
  const report = anyReportOf(analysed);
  warnOfSource(analysed.design);
  for (const limit of analysed.analysis.brokenLimits) console.error(`warning: ${limit}`);
  console.log(json ? JSON.stringify(report) : reportText(report));
}

export function warnOfSource(design: AnyDesign): void {
  if (isBlockPlan(design)) return;
  for (const warning of design.behaviour.warnings ?? [])
    console.error(`warning: ${describeWarning(warning)}`);
  for (const note of [
    ...redundanciesIn(design),
    missingIslandsOf(design) ?? [],
    missingBusesOf(design) ?? [],
  ].flat())
    console.error(`note: ${note}`);
}

export async function writeDesign(
  folder: string,
  revision: Revision,
  { format = ['verilog'] }: OutputOptions,
  inputs?: readonly string[],
): Promise<readonly string[]> {
  const { exportDesign } = await import('../service/export.ts');
  const { written, omitted } = await exportDesign(folder, revision, format, inputs);
  for (const path of written) console.error(`wrote ${path}`);
  if (omitted) console.error(omitted);
  return written;
}

export function saveAsProject(path: string, current: Revision): Promise<void> {
  const { design, source, settings } = current;
  const library = isBlockPlan(design) ? loadLibrary(DEFAULT_LIBRARY) : nominalOf(design.library);
  return saveKeepingCommits(path, (earlier) => ({
    ...newProject({ source, library, settings }),
    exploration: earlier?.exploration ?? null,
    current,
  }));
}

/** The commits of a project that is there already are kept. */
export async function saveKeepingCommits(
  path: string,
  make: (earlier: Project | undefined) => Project,
): Promise<void> {
  // SQLite is loaded only when it is needed.
  const files = new (await import('../store/project-file.ts')).ProjectFiles();
  const earlier = files.earlier(path);
  files.save(path, {
    ...make(earlier),
    commits: earlier?.commits ?? [],
    head: earlier?.head ?? null,
  });
  console.error(`wrote ${path}`);
}

/** Each column is as wide as its widest cell. A row that is short lets its last cell run on. */
export function printTable(heading: readonly string[], rows: readonly (readonly string[])[]): void {
  const all = [heading, ...rows];
  const widths = heading.map((_, column) =>
    greatest(all, (row) => (column < row.length - 1 ? row[column].length : 0)),
  );
  for (const row of all)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
}

/** Shows a job's progress in one line that is written over, on a terminal only. */
export async function withProgress<T>(
  job: (report: (progress: Progress) => void) => T | Promise<T>,
): Promise<T> {
  const show = (text: string): void =>
    void (process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`));
  try {
    return await job(({ stage, done }) => show(`${stage}… ${formatShare(done)}`));
  } finally {
    show('');
  }
}

export function warnOfLostHandWork(before: AnyDesign, after: AnyDesign): void {
  const lost = describeHandWork(handWorkLostBy(before, after));
  if (lost) console.error(`warning: the new design cannot keep ${lost}`);
}
