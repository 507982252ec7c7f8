import type { Hardware } from '../../datapath/binding/hardware.ts';
import { MOST_PORTS } from '../../datapath/binding/sites.ts';
import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { type Figures, rippleOverlapNs } from '../../model/library/figures.ts';
import { WireModel } from '../../model/library/wires.ts';
import { type Size, nearestEdgePoint } from '../../model/physical/placement.ts';
import { Boxes } from '../../physical/floorplan/boxes.ts';
import type { Layout } from '../../physical/floorplan/layout.ts';
import { NONE, type Operand, type Task } from '../../schedule/problem/tasks.ts';
import { SIGNAL_BITS, SQUARINGS } from './tuning.ts';

const NEVER = -Infinity;

/** The annealer's timer. It finds the clock as `Timer` does, but records no paths and is many times faster. */
export class IncrementalTimer {
  clockNs = 0;
  /** A smooth maximum of the path delays, so that shortening a nearly critical path also lowers the cost. */
  softClockNs = 0;
  /** In bits times micrometres. */
  wireLength = 0;
  /** By task: the clock that its slowest path needs. */
  readonly needNs: Float64Array;
  private readonly hardware: Hardware;
  private readonly bodies: Boxes;
  private readonly holdsPins: boolean;
  private readonly wires: WireModel;
  private readonly nets: Boxes;
  private readonly fanOut: Int32Array;
  readonly wireNs: Float64Array;
  /** By sink: the delay through its multiplexer to its unit or register, and the arrival time of the select. */
  readonly inletNs: Float64Array;
  readonly selectNs: Float64Array;
  /** By task: when its last operand reaches its unit, and when its result leaves. */
  readonly startNs: Float64Array;
  readonly finishNs: Float64Array;
  /** By the first of the mutually exclusive tasks that share a unit and step: the latest arrival of their operands. */
  private readonly sharedNs: Float64Array;
  private readonly hasIslands: boolean;
  private unsettled = false;
  /** By part of the controller: when its outputs are ready, but for those that wait for a unit. */
  private readonly decodedNs: Float64Array;
  /** The arrival time of the controller's inputs from registers and pins. */
  private inputsNs = 0;
  /** Path delays are scaled by this before they are raised to a power for the soft clock, to avoid overflow. */
  private scale = 1;
  private powers = 0;

  constructor(hardware: Hardware, { bodies, holdsPins }: Pick<Layout, 'bodies' | 'holdsPins'>) {
    const { sites, allocation, interconnect } = hardware;
    const { tasks, library } = allocation.graph;
    this.hardware = hardware;
    this.bodies = bodies;
    this.holdsPins = holdsPins;
    this.hasIslands = allocation.graph.behaviour.partition !== undefined;
    this.wires = new WireModel(library.wire);
    this.nets = new Boxes(sites.count);
    this.fanOut = new Int32Array(sites.count);
    this.wireNs = new Float64Array(interconnect.wireSource.length);
    this.inletNs = new Float64Array(sites.sinks);
    this.selectNs = new Float64Array(sites.sinks);
    this.startNs = new Float64Array(tasks.length);
    this.finishNs = new Float64Array(tasks.length);
    this.sharedNs = new Float64Array(tasks.length);
    this.needNs = new Float64Array(tasks.length);
    this.decodedNs = new Float64Array(sites.firstPin - sites.controller);
  }

