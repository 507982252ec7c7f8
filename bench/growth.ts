import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { CASES, type Cost } from './growth-cases.ts';
import { inScratch, table } from './support.ts';

const TIMES = 10;

/** Each size has a process of its own, since a peak of memory cannot be reset. */
function costOf(name: string, size: number): Cost {
  return inScratch((folder) => {
    const run = (stage: 'setUp' | 'measure'): string =>
      execFileSync(
        process.execPath,
        [join(import.meta.dirname, 'growth-cases.ts'), name, stage, String(size), folder],
        { encoding: 'utf8' },
      );
    if (CASES[name].setUp) run('setUp');
    return JSON.parse(run('measure')) as Cost;
  });
}

export function benchGrowth(): void {
  const row = table(
    'Work',
    'Usual size',
    'CPU (s)',
    'At ten times',
    'Ratio',
    'Memory (MB)',
    'At ten times',
    'Ratio',
  );
  for (const [name, { usual, unit }] of Object.entries(CASES)) {
    const [small, large] = [usual, TIMES * usual].map((size) => costOf(name, size));
    const compared = (figure: keyof Cost, digits: number): string[] => [
      small[figure].toFixed(digits),
      large[figure].toFixed(digits),
      (large[figure] / small[figure]).toFixed(1),
    ];
    row(
      name,
      `${usual.toLocaleString('en')} ${unit}`,
      ...compared('seconds', 2),
      ...compared('megabytes', 0),
    );
  }
}
