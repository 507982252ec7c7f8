import type { Measured } from '../../model/library/library.ts';
import { greatest, leastBy, lookup, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { Memo } from '../../model/util/recursion.ts';
import { FF_PER_PF, type Geometry } from './lef.ts';
import type { Cell, CellLibrary, CellPin } from './liberty.ts';

/** A cell, with the net at each of its pins. */
export interface Gate {
  readonly type: string;
  readonly nets: Readonly<Record<string, number | string>>;
}

/** On random data a gate's output changes in about this share of the operations, glitches included. */
const ACTIVITY = 0.4;
/** The length of wire to each pin inside a module, in side lengths of the reference gate. */
const SIDES_PER_PIN = 4;
/** A net with a greater fan-out than this gets a buffer tree. */
const MOST_FAN_OUT = 8;

const inputsOf = ({ pins }: Cell): CellPin[] =>
  [...pins.values()].filter(({ isOutput }) => !isOutput);
const outputOf = ({ pins }: Cell): CellPin | undefined =>
  [...pins.values()].find(({ isOutput }) => isOutput);

/** Measures netlists of one library's cells. */
export class Cells {
  /** The smallest two-input gate at a fan-out of four. Whatever is not measured is estimated from it. */
  readonly reference: Measured;
  readonly pinPf: number;
  readonly slewNs: number;
  /** The load that one more sink adds: its pin and its wire. */
  readonly loadPf: number;
  /** How much slower that gate gets with its load. */
  readonly nsPerPf: number;
  readonly flipFlop: Cell;
  private readonly library: CellLibrary;
  private readonly geometry: Geometry;
  private readonly wirePf: number;

  constructor(library: CellLibrary, geometry: Geometry, wireFfPerUm: number) {
    this.library = library;
    this.geometry = geometry;
    const smallest = (what: string, fits: (cell: Cell) => boolean): Cell => {
      const found = [...library.cells.values()].filter(
        (cell) => outputOf(cell)?.arcs.length && this.areaOf(cell) > 0 && fits(cell),
      );
      if (found.length === 0)
        throw new InputError(`${library.name} has no ${what} with an area and tables of delay`);
      return leastBy(found, (cell) => this.areaOf(cell));
    };
    const gate = smallest(
      'gate of two inputs',
      (cell) => !cell.isFlipFlop && inputsOf(cell).length === 2,
    );
    const output = outputOf(gate) as CellPin;
    const [{ delayNs, slewNs }] = output.arcs;
    this.flipFlop = smallest('flip-flop', ({ isFlipFlop }) => isFlipFlop);
    this.pinPf = inputsOf(gate)[0].capacitancePf;
    this.wirePf = (SIDES_PER_PIN * Math.sqrt(this.areaOf(gate)) * wireFfPerUm) / FF_PER_PF;
    this.loadPf = this.pinPf + this.wirePf;
    const four = 4 * this.loadPf;
    this.slewNs = slewNs(four, slewNs(four, 0));
    this.nsPerPf = (delayNs(2 * four, this.slewNs) - delayNs(four, this.slewNs)) / four;
    this.reference = {
      areaUm2: this.areaOf(gate),
      delayNs: delayNs(four, this.slewNs),
      energyPj: this.energyOf(output, four),
    };
  }

  get leakageWPerUm2(): number {
    const cells = [...this.library.cells.values()];
    return sum(cells, ({ leakageW }) => leakageW) / sum(cells, (cell) => this.areaOf(cell));
  }

  get register(): { clockToOutputNs: number; setupNs: number; clockEnergyPj: number } {
    const { flipFlop, slewNs } = this;
    const clock = inputsOf(flipFlop).find(({ isClock }) => isClock) ?? inputsOf(flipFlop)[0];
    return {
      clockToOutputNs: greatest(outputOf(flipFlop)?.arcs ?? [], ({ delayNs }) =>
        delayNs(this.loadPf, slewNs),
      ),
      setupNs: greatest(inputsOf(flipFlop), ({ setupNs }) => setupNs?.(0, slewNs) ?? 0),
      clockEnergyPj: 2 * this.energyOf(clock, clock.capacitancePf),
    };
  }

  /** The delay is the longest from an input or a flip-flop, to an output or a flip-flop. */
  measure(gates: readonly Gate[]): Measured {
    const { reference } = this;
    const pins = gates.flatMap((gate) => {
      const cell = lookup(this.library.cells, gate.type);
      const nets = Object.entries(gate.nets);
      return nets.map(([name, net]) => ({ gate, cell, net, pin: lookup(cell.pins, name) }));
    });
    const onNet = Map.groupBy(
      pins.filter(({ net, pin }) => typeof net === 'number' && !pin.isClock),
      ({ net }) => net,
    );
    const total = {
      areaUm2: sum(gates, ({ type }) => this.areaOf(lookup(this.library.cells, type))),
      energyPj: 0,
    };
    const arrivals: Memo<number | string, { atNs: number; slewNs: number }> = new Memo((net) => {
      const own = onNet.get(net) ?? [];
      const driver = own.find(({ pin }) => pin.isOutput);
      const fullPf = sum(own, ({ pin }) => (pin.isOutput ? 0 : pin.capacitancePf + this.wirePf));
      const excess = fullPf / (MOST_FAN_OUT * this.loadPf);
      const [levels, buffers] =
        excess > 1
          ? [Math.ceil(Math.log(excess) / Math.log(MOST_FAN_OUT)), Math.ceil(excess)]
          : [0, 0];
      const loadPf = Math.max(
        this.loadPf,
        levels > 0 ? Math.min(buffers, MOST_FAN_OUT) * this.loadPf : fullPf,
      );
      const arcs = (driver?.cell.isFlipFlop ? [] : (driver?.pin.arcs ?? [])).map((arc) => {
        const before = arrivals.get(driver?.gate.nets[arc.from] ?? '');
        return {
          atNs: before.atNs + arc.delayNs(loadPf, before.slewNs),
          slewNs: arc.slewNs(loadPf, before.slewNs),
        };
      });
      // An input comes from a small gate, which its load slows down.
      const given = { atNs: this.nsPerPf * (loadPf - this.loadPf), slewNs: this.slewNs };
      const latest = arcs.length > 0 ? leastBy(arcs, ({ atNs }) => -atNs) : given;
      total.areaUm2 += buffers * reference.areaUm2;
      total.energyPj +=
        ACTIVITY * (buffers * reference.energyPj + this.energyOf(driver?.pin, fullPf));
      return levels > 0
        ? { atNs: latest.atNs + levels * reference.delayNs, slewNs: this.slewNs }
        : latest;
    });
    const delayNs = greatest(onNet.keys(), (net) => arrivals.get(net).atNs);
    return { ...total, delayNs };
  }

  /** The area from the LEF, or else from the Liberty file. */
  private areaOf({ name, area }: Cell): number {
    return this.geometry.cellAreasUm2.get(name) || area;
  }

  private energyOf(pin: CellPin | undefined, loadPf: number): number {
    return (
      Math.max(0, pin?.energyPj?.(loadPf, this.slewNs) ?? 0) +
      (loadPf * this.library.supplyV ** 2) / 2
    );
  }
}
