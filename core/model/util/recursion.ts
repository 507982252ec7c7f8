// Recursion whose depth follows the design (a chain of operations, blocks or states) must not use the call stack.

/** A recursive function written as a generator: `yield f(x)` stands for the call, and gives its result. */
export type Recursion<Result> = Generator<Recursion<Result>, Result, Result>;

/** Runs such a function with its frames on the heap. An error ends all of them at once. */
export function trampoline<Result>(call: Recursion<Result>): Result {
  const frames = [call];
  let step = call.next();
  for (;;) {
    if (step.done) {
      frames.pop();
      if (frames.length === 0) return step.value;
      step = frames[frames.length - 1].next(step.value);
    } else {
      frames.push(step.value);
      step = step.value.next();
    }
  }
}

/** All that the roots reach, depth first: each node after its successors, except where they form a cycle. */
export function postOrder<Node>(
  roots: Iterable<Node>,
  successors: (node: Node) => Iterable<Node>,
): Node[] {
  const seen = new Set<Node>();
  const order: Node[] = [];
  function* visit(nodes: Iterable<Node>): Recursion<void> {
    for (const node of nodes) {
      if (seen.has(node)) continue;
      seen.add(node);
      yield visit(successors(node));
      order.push(node);
    }
  }
  trampoline(visit(roots));
  return order;
}

/** How many calls of one `Memo` may be on the call stack. */
const MOST_NESTED = 24;

/**
 * A memoised recursive function over an acyclic graph, for where a generator would be too slow.
 * Shallow calls are plain calls. One that is too deep unwinds the stack, and its callers are
 * restarted once it is known. So `compute` must have no side effect before its last call of `get`.
 */
export class Memo<Node, Value extends NonNullable<unknown>> {
  private readonly compute: (node: Node) => Value;
  private readonly keyOf: ((node: Node) => string) | undefined;
  private readonly values = new Map<Node | string, Value>();
  /** The calls that have begun and not ended, outermost first. */
  private readonly pending: Node[] = [];
  private deepest = 0;

  /** `keyOf` is for nodes that are equal without being the same object. */
  constructor(compute: (node: Node) => Value, keyOf?: (node: Node) => string) {
    this.compute = compute;
    this.keyOf = keyOf;
  }

  get(node: Node): Value {
    const key = this.keyOf?.(node) ?? node;
    const known = this.values.get(key);
    if (known !== undefined) return known;
    const depth = this.pending.push(node);
    if (depth === 1) return this.finishPending();
    if (depth > this.deepest) throw this;
    const value = this.compute(node);
    this.values.set(key, value);
    this.pending.pop();
    return value;
  }

  clear(): void {
    this.values.clear();
  }

  private finishPending(): Value {
    const { pending, keyOf } = this;
    // A cycle makes `pending` grow without end, so it is enough to check for one whenever that has doubled.
    for (let checked = MOST_NESTED; ;) {
      const node = pending[pending.length - 1];
      this.deepest = pending.length + MOST_NESTED;
      try {
        const value = this.compute(node);
        this.values.set(keyOf?.(node) ?? node, value);
        pending.pop();
        if (pending.length === 0) return value;
      } catch (thrown) {
        if (thrown === this && pending.length < 2 * checked) continue;
        checked = pending.length;
        if (thrown === this && new Set(pending.map((one) => keyOf?.(one) ?? one)).size === checked)
          continue;
        pending.length = 0;
        throw thrown === this ? new Error('a value depends on itself') : thrown;
      }
    }
  }
}
