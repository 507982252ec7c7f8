import { type Transfer, timeOf } from '../../../model/design/bus.ts';
import { leastBy, range, sum, unique } from '../../../model/util/collections.ts';
import { usedHolds } from './registers.ts';
import { type Lane, type Move, isChain } from './router.ts';
import type { Routing } from './routing.ts';
import { NO_SPAN, joined } from './traffic.ts';

export interface Carried {
  readonly value: number;
  readonly transfer: Transfer;
  /** The destinations that read the bus. Chained units, and the source's own block, have wires of their own. */
  readonly taps: readonly number[];
}

/** The moves that are used, trimmed to their readers, and given buses by the left-edge algorithm. */
export function transfersOf(routing: Routing): Map<Move, Carried> {
  const { traffic } = routing.router;
  const { style } = routing.problem;
  const { values, tasks } = routing.graph;
  const live = routing.routes.flatMap(({ met }, value) => {
    const takers = [
      ...met.map(({ need, move }) => ({ move, block: need.block, chained: isChain(need) })),
      ...[...usedHolds(routing, value).keys()].flatMap(({ by, block }) =>
        by ? [{ move: by, block, chained: false }] : [],
      ),
    ];
    return [...Map.groupBy(takers, ({ move }) => move)].map(([move, same]) => ({
      value,
      move,
      to: unique(same.map(({ block }) => block)).sort((a, b) => a - b),
      taps: unique(
        same.flatMap(({ block, chained }) => (chained || block === move.from ? [] : [block])),
      ),
      segments: same.reduce(
        (all, { block }) => joined(all, traffic.span(move.from, block)),
        NO_SPAN,
      ),
    }));
  });
  /** By slot and bus: the last block that is taken. */
  const taken = range(routing.end).map(() => Array<number>(style.count).fill(-1));
  const joinedTo = range(style.count).map(() => new Set<string>());
  const lanes = [...Map.groupBy(live, ({ move }): Lane => move.lane).values()].map((sharers) => ({
    sharers,
    segments: sharers.reduce((all, { segments }) => joined(all, segments), NO_SPAN),
  }));
  const entries = lanes
    .sort((a, b) => a.segments.first - b.segments.first)
    .flatMap(({ sharers, segments }) => {
      const buses = taken[traffic.slotOf(sharers[0].move.tick)];
      const ends = sharers.flatMap(({ move: { from, source }, taps }) =>
        taps.flatMap((tap) => [
          `${from} ${!source} to ${tap > from}`,
          `${tap} ${!source} from ${tap > from}`,
        ]),
      );
      // Any free bus will do, so it is the one that needs fewest new switches and inputs.
      const bus = leastBy(
        range(style.count).filter((one) => buses[one] < segments.first),
        (one) => sum(ends, (end) => Number(!joinedTo[one].has(end))),
      );
      buses[bus] = segments.last;
      for (const end of ends) joinedTo[bus].add(end);
      return sharers.map(({ value, move, to, taps }): [Move, Carried] => {
        const when = sharers.length > 1 ? routing.gating.when(tasks[move.owner]) : {};
        const { name } = values[value];
        const transfer = { value: name, ...timeOf(move.tick), bus, from: move.from, to, ...when };
        return [move, { value, taps, transfer }];
      });
    });
  return new Map(entries.sort(([a], [b]) => a.tick - b.tick));
}
