// Starts the built app in either host, for Playwright tests and for the benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ROOT } from '../main/service/paths.ts';

export const PLANFORM = join(ROOT, 'bin', 'planform.js');

/** Electron's package writes this file once it has its runtime. Asking the package itself would download it. */
export const HAS_ELECTRON = existsSync(join(ROOT, 'node_modules', 'electron', 'path.txt'));

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return process.env.PLANFORM_CHROMIUM ?? candidates.find(existsSync);
}

export const CHROMIUM = {
  executablePath: findChromium(),
  args: [
    '--enable-unsafe-swiftshader',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
  ],
};

/** Runs `planform open --browser` with `folder` as its working folder and its home. */
export async function startBrowserHost(folder: string, file?: string) {
  const env = { ...process.env, PLANFORM_HOME: join(folder, '.home') };
  const host = spawn(process.execPath, [PLANFORM, 'open', '--browser', ...(file ? [file] : [])], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(host, 'exit');
  const [printed] = await once(host.stdout, 'data');
  return {
    url: String(printed).replace(/^.* /, '').trim(),
    /** Ends it without warning, as a crash would. */
    kill: async () => {
      host.kill('SIGKILL');
      await exited;
    },
  };
}
