import { groupsOf, remembered, sum } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Identifier, Process } from './ast.ts';
import { type Type, lengthOf } from './types.ts';

/** A run of the scalar elements of a signal or a port, counted from its left. */
export interface Extent {
  readonly signal: Identifier;
  readonly first: number;
  readonly count: number;
  /** Whether a computed index picks some part of these. */
  readonly isComputed: boolean;
}

export interface Use {
  readonly extent: Extent;
  readonly span: Span;
}

interface Driver {
  readonly process: Process;
}

interface Run {
  readonly reads: Use[];
  readonly drives: Extent[];
}

export function sizeOf(type: Type): number {
  if (type.kind === 'record') return sum(type.fields, (field) => sizeOf(field.type));
  if (type.kind !== 'vector' && type.kind !== 'array') return 1;
  const length = type.bounds ? lengthOf(type.bounds) : 0;
  return type.kind === 'array' ? length * sizeOf(type.element) : length;
}

export function extentOf(signal: Identifier, type: Type): Extent {
  return { signal, first: 0, count: sizeOf(type), isComputed: false };
}

/** The part of a type that begins so far from the left, or at a computed place. */
export function partOf(whole: Extent, offset: number | undefined, type: Type): Extent {
  if (whole.isComputed || offset === undefined) return { ...whole, isComputed: true };
  const isInside = offset >= 0 && offset < whole.count;
  return { ...whole, first: whole.first + offset, count: isInside ? sizeOf(type) : 0 };
}

/** Which process drives each element of each signal, and what the running one has read. */
export class SignalUses {
  private readonly drivers = new Map<Identifier, (Use & { by: Driver })[]>();
  private running: Driver | undefined;
  /** By process: what it read and drove when it last ran. */
  private readonly runs = new Map<Driver, Run>();
  private run: Run = { reads: [], drives: [] };

  enter(running: Driver): void {
    [this.running, this.run] = [running, { reads: [], drives: [] }];
    this.runs.set(running, this.run);
  }

  read(extent: Extent | undefined, span: Span): void {
    if (extent) this.run.reads.push({ extent, span });
  }

  drive(extent: Extent, span: Span): void {
    const { signal, first, count } = extent;
    const { running } = this;
    if (!running) return;
    const drivers = remembered(this.drivers, signal, () => []);
    this.run.drives.push(extent);
    const own = { by: running, extent, span };
    for (let element = first; element < first + count; element++) {
      const other = (drivers[element] ??= own);
      if (other.by === running) continue;
      const [earlier, later] = [other.span, span].sort(
        (a, b) => a.line - b.line || a.column - b.column,
      );
      const where =
        other.by.process === running.process
          ? 'in each copy of this generate'
          : `here and at line ${earlier.line}`;
      const why =
        extent.isComputed || other.extent.isComputed
          ? ", since an index that is computed or a loop's counter drives every element"
          : '';
      throw new InputError(
        `${signal.text} has two drivers, ${where}${why}; assign each part of it in one process or statement`,
        later,
      );
    }
  }

  /** Whether a process reads only other parts of a signal than the last one drove, as the stages of a chain do. */
  isUnaffected(reader: Driver, { signal }: Extent): boolean {
    const reads =
      this.runs.get(reader)?.reads.filter(({ extent }) => extent.signal === signal) ?? [];
    const drives = this.run.drives.filter((extent) => extent.signal === signal);
    const areApart = (a: Extent, b: Extent): boolean =>
      a.first + a.count <= b.first || b.first + b.count <= a.first;
    return (
      reads.length > 0 &&
      drives.length > 0 &&
      reads.every(({ extent }) => drives.every((driven) => areApart(extent, driven)))
    );
  }

  /** The first read of each signal that a sensitivity list leaves out, where that can change what the process does. */
  unlisted(list: readonly Extent[], isClock: (name: string) => boolean): Use[] {
    const isListed = ({ signal, first, count }: Extent): boolean => {
      let covered = first;
      const entries = list.filter((one) => one.signal === signal).sort((a, b) => a.first - b.first);
      for (const entry of entries)
        if (entry.first <= covered) covered = Math.max(covered, entry.first + entry.count);
      return covered >= first + count;
    };
    const missed = this.run.reads.filter(
      ({ extent }) =>
        (this.run.drives.length > 0 || isClock(extent.signal.text)) && !isListed(extent),
    );
    return groupsOf(missed, ({ extent }) => extent.signal).map(([use]) => use);
  }
}
