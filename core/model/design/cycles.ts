import { type BasicBlock, basicBlocksOf, chancesIn } from '../behaviour/basic-blocks.ts';
import { type Behaviour, type Region, type Section, isStateGraph } from '../behaviour/behaviour.ts';
import { type Guard, areExclusive, both, implies, negated, requires } from '../behaviour/guards.ts';
import { turnsOf } from '../behaviour/turns.ts';
import { greatest, sum } from '../util/collections.ts';
import { leadsOf } from './controller.ts';
import {
  type Design,
  type Extent,
  type Placed,
  type Schedule,
  intervalOfRuns,
  placedBlocks,
} from './design.ts';
import type { CycleCounts, LoopCycles, PathCycles, Paths } from './path-cycles.ts';
import { pathsOfStates } from './state-paths.ts';

/** The paths that are listed for one run or one iteration, the likeliest first. */
const MOST_PATHS = 16;

/** The steps between the starts of two iterations of a basic block. */
export function periodOf({ steps, interval }: Extent): number {
  return Math.min(steps, interval ?? steps);
}

/** The cycles that a block is expected to take in one run. A pipeline fills once each time it is entered. */
export function cyclesIn(
  { runs, entries }: Pick<BasicBlock, 'runs' | 'entries'>,
  extent: Extent,
): number {
  const period = periodOf(extent);
  return runs * period + Math.min(runs, entries) * (extent.steps - period);
}

export function expectedCycles(behaviour: Behaviour, { blocks }: Schedule): number {
  if (behaviour.clocking) return 1;
  return (
    leadsOf(behaviour).steering -
    turnsOf(behaviour)[0].lead +
    sum(basicBlocksOf(behaviour).entries(), ([index, block]) => cyclesIn(block, blocks[index]))
  );
}

/** The cycles from one start to the next, at full rate. A whole latency cycle counts as one start. */
export function cyclesPerStart(design: Pick<Design, 'behaviour' | 'schedule'>): number {
  return intervalOfRuns(design) ?? expectedCycles(design.behaviour, design.schedule);
}

/** The mean cycles for each sample, of which a latency cycle takes several. */
export function cyclesPerSample(design: Pick<Design, 'behaviour' | 'schedule'>): number {
  return cyclesPerStart(design) / turnsOf(design.behaviour).length;
}

/** The mean cycles between the starts of a pipeline, if a share of its runs has to wait until it is empty. */
export function effectiveInterval(steps: number, interval: number, flushRate: number): number {
  return (1 + flushRate * (Math.ceil(steps / interval) - 1)) * interval;
}

export function cycleCounts(behaviour: Behaviour, schedule: Schedule): CycleCounts {
  return isStateGraph(behaviour)
    ? pathsOfStates(behaviour, schedule, MOST_PATHS)
    : new CycleCounter(behaviour, schedule).counts();
}

/** A path that is being followed, with the conditions that its branches have settled. */
interface Trail extends PathCycles {
  readonly known: Guard;
}

class CycleCounter {
  private readonly behaviour: Behaviour;
  private readonly extents: Map<Region, Placed>;
  private readonly chanceOf: (guard: Guard) => number;

  constructor(behaviour: Behaviour, schedule: Schedule) {
    const placed = placedBlocks(schedule);
    this.behaviour = behaviour;
    this.chanceOf = chancesIn(behaviour);
    this.extents = new Map(
      basicBlocksOf(behaviour).map(({ block }, index) => [block, placed[index]]),
    );
  }

  counts(): CycleCounts {
    const { body } = this.behaviour;
    const { paths, morePaths } = this.paths(body);
    const { steering } = leadsOf(this.behaviour);
    const [{ lead }] = turnsOf(this.behaviour);
    return {
      paths: paths.map((path) => ({ ...path, cycles: path.cycles + steering - lead })),
      morePaths,
      loops: this.loops(body, 0),
    };
  }

  private loops(body: readonly Region[], depth: number): LoopCycles[] {
    return body.flatMap((region) => {
      if (region.kind === 'block') return [];
      if (region.kind === 'branch') return this.loops(region.body, depth);
      const { name, trips, known, span } = region;
      const extents = this.extentsIn(region);
      const own: LoopCycles = {
        name,
        line: span.line,
        depth,
        firstStep: extents[0].first,
        lastStep: greatest(extents, ({ last }) => last),
        trips,
        known,
        ii: extents.length === 1 && extents[0].interval !== null ? periodOf(extents[0]) : null,
        cycles: this.inside(region),
        ...this.paths(region.body),
      };
      return [own, ...this.loops(region.body, depth + 1)];
    });
  }

  private extentsIn(region: Region): Placed[] {
    if (region.kind !== 'block') return region.body.flatMap((inner) => this.extentsIn(inner));
    const extent = this.extents.get(region);
    return extent ? [extent] : [];
  }

  private mean(body: readonly Region[]): number {
    return sum(body, (region) =>
      region.kind === 'block'
        ? (this.extents.get(region)?.steps ?? 0)
        : this.chanceOf(region.enter) * this.inside(region),
    );
  }

  /** The expected cycles of a section that is entered. */
  private inside(section: Section): number {
    if (section.kind === 'branch') return this.mean(section.body);
    return section.body.length === 1
      ? cyclesIn({ runs: section.trips, entries: 1 }, this.extentsIn(section)[0])
      : section.trips * this.mean(section.body);
  }

  private paths(body: readonly Region[]): Paths {
    let morePaths = false;
    const through = (regions: readonly Region[], start: readonly Trail[]): readonly Trail[] =>
      regions.reduce((trails, region) => {
        if (region.kind === 'block') return later(trails, this.extents.get(region)?.steps ?? 0);
        const entering = trails.flatMap((trail) => this.fork(trail, region, 'entered'));
        const forks = [
          ...(region.kind === 'loop'
            ? later(entering, this.inside(region))
            : through(region.body, entering)),
          ...trails.flatMap((trail) => this.fork(trail, region, 'skipped')),
        ];
        morePaths ||= forks.length > MOST_PATHS;
        return forks.sort((a, b) => b.probability - a.probability).slice(0, MOST_PATHS);
      }, start);
    const trails = through(body, [
      { entered: [], skipped: [], probability: 1, cycles: 0, known: [] },
    ]);
    const paths = trails.map(({ entered, skipped, probability, cycles }) => ({
      entered,
      skipped,
      probability,
      cycles,
    }));
    return { paths, morePaths };
  }

  private fork(trail: Trail, { name, enter }: Section, choice: 'entered' | 'skipped'): Trail[] {
    const enters = choice === 'entered';
    if (enter.length === 0) return enters ? [trail] : [];
    const chosen = { ...trail, [choice]: [...trail[choice], name] };
    if (areExclusive(trail.known, enter)) return enters ? [] : [chosen];
    if (implies(trail.known, enter)) return enters ? [chosen] : [];
    const open = enter.filter((condition) => !requires(trail.known, condition));
    const chance = this.chanceOf(open);
    const learnt = enters ? open : open.length === 1 ? [negated(open[0])] : [];
    return [
      {
        ...chosen,
        known: both(trail.known, learnt),
        probability: trail.probability * (enters ? chance : 1 - chance),
      },
    ];
  }
}

function later(trails: readonly Trail[], cycles: number): Trail[] {
  return trails.map((trail) => ({ ...trail, cycles: trail.cycles + cycles }));
}
