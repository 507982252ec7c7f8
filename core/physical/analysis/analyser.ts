import { expectedCycles } from '../../model/design/cycles.ts';
import type { Design } from '../../model/design/design.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { netlistFigures } from '../../model/library/figures.ts';
import { type Placement, type Rect, centreOf, enclosing } from '../../model/physical/placement.ts';
import { type Timing, needOf } from '../../model/results/analysis.ts';
import { greatest, leastBy, lookup, sum } from '../../model/util/collections.ts';
import { netsOf } from '../timing/nets.ts';
import { joinPhases } from '../timing/phases.ts';
import { type Circuit, Timer } from '../timing/static-timing.ts';

const PS_PER_NS = 1000;
/** What adding delays in floating point can leave over. */
const NOISE_PS = 1e-8;

/** Timing and wire length of one netlist. After a move, only what the move touched is worked out again. */
export class Analyser {
  readonly circuit: Circuit;
  private readonly cycles: number;
  private readonly terminals: Map<string, Rect>;
  private readonly timer: Timer;
  /** By sink: the drivers of the nets that reach it. */
  private readonly drivers = new Map<string, string[]>();
  private readonly netLengthsUm = new Map<string, number>();

  constructor({
    behaviour,
    library,
    schedule,
    netlist,
    placement,
  }: Pick<Design, 'behaviour' | 'library' | 'schedule' | 'netlist' | 'placement'>) {
    this.cycles = expectedCycles(behaviour, schedule);
    this.circuit = {
      library,
      netlist,
      figures: netlistFigures(netlist, library),
      nets: netsOf(netlist),
    };
    this.terminals = terminalsOf(placement);
    this.timer = new Timer(this.circuit, this.terminals);
    for (const [driver, loads] of this.circuit.nets) {
      for (const { sink } of loads)
        this.drivers.set(sink, [...(this.drivers.get(sink) ?? []), driver]);
    }
  }

  /** Gives some modules and pins new places. They need not be legal ones. */
  move(changed: Pick<Placement, 'modules' | 'pins'>): this {
    const stale = new Set<string>();
    for (const [id, place] of terminalsOf(changed)) {
      this.terminals.set(id, place);
      for (const touched of [id, ...(this.drivers.get(id) ?? [])]) stale.add(touched);
    }
    for (const driver of stale) this.netLengthsUm.delete(driver);
    this.timer.forget(stale);
    return this;
  }

  timing(): Timing {
    const { library, nets, netlist } = this.circuit;
    const words = this.timer.timeSteps();
    const steps = netlist.controller.phases === 2 ? joinPhases(words) : { timing: words };
    const { timing } = steps;
    // The clock is the shortest that every step meets, in whole picoseconds.
    const clockPs = Math.max(
      1,
      Math.ceil(greatest(timing, needOf, library.fixedClockNs) * PS_PER_NS - NOISE_PS),
    );
    return {
      clockNs: clockPs / PS_PER_NS,
      cycles: this.cycles,
      latencyNs: (clockPs * this.cycles) / PS_PER_NS,
      wireLengthUm: sum(nets.keys(), (driver) => this.netLengthUm(driver)),
      criticalStep: leastBy(timing, (step) => -needOf(step)).step,
      ...steps,
    };
  }

  /** Of all the bits that a module or pin drives. */
  netLengthUm(driver: string): number {
    if (!this.netLengthsUm.has(driver)) {
      const loads = this.circuit.nets.get(driver) ?? [];
      const centres = [driver, ...loads.map(({ sink }) => sink)].map((id) =>
        centreOf(lookup(this.terminals, id)),
      );
      const { widthUm, heightUm } = enclosing(
        centres.map(({ xUm, yUm }) => ({ xUm, yUm, widthUm: 0, heightUm: 0 })),
      );
      this.netLengthsUm.set(driver, (widthUm + heightUm) * greatest(loads, ({ bits }) => bits));
    }
    return lookup(this.netLengthsUm, driver);
  }
}
