import { scheduled } from '../../core/edit/apply.ts';
import { parseSketch } from '../../core/formats/reuse.ts';
import type { Design } from '../../core/model/design.ts';
import { InputError } from '../../core/model/errors.ts';
import { extensionOf } from '../../core/model/formats.ts';
import { PROJECT_EXTENSION } from '../../core/model/project.ts';
import type { Sketch } from '../../core/model/reuse.ts';
import { openProject } from '../store/project-file.ts';
import { readSource } from './files.ts';

/** What a file offers to synthesise onto: a project's current design, or a sketch. */
export function groundAt(path: string): Design | Sketch {
  if (extensionOf(path) !== PROJECT_EXTENSION) return parseSketch(readSource(path));
  const { current } = openProject(path);
  if (!current) throw new InputError(`${path}: this project has no design to build onto`);
  return scheduled(current.design);
}
