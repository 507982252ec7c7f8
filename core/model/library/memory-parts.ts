import { entriesIn } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';
import { formatArea, formatEnergy, formatTime } from '../util/quantities.ts';

export const ACCESSES = ['read', 'write', 'both'] as const;

export interface MemoryPort {
  readonly access: (typeof ACCESSES)[number];
  readonly cycles: number;
}

/** An access to the page that is already open takes only `cycles`. */
export interface PageMode {
  readonly words: number;
  readonly cycles: number;
}

/** A memory of a library's catalogue. Several stand in for one that is too shallow or too narrow. */
export interface MemoryPart {
  readonly name: string;
  readonly words: number;
  readonly width: number;
  readonly ports: readonly MemoryPort[];
  /** The shortest clock period that it allows. */
  readonly cycleNs: number;
  readonly areaUm2: number;
  /** Of one access. */
  readonly energyPj: number;
  readonly page?: PageMode;
}

/** The memory that allocation chose for some arrays. */
export interface MemoryFit {
  readonly part: string;
  /** The ports in use. The first is placed with the cells, and each other is a module of its own. */
  readonly ports: readonly MemoryPort[];
  readonly page?: PageMode;
  readonly arrays: readonly { readonly name: string; readonly base: number }[];
}

export const MEMORY_GOALS = ['area', 'energy', 'time'] as const;
export type MemoryGoal = (typeof MEMORY_GOALS)[number];

/** Arrays that share a memory. */
export interface MemoryGroup {
  readonly arrays: readonly string[];
  readonly part?: string;
}

/** One way to hold a behaviour's arrays. Its steps, cycles and time are those of a list schedule, without a floorplan. */
export interface MemoryPlan {
  readonly groups: readonly Required<MemoryGroup>[];
  readonly areaUm2: number;
  /** Of the accesses in one run. */
  readonly energyPj: number;
  readonly steps: number;
  readonly cycles: number;
  readonly timeNs: number;
}

export const MEMORY_COLUMNS: readonly (readonly [string, (plan: MemoryPlan) => string])[] = [
  ['Cycles', ({ cycles }) => String(Number(cycles.toFixed(1)))],
  ['Steps', ({ steps }) => String(steps)],
  ['Time', ({ timeNs }) => formatTime(timeNs)],
  ['Area', ({ areaUm2 }) => formatArea(areaUm2)],
  ['Energy', ({ energyPj }) => formatEnergy(energyPj)],
];

export function serves({ access }: MemoryPort, kind: string): boolean {
  return access === 'both' || (access === 'write') === (kind === 'store');
}

/** Reads a list such as `a+b, c=dual-port`. */
export function parseMemoryGroups(text: string): MemoryGroup[] {
  const groups = entriesIn(text).map((entry): MemoryGroup => {
    const [names, part, ...more] = entry.split('=').map((side) => side.trim());
    const arrays = names.split('+').map((name) => name.trim());
    if (arrays.includes('') || part === '' || more.length > 0)
      throw new InputError(`'${entry}' is not a group of arrays; write a+b, or a+b=PART`);
    return { arrays, ...(part && { part }) };
  });
  const all = groups.flatMap(({ arrays }) => arrays);
  const repeated = all.find((name, index) => all.indexOf(name) < index);
  if (repeated) throw new InputError(`'${repeated}' is given twice; keep one`);
  return groups;
}

export function formatMemoryGroups(groups: readonly MemoryGroup[] = []): string {
  return groups
    .map(({ arrays, part }) => `${arrays.join('+')}${part ? `=${part}` : ''}`)
    .join(', ');
}
