/** Finds a run that is back at a place with the same values, and so never ends, by Brent's method. */
export class LivelockDetector {
  private visits = 0;
  private nextSnapshot = 1024;
  private place: object | undefined;
  private values: ReadonlyMap<string, bigint> = new Map();
  /** What differed last time usually does again, and saves looking at the rest. */
  private witness = '';

  /** A memory has changed, so earlier values prove nothing. */
  forget(): void {
    this.place = undefined;
  }

  repeats(place: object, values: ReadonlyMap<string, bigint>): boolean {
    if (++this.visits === this.nextSnapshot) {
      [this.place, this.values] = [place, new Map(values)];
      this.nextSnapshot *= 2;
      return false;
    }
    if (place !== this.place || values.get(this.witness) !== this.values.get(this.witness))
      return false;
    for (const [name, value] of values) {
      this.witness = name;
      if (value !== this.values.get(name)) return false;
    }
    return true;
  }
}
