// Saves one project after another over a file, until it is killed or a save fails: `saver.ts TARGET PROJECT...`
import { describeProblem, toProblem } from '../core/model/util/errors.ts';
import { openProject, saveProject } from '../main/store/project-file.ts';

const NOBODY = 65534;

const [target, ...paths] = process.argv.slice(2);
const projects = paths.map((path) => openProject(path));
// Root may write anywhere.
if (process.env.UNPRIVILEGED && process.geteuid() === 0) process.seteuid(NOBODY);
try {
  for (let round = 0; ; round++) {
    saveProject(target, projects[round % projects.length]);
    if (round === 0) console.log('saved');
    if (projects.length === 1) break;
  }
} catch (error) {
  console.log(describeProblem(toProblem(error)));
}
