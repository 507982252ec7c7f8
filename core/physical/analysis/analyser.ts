import { expectedCycles } from '../../model/design/cycles.ts';
import type { Design } from '../../model/design/design.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { netlistFigures } from '../../model/library/figures.ts';
import { halfPerimeterUm } from '../../model/physical/hpwl.ts';
import type { Placement, Rect } from '../../model/physical/placement.ts';
import { type Timing, PS_PER_NS, clockFor, needOf } from '../../model/results/analysis.ts';
import { greatest, leastBy, lookup, remembered, sum } from '../../model/util/collections.ts';
import { netsOf } from '../timing/nets.ts';
import { joinPhases } from '../timing/phases.ts';
import { type Circuit, Timer } from '../timing/static-timing.ts';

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
    for (const [driver, loads] of this.circuit.nets)
      for (const { sink } of loads) remembered(this.drivers, sink, () => []).push(driver);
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
    const needNs = greatest(timing, needOf, library.fixedClockNs);
    const clockPs = Math.max(1, Math.round(clockFor(needNs) * PS_PER_NS));
    return {
      clockNs: clockPs / PS_PER_NS,
      cycles: this.cycles,
      latencyNs: (clockPs * this.cycles) / PS_PER_NS,
      wireLengthUm: sum(nets.keys(), (driver) => this.netLengthUm(driver)),
      criticalStep: leastBy(timing, (step) => -needOf(step)).step,
      ...steps,
    };
  }

  /** The half-perimeter length of a driver's net, times its bits. */
  netLengthUm(driver: string): number {
    return remembered(this.netLengthsUm, driver, () => {
      const loads = this.circuit.nets.get(driver) ?? [];
      const ends = [driver, ...loads.map(({ sink }) => sink)].map((id) =>
        lookup(this.terminals, id),
      );
      return halfPerimeterUm(ends) * greatest(loads, ({ bits }) => bits);
    });
  }
}
