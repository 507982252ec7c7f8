import type {
  Behaviour,
  Operation,
  Output,
  Port,
  Source,
} from '../../model/behaviour/behaviour.ts';
import { OPERATORS, type OperationKind, SOURCE_KINDS } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, constant, sourcesOf, whole } from '../../model/behaviour/wiring.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { lookup, range, unique } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { BIT, type IntType, intervalOf, wrap } from '../../model/util/integers.ts';
import { type DotNode, parseGraph } from './graph.ts';

const DEFAULT_WIDTH = 16;

/** The ExPRESS suite's labels and the usual symbols, beside the operators' own names. */
const ALIASES: Partial<Record<OperationKind, readonly string[]>> = {
  add: ['+'],
  sub: ['-'],
  mul: ['*', 'mult'],
  div: ['/'],
  rem: ['%'],
  shl: ['<<', 'lsl'],
  shr: ['>>', 'asr', 'lsr'],
  eq: ['=='],
  ne: ['!='],
  lt: ['<', 'les', '>', 'gt'],
  le: ['<=', '>=', 'ge'],
  load: ['lod', 'memr'],
  store: ['str', 'memw'],
  import: ['imp'],
  export: ['exp'],
  branch: ['beq', 'bne', 'bge', 'bgt', 'ble', 'blt'],
};
const MIRRORED = ['>', 'gt', '>=', 'ge'];
const COMPARISONS: readonly OperationKind[] = ['eq', 'ne', 'lt', 'le'];

/** Every operator node becomes one operation under its own name: a graph is never optimised. */
export function readDot(source: Source, reading: Reading): Behaviour {
  const graph = parseGraph(source);
  const word: IntType = { width: reading.width ?? DEFAULT_WIDTH, signed: true };
  // Stands for an operand that the graph omits: a full-width constant, which needs no wire.
  const missing = constant(intervalOf(word).min);
  const inputs: Port[] = [];
  const outputs: Output[] = [];
  const operations: Operation[] = [];
  const operationIds = new Set<string>();
  const values = new Map<DotNode, Wiring>();
  const gaps: string[] = [];
  // A result that nothing reads is an output, after those that the graph names.
  const feeding = new Set(graph.nodes.flatMap(({ incoming }) => incoming.map(({ from }) => from)));
  const unread: Output[] = [];

  for (const node of graph.nodes) {
    const { name, span } = node;
    const label = labelOf(node);
    const predecessors = predecessorsOf(node);
    const operand = (index: number): Wiring => {
      const predecessor = predecessors[index];
      return predecessor ? lookup(values, predecessor) : missing;
    };
    if (label === 'input' || label === 'const') {
      expectEdges(node, 0);
      if (label === 'input') inputs.push({ name, type: word });
      values.set(node, label === 'input' ? whole(name, word) : constant(wrap(valueOf(node), word)));
    } else if (label === 'output') {
      expectEdges(node, 1);
      outputs.push({ name, type: word, value: operand(0) });
      values.set(node, operand(0));
    } else {
      const kind = kindOf(label);
      const { arity, compute, consumes } = OPERATORS[kind];
      const type = COMPARISONS.includes(kind) ? BIT : word;
      const operands = range(arity).map(operand);
      if (!compute) gaps.push(`node ${name} is a '${label}', whose result is not defined`);
      else if (predecessors.length !== arity || operands.includes(missing)) {
        gaps.push(`node ${name} takes ${arity} operands and has ${node.incoming.length}`);
      }
      // Edges beyond the operands, and edges from nodes without a result, only order the two.
      const ordering = predecessors.filter(
        (_, index) => index >= arity || operands[index] === missing,
      );
      const after = ordering.flatMap((predecessor) => {
        if (!predecessor) return [];
        const value = lookup(values, predecessor);
        const ids = value === missing ? [predecessor.name] : sourcesOf(value);
        return ids.filter((id) => operationIds.has(id));
      });
      operationIds.add(name);
      const adapted = adapt(label, kind, operands, word);
      operations.push({ id: name, kind, type, operands: adapted, after: unique(after), span });
      values.set(node, consumes ? missing : whole(name, type));
      if (!feeding.has(node) && !consumes) unread.push({ name, type, value: whole(name, type) });
    }
  }

  return {
    name: graph.name || source.name.replace(/^.*[\\/]|\.[^.]*$/g, ''),
    inputs,
    outputs: [...outputs, ...unread],
    state: [],
    variables: [],
    memories: [],
    body: [{ kind: 'block', operations, assignments: [] }],
    odds: [],
    precedenceOnly: gaps.length > 0 ? `the graph gives precedence only (${gaps[0]})` : null,
  };
}

function labelOf(node: DotNode): string {
  const label = node.attributes.get('op') ?? node.attributes.get('label');
  if (label !== undefined) return label.trim().toLowerCase();
  throw new InputError(
    `node ${node.name} has no operation; write ${node.name} [label=add], for example`,
    node.span,
  );
}

function kindOf(label: string): OperationKind {
  return SOURCE_KINDS.find((kind) => kind === label || ALIASES[kind]?.includes(label)) ?? 'other';
}

function valueOf(node: DotNode): bigint {
  const text = node.attributes.get('value') ?? '';
  if (/^-?\d+$/.test(text)) return BigInt(text);
  throw new InputError(
    `constant ${node.name} needs a whole number; write value=3, for example`,
    node.span,
  );
}

function expectEdges(node: DotNode, count: number): void {
  if (node.incoming.length === count) return;
  const wanted = count === 0 ? 'no edge' : 'exactly one edge';
  throw new InputError(
    `${labelOf(node)} ${node.name} takes ${wanted} and has ${node.incoming.length}`,
    node.span,
  );
}

/** A node's predecessors by operand: as `operand=` says, and otherwise in the edges' order. */
function predecessorsOf(node: DotNode): (DotNode | undefined)[] {
  const predecessors: (DotNode | undefined)[] = [];
  for (const { from, attributes, span } of node.incoming) {
    const position = attributes.get('operand');
    if (position === undefined) continue;
    if (!/^[0-2]$/.test(position) || predecessors[Number(position)]) {
      throw new InputError(`give each edge into ${node.name} its own operand: 0, 1 or 2`, span);
    }
    predecessors[Number(position)] = from;
  }
  let free = 0;
  for (const { from, attributes } of node.incoming) {
    if (attributes.has('operand')) continue;
    while (predecessors[free]) free++;
    predecessors[free] = from;
  }
  return Array.from(predecessors);
}

/** Brings a label's operands into the form that its operator takes. */
function adapt(label: string, kind: OperationKind, operands: Wiring[], word: IntType): Wiring[] {
  if (MIRRORED.includes(label)) return operands.toReversed();
  const unsigned = { ...word, signed: false };
  const [first, second, third] = operands;
  if (kind === 'select') return [second, third, cast(first, unsigned)];
  if (kind !== 'shl' && kind !== 'shr') return operands;
  return [label === 'lsr' ? cast(first, unsigned) : first, cast(second, unsigned)];
}
