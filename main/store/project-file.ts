import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import Database from 'better-sqlite3';
import { ZodError } from 'zod';
import type { Project } from '../../core/model/design/project.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { verify } from '../../core/verify/verify.ts';
import type { ProjectFile } from '../service/api.ts';
import { atPath } from '../service/files.ts';
import { replaceFile } from '../service/replace-file.ts';
import { ProjectReader } from './read.ts';
import { APPLICATION_ID, FORMAT_VERSION, migrate } from './schema.ts';
import { committedBytes, hasLog, removeSideFiles } from './side-files.ts';
import { ProjectWriter } from './write.ts';

/** Where SQLite's header keeps its `user_version` and `application_id`. */
const VERSION_OFFSET = 60;
const APPLICATION_OFFSET = 68;
const HEADER_BYTES = 100;

/** The project's format, or undefined if the bytes are not a project. */
function formatOf(bytes: Buffer): number | undefined {
  const ours =
    bytes.length >= HEADER_BYTES && bytes.readUInt32BE(APPLICATION_OFFSET) === APPLICATION_ID;
  return ours ? bytes.readUInt32BE(VERSION_OFFSET) : undefined;
}

const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

const realPathOf = (path: string): string =>
  existsSync(path) ? realpathSync(path) : resolve(path);

/** Opens and saves projects for one window or command, and notices when something else has changed one in between. */
export class ProjectFiles {
  /** By real path: what each file held when it was last read or written here. */
  private readonly digests = new Map<string, string>();

  open(path: string): Project {
    const bytes = atPath(path, () => committedBytes(path));
    const project = parse(bytes, path);
    this.digests.set(realpathSync(path), digestOf(bytes));
    return project;
  }

  /** The project that is about to be written over, if there is one, so that none of it need be lost. */
  earlier(path: string): Project | undefined {
    return atPath(path, () => statSync(path, { throwIfNoEntry: false })?.size)
      ? this.open(path)
      : undefined;
  }

  save(path: string, project: Project): void {
    const bytes = serialise(project);
    atPath(path, () => {
      if (!existsSync(path)) removeSideFiles(path);
      replaceFile(path, bytes, (target) => this.checkReplaceable(target, path));
      this.digests.set(realpathSync(path), digestOf(bytes));
    });
  }

  /** The file as it was last read or written here, for a later service to `resume` from. */
  at(path: string): ProjectFile {
    return { path, seen: this.digests.get(realPathOf(path)) ?? null };
  }

  resume({ path, seen }: ProjectFile): void {
    if (seen !== null) this.digests.set(realPathOf(path), seen);
  }

  private checkReplaceable(target: string, path: string): void {
    // A rename would replace even a file that may not be written to.
    closeSync(openSync(target, 'r+'));
    const old = committedBytes(target);
    if (old.length === 0) return removeSideFiles(target);
    if ((formatOf(old) ?? Infinity) > FORMAT_VERSION)
      throw new InputError(
        `${path}: this file is not a project that this Planform can read, so it is left as it is; choose another name`,
      );
    checkUnlocked(target);
    if (hasLog(target))
      throw new InputError(
        `${path}: another program has this project open in WAL mode, so it is left as it is; close it there, or choose another name`,
      );
    const seen = this.digests.get(target);
    if (seen === undefined || seen === digestOf(old)) return;
    this.digests.delete(target);
    throw new InputError(
      `${path}: this file has been changed by another program, so it is left as it is; choose another name, or repeat this to replace it`,
    );
  }
}

export const openProject = (path: string): Project => new ProjectFiles().open(path);
export const saveProject = (path: string, project: Project): void =>
  new ProjectFiles().save(path, project);

function checkUnlocked(path: string): void {
  const database = new Database(path, { timeout: 0 });
  try {
    database.exec('BEGIN IMMEDIATE');
  } finally {
    database.close();
  }
}

/** Reads a copy in memory, so that the file is never touched, not even by a migration. */
function parse(bytes: Buffer, path: string): Project {
  const format = formatOf(bytes);
  if (format === undefined) throw new InputError(`${path}: this is not a Planform project`);
  if (format > FORMAT_VERSION) {
    throw new InputError(
      `${path}: this project has format ${format}, and this Planform reads up to ${FORMAT_VERSION}; update Planform`,
    );
  }
  const database = new Database(bytes);
  try {
    database.pragma('trusted_schema = OFF');
    if (database.pragma('quick_check', { simple: true }) !== 'ok')
      throw new Error('its pages are inconsistent');
    if (format < FORMAT_VERSION) migrate(database);
    const project = new ProjectReader(database).read();
    const revisions = [project.current, ...project.commits.map(({ revision }) => revision)];
    const [violation] = revisions.flatMap((revision) => (revision ? verify(revision.design) : []));
    if (violation) throw new Error(violation.message);
    return project;
  } catch (error) {
    const cause =
      error instanceof ZodError
        ? `${error.issues[0].path.join('.')}: ${error.issues[0].message}`
        : (error as Error).message;
    throw new InputError(`${path}: this project is damaged (${cause})`);
  } finally {
    database.close();
  }
}

function serialise(project: Project): Buffer {
  const database = new Database(':memory:');
  try {
    database.pragma('foreign_keys = ON');
    migrate(database);
    database.transaction(() => new ProjectWriter(database).write(project))();
    return database.serialize();
  } finally {
    database.close();
  }
}
