import {
  type AttributeASTNode,
  type ClusterStatementASTNode,
  type CommentASTNode,
  type EdgeTargetASTNode,
  type FileRange,
  type GraphASTNode,
  type LiteralASTNode,
  parse,
} from '@ts-graphviz/ast';
import { MOST_OPERATIONS, type Source } from '../../model/behaviour/behaviour.ts';
import { remembered } from '../../model/util/collections.ts';
import { InputError, type Span, spanAt } from '../../model/util/errors.ts';
import { type Recursion, trampoline } from '../../model/util/recursion.ts';
import { checkNesting } from './nesting.ts';

const MOST_EDGES = 10 * MOST_OPERATIONS;

type Attributes = ReadonlyMap<string, string>;

export interface DotNode {
  readonly name: string;
  attributes: Attributes;
  span: Span;
  readonly incoming: { from: DotNode; attributes: Attributes; span: Span }[];
}

export interface DotGraph {
  readonly name: string | undefined;
  /** Each node comes after its predecessors, and otherwise in the file's order. */
  readonly nodes: readonly DotNode[];
}

export function parseGraph(source: Source): DotGraph {
  const spanOf = (location?: FileRange): Span => ({
    file: source.name,
    line: location?.start.line ?? 1,
    column: location?.start.column ?? 1,
    endLine: location?.end.line ?? 1,
    endColumn: location?.end.column ?? 1,
  });
  const graph = parseSyntax(source, spanOf);
  if (!graph.directed) {
    throw new InputError(
      "a dataflow graph is directed; write 'digraph' and '->'",
      spanOf(graph.location),
    );
  }

  const nodes = new Map<string, DotNode>();
  let edges = 0;
  const mention = (id: LiteralASTNode, defaults: Attributes): DotNode => {
    const node = remembered(nodes, id.value, () => ({
      name: id.value,
      attributes: defaults,
      span: spanOf(id.location),
      incoming: [],
    }));
    if (nodes.size > MOST_OPERATIONS) throw tooMany(MOST_OPERATIONS, 'nodes', node.span);
    return node;
  };
  const visit = (statements: readonly ClusterStatementASTNode[], inherited: Attributes): void => {
    let defaults = inherited;
    const ends = (target: EdgeTargetASTNode): DotNode[] =>
      (target.type === 'NodeRef' ? [target] : target.children).map(({ id }) =>
        mention(id, defaults),
      );
    for (const statement of statements) {
      if (statement.type === 'Subgraph') visit(statement.children, defaults);
      if (statement.type === 'AttributeList' && statement.kind === 'Node') {
        defaults = withAttributes(defaults, statement.children);
      }
      if (statement.type === 'Node') {
        const node = mention(statement.id, defaults);
        node.attributes = withAttributes(node.attributes, statement.children);
        node.span = spanOf(statement.location);
      }
      if (statement.type === 'Edge') {
        const attributes = withAttributes(new Map(), statement.children);
        const span = spanOf(statement.location);
        statement.targets.map(ends).reduce((tails, heads) => {
          if ((edges += tails.length * heads.length) > MOST_EDGES)
            throw tooMany(MOST_EDGES, 'edges', span);
          for (const head of heads)
            for (const from of tails) head.incoming.push({ from, attributes, span });
          return heads;
        });
      }
    }
  };
  visit(graph.children, new Map());
  if (nodes.size === 0) {
    throw new InputError(
      'the graph has no nodes; write one such as n1 [label=add]',
      spanOf(graph.location),
    );
  }
  return { name: graph.id?.value, nodes: inDependencyOrder([...nodes.values()]) };
}

function tooMany(most: number, what: string, span: Span): InputError {
  return new InputError(`the graph grows past ${most} ${what} here; split it`, span);
}

function parseSyntax(source: Source, spanOf: (location?: FileRange) => Span): GraphASTNode {
  checkNesting(source);
  // Planform's own limits stand in for the parser's.
  const limits = { maxASTNodes: 0, maxInputSize: 0, maxEdgeChainDepth: Infinity };
  try {
    const graph = parse(source.text, limits).children.find(({ type }) => type === 'Graph');
    if (graph?.type === 'Graph') return graph;
  } catch (error) {
    if (!(error instanceof Error) || error instanceof RangeError) throw error;
    const { location } = (error.cause ?? {}) as { location?: FileRange };
    const message = error.message.replace(/^Expected/, 'expected').replace(/\.$/, '');
    throw new InputError(`syntax error: ${message}`, spanOf(location));
  }
  throw new InputError(
    'there is no graph; write digraph name { … }',
    spanAt(source.name, source.text, 0),
  );
}

function withAttributes(
  base: Attributes,
  children: readonly (AttributeASTNode | CommentASTNode)[],
): Attributes {
  const own = children.filter((child) => child.type === 'Attribute');
  return new Map([
    ...base,
    ...own.map(({ key, value }) => [key.value.toLowerCase(), value.value] as const),
  ]);
}

function inDependencyOrder(nodes: readonly DotNode[]): DotNode[] {
  const ordered = new Set<DotNode>();
  const trail = new Set<DotNode>();
  function* visit(node: DotNode): Recursion<void> {
    trail.add(node);
    for (const { from, span } of node.incoming) {
      if (trail.has(from)) {
        const cycle = [...trail].slice([...trail].indexOf(from)).reverse();
        const names = [from, ...cycle].map(({ name }) => name).join(' -> ');
        throw new InputError(
          `this edge closes the cycle ${names}; cut it with an output and an input`,
          span,
        );
      }
      if (!ordered.has(from)) yield visit(from);
    }
    trail.delete(node);
    ordered.add(node);
  }
  for (const root of nodes) trampoline(visit(root));
  return [...ordered];
}
