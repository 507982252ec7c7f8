import { type Wiring, constant, whole } from '../../../model/behaviour/wiring.ts';
import type { BlockPart } from '../../../model/design/bus.ts';
import { greatest, lookup, maxOf, minOf, range } from '../../../model/util/collections.ts';
import type { Wirer } from '../../netlist/wirer.ts';
import type { Move } from './router.ts';
import type { Routing } from './routing.ts';
import { type Carried, transfersOf } from './transfers.ts';

/** The bits of a driver that a sink has room for. */
export function sharedBits(
  driver: string,
  sink: string,
  widths: ReadonlyMap<string, number>,
): Wiring {
  return whole(driver, {
    width: Math.min(lookup(widths, driver), lookup(widths, sink)),
    signed: false,
  });
}

/**
 * A two-path switch would close a combinational loop through its neighbours, so a segment has a switch for each
 * direction. It passes on what comes from behind, takes a value from its bus block, or is open.
 */
export class Switches {
  readonly carried: ReadonlyMap<Move, Carried>;
  private readonly routing: Routing;

  constructor(routing: Routing) {
    this.routing = routing;
    this.carried = transfersOf(routing);
  }

  /** The switch from which a bus block takes a move's value. */
  tapped(move: Move, block: number): string {
    return this.switchAt(move, block, block);
  }

  /** Adds the switches that some transfer uses to a netlist, and their widths to `widths`. */
  wire(
    wirer: Wirer,
    widths: Map<string, number>,
    driverOf: (move: Move, value: number) => string,
  ): BlockPart[] {
    const { problem, graph, row, router } = this.routing;
    const uses = [...this.carried].flatMap(([move, { value, taps, transfer }]) =>
      taps.flatMap((tap) => {
        const path = problem.style.segmented
          ? range(Math.abs(tap - move.from) + 1).map(
              (hop) => move.from + hop * Math.sign(tap - move.from),
            )
          : [row.length >> 1];
        const ids = [
          driverOf(move, value),
          ...path.map((block) => this.switchAt(move, block, tap)),
        ];
        const word = router.traffic.wordOf(move.tick) + 1;
        return path.map((block, hop) => ({
          id: ids[hop + 1],
          driver: ids[hop],
          block,
          bus: transfer.bus,
          word,
          when: transfer.when,
          value,
        }));
      }),
    );
    const byId = Map.groupBy(uses, ({ id }) => id);
    for (const [id, own] of byId) {
      const width = greatest(own, ({ value }) => graph.values[value].width);
      widths.set(id, width);
    }
    return [...byId].map(([id, own]) => {
      const open = { source: constant(0n), steps: [] };
      const closed = own.map(({ driver, word, when }) => ({
        source: sharedBits(driver, id, widths),
        steps: [word],
        when,
      }));
      wirer.feed(id, { width: lookup(widths, id), signed: false }, [open, ...closed]);
      return { id, block: own[0].block, role: 'switch', bus: own[0].bus };
    });
  }

  /** The switch at `block` on a move's path to `tap`. With one phase, reads and writes have their own, to avoid loops. */
  private switchAt(move: Move, block: number, tap: number): string {
    const { style } = this.routing.problem;
    const { transfer, taps } = lookup(this.carried, move);
    const goesWest =
      tap < move.from || (tap === move.from && minOf(taps) < tap && maxOf(taps) === tap);
    const place = style.segmented ? `${goesWest ? 'w' : 'e'}${block}` : '';
    return `bus${transfer.bus}${place}${style.phases === 1 ? `_${transfer.phase}` : ''}`;
  }
}
