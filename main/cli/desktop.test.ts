import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../testing/fixtures.ts';
import { runElectron } from './desktop.ts';

/** Runs a script in Electron's place, which notes its arguments, prints a message and ends. */
async function started(message, ending) {
  const folder = scratchFolder();
  const [executable, log] = ['electron', 'log'].map((name) => join(folder, name));
  const script = `#!/bin/sh\necho "$@" >> '${log}'\necho '${message}' >&2\nulimit -c 0\n${ending}\n`;
  writeFileSync(executable, script, { mode: 0o755 });
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const obstacle = await runElectron(executable, ['app']);
  expect([readFileSync(log, 'utf8'), write.mock.lastCall[0]]).toEqual(['app\n', `${message}\n`]);
  return { obstacle, folder };
}

test.each([
  'FATAL:setuid_sandbox_host.cc(169)] The SUID sandbox helper binary was found, but is not configured correctly.',
  'FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox!',
])('a sandbox that cannot start gets its remedy, and no second try: %s', async (message) => {
  const { obstacle, folder } = await started(message, 'kill -TRAP $$');
  expect(obstacle).toEqual({
    cause: "Electron's sandbox is not set up",
    remedy: expect.stringContaining(`sudo chmod 4755 '${folder}/chrome-sandbox'`),
  });
});

test.each([
  ['Running as root without --no-sandbox is not supported.', 'exit 1', /root/],
  ['libgtk-3.so.0: cannot open shared object file', 'exit 127', /^Electron could not run$/],
  ['a warning', 'exit 0', /^none$/],
])('another end is told apart: %s', async (message, ending, cause) => {
  expect((await started(message, ending)).obstacle?.cause ?? 'none').toMatch(cause);
});
