import { type Source, cppFile, isCpp, languageOf } from '../../core/model/behaviour/behaviour.ts';
import {
  DEFAULT_SETTINGS,
  PROJECT_EXTENSION,
  type Project,
  newProject,
  withDesign,
} from '../../core/model/design/project.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library/library.ts';
import {
  COPY_EXTENSION,
  DOCUMENT_EXTENSIONS,
  FLOORPLAN_EXTENSION,
  PROBLEM_EXTENSIONS,
  extensionOf,
  isCompanion,
} from '../../core/model/settings/formats.ts';
import { InfeasibleError, InputError } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { explainNoRoom, placedPlan } from '../../core/physical/placer/block-plans.ts';
import { verifyFloorplans } from '../../core/verify/verify.ts';
import type { ProjectFiles } from '../store/project-file.ts';
import type { Opened, ProjectFile } from './api.ts';
import { openBlockPlan, withNeighbours } from './block-plans.ts';
import { readBehaviourSource } from './includes.ts';
import { loadLibrary } from './libraries.ts';
import { noteRecent, recentFiles } from './preferences.ts';
import { inOutline, readProblem } from './problems.ts';
import { readCopy } from './recovery.ts';

const QUICKLY = { seed: 1, effort: 0.15 };
const ROOMIER = [0.15, 0.3, 1, 10];

export function open(path: string, files: ProjectFiles): Opened {
  const extension = extensionOf(path);
  if (languageOf(path)) return opened(projectOf(readBehaviourSource(path)), null, noteRecent(path));
  if (extension === PROJECT_EXTENSION)
    return opened(files.open(path), files.at(path), noteRecent(path));
  if (extension === COPY_EXTENSION)
    return {
      ...opened(readCopy(path), null, recentFiles()),
      notes: ['This is a copy of unsaved work. Save it to make it a project.'],
    };
  if (extension === FLOORPLAN_EXTENSION || isCompanion(path))
    return openedPlan(path, openBlockPlan(path));
  if (PROBLEM_EXTENSIONS.includes(extension)) return openedPlan(path, openProblem(path));
  if (isCpp(path)) throw cppFile(path);
  throw new InputError(
    `${path}: Planform opens files that end in .${DOCUMENT_EXTENSIONS.join(', .')}`,
  );
}

function openedPlan(
  path: string,
  { source, design, notes }: ReturnType<typeof openBlockPlan>,
): Opened {
  const project = projectOf(source, { ...DEFAULT_SETTINGS, heat: design.heat });
  return { ...opened(withDesign(project, project, design), null, noteRecent(path)), notes };
}

/** A legal placement in the files is kept. Otherwise there has to be one before anything can be shown. */
function openProblem(path: string): ReturnType<typeof openBlockPlan> {
  const { source, ...problem } = readProblem(path);
  const { design: plan, notes } =
    extensionOf(path) === 'desc'
      ? withNeighbours(problem.plan, path)
      : { design: problem.plan, notes: [] };
  if (verifyFloorplans(plan).length === 0)
    return { source, design: plan, notes: ['The placement in the files is kept.', ...notes] };
  for (const whitespace of [undefined, ...ROOMIER]) {
    const design = placedPlan(inOutline({ ...problem, plan }, { whitespace }), QUICKLY);
    if (design)
      return {
        source,
        design,
        notes: [
          'The blocks have been placed quickly. Re-place takes longer, and does better.',
          ...notes,
        ],
      };
  }
  // Without its fix, which would edit the design that is still open.
  throw new InfeasibleError(explainNoRoom(inOutline({ ...problem, plan }), QUICKLY).message);
}

function projectOf(source: Source, settings = DEFAULT_SETTINGS): Project {
  return newProject({ source, library: loadLibrary(DEFAULT_LIBRARY), settings });
}

export function opened(
  project: Project,
  file: ProjectFile | null,
  recent: readonly string[],
): Opened {
  const head = project.commits.find(({ id }) => id === project.head);
  return {
    project,
    analysis: project.current && analyse(project.current.design),
    headAnalysis: head ? analyse(head.revision.design) : null,
    file,
    recent,
    notes: [],
  };
}
