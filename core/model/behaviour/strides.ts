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
 * The dependence distance of two accesses: the fewest iterations between their uses of one word. It
 * is 1, unless their addresses never meet, or are the same and have a constant stride, as in `a[i]
 * = f(a[i])`.
 */
export function runsApart(block: BasicBlock, a: Operation, b: Operation): number {
  if (!mayAlias(a.operands[0], b.operands[0])) return FARTHEST;
  const stride = isSameWiring(a.operands[0], b.operands[0]) && strideOf(block, a.operands[0]);
  const by = stride ? BigInt.asUintN(stride.width, stride.by) : 0n;
  return stride && by !== 0n ? Math.min(FARTHEST, 2 ** stride.width / Number(by & -by)) : 1;
}

/** The value whose low bits a wiring begins with, and how many. A copy in another island stands for its value. */
function lowBitsOf(
  { operations }: BasicBlock,
  wiring: Wiring,
): { source: string; width: number } | undefined {
  const bits = bitsOf(wiring);
  const [first] = bits;
  if (typeof first !== 'object' || first.index !== 0) return undefined;
  const other = bits.findIndex((bit, index) => !sameBit(bit, { source: first.source, index }));
  const source = operations.find(({ id }) => id === first.source)?.copyOf ?? first.source;
  return { source, width: other < 0 ? bits.length : other };
}

function strideOf(block: BasicBlock, wiring: Wiring): Stride | undefined {
  let width = Infinity;
  for (let low = lowBitsOf(block, wiring); low;) {
    width = Math.min(width, low.width);
    const stride = strideOfStateRegister(block, low.source);
    if (stride) return { ...stride, width: Math.min(stride.width, width) };
    const term = changingTermOf(block, low.source);
    low = term && lowBitsOf(block, term);
  }
  return undefined;
}

/** The stride of an induction variable: a state register that is loaded with itself plus or minus a constant. */
function strideOfStateRegister(block: BasicBlock, name: string): Stride | undefined {
  const { loads, operations } = block;
  const load = loads.find(({ stateRegister }) => stateRegister.name === name);
  const next = load && lowBitsOf(block, load.next);
  const step = operations.find(({ id }) => id === next?.source);
  if (!next || (step?.kind !== 'add' && step?.kind !== 'sub')) return undefined;
  const [own, by] = [lowBitsOf(block, step.operands[0]), constantValue(step.operands[1])];
  if (own?.source !== name || by === undefined) return undefined;
  return { by: step.kind === 'add' ? by : -by, width: Math.min(next.width, own.width) };
}

/** The varying term of a sum whose other term is loop-invariant. It has the same stride as the sum. */
function changingTermOf(block: BasicBlock, name: string): Wiring | undefined {
  const { loads, operations, sections } = block;
  const sum = operations.find(({ id }) => id === name);
  // When the whole design is pipelined, each run has new inputs, so nothing is invariant.
  const changes = (source: string): boolean =>
    sections.length === 0 ||
    loads.some(({ stateRegister }) => stateRegister.name === source) ||
    operations.some(({ id }) => id === source);
  if (sum?.kind !== 'add') return undefined;
  const changing = sum.operands.filter((operand) => sourcesOf(operand).some(changes));
  return changing.length === 1 ? changing[0] : undefined;
}
