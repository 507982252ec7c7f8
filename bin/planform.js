#!/usr/bin/env node
// Starts on Node 20. The SQLite binding needs a newer one, so it runs again under the packaged Node.
import { spawn } from 'node:child_process';
import module from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const OLDEST_NODE = 24;

if (parseInt(process.versions.node) >= OLDEST_NODE) {
  module.enableCompileCache();
  await import('../out/main/cli.js');
} else {
  const require = module.createRequire(import.meta.url);
  const manifest = require.resolve('node/package.json');
  const node = join(dirname(manifest), require(manifest).bin.node);
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
  child.on('error', () => {
    console.error(
      `Planform needs Node ${OLDEST_NODE}, and its own copy is missing; run npm rebuild node`,
    );
    process.exit(2);
  });
}
