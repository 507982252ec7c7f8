import {
  type Project,
  type Revision,
  commitNamed,
  staleInputs,
} from '../../core/model/design/project.ts';
import { type AnyAnalysed, isTimed } from '../../core/model/results/analysis.ts';
import {
  compareFigures,
  describeIslandChange,
  differences,
  figuresOf,
} from '../../core/model/results/differences.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { openProject } from '../store/project-file.ts';
import { type OutputOptions, printReport, printTable, writeDesign } from './output.ts';

interface ProjectOptions extends OutputOptions {
  /** A commit's name; by default the current design. */
  readonly design?: string;
}

export function revisionIn(project: Project, name?: string): Revision {
  if (name !== undefined) return commitNamed(project, name).revision;
  if (!project.current)
    throw new InputError('this project has no design yet; open it and press Synthesise');
  return project.current;
}

export function analysed({ design }: Revision): AnyAnalysed {
  return { design, analysis: analyse(design) };
}

function storedRevision(path: string, { design }: ProjectOptions): Revision {
  const project = openProject(path);
  const stale = design === undefined ? staleInputs(project) : [];
  if (stale.length > 0)
    console.error(`warning: the ${stale.join(' and the ')} changed after this design was made`);
  return revisionIn(project, design);
}

export function report(path: string, options: ProjectOptions): void {
  printReport(analysed(storedRevision(path, options)), options);
}

export async function exportProject(
  path: string,
  options: ProjectOptions & { readonly out: string },
): Promise<void> {
  const files = await writeDesign(options.out, storedRevision(path, options), options);
  if (options.json) console.log(JSON.stringify({ files }));
}

export function log(path: string, { json }: OutputOptions): void {
  const { commits, head } = openProject(path);
  const rows = commits.map(({ id, name, parent, time, revision }) => {
    const { analysis } = analysed(revision);
    const timed = isTimed(analysis) ? analysis : undefined;
    const from = commits.find((other) => other.id === parent)?.name ?? null;
    const figures = figuresOf(analysis).map(
      ([figure, value]) => `${figure.toLowerCase()} ${value}`,
    );
    const line = `${id === head ? '*' : ' '} ${name}${from === null ? '' : ` (from ${from})`}: ${figures.join(', ')}`;
    return {
      line,
      data: {
        name,
        parent: from,
        time,
        head: id === head,
        steps: timed?.timing.length ?? null,
        clockNs: timed?.clockNs ?? null,
        latencyNs: timed?.latencyNs ?? null,
        areaUm2: analysis.areaUm2,
        peakC: analysis.peakC,
      },
    };
  });
  if (json) console.log(JSON.stringify({ commits: rows.map(({ data }) => data) }));
  else console.log(rows.map(({ line }) => line).join('\n') || 'Nothing is committed.');
}

export function compare(
  path: string,
  first: string,
  second: string | undefined,
  { json }: OutputOptions,
): void {
  const project = openProject(path);
  const [was, now] = [first, second].map((name) => analysed(revisionIn(project, name)));
  const found = differences(was, now);
  if (json) return console.log(JSON.stringify(found));
  const figures = compareFigures(was.analysis, now.analysis).map(
    ({ figure: { name, format, formatChange }, before, after }) => [
      name,
      format(before),
      format(after),
      formatChange(before, after),
    ],
  );
  const modules = Object.entries(found.modules).flatMap(([change, ids]) =>
    ids.length > 0 ? [`${change}: ${ids.join(', ')}`] : [],
  );
  const operations = found.operations.map(
    ({ id, before, after }) => `${id}: ${before ?? 'absent'} → ${after ?? 'absent'}`,
  );
  printTable(['', first, second ?? 'current', ''], figures);
  for (const line of [describeIslandChange(found), ...modules, ...operations].filter(Boolean))
    console.log(line);
}
