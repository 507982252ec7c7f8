import { applyEdit, scheduled } from '../../core/flow/edit/apply.ts';
import type { Rework } from '../../core/model/design/edit.ts';
import {
  type Project,
  branchFrom,
  commit,
  commitNamed,
  restore,
  withDesign,
  withEdit,
} from '../../core/model/design/project.ts';
import { addIncludePaths, readBehaviourSource } from '../service/includes.ts';
import { WORK } from '../service/work.ts';
import { ProjectFiles } from '../store/project-file.ts';
import { EDIT_FLAGS, editFrom } from './edit-actions.ts';
import { type OutputOptions, printReport, warnOfLostHandWork, withProgress } from './output.ts';
import { analysed, revisionIn } from './projects.ts';
import { locatingIn } from './synth.ts';

const REWORK_FLAGS: Readonly<Record<string, Rework>> = {
  '--replace': 'replace',
  '--replace-rest': 'replaceRest',
  '--reschedule': 'reschedule',
};

/** One flag of the command line, with its value. */
export interface Action {
  readonly flag: string;
  readonly value: string;
}

export interface EditOptions extends OutputOptions {
  readonly include?: readonly string[];
}

/** Performs the actions in order. The project is saved only if all of them succeed. */
export async function edit(
  path: string,
  actions: readonly Action[],
  options: EditOptions,
): Promise<void> {
  addIncludePaths(options.include);
  const files = new ProjectFiles();
  let project = files.open(path);
  for (const action of actions) project = await perform(project, action);
  const result = analysed(revisionIn(project));
  if (actions.length > 0) files.save(path, project);
  printReport(result, options);
}

async function withSource(project: Project, path: string): Promise<Project> {
  const inputs = {
    source: readBehaviourSource(path),
    library: project.library,
    settings: project.settings,
  };
  const onto = scheduled(revisionIn(project).design);
  const { design } = await locatingIn(path, inputs, (report) =>
    WORK.resynthesise(inputs, onto, report),
  );
  warnOfLostHandWork(onto, design);
  return withDesign({ ...project, ...inputs }, inputs, design);
}

async function perform(project: Project, { flag, value }: Action): Promise<Project> {
  if (flag.startsWith('--commit')) return commit(project, value, new Date());
  if (flag.startsWith('--restore')) return restore(project, commitNamed(project, value));
  if (flag.startsWith('--branch')) return branchFrom(project, commitNamed(project, value));
  if (flag.startsWith('--source')) return withSource(project, value);
  const current = revisionIn(project);
  const editFlag = EDIT_FLAGS.find((one) => one.flag === flag);
  const made = editFlag
    ? applyEdit(current.design, editFrom(editFlag, value, current.design))
    : await withProgress((report) =>
        WORK.rework(current.design, REWORK_FLAGS[flag], project.settings.method, report),
      );
  if (!made) console.error(`${flag} found nothing better, so the design stays as it is`);
  if (
    made &&
    ['--rebind', '--reclock', '--alternative', '--reschedule'].some((one) => flag.startsWith(one))
  )
    warnOfLostHandWork(current.design, made.design);
  return made ? withEdit(project, current, made.design) : project;
}
