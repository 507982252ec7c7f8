import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError } from '../../core/model/errors.ts';
import type { Project } from '../../core/model/project.ts';
import { type ProjectFiles, openProject, saveProject } from '../store/project-file.ts';
import type { Recoverable } from './api.ts';
import { homeFolder, readNote, writeNote } from './home.ts';
import { isRunning } from './replace-file.ts';

const FOLDER = 'recovery';
const noteSchema = z.object({
  pid: z.int().positive(),
  name: z.string(),
  path: z.string().nullable(),
  /** The digest of the file at `path` that the work began from. */
  seen: z.string().optional(),
  time: z.string(),
});

/** The copies of this process's open windows. */
const inUse = new Set<string>();

/** One window's copy of its unsaved work. A copy that outlives its window can be recovered. */
export class Recovery {
  private readonly id = randomUUID();
  private readonly files: ProjectFiles;

  constructor(files: ProjectFiles) {
    this.files = files;
    inUse.add(this.id);
  }

  keep(project: Project, path: string | null): void {
    writeNote(join(FOLDER, `${this.id}.json`), {
      pid: process.pid,
      name: project.source.name,
      path,
      seen: path === null ? undefined : this.files.seen(path),
      time: new Date().toISOString(),
    });
    saveProject(fileOf(this.id, 'planform'), project);
  }

  drop(): void {
    remove(this.id);
  }

  /** Takes over an abandoned copy. It is removed only once this window has its own. */
  adopt(id: string): { project: Project; path: string | null } {
    const found = abandonedNote(id);
    if (!found) throw new InputError('that work has been recovered or discarded already');
    const project = openProject(fileOf(id, 'planform'));
    if (found.path !== null && found.seen !== undefined) this.files.resume(found.path, found.seen);
    this.keep(project, found.path);
    remove(id);
    return { project, path: found.path };
  }

  /** The window has gone; whatever it left is now recoverable. */
  release(): void {
    inUse.delete(this.id);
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

function abandonedNote(id: string): z.infer<typeof noteSchema> | undefined {
  const note = readNote(join(FOLDER, `${id}.json`), noteSchema);
  if (!note || inUse.has(id)) return undefined;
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
