import type { BasicBlock } from './basic-blocks.ts';
import type { Operation } from './behaviour.ts';
import {
  type Wiring,
  bitsOf,
  constantValue,
  isSameWiring,
  mayAlias,
  sameBit,
  sourcesOf,
} from './wiring.ts';

const FARTHEST = 2 ** 20;

/** The low `width` bits of a value grow by `by` in each run of a block. */
interface Stride {
  readonly by: bigint;
  readonly width: number;
}

/**
 * The fewest runs of a block between two accesses to one word. It is 1, unless their addresses never meet,
 * or both have one that steps evenly, as in `a[i] = f(a[i])`.
 */
export function runsApart(block: BasicBlock, a: Operation, b: Operation): number {
  if (!mayAlias(a.operands[0], b.operands[0])) return FARTHEST;
  const stride = isSameWiring(a.operands[0], b.operands[0]) && strideOf(block, a.operands[0]);
  const by = stride ? BigInt.asUintN(stride.width, stride.by) : 0n;
  return stride && by !== 0n ? Math.min(FARTHEST, 2 ** stride.width / Number(by & -by)) : 1;
}

/** The value whose low bits a wiring begins with, and how many. */
function lowBitsOf(wiring: Wiring): { source: string; width: number } | undefined {
  const bits = bitsOf(wiring);
  const [first] = bits;
  if (typeof first !== 'object' || first.index !== 0) return undefined;
  const other = bits.findIndex((bit, index) => !sameBit(bit, { source: first.source, index }));
  return { source: first.source, width: other < 0 ? bits.length : other };
}

function strideOf(block: BasicBlock, wiring: Wiring): Stride | undefined {
  let width = Infinity;
  for (let low = lowBitsOf(wiring); low;) {
    width = Math.min(width, low.width);
    const stride = strideOfStateRegister(block, low.source);
    if (stride) return { ...stride, width: Math.min(stride.width, width) };
    const term = changingTermOf(block, low.source);
    low = term && lowBitsOf(term);
  }
  return undefined;
}

/** A state register that is loaded with itself and a constant. */
function strideOfStateRegister(
  { loads, operations }: BasicBlock,
  name: string,
): Stride | undefined {
  const load = loads.find(({ stateRegister }) => stateRegister.name === name);
  const next = load && lowBitsOf(load.next);
  const step = operations.find(({ id }) => id === next?.source);
  if (!next || (step?.kind !== 'add' && step?.kind !== 'sub')) return undefined;
  const [own, by] = [lowBitsOf(step.operands[0]), constantValue(step.operands[1])];
  if (own?.source !== name || by === undefined) return undefined;
  return { by: step.kind === 'add' ? by : -by, width: Math.min(next.width, own.width) };
}

/** Of a sum whose other term stays the same, so that both step alike. */
function changingTermOf(block: BasicBlock, name: string): Wiring | undefined {
  const { loads, operations, sections } = block;
  const sum = operations.find(({ id }) => id === name);
  // The runs of a whole pipeline each have inputs of their own.
  const changes = (source: string): boolean =>
    sections.length === 0 ||
    loads.some(({ stateRegister }) => stateRegister.name === source) ||
    operations.some(({ id }) => id === source);
  if (sum?.kind !== 'add') return undefined;
  const changing = sum.operands.filter((operand) => sourcesOf(operand).some(changes));
  return changing.length === 1 ? changing[0] : undefined;
}
