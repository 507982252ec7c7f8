import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../core/model/util/random.ts';
import { PLANFORM } from '../testing/hosts.ts';
import { randomGraph } from '../testing/random-graph.ts';
import { REPORT_MEMORY, inScratch, megabytesIn, milliseconds, table } from './support.ts';

const SIZES = [150, 1500];
const LIMITS = [[], ['--units', 'add=8,mul=6']];

/** Seeded graphs, ten times apart in size, through the whole command. */
export function benchScale(): void {
  const row = table('Operations', 'Limits', 'Seconds', '÷ the smaller', 'Memory (MB)');
  inScratch((folder) => {
    for (const limits of LIMITS) {
      let smallerMs: number | undefined;
      for (const size of SIZES) {
        const path = join(folder, `${size}.dot`);
        writeFileSync(path, randomGraph(new Random(1), size, 60));
        let printed = '';
        const ms = milliseconds(
          () =>
            (printed = execFileSync(
              process.execPath,
              ['--import', REPORT_MEMORY, PLANFORM, 'synth', path, ...limits],
              { encoding: 'utf8', stdio: 'pipe' },
            )),
        );
        smallerMs ??= ms;
        row(
          size,
          limits.at(1) ?? 'none',
          (ms / 1000).toFixed(1),
          (ms / smallerMs).toFixed(1),
          megabytesIn(printed),
        );
      }
    }
  });
}
