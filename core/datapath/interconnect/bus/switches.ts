import { type Wiring, sourcesOf, whole } from '../../../model/behaviour/wiring.ts';
import type { BlockPart } from '../../../model/design/bus.ts';
import { muxFigures } from '../../../model/library/figures.ts';
import { wireEnergyPj } from '../../../model/library/wires.ts';
import { greatest, lookup, range, remembered, unique } from '../../../model/util/collections.ts';
import type { Occasion, Wirer } from '../../netlist/wirer.ts';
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

/** A move with its destinations in one direction. */
interface Way extends Pick<Carried, 'taps' | 'transfer'> {
  readonly move: Move;
}

/** One transfer's way through one switch. */
interface Use {
  readonly move: Move;
  /** The switch before it, unless the value enters the bus here. */
  readonly behind: Switch | undefined;
}

/** Drives one bus in one direction, from its block up to the next switch. */
interface Switch {
  readonly id: string;
  readonly block: number;
  readonly bus: number;
  readonly uses: Use[];
}

/**
 * A two-way switch would close a combinational loop through its neighbours, so each direction has its own. A switch is
 * an AND-OR gate with one-hot selects: it passes on what comes from behind, takes a value from its bus block, or is
 * open, and then holds its wire at 0. A destination reads the wire that reaches it, in front of its own switch.
 */
export class Switches {
  readonly carried: ReadonlyMap<Move, Carried>;
  private readonly routing: Routing;
  private readonly driverOf: (move: Move, value: number) => string;
  private readonly switches: Switch[] = [];
  /** By move and destination: the last switch on the way. */
  private readonly taps = new Map<Move, Map<number, Switch>>();

  /** `driverOf` names the register, pin or unit from which a move sets out. */
  constructor(routing: Routing, driverOf: (move: Move, value: number) => string) {
    const { segmented, phases } = routing.problem.style;
    this.routing = routing;
    this.driverOf = driverOf;
    this.carried = transfersOf(routing);
    for (const eastward of segmented ? [true, false] : [undefined]) {
      const ways = [...this.carried].flatMap(([move, { taps, transfer }]) => {
        const own = taps.filter((tap) => !segmented || tap > move.from === eastward);
        return own.length > 0 ? { move, taps: own, transfer } : [];
      });
      // With one phase, reads and writes have wires of their own, to avoid loops.
      const suffixOf = ({ transfer }: Way): string => (phases === 1 ? `_${transfer.phase}` : '');
      for (const line of Map.groupBy(ways, (way) => way.transfer.bus + suffixOf(way)).values())
        if (eastward === undefined) this.layWhole(line, suffixOf(line[0]));
        else this.laySegments(line, eastward, suffixOf(line[0]));
    }
  }

  /** The module from which a bus block takes a move's value. A value that stays in its block passes no switch. */
  tapped(move: Move, block: number): string {
    return this.taps.get(move)?.get(block)?.id ?? this.sourceOf(move);
  }

  /** Adds the switches and the multiplexers that feed them to a netlist, and their widths to `widths`. */
  wire(wirer: Wirer, widths: Map<string, number>): BlockPart[] {
    const { graph, router } = this.routing;
    const parts: BlockPart[] = [];
    const widthOf = (uses: readonly Use[]): number =>
      greatest(uses, ({ move }) => graph.values[lookup(this.carried, move).value].width);
    const driverIn = ({ move, behind }: Use): string => behind?.id ?? this.sourceOf(move);
    const occasionOf = ({ move }: Use): Occasion => ({
      steps: [router.traffic.wordOf(move.tick) + 1],
      when: lookup(this.carried, move).transfer.when,
    });
    for (const { id, block, bus, uses } of this.switches) {
      widths.set(id, widthOf(uses));
      const closed = sidesOf(uses, driverIn).flatMap((side, index) => {
        const mux = `${id}_${'ab'[index]}`;
        widths.set(mux, widthOf(side));
        const source = wirer.feed(
          mux,
          { width: widthOf(side), signed: false },
          side.map((use) => ({
            source: sharedBits(driverIn(use), mux, widths),
            ...occasionOf(use),
          })),
        );
        if (sourcesOf(source)[0] === mux) parts.push({ id: mux, block, role: 'storage' });
        return side.map((use) => ({ source, ...occasionOf(use) }));
      });
      wirer.gate(id, widthOf(uses), closed);
      parts.push({ id, block, role: 'switch', bus });
    }
    return parts;
  }

  private sourceOf(move: Move): string {
    return this.driverOf(move, lookup(this.carried, move).value);
  }

  private layWhole(line: readonly Way[], suffix: string): void {
    const { bus } = line[0].transfer;
    const uses = line
      .toSorted((a, b) => a.move.from - b.move.from)
      .map(({ move }) => ({ move, behind: undefined }));
    const whole = { id: `bus${bus}${suffix}`, block: this.routing.row.length >> 1, bus, uses };
    this.switches.push(whole);
    for (const { move, taps } of line) for (const tap of taps) this.tap(move, tap, whole);
  }

  /** Walks along one direction of a bus, and puts a switch where a value enters or where one saves energy. */
  private laySegments(line: readonly Way[], eastward: boolean, suffix: string): void {
    const { bus } = line[0].transfer;
    const blocks = range(this.routing.row.length);
    if (!eastward) blocks.reverse();
    let behind: Switch | undefined;
    let going: Way[] = [];
    for (const [place, block] of blocks.entries()) {
      for (const { move, taps } of going)
        if (behind && taps.includes(block)) this.tap(move, block, behind);
      going = going.filter(({ taps }) =>
        taps.some((tap) => (eastward ? tap > block : tap < block)),
      );
      const entering = line.filter(({ move }) => move.from === block);
      if (entering.length === 0 && !(behind && this.pays(behind, going, blocks[place + 1])))
        continue;
      const uses = [
        ...going.map(({ move }) => ({ move, behind })),
        ...entering.map(({ move }) => ({ move, behind: undefined })),
      ];
      behind = { id: `bus${bus}${eastward ? 'e' : 'w'}${block}${suffix}`, block, bus, uses };
      this.switches.push(behind);
      going = [...going, ...entering];
    }
  }

  /** Whether a switch that only passes values on takes less energy than the others would in the next segment. */
  private pays(behind: Switch, going: readonly Way[], next: number): boolean {
    if (going.length === 0) return false;
    const { graph, problem, row } = this.routing;
    const segmentPj = wireEnergyPj(graph.library, problem.wires.widthUm[row[next]]);
    const stopped = behind.uses.length - going.length;
    return going.length * muxFigures(graph.library, 2, 1).energyPj < stopped * segmentPj;
  }

  private tap(move: Move, block: number, last: Switch): void {
    remembered(this.taps, move, () => new Map<number, Switch>()).set(block, last);
  }
}

/** The uses of a switch's one or two inputs. What passes through has one to itself, so that it meets a single gate. */
function sidesOf(uses: readonly Use[], driverIn: (use: Use) => string): Use[][] {
  const drivers = unique(uses.map(driverIn));
  const first = new Set(drivers.slice(0, uses[0].behind ? 1 : Math.ceil(drivers.length / 2)));
  return [...Map.groupBy(uses, (use) => first.has(driverIn(use))).values()];
}
