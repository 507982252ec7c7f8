import { scheduled } from '../../core/flow/edit/apply.ts';
import { parseSketch } from '../../core/io/schemas/reuse.ts';
import type { Design } from '../../core/model/design/design.ts';
import { PROJECT_EXTENSION } from '../../core/model/design/project.ts';
import type { Sketch } from '../../core/model/design/reuse.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { openProject } from '../store/project-file.ts';
import { readSource } from './files.ts';

/** What a file offers to synthesise onto: a project's current design, or a sketch. */
export function groundAt(path: string): Design | Sketch {
  if (extensionOf(path) !== PROJECT_EXTENSION) return parseSketch(readSource(path));
  const { current } = openProject(path);
  if (!current) throw new InputError(`${path}: this project has no design to build onto`);
  return scheduled(current.design);
}
