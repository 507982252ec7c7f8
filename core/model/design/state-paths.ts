import { basicBlocksOf } from '../behaviour/basic-blocks.ts';
import type { Behaviour } from '../behaviour/behaviour.ts';
import { maxOf, sum } from '../util/collections.ts';
import { leadsOf } from './controller.ts';
import { type Schedule, placedBlocks } from './design.ts';
import type { CycleCounts, LoopCycles, Paths } from './path-cycles.ts';

/** The most partial paths that are expanded in search of the likeliest from one state. */
const MOST_WALKS = 4000;

/**
 * The paths through a state graph that repeat no state: from the first state to the end of a run,
 * or back to itself in a clocked design, and round each loop. A loop is known by its first state.
 */
export function pathsOfStates(behaviour: Behaviour, schedule: Schedule, most: number): CycleCounts {
  const blocks = basicBlocksOf(behaviour);
  const placed = placedBlocks(schedule);
  const nameOf = (state: number): string => blocks[state].block.state?.name ?? '';
  /** A pipelined loop starts its next iteration before its last step. */
  const periodIn = (state: number): number =>
    Math.min(placed[state].steps, placed[state].interval ?? Infinity);
  const onward = blocks.map(({ block }) =>
    [...Map.groupBy(block.state?.exits ?? [], ({ to }) => to)].map(([to, transitions]) => ({
      to,
      chance: sum(transitions, ({ chance }) => chance),
    })),
  );
  const between = (from: number, goal: number): Paths & { last: number; mean: number } => {
    const open = [{ states: [from], probability: 1 }];
    const ends: typeof open = [];
    for (let walks = 0; open.length > 0 && walks < MOST_WALKS; walks++) {
      const { states, probability } = open.pop() as (typeof open)[number];
      for (const { to, chance } of onward[states[states.length - 1]].toSorted(
        (a, b) => a.chance - b.chance,
      )) {
        const isOnward = to > from && to < blocks.length && !states.includes(to);
        if (to === goal) ends.push({ states, probability: probability * chance });
        else if (isOnward)
          open.push({ states: [...states, to], probability: probability * chance });
      }
    }
    const total = sum(ends, ({ probability }) => probability) || 1;
    const paths = ends
      .map(({ states, probability }) => ({
        entered: states.map(nameOf),
        skipped: [],
        probability: probability / total,
        cycles: sum(states, (state) => (goal === state ? periodIn(state) : placed[state].steps)),
      }))
      .sort((a, b) => b.probability - a.probability);
    return {
      paths: paths.slice(0, most),
      morePaths: open.length > 0 || paths.length > most,
      last: ends.reduce((last, { states }) => Math.max(last, maxOf(states)), from),
      mean: sum(paths, ({ cycles, probability }) => cycles * probability),
    };
  };
  const loops = blocks.flatMap(({ block, runs }, head): LoopCycles[] => {
    const returns = sum(onward.entries(), ([from, transitions]) =>
      from < head
        ? 0
        : blocks[from].runs * (transitions.find(({ to }) => to === head)?.chance ?? 0),
    );
    if (returns === 0 || (head === 0 && behaviour.clocking)) return [];
    const { paths, morePaths, last, mean } = between(head, head);
    const trips = returns / Math.max(runs - returns, 1e-9);
    const steps = { firstStep: placed[head].first, lastStep: placed[last].last };
    const loop = { name: nameOf(head), line: block.state?.line ?? 0, depth: 0, ...steps };
    return paths.length === 0
      ? []
      : [
          {
            ...loop,
            trips,
            known: 'given',
            ii: placed[head].interval && periodIn(head),
            cycles: trips * mean,
            paths,
            morePaths,
          },
        ];
  });
  const { paths, morePaths } = between(0, behaviour.clocking ? 0 : blocks.length);
  const nested = loops.map((loop, index) => ({
    ...loop,
    depth: loops.slice(0, index).filter(({ lastStep }) => lastStep >= loop.lastStep).length,
  }));
  const { steering } = leadsOf(behaviour);
  return {
    paths: paths.map((path) => ({ ...path, cycles: path.cycles + steering })),
    morePaths,
    loops: nested,
  };
}