  update(die: Size): void {
    const { sites, liveRanges, interconnect, allocation } = this.hardware;
    const { tasks, loads, library } = allocation.graph;
    const { setupNs } = library.register;
    if (!this.holdsPins) this.placePins(die);
    this.timeWires();
    this.scale = 1 / this.figuresAt(sites.controller).delayNs;
    this.clockNs = this.powers = 0;
    this.timeNextState(this.inputsNs);
    this.timeTasks();
    if (isStateGraph(allocation.graph.behaviour)) this.timeLateConditions();
    for (const { index } of tasks) this.end(this.needNs[index]);
    for (const { index: load, stateRegister, next } of loads) {
      const storeNs = this.inletNs[sites.registerSink(sites.temporaries + stateRegister)] + setupNs;
      for (let index = 0; index < next.values.length; index++) {
        const value = next.values[index];
        const wire = interconnect.loadLink[load] + index;
        const direct = interconnect.wireSource[wire] < sites.units;
        const pathNs =
          (direct ? this.finishNs[value] : this.launchNs(wire)) + this.wireNs[wire] + storeNs;
        this.end(direct ? pathNs / tasks[value].busy : pathNs);
      }
    }
    const { first, count } = liveRanges;
    for (let value = 0; value < count.length; value++) {
      // A result's first live range has been timed with its task.
      for (
        let liveRange = first[value] + Number(value < tasks.length);
        liveRange < first[value] + count[value];
        liveRange++
      )
        this.end(this.launchNs(interconnect.liveRangeLink[liveRange]) + this.storeNs(liveRange));
    }
    for (let register = 0; register < sites.registers; register++) {
      const sink = sites.registerSink(register);
      if (interconnect.inputs[sink] === 0) continue;
      this.end(
        Math.max(
          this.controlNs(sites.register(register)),
          this.selectNs[sink] + this.inletNs[sink],
        ) + setupNs,
      );
    }
    for (const file of this.hardware.files)
      this.end(this.controlNs(file, true) + (this.hardware.figures[file]?.delayNs ?? 0) + setupNs);
    const floorNs = library.fixedClockNs ?? 0;
    this.softClockNs = Math.max(floorNs, this.powers ** (2 ** -SQUARINGS) / this.scale);
    this.clockNs = Math.max(floorNs, this.clockNs);
  }

  /** When a part of the controller has its outputs, if its conditions come at `inputsNs`. */
  private partNs(site: number, inputsNs: number): number {
    const { controller } = this.hardware.sites;
    const { clockToOutputNs } = this.hardware.allocation.graph.library.register;
    const stateNs =
      site === controller || this.hasIslands
        ? 0
        : clockToOutputNs + this.betweenNs(controller, site);
    return Math.max(inputsNs, stateNs) - clockToOutputNs + this.figuresAt(site).delayNs;
  }

  private betweenNs(from: number, to: number, loads = 1): number {
    const lengthUm = this.bodies.spanUm(from, to);
    return this.wires.delayNs(lengthUm, lengthUm, loads);
  }

  private timeNextState(inputsNs: number): void {
    const { sites, sequencers, allocation } = this.hardware;
    const { register, mux } = allocation.graph.library;
    const { stageNs } = this.figuresAt(sites.controller);
    const ownNs = stageNs ? inputsNs + stageNs : this.partNs(sites.controller, inputsNs);
    this.end(ownNs + register.setupNs);
    for (const site of sequencers) {
      const backNs = this.betweenNs(site, sites.controller) + mux.delayNs;
      this.end(this.partNs(site, inputsNs) + backNs + register.setupNs);
    }
  }

  /** Times the paths from a unit's result, through the controller, to the next state and to register controls. */
  private timeLateConditions(): void {
    const { sites, interconnect, allocation, driverOf, width } = this.hardware;
    const { conditionWire, wireSource, inputs } = interconnect;
    const { blocks, watched, library } = allocation.graph;
    const isLate = (bit: number): boolean => wireSource[conditionWire[bit]] < sites.units;
    for (const { tests, loads } of blocks) {
      let lateNs = 0;
      for (const bit of tests)
        if (isLate(bit))
          lateNs = Math.max(
            lateNs,
            this.inputsNs,
            this.finishNs[watched[bit].producer] + this.wireNs[conditionWire[bit]],
          );
      if (lateNs === 0) continue;
      this.timeNextState(lateNs);
      const signalNs = (site: number): number =>
        this.partNs(driverOf[site], lateNs) + this.betweenNs(driverOf[site], site, width[site]);
      for (const load of loads) {
        if (!load.tests.some(isLate)) continue;
        const sink = sites.registerSink(sites.temporaries + load.stateRegister);
        const chosenNs = inputs[sink] > 1 ? signalNs(sites.mux(sink)) + this.inletNs[sink] : 0;
        this.end(Math.max(signalNs(sites.owner(sink)), chosenNs) + library.register.setupNs);
      }
    }
  }

  private end(needNs: number): void {
    this.clockNs = Math.max(this.clockNs, needNs);
    let power = needNs * this.scale;
    for (let squaring = 0; squaring < SQUARINGS; squaring++) power *= power;
    this.powers += power;
  }

  private figuresAt(site: number): Figures {
    return this.hardware.figures[site] as Figures;
  }

