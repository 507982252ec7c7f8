/** Hands out names that stay close to the wish and never repeat. */
export class Names {
  private readonly taken: Set<string>;
  private readonly nextSuffix = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** `wish`, or else `wish_2`, `wish_3` and so on. */
  claim(wish: string): string {
    return this.taken.has(wish) ? this.claimNumbered(`${wish}_`, 2) : this.take(wish);
  }

  /** The next free of `stem0`, `stem1` and so on. */
  claimNumbered(stem: string, first = 0): string {
    let suffix = this.nextSuffix.get(stem) ?? first;
    while (this.taken.has(`${stem}${suffix}`)) suffix++;
    this.nextSuffix.set(stem, suffix + 1);
    return this.take(`${stem}${suffix}`);
  }

  private take(name: string): string {
    this.taken.add(name);
    return name;
  }
}
