import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';

/** Chromium's two ways of saying that it has neither user namespaces nor a SUID helper. */
const NO_SANDBOX = /SUID sandbox helper binary was found|No usable sandbox/;
const AS_ROOT = /Running as root without --no-sandbox/;
/** Those are among the last things that it prints. */
const KEPT_CHARACTERS = 16_384;

/** Why there is no desktop window, and what would give one. */
export interface Obstacle {
  readonly cause: string;
  readonly remedy?: string;
}

const quoted = (path: string): string => `'${path.replaceAll("'", "'\\''")}'`;

/** Runs Electron to its end. It is never tried again without its sandbox. */
export async function runElectron(
  executable: string,
  args: readonly string[],
): Promise<Obstacle | undefined> {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const electron = spawn(executable, args, { stdio: ['inherit', 'inherit', 'pipe'], env });
  let printed = '';
  electron.stderr.setEncoding('utf8').on('data', (text: string) => {
    process.stderr.write(text);
    printed = (printed + text).slice(-KEPT_CHARACTERS);
  });
  const [status] = (await once(electron, 'close').catch(() => [1])) as [number | null];
  if (status === 0) return undefined;
  if (AS_ROOT.test(printed))
    return {
      cause: "Electron's sandbox does not work for root",
      remedy: 'For the desktop window, start Planform as another user.',
    };
  if (!NO_SANDBOX.test(printed)) return { cause: 'Electron could not run' };
  const helper = quoted(join(dirname(executable), 'chrome-sandbox'));
  return {
    cause: "Electron's sandbox is not set up",
    remedy: `For the desktop window, run this once:\n  sudo chown root:root ${helper} && sudo chmod 4755 ${helper}`,
  };
}
