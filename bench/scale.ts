import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../core/model/util/random.ts';
import { PLANFORM } from '../testing/hosts.ts';
import { randomGraph, wideGraph } from '../testing/random-graph.ts';
import { REPORT_MEMORY, inScratch, megabytesIn, milliseconds, table } from './support.ts';

interface Series {
  readonly sizes: readonly number[];
  readonly graph: (size: number) => string;
  readonly options: readonly string[];
}

const narrow = (size: number): string => randomGraph(new Random(1), size, 60);
const USUAL: Series[] = [
  { sizes: [150, 1500], graph: narrow, options: [] },
  { sizes: [150, 1500], graph: narrow, options: ['--units', 'add=8,mul=6'] },
];
const LARGE: Series = {
  sizes: [1500, 15_000],
  graph: (size) => wideGraph(new Random(1), size),
  options: ['--library', 'scaled-45nm', '--units', 'add=16,mul=8'],
};

/** Seeded graphs, ten times apart in size, through the whole command. */
export function benchScale({ large }: { readonly large?: boolean }): void {
  const row = table('Operations', 'Options', 'Latency', 'Seconds', '÷ the smaller', 'Memory (MB)');
  inScratch((folder) => {
    for (const { sizes, graph, options } of large ? [LARGE] : USUAL) {
      let smallerMs: number | undefined;
      for (const size of sizes) {
        const path = join(folder, `${size}.dot`);
        const command = ['--import', REPORT_MEMORY, PLANFORM, 'synth', path, ...options];
        writeFileSync(path, graph(size));
        let printed = '';
        const ms = milliseconds(
          () =>
            (printed = execFileSync(process.execPath, command, {
              encoding: 'utf8',
              stdio: 'pipe',
              maxBuffer: 2 ** 28,
            })),
        );
        smallerMs ??= ms;
        const latency = /Latency.*: (.*)/.exec(printed)?.[1] ?? '';
        row(
          size,
          options.join(' ') || 'none',
          latency,
          (ms / 1000).toFixed(1),
          (ms / smallerMs).toFixed(1),
          megabytesIn(printed),
        );
      }
    }
  });
}
