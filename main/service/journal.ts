import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { explorationFiles } from '../../core/io/reports/trade-off.ts';
import { explorationSchema, exploredSchema } from '../../core/io/schemas/exploration.ts';
import {
  type Exploration,
  type Explored,
  withDesigns,
} from '../../core/model/results/exploration.ts';
import type { Prediction } from '../../core/model/results/prediction.ts';
import { maxOf, sameData } from '../../core/model/util/collections.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { atPath, writeFiles } from './files.ts';

const JOURNAL = /^shard-\d+-of-\d+\.jsonl$/;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export function journalIn(folder: string, { index, count }: Shard): string {
  return join(folder, `shard-${index}-of-${count}.jsonl`);
}

/** Whether two are parts of one sweep. A longer sweep begins with a shorter one's designs. */
function isSameSweep(a: Exploration, b: Exploration): boolean {
  return sameData([a.source, a.library, a.settings], [b.source, b.library, b.settings]);
}

/** A sweep's inputs, and then a line for each design as it is built. A last line that was cut short is passed over. */
function readJournal(path: string): Exploration | undefined {
  const lines = atPath(path, () => readFileSync(path, 'utf8'))
    .split('\n')
    .slice(0, -1);
  const parsed = <T>(schema: { parse: (value: unknown) => T }, index: number): T => {
    try {
      return schema.parse(JSON.parse(lines[index]));
    } catch {
      throw new InputError('this is not a line of a sweep; delete the file to start again', {
        file: path,
        line: index + 1,
        column: 1,
        endLine: index + 1,
        endColumn: 2,
      });
    }
  };
  if (lines.length === 0) return undefined;
  return withDesigns(
    parsed(explorationSchema, 0),
    lines.slice(1).map((_, index) => parsed(exploredSchema, index + 1)),
  );
}

/** Opens a journal for a sweep. Gives the designs that it has already, and a function that adds one. */
export function resumeJournal(
  path: string,
  sweep: Exploration,
): { done: readonly Explored[]; add: (design: Explored) => void } {
  const earlier = existsSync(path) ? readJournal(path) : undefined;
  if (earlier && !isSameSweep(earlier, sweep))
    throw new InputError(
      `${path}: this is from a sweep of another source, library or options; delete it, or choose another folder`,
    );
  const done = earlier?.designs ?? [];
  const line = (value: unknown): string => `${JSON.stringify(value)}\n`;
  atPath(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, [{ ...sweep, designs: [] }, ...done].map(line).join(''));
  });
  return { done, add: (design) => atPath(path, () => appendFileSync(path, line(design))) };
}

/** Joins journals, given as files or as the folders that hold them. */
export function mergeJournals(paths: readonly string[]): Exploration {
  const files = paths.flatMap((path) =>
    atPath(path, () =>
      statSync(path).isDirectory()
        ? readdirSync(path)
            .filter((name) => JOURNAL.test(name))
            .sort()
            .map((name) => join(path, name))
        : [path],
    ),
  );
  const parts = files.flatMap((path) => {
    const part = readJournal(path);
    return part ? [{ path, part }] : [];
  });
  if (parts.length === 0)
    throw new InputError(
      `${paths[0]}: there is no sweep here; run planform explore with --out first`,
    );
  const stray = parts.find(({ part }) => !isSameSweep(part, parts[0].part));
  if (stray)
    throw new InputError(`${stray.path}: this is from another sweep than ${parts[0].path}`);
  const count = maxOf(parts.map(({ part }) => part.count));
  return withDesigns(
    { ...parts[0].part, count },
    parts.flatMap(({ part }) => part.designs),
  );
}

/** The results as JSON, CSV and SVG. Returns their paths. */
export function writeExploration(
  folder: string,
  { source, designs }: Exploration,
  prediction: Prediction,
): string[] {
  return writeFiles(
    folder,
    new Map(Object.entries(explorationFiles(source.name, designs, prediction))),
  );
}
