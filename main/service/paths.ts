import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(folder) === folder) throw new Error("Planform's installation is incomplete");
  return findRoot(dirname(folder));
}

/** The package's folder, whether this code runs built or from source. */
export const ROOT = findRoot(import.meta.dirname);
export const RESOURCES = join(ROOT, 'resources');
export const RENDERER = join(ROOT, 'out', 'renderer');

export const WORKER = import.meta.filename.endsWith('.ts')
  ? join(ROOT, 'main', 'service', 'worker.ts')
  : join(ROOT, 'out', 'main', 'worker.js');
