import { join } from 'node:path';
import type { Report } from '../core/io/reports/report.ts';
import { greatest } from '../core/model/util/collections.ts';
import { optimaIn, runPlanform, table } from './support.ts';

/** Every row of `optimal-latency.csv`, through the command line. */
export function benchOptimum(data: string, { exact }: { exact?: boolean }): void {
  const rows = optimaIn(data);
  const schedulers = exact ? ['3d', 'exact'] : ['3d'];
  const row = table(
    'Graph',
    'ALUs, multipliers',
    'Optimum',
    ...schedulers.flatMap((name) => [name, 'Seconds']),
  );
  const results = rows.map(([graph, alu, mul, pipelined, , best]) => {
    const library = pipelined === 'true' ? 'classic-pipelined' : 'classic';
    const runs = schedulers.map((scheduler) => {
      const options = [
        '--library',
        library,
        '--units',
        `alu=${alu},mul=${mul}`,
        '--scheduler',
        scheduler,
      ];
      const { report, seconds } = runPlanform<Report>(
        'synth',
        join(data, 'express', `${graph}.dot`),
        ...options,
      );
      return {
        steps: report.steps,
        seconds,
        isMet: report.steps === Number(best) && (scheduler !== 'exact' || report.proof?.optimal),
      };
    });
    const cells = runs.flatMap(({ steps, seconds, isMet }) => [
      `${steps}${isMet ? '' : ' (missed)'}`,
      seconds.toFixed(2),
    ]);
    row(graph, `${alu}, ${mul}${pipelined === 'true' ? ' pipelined' : ''}`, best, ...cells);
    return runs;
  });
  const totals = schedulers.flatMap((_, column) => [
    `${results.filter((runs) => runs[column].isMet).length} of ${rows.length}`,
    greatest(results, (runs) => runs[column].seconds).toFixed(2),
  ]);
  row('Met, and the longest', '', '', ...totals);
}