  /** Each pin goes to the edge nearest to what it is wired to. */
  private placePins(die: Size): void {
    const { nets, bodies } = this;
    const { firstPin, count } = this.hardware.sites;
    const { wires, wireSource, wireTarget } = this.hardware.interconnect;
    for (let pin = firstPin; pin < count; pin++) nets.clear(pin);
    for (let wire = 0; wire < wires; wire++) {
      if (wireSource[wire] >= firstPin) nets.cover(wireSource[wire], bodies, wireTarget[wire]);
      if (wireTarget[wire] >= firstPin) nets.cover(wireTarget[wire], bodies, wireSource[wire]);
    }
    for (let pin = firstPin; pin < count; pin++) {
      if (nets.left[pin] === Infinity) continue;
      const { xUm, yUm } = nearestEdgePoint(nets.centreX(pin), nets.centreY(pin), die);
      bodies.setAround(pin, xUm, yUm, 0, 0);
    }
  }

  private timeWires(): void {
    const { nets, bodies, fanOut } = this;
    const { sites, width, interconnect } = this.hardware;
    const { wires, wireSource, wireTarget, inputs } = interconnect;
    fanOut.fill(0);
    for (let wire = 0; wire < wires; wire++) {
      const source = wireSource[wire];
      if (fanOut[source]++ === 0) nets.copy(source, bodies);
      nets.cover(source, bodies, wireTarget[wire]);
    }
    let wireLength = 1;
    for (let wire = 0; wire < wires; wire++) {
      const source = wireSource[wire];
      const netUm = nets.halfPerimeterUm(source);
      const pathUm = fanOut[source] === 1 ? netUm : bodies.spanUm(source, wireTarget[wire]);
      this.wireNs[wire] = this.wires.delayNs(pathUm, netUm, fanOut[source]);
      wireLength += (netUm * width[source]) / fanOut[source];
    }
    this.wireLength = wireLength;
    const { clockToOutputNs } = this.hardware.allocation.graph.library.register;
    let inputsNs = clockToOutputNs;
    for (let wire = interconnect.firstCondition; wire < wires; wire++)
      if (wireSource[wire] >= sites.units)
        inputsNs = Math.max(inputsNs, this.launchNs(wire) + this.wireNs[wire]);
    this.inputsNs = inputsNs;
    this.timeControl();
    for (let sink = 0; sink < sites.sinks; sink++) {
      this.inletNs[sink] = 0;
      this.selectNs[sink] = NEVER;
      if (inputs[sink] < 2) continue;
      const mux = sites.mux(sink);
      const lengthUm = bodies.spanUm(mux, sites.owner(sink));
      this.inletNs[sink] = this.figuresAt(mux).delayNs + this.wires.delayNs(lengthUm, lengthUm, 1);
      this.selectNs[sink] = this.controlNs(mux);
      this.wireLength += lengthUm * width[mux];
    }
  }

  private timeControl(): void {
    const { sites, figures, modules, moduleCount, driverOf } = this.hardware;
    for (let site = sites.controller; site < sites.firstPin && figures[site]; site++) {
      const { stageNs, delayNs } = this.figuresAt(site);
      const inputsNs = this.hasIslands ? this.conditionsNs(site) : this.inputsNs;
      this.decodedNs[site - sites.controller] = stageNs ? delayNs : this.partNs(site, inputsNs);
    }
    // Control signals count as wire, which pulls each block of a divided controller towards what it drives.
    if (figures[sites.controller + 1] === undefined) return;
    for (const site of modules.subarray(0, moduleCount))
      this.wireLength += SIGNAL_BITS * this.bodies.spanUm(driverOf[site], site);
  }

  /** When the conditions reach an island's controller. */
  private conditionsNs(site: number): number {
    const { interconnect, allocation, sites } = this.hardware;
    const { wires, firstCondition, wireSource } = interconnect;
    let latestNs = allocation.graph.library.register.clockToOutputNs;
    for (let wire = firstCondition; wire < wires; wire++) {
      const source = wireSource[wire];
      const loads = this.fanOut[source] + sites.firstPin - sites.controller - 1;
      const wireNs = this.wires.delayNs(this.bodies.spanUm(source, site), Infinity, loads);
      latestNs = Math.max(latestNs, this.launchNs(wire) + wireNs);
    }
    return latestNs;
  }

