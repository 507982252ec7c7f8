import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { projectSchema } from '../../core/io/schemas/design.ts';
import { parseJson } from '../../core/io/schemas/json.ts';
import type { Project } from '../../core/model/design/project.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { verify } from '../../core/verify/verify.ts';
import { type ProjectFiles, openProject, saveProject } from '../store/project-file.ts';
import type { Opened, Recoverable, Standing } from './api.ts';
import { atPath } from './files.ts';
import { homeFolder, readNote, writeNote } from './home.ts';
import { isRunning } from './replace-file.ts';

const FOLDER = 'recovery';
const noteSchema = z.object({
  pid: z.int().positive(),
  name: z.string(),
  path: z.string().nullable(),
  /** The digest of the file at `path` that the work began from. */
  seen: z.string().nullable().default(null),
  time: z.string(),
});

/** Who holds the copy of each of this process's open windows. */
const holders = new Map<string, Recovery>();

/** One window's copy of its unsaved work. A copy that outlives its window can be recovered. */
export class Recovery {
  windowId: string = randomUUID();
  private readonly files: ProjectFiles;

  constructor(files: ProjectFiles) {
    this.files = files;
    holders.set(this.windowId, this);
  }

  /** Carries on from an earlier service, if the page has had one. */
  resume({ windowId, file }: Standing): void {
    if (windowId === this.windowId) return;
    this.release();
    this.windowId = windowId;
    holders.set(windowId, this);
    if (file) this.files.resume(file);
  }

  keep(project: Project, path: string | null): void {
    writeNote(join(FOLDER, `${this.windowId}.json`), {
      pid: process.pid,
      name: project.source.name,
      path,
      seen: path === null ? null : this.files.at(path).seen,
      time: new Date().toISOString(),
    });
    saveProject(fileOf(this.windowId, 'planform'), project);
  }

  drop(): void {
    try {
      remove(this.windowId);
    } catch {
      // A home that cannot be written must not fail the save that led here.
    }
  }

  /** Takes over an abandoned copy. It is removed only once this window has its own. */
  adopt(id: string): Pick<Opened, 'project' | 'file'> {
    const found = abandonedNote(id);
    if (!found) throw new InputError('that work has been recovered or discarded already');
    const project = openProject(fileOf(id, 'planform'));
    const file = found.path === null ? null : { path: found.path, seen: found.seen };
    if (file) this.files.resume(file);
    this.keep(project, found.path);
    remove(id);
    return { project, file };
  }

  /** The window has gone; whatever it left is now recoverable. */
  release(): void {
    if (holders.get(this.windowId) === this) holders.delete(this.windowId);
  }
}

/** Newest first. */
export function abandoned(): Recoverable[] {
  const folder = join(homeFolder(), FOLDER);
  const ids = existsSync(folder)
    ? readdirSync(folder).flatMap((file) => /^(.*)\.planform$/.exec(file)?.[1] ?? [])
    : [];
  return ids
    .flatMap((id) => {
      const note = abandonedNote(id);
      return note ? [{ id, name: note.name, path: note.path, time: note.time }] : [];
    })
    .sort((a, b) => b.time.localeCompare(a.time));
}

export function discard(id: string): void {
  if (abandonedNote(id)) remove(id);
}

/** The copy that a page has downloaded. It is trusted no more than a project file is. */
export function readCopy(path: string): Project {
  const text = atPath(path, () => readFileSync(path, 'utf8'));
  const project = parseJson({ name: path, text }, projectSchema, 'the copy');
  const [violation] = [project.current, ...project.commits.map(({ revision }) => revision)].flatMap(
    (revision) => (revision ? verify(revision.design) : []),
  );
  if (violation) throw new InputError(`${path}: this copy is damaged (${violation.message})`);
  return project;
}

function abandonedNote(id: string): z.infer<typeof noteSchema> | undefined {
  const note = readNote(join(FOLDER, `${id}.json`), noteSchema);
  if (!note || holders.has(id)) return undefined;
  // After the machine has restarted, the number may be another program's.
  const isSinceBoot = Date.parse(note.time) > Date.now() - 1000 * uptime();
  return isSinceBoot && note.pid !== process.pid && isRunning(note.pid) ? undefined : note;
}

function fileOf(id: string, extension: string): string {
  return join(homeFolder(), FOLDER, `${id}.${extension}`);
}

function remove(id: string): void {
  for (const extension of ['planform', 'json']) rmSync(fileOf(id, extension), { force: true });
}
