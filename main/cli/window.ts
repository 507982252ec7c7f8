import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { serve } from '../browser/server.ts';
import { atPath } from '../service/files.ts';
import { addIncludePaths } from '../service/includes.ts';
import { ROOT } from '../service/paths.ts';
import { type Obstacle, runElectron } from './desktop.ts';

export interface WindowOptions {
  readonly browser?: boolean;
  readonly port?: number;
  readonly include?: readonly string[];
}

/** Opens the desktop window if it can be had, and serves the same window to a browser otherwise. */
export async function openWindow(
  path: string | undefined,
  { browser, port, include }: WindowOptions,
): Promise<void> {
  if (path !== undefined) atPath(path, () => statSync(path));
  addIncludePaths(include);
  const file = path === undefined ? null : resolve(path);
  if (!browser && port === undefined) {
    const obstacle = await runDesktop(file);
    if (obstacle === undefined) return;
    console.error(`${obstacle.cause}, so Planform is served to a browser instead.`);
    if (obstacle.remedy !== undefined) console.error(obstacle.remedy);
  }
  const { url } = await serve({ file, port: port ?? 0 });
  console.log(`Planform is at ${url}`);
  console.error('Press Ctrl+C to stop it.');
}

/** Returns what kept the desktop window from opening, if anything did. */
async function runDesktop(file: string | null): Promise<Obstacle | undefined> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY)
    return { cause: 'There is no display' };
  let executable: string;
  try {
    // The package gives its runtime's path, downloading it the first time.
    executable = createRequire(import.meta.url)('electron') as string;
  } catch {
    return { cause: "Electron's runtime is not to be had" };
  }
  return runElectron(executable, file === null ? [ROOT] : [ROOT, file]);
}
