import type { Hardware } from '../../datapath/binding/hardware.ts';
import { MOST_PORTS } from '../../datapath/binding/sites.ts';
import { range } from '../../model/util/collections.ts';
import { countBits } from '../../model/util/integers.ts';
import type { IncrementalTimer } from './incremental-timer.ts';

/** The wires between a solution's modules and pins, each with the clock that the longest path through it needs. */
export class Arcs {
  /** By arc: the sites at its ends, and its bits, which the arcs of one net share. */
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly bits: number[] = [];
  readonly needNs: Float64Array;
  private readonly hardware: Hardware;
  /** By sink: the arc from its multiplexer. By site: the arc of its control signal. */
  private readonly inletArc: number[] = [];
  private readonly controlArc: number[] = [];
  /** By controller, from the first: the arcs of the conditions. */
  private readonly conditionArcs: number[][];

  /** The binding must stay as it is. Its data wires are the first arcs, under their own numbers. */
  constructor(hardware: Hardware) {
    const { sites, interconnect, width, driverOf, modules, moduleCount, figures } = hardware;
    const { wires, firstCondition, wireSource, wireTarget } = interconnect;
    const add = (from: number, to: number, bits: number): number => {
      this.from.push(from);
      this.to.push(to);
      return this.bits.push(bits) - 1;
    };
    const fanOut = new Int32Array(sites.count);
    for (const source of wireSource.subarray(0, wires)) fanOut[source]++;
    for (const wire of range(firstCondition))
      add(
        wireSource[wire],
        wireTarget[wire],
        width[wireSource[wire]] / Math.sqrt(fanOut[wireSource[wire]]),
      );
    for (const site of modules.subarray(0, moduleCount).filter((one) => one < sites.controller)) {
      this.controlArc[site] = add(driverOf[site], site, 1);
      if (sites.isMux(site))
        this.inletArc[site - sites.mux(0)] = add(site, sites.behindMux(site), width[site]);
    }
    this.conditionArcs = range(sites.firstPin - sites.controller).map((part) =>
      figures[sites.controller + part]
        ? [...wireSource.subarray(firstCondition, wires)].map((source) =>
            add(source, sites.controller + part, 1),
          )
        : [],
    );
    this.hardware = hardware;
    this.needNs = new Float64Array(this.bits.length);
  }

  /** Works back from the ends of the paths that the timer has just found. */
  update(timer: IncrementalTimer): void {
    const { sites, interconnect, liveRanges, binding, allocation, figures, driverOf } =
      this.hardware;
    const { tasks, loads, library } = allocation.graph;
    const { setupNs } = library.register;
    const readyNs = (wire: number, value: number): number =>
      timer.wireNs[wire] +
      (interconnect.wireSource[wire] < sites.units ? timer.finishNs[value] : timer.launchNs(wire));
    /** By task: the clock that the longest path through its unit needs. */
    const throughNs = timer.needNs.slice();
    const feed = (wire: number, value: number, sink: number, restNs: number): void => {
      const isDirect = interconnect.wireSource[wire] < sites.units;
      const needNs =
        (readyNs(wire, value) + timer.inletNs[sink] + restNs) / (isDirect ? tasks[value].busy : 1);
      this.raise(wire, needNs);
      this.raise(this.inletArc[sink], needNs);
      if (isDirect) throughNs[value] = Math.max(throughNs[value], needNs);
    };
    const select = (sink: number, restNs: number): void => {
      const needNs = timer.selectNs[sink] + timer.inletNs[sink] + restNs;
      this.raise(this.controlArc[sites.mux(sink)], needNs);
      this.raise(this.inletArc[sink], needNs);
    };
    this.needNs.fill(0);
    liveRanges.count.forEach((count, value) => {
      for (let own = liveRanges.first[value]; own < liveRanges.first[value] + count; own++)
        feed(
          interconnect.liveRangeLink[own],
          value,
          sites.registerSink(binding.register[own]),
          setupNs,
        );
    });
    for (const { index, stateRegister, next } of loads)
      next.values.forEach((value, at) =>
        feed(
          interconnect.loadLink[index] + at,
          value,
          sites.registerSink(sites.temporaries + stateRegister),
          setupNs,
        ),
      );
    for (const register of range(sites.registers).filter((one) => figures[sites.register(one)])) {
      const site = sites.register(register);
      const enabledNs = timer.controlNs(site) + setupNs;
      select(sites.registerSink(register), setupNs);
      this.raise(this.controlArc[site], enabledNs);
      for (const arc of this.conditionArcs[driverOf[site] - sites.controller])
        this.raise(arc, enabledNs);
    }
    for (const file of this.hardware.files)
      this.raise(
        this.controlArc[file],
        timer.controlNs(file, true) + (figures[file]?.delayNs ?? 0) + setupNs,
      );
    for (const { index, operands, operation } of tasks.toReversed()) {
      const unit = binding.unit[index];
      const restNs = throughNs[index] - timer.startNs[index];
      if (operation.memory !== undefined || countBits(this.hardware.functions[unit]) > 1)
        this.raise(this.controlArc[unit], timer.controlNs(unit) + restNs);
      operands.forEach(({ values }, port) => {
        const sink = sites.portSink(unit, binding.swapped[index] ? 1 - port : port);
        select(sink, restNs);
        values.forEach((value, at) =>
          feed(interconnect.operandLink[MOST_PORTS * index + port] + at, value, sink, restNs),
        );
      });
    }
  }

  private raise(arc: number | undefined, needNs: number): void {
    if (arc !== undefined && needNs > this.needNs[arc]) this.needNs[arc] = needNs;
  }
}
