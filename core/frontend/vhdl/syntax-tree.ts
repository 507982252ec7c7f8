import type { Expression, ExpressionOf, Identifier } from './ast.ts';

/** Every object in a piece of syntax, each before those inside it. */
export function* nodesIn(node: unknown): Generator<object> {
  const open = [node];
  while (open.length > 0) {
    const next = open.pop();
    if (typeof next !== 'object' || !next || 'endColumn' in next) continue;
    yield next;
    for (const part of Object.values(next).reverse()) open.push(part);
  }
}

export function nodesOfKind<Node extends { kind: string }>(
  node: unknown,
  ...kinds: Node['kind'][]
): Node[] {
  return [...nodesIn(node)].filter(
    (one): one is Node => 'kind' in one && kinds.includes(one.kind as string),
  );
}

/** The name at the start of a longer one. */
export function rootOf(node: Expression): Identifier | undefined {
  return 'target' in node ? rootOf(node.target) : node.kind === 'name' ? node.name : undefined;
}

/** Each `name = '0'` and `name = '1'`. */
export function levelTestsIn(
  node: unknown,
): { name: Identifier; test: Expression; level: string }[] {
  return nodesOfKind<Expression>(node, 'binary').flatMap((test) =>
    test.kind === 'binary' &&
    test.operator === '=' &&
    test.left.kind === 'name' &&
    test.right.kind === 'character'
      ? [{ name: test.left.name, test: test.left, level: test.right.character }]
      : [],
  );
}

export function namesEdge(node: unknown): boolean {
  return nodesOfKind<ExpressionOf<'name' | 'attribute'>>(node, 'name', 'attribute').some(
    ({ name }) => ['rising_edge', 'falling_edge', 'event', 'stable'].includes(name.key),
  );
}
