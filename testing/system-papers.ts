// The examples of the papers on memories and reuse, rebuilt from their printed numbers, and an exhaustive allocator.
import { type Configuration, MemoryOptions } from '../core/datapath/memory/options.ts';
import { applyEdit } from '../core/flow/edit/apply.ts';
import type { Behaviour, Memory } from '../core/model/behaviour/behaviour.ts';
import type { Design } from '../core/model/design/design.ts';
import type { Library } from '../core/model/library/library.ts';
import type { MemoryPart, MemoryPort } from '../core/model/library/memory-parts.ts';
import { range, sum } from '../core/model/util/collections.ts';
import type { Random } from '../core/model/util/random.ts';
import type { TaskGraph } from '../core/schedule/problem/tasks.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { WORK } from '../main/service/work.ts';

const UM2_PER_MM2 = 1e6;

/** Seo, Kim and Panda's Table 1, with the accesses of one cycle that their Example 1 has. */
export function libraryWithMemories(): Library {
  const part = (
    name: string,
    words: number,
    accesses: MemoryPort['access'][],
    areaMm2: number,
  ): MemoryPart => ({
    name,
    words,
    width: 16,
    ports: accesses.map((access) => ({ access, cycles: 1 })),
    cycleNs: 40,
    areaUm2: areaMm2 * UM2_PER_MM2,
    energyPj: areaMm2,
  });
  const memories = [
    part('M1', 1024, ['both'], 7.94),
    part('M2', 1024, ['read', 'write'], 8.66),
    part('M3', 2048, ['both'], 11.23),
    part('M4', 2048, ['read', 'write'], 12.25),
    part('M5', 2048, ['read', 'both'], 15.32),
  ];
  return { ...loadLibrary('classic'), memories };
}

/**
 * In three steps A and B are read in the first and C is written in the last. D is read in the first, or is free to wait
 * for one. The arrays are then put on the die, where a source that only reads or only writes them would not have RAMs.
 */
export async function fourArrays(isFixed: boolean): Promise<Behaviour> {
  const text = `short example(unsigned short i, short k, short A[1024], short B[1024], short C[1024], short D[1024]) {
    C[i & 1023] = A[i & 1023] + B[i & 1023];
    return ${isFixed ? '(short)(D[i & 1023] - k) ^ k' : 'D[i & 1023] - k'};
  }`;
  const behaviour = await WORK.read({ name: 'example.c', text }, {});
  return {
    ...behaviour,
    memories: behaviour.memories.map((memory) => ({ ...memory, kind: 'ram' })),
  };
}

function partitionsOf([first, ...rest]: readonly Memory[]): Memory[][][] {
  if (!first) return [[]];
  return partitionsOf(rest).flatMap((groups) => [
    [[first], ...groups],
    ...groups.map((group, index) => groups.with(index, [first, ...group])),
  ]);
}

/** The least area of all groupings on all parts, within some steps, and with the pipelines as near to their intervals as can be. */
export function leastMemoryArea(graph: TaskGraph, steps: number): number {
  const options = new MemoryOptions(graph, { steps });
  const areaOf = (configuration: Configuration): number =>
    sum(configuration, ({ areaUm2 }) => areaUm2);
  const all = partitionsOf(options.arrays).flatMap((groups) =>
    groups.reduce<Configuration[]>(
      (some, group) => some.flatMap((own) => options.for(group).map((one) => [...own, one])),
      [[]],
    ),
  );
  const within = all.filter((one) => options.timingOf(one).steps <= steps);
  const least = Math.min(...within.map((one) => options.timingOf(one).shortfall));
  const best = within
    .sort((a, b) => areaOf(a) - areaOf(b))
    .find((one) => options.timingOf(one).shortfall <= least + 1e-9);
  return best ? areaOf(best) : Infinity;
}

/** A filter in direct form, with a delay line of its own; or one whose samples are ports, as in the examples. */
export function firSource(taps: number, hasDelayLine: boolean): string {
  const numbers = range(taps);
  const samples = hasDelayLine ? ['x'] : numbers.map((tap) => `x${tap}`);
  const ports = [...samples, ...numbers.map((tap) => `h${tap}`)].map((name) => `short ${name}`);
  const at = (tap: number): string => (!hasDelayLine ? `x${tap}` : tap === 0 ? 'x' : `d${tap}`);
  const line = hasDelayLine ? numbers.slice(1) : [];
  return `short fir(${ports.join(', ')}) {
  ${line.map((tap) => `static short d${tap};`).join(' ')}
  short sum = 0;
  ${numbers.map((tap) => `sum += ${at(tap)} * h${tap};`).join('\n  ')}
  ${line
    .map((tap) => `d${tap} = ${at(tap - 1)};`)
    .reverse()
    .join(' ')}
  return sum;
}`;
}

/** The example's symmetric filter, with a ninth weight and two more samples. */
export function withNinthTap(text: string): string {
  return text
    .replace('word x15,', 'word x15, word x16, word x17,')
    .replace('word h7)', 'word h7, word h8)')
    .replace('x[16]', 'x[18]')
    .replace('x15}', 'x15, x16, x17}')
    .replace('h[8]', 'h[9]')
    .replace('h7}', 'h7, h8}')
    .replace('tap < 8', 'tap < 9')
    .replace('15 - tap', '17 - tap');
}

/** As a designer might leave it: two modules dragged, and then three locked. */
export function placedByHand(design: Design, random: Random): Design {
  const ids = design.placement.modules.map(({ id }) => id);
  const { widthUm, heightUm } = design.placement.die;
  const dragged = range(2).reduce((own) => {
    const by = { xUm: (widthUm * random.next()) / 4, yUm: (heightUm * random.next()) / 4 };
    return applyEdit(own, { kind: 'move', ids: [random.pick(ids)], by }).design;
  }, design);
  return applyEdit(dragged, { kind: 'lock', ids: ['mul0', 'add0', random.pick(ids)], locked: true })
    .design;
}

/** Of the modules that are not locked and are still there: the share that have their corners where they were. */
export function shareInPlace(
  before: Design,
  after: Design,
): { share: number; lockedMoved: number } {
  const pairs = before.placement.modules.flatMap((was) =>
    after.placement.modules.flatMap((now) =>
      now.id === was.id ? { was, stays: now.xUm === was.xUm && now.yUm === was.yUm } : [],
    ),
  );
  const others = pairs.filter(({ was }) => !was.locked);
  return {
    share: sum(others, ({ stays }) => Number(stays)) / others.length,
    lockedMoved: pairs.filter(({ was, stays }) => was.locked && !stays).length,
  };
}