  /** When a module's control signal arrives. In an island the selects come from flip-flops, and the enables do not. */
  controlNs(site: number, isEnable = this.hardware.hasEnable[site] === 1): number {
    const { sites, width, driverOf, allocation } = this.hardware;
    const driver = driverOf[site];
    const readyNs =
      this.hasIslands && !isEnable
        ? allocation.graph.library.register.clockToOutputNs
        : this.decodedNs[driver - sites.controller];
    return readyNs + this.betweenNs(driver, site, width[site]);
  }

  /** When the register or pin at the start of a wire has its value. */
  launchNs(wire: number): number {
    const source = this.hardware.interconnect.wireSource[wire];
    return source < this.hardware.sites.firstPin ? this.figuresAt(source).delayNs : 0;
  }

  /** A task can be delayed by a later one that shares its unit and step, so timing repeats until nothing changes. */
  private timeTasks(): void {
    const { allocation, lifetimes } = this.hardware;
    if (lifetimes.gating.sharesCells) this.sharedNs.fill(0);
    do {
      this.unsettled = false;
      for (const task of allocation.graph.tasks) this.needNs[task.index] = this.timeTask(task);
    } while (this.unsettled);
  }

  private sharedStartNs(task: number, ownNs: number): number {
    const { sharer } = this.hardware.lifetimes.gating;
    let leader = task;
    while (sharer[leader] !== NONE) leader = sharer[leader];
    this.unsettled ||=
      ownNs > this.sharedNs[leader] && (leader !== task || this.sharedNs[leader] > 0);
    return (this.sharedNs[leader] = Math.max(this.sharedNs[leader], ownNs));
  }

  private storeNs(liveRange: number): number {
    const { sites, binding, interconnect, allocation } = this.hardware;
    return (
      this.wireNs[interconnect.liveRangeLink[liveRange]] +
      this.inletNs[sites.registerSink(binding.register[liveRange])] +
      allocation.graph.library.register.setupNs
    );
  }

  private timeTask({ index, operands, busy, operation }: Task): number {
    const { sites, binding, lifetimes, liveRanges, interconnect, functions, allocation } =
      this.hardware;
    const { clockToOutputNs, setupNs } = allocation.graph.library.register;
    const unit = binding.unit[index];
    const figures = this.figuresAt(unit);
    const { cycles, pipelined } = allocation.units[unit].spec;
    const needsSelect =
      functions[unit] & (functions[unit] - 1) ||
      (operation.memory !== undefined && allocation.units[unit].spec.operations.length > 1);
    let startNs = needsSelect ? this.controlNs(unit) : 0;
    for (let port = 0; port < operands.length; port++) {
      const sink = sites.portSink(unit, binding.swapped[index] ? 1 - port : port);
      const dataNs = this.operandNs(
        operands[port],
        interconnect.operandLink[MOST_PORTS * index + port],
        figures,
      );
      startNs = Math.max(startNs, Math.max(dataNs, this.selectNs[sink]) + this.inletNs[sink]);
    }
    if (lifetimes.gating.sharesCells) startNs = this.sharedStartNs(index, startNs);
    this.startNs[index] = startNs;
    const toCells = interconnect.cellWire[unit];
    if (toCells !== NONE) startNs += this.wireNs[toCells] + this.wireNs[toCells + 1];
    const isStaged = pipelined && cycles > 1;
    const workNs = isStaged ? figures.delayNs / cycles : figures.delayNs;
    const needNs = isStaged
      ? startNs + workNs + setupNs
      : (startNs + workNs) / Math.min(busy, cycles);
    this.finishNs[index] = (isStaged ? clockToOutputNs : startNs) + workNs;
    return liveRanges.count[index] === 0
      ? needNs
      : Math.max(
          needNs,
          (this.finishNs[index] + this.storeNs(liveRanges.first[index])) / Math.min(busy, cycles),
        );
  }

  private operandNs({ values, keepsBitOrder }: Operand, link: number, consumer: Figures): number {
    const { sites, interconnect } = this.hardware;
    let latestNs = NEVER;
    for (let index = 0; index < values.length; index++) {
      const source = interconnect.wireSource[link + index];
      const chained = source < sites.units;
      const overlapNs =
        chained && keepsBitOrder ? rippleOverlapNs(this.figuresAt(source), consumer) : 0;
      const readyNs = chained
        ? this.finishNs[values[index]] - overlapNs
        : this.launchNs(link + index);
      latestNs = Math.max(latestNs, readyNs + this.wireNs[link + index]);
    }
    return latestNs;
  }
}
