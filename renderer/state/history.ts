const MOST_STEPS = 200;
/** Changes of one kind that follow each other this closely are one gesture, as in typing. */
const MERGE_MS = 1000;

interface Entry<T> {
  readonly value: T;
  /** What was done to get here. */
  readonly label: string;
}

export interface Change {
  readonly label: string;
  /** Changes with the same key merge into one step, if they come in quick succession. */
  readonly mergeKey?: string;
}

/** Undo and redo over immutable values. It is itself immutable. */
export class History<T> {
  private readonly entries: readonly Entry<T>[];
  private readonly at: number;
  private readonly open: { readonly key: string; readonly time: number } | undefined;

  private constructor(
    entries: readonly Entry<T>[],
    at: number,
    open?: { key: string; time: number },
  ) {
    this.entries = entries;
    this.at = at;
    this.open = open;
  }

  static of<T>(value: T): History<T> {
    return new History([{ value, label: '' }], 0);
  }

  get present(): T {
    return this.entries[this.at].value;
  }

  get undoLabel(): string | undefined {
    return this.at > 0 ? this.entries[this.at].label : undefined;
  }

  get redoLabel(): string | undefined {
    return this.entries.at(this.at + 1)?.label;
  }

  record(value: T, { label, mergeKey }: Change, time: number): History<T> {
    const merges =
      this.open !== undefined && this.open.key === mergeKey && time - this.open.time < MERGE_MS;
    const entries = [
      ...this.entries.slice(0, merges ? this.at : this.at + 1),
      { value, label },
    ].slice(-MOST_STEPS - 1);
    return new History(
      entries,
      entries.length - 1,
      mergeKey === undefined ? undefined : { key: mergeKey, time },
    );
  }

  /** Changes every step, and adds none. What could be redone is dropped. */
  revise(change: (value: T, isPresent: boolean) => T): History<T> {
    const entries = this.entries
      .slice(0, this.at + 1)
      .map(({ value, label }, index) => ({ value: change(value, index === this.at), label }));
    return new History(entries, this.at);
  }

  undo(): History<T> {
    return new History(this.entries, Math.max(0, this.at - 1));
  }

  redo(): History<T> {
    return new History(this.entries, Math.min(this.entries.length - 1, this.at + 1));
  }
}
