import { coolDown, scheduled } from '../../core/flow/edit/apply.ts';
import { describeHandWork } from '../../core/model/design/hand-work.ts';
import { withEdit } from '../../core/model/design/project.ts';
import { formatCelsius } from '../../core/model/physical/heat.ts';
import { riseOf } from '../../core/model/results/analysis.ts';
import { adviseCooling, handWorkLostTo } from '../../core/model/results/cooling.ts';
import { formatChange, formatClockChange } from '../../core/model/results/differences.ts';
import { counted } from '../../core/model/util/collections.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { ProjectFiles } from '../store/project-file.ts';
import { type OutputOptions, printReport, printTable, withProgress } from './output.ts';
import { revisionIn } from './projects.ts';

export async function cool(
  path: string,
  options: OutputOptions & { readonly take?: number },
): Promise<void> {
  const files = new ProjectFiles();
  const project = files.open(path);
  const current = revisionIn(project);
  const design = scheduled(current.design);
  const remedies = await withProgress((report) =>
    coolDown(design, project.settings.method, report),
  );
  const present = { design, analysis: analyse(design) };
  if (options.take !== undefined) {
    const taken = remedies.at(options.take - 1);
    if (!taken)
      throw new InputError(
        `--take ${options.take}: the search found ${counted(remedies.length, 'cooler version')}`,
      );
    files.save(path, withEdit(project, current, taken.design));
    const lost = describeHandWork(handWorkLostTo(taken, present));
    if (lost) console.error(`note: this version does not keep ${lost}`);
    return printReport(taken, options);
  }

  const { recommended, reason, dominatedBy } = adviseCooling(present, remedies);
  // Versions are numbered from 1, as --take has them.
  const numberOf = (index: number | null): number | null => (index === null ? null : index + 1);
  if (options.json) {
    const listed = remedies.map((remedy, index) => {
      const { peakC, areaUm2, clockNs, brokenLimits } = remedy.analysis;
      const { placed, pins } = handWorkLostTo(remedy, present);
      return {
        kind: remedy.kind,
        name: remedy.name,
        peakC,
        areaUm2,
        clockNs,
        brokenLimits,
        dominatedBy: numberOf(dominatedBy[index]),
        movesHandPlaced: [...placed, ...pins],
      };
    });
    return console.log(
      JSON.stringify({ remedies: listed, recommended: numberOf(recommended), reason }),
    );
  }
  if (remedies.length === 0) return console.log('No cooler version was found.');

  const was = present.analysis;
  const rows = remedies.map((remedy, index) => {
    const { analysis } = remedy;
    const changes = [
      formatChange(riseOf(was), riseOf(analysis)),
      formatChange(was.areaUm2, analysis.areaUm2),
      formatClockChange(was.clockNs, analysis.clockNs),
    ];
    const lost = describeHandWork(handWorkLostTo(remedy, present));
    const notes = [
      index === recommended && 'Recommended',
      dominatedBy[index] !== null && `${numberOf(dominatedBy[index])} does as well for less`,
      lost && `Does not keep ${lost}`,
      ...analysis.brokenLimits,
    ];
    return [
      `${index + 1}  ${remedy.name}`,
      formatCelsius(analysis.peakC, 1),
      ...changes.map((change) => change || 'same'),
      notes.filter(Boolean).join('; '),
    ];
  });
  printTable(['', 'Peak', 'Rise', 'Area', 'Clock', ''], rows);
  console.log(recommended === null ? reason : `${reason} Take it with --take ${recommended + 1}.`);
}
