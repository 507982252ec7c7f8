import type { Expression, ExpressionOf, Identifier, ObjectDeclaration, Statement } from './ast.ts';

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

export interface Declared {
  readonly name: Identifier;
  readonly declaration: ObjectDeclaration;
}

/** Each name of a list of ports, parameters or fields, with its declaration. */
export function oneByOne(list: readonly ObjectDeclaration[]): Declared[] {
  return list.flatMap((declaration) => declaration.names.map((name) => ({ name, declaration })));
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

/** In a concurrent assignment, `y <= d when enable else y` leaves `y` as it is: a latch, and no loop. */
export function withoutSelfAssignments(statement: Statement): Statement {
  const spelling = (node: Expression): string =>
    JSON.stringify(node, (key, value: unknown) => {
      if (key === 'span' || key === 'text') return undefined;
      return typeof value === 'bigint' ? String(value) : value;
    });
  const holds = (one: Statement): boolean =>
    one.kind === 'assign' &&
    one.value.kind === one.target.kind &&
    spelling(one.value) === spelling(one.target);
  if (!('arms' in statement)) return statement;
  const arms = statement.arms.map((arm) => ({
    ...arm,
    body: arm.body.filter((one) => !holds(one)),
  }));
  return { ...statement, arms } as Statement;
}
