import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { synthesise } from '../core/flow/synthesis/synthesise.ts';
import { type Behaviour, operationsOf } from '../core/model/behaviour/behaviour.ts';
import { sourcesOf } from '../core/model/behaviour/wiring.ts';
import type { Design } from '../core/model/design/design.ts';
import { DEFAULT_SETTINGS } from '../core/model/design/project.ts';
import type { Library } from '../core/model/library/library.ts';
import { DEFAULT_HEAT } from '../core/model/physical/heat.ts';
import type { Analysed } from '../core/model/results/analysis.ts';
import {
  type Constraints,
  DEFAULT_METHOD,
  type Inputs,
  type Method,
} from '../core/model/settings/settings.ts';
import { greatest, maxOf, range, sum } from '../core/model/util/collections.ts';
import { readSource } from '../main/service/files.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { WORK } from '../main/service/work.ts';
import { PLANFORM } from '../testing/hosts.ts';

/** Every benchmark uses the thesis's word length where a source leaves it open. */
export function behaviourIn(path: string, width = 16): Promise<Behaviour> {
  return WORK.read(readSource(path, basename(path)), { width });
}

export function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
}

/** The rows of `optimal-latency.csv`, as their cells. */
export function optimaIn(data: string): string[][] {
  const lines = readFileSync(join(data, 'express', 'optimal-latency.csv'), 'utf8')
    .trim()
    .split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(','));
}

export function build(
  behaviour: Behaviour,
  library: Library,
  constraints: Constraints,
  method: Partial<Method> = {},
): Analysed {
  return synthesise({
    behaviour,
    library,
    constraints,
    heat: DEFAULT_HEAT,
    method: { ...DEFAULT_METHOD, ...method },
  });
}

/** One rule for every input: enough units of each class to get through its work within the longest path, or the accesses to one memory. */
export function unitsFor(behaviour: Behaviour, library: Library): Record<string, number> {
  const operations = operationsOf(behaviour);
  const depths = new Map<string, number>();
  for (const { id, operands, after } of operations) {
    depths.set(
      id,
      1 + greatest([...operands.flatMap(sourcesOf), ...after], (source) => depths.get(source) ?? 0),
    );
  }
  const accesses = Map.groupBy(
    operations.filter(({ memory }) => memory),
    ({ memory }) => memory,
  );
  const longest = greatest(accesses.values(), ({ length }) => length, maxOf(depths.values()));
  const byClass = Map.groupBy(
    operations.filter(({ memory }) => !memory),
    ({ kind }) => library.modules.find((spec) => spec.operations.includes(kind))?.class ?? kind,
  );
  return Object.fromEntries(
    [...byClass].map(([name, served]) => [name, Math.ceil(served.length / longest)]),
  );
}

/** Layers of adders that each mix two of the layer before, which takes many registers and multiplexers. */
function meshGraph(columns: number): string {
  const nodes = range(6).flatMap((layer) =>
    range(columns).map((column) => {
      const feeders =
        layer === 0
          ? []
          : [column, (column * 7 + layer) % columns].map((other) => `n${layer - 1}_${other}`);
      return `n${layer}_${column} [label=${(column + layer) % 9 === 0 ? 'mul' : 'add'}]; ${feeders.map((from) => `${from} -> n${layer}_${column};`).join(' ')}`;
    }),
  );
  return `digraph mesh {\n${nodes.join('\n')}\n}\n`;
}

/** A design of about six modules for each column. */
export async function meshDesign(columns: number): Promise<Inputs & { design: Design }> {
  const source = { name: 'mesh.dot', text: meshGraph(columns) };
  const library = loadLibrary('classic');
  const constraints = { units: { alu: columns, mul: columns } };
  const { design } = build(await WORK.read(source, {}), library, constraints, {
    scheduler: 'list',
    effort: 0,
  });
  return { source, library, settings: { ...DEFAULT_SETTINGS, constraints }, design };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values, Math.log) / values.length);
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** `npm run` puts the packaged Node first, but users start the command with their own. */
export const USERS_NODE = process.env.npm_node_execpath ?? process.execPath;

/** Imported first, it makes a process end by printing its peak memory in kB. */
export const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** The peak that `REPORT_MEMORY` printed. */
export function megabytesIn(printed: string): string {
  return (Number(printed.trim().split('\n').at(-1)) / 1024).toFixed(0);
}

export function inScratch<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'planform-bench-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function medianMs(runs: number, work: () => unknown): number {
  return percentile(
    range(runs).map(() => milliseconds(work)),
    0.5,
  );
}

/** Prints a Markdown table's heading, and returns a function that prints its rows as they come. */
export function table(...columns: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}

/** A whole run of the built command, as a user would start it. */
export function runPlanform<Printed>(...words: string[]): { report: Printed; seconds: number } {
  const start = performance.now();
  const printed = execFileSync(USERS_NODE, [PLANFORM, ...words, '--json'], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
  });
  return { report: JSON.parse(printed) as Printed, seconds: (performance.now() - start) / 1000 };
}
