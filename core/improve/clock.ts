import { Boxes } from '../floorplan/boxes.ts';
import type { Layout } from '../floorplan/layout.ts';
import { type Figures, rippleOverlapNs } from '../library/figures.ts';
import { WireModel } from '../library/wires.ts';
import { type Size, nearestEdgePoint } from '../model/placement.ts';
import type { Operand, Task } from '../schedule/tasks.ts';
import type { Hardware } from './hardware.ts';
import { MOST_PORTS } from './sites.ts';

/** The soft clock is the 2⁴-norm of all path delays: near their maximum, yet moved by each. */
const SQUARINGS = 4;
const NEVER = -Infinity;

/** The search's timer: what `Timer` finds, without the paths and many times faster. */
export class Clock {
  clockNs = 0;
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
  private readonly wireNs: Float64Array;
  /** By sink: through its multiplexer to its owner, and when that multiplexer's select arrives. */
  private readonly inletNs: Float64Array;
  private readonly selectNs: Float64Array;
  private readonly finishNs: Float64Array;
  /** What the ends are scaled by before they are raised, so that the powers stay in range. */
  private scale = 1;
  private powers = 0;

  constructor(hardware: Hardware, { bodies, holdsPins }: Layout) {
    const { sites, allocation, interconnect } = hardware;
    const { tasks, library } = allocation.graph;
    this.hardware = hardware;
    this.bodies = bodies;
    this.holdsPins = holdsPins;
    this.wires = new WireModel(library.wire);
    this.nets = new Boxes(sites.count);
    this.fanOut = new Int32Array(sites.count);
    this.wireNs = new Float64Array(interconnect.wireSource.length);
    this.inletNs = new Float64Array(sites.sinks);
    this.selectNs = new Float64Array(sites.sinks);
    this.finishNs = new Float64Array(tasks.length);
    this.needNs = new Float64Array(tasks.length);
  }

  update(die: Size): void {
    const { sites, lifetimes, interconnect, allocation } = this.hardware;
    const { tasks, latches, library } = allocation.graph;
    const { setupNs } = library.register;
    if (!this.holdsPins) this.placePins(die);
    this.timeWires();
    this.scale = 1 / this.figuresAt(sites.controller).delayNs;
    this.clockNs = this.powers = 0;
    this.end(this.figuresAt(sites.controller).delayNs + setupNs);
    for (const task of tasks) this.end((this.needNs[task.index] = this.timeTask(task)));
    for (let latch = 0; latch < latches.length; latch++) {
      const { values } = latches[latch].next;
      for (let index = 0; index < values.length; index++) {
        const value = values[index];
        const wire = interconnect.latchLink[latch] + index;
        const direct =
          value < tasks.length && lifetimes.birth[value] === lifetimes.latchStep[latch];
        const pathNs =
          (direct ? this.finishNs[value] : this.launchNs(wire)) + this.wireNs[wire] + setupNs;
        this.end(direct ? pathNs / tasks[value].busy : pathNs);
      }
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
    const floorNs = library.fixedClockNs ?? 0;
    this.softClockNs = Math.max(floorNs, this.powers ** (2 ** -SQUARINGS) / this.scale);
    this.clockNs = Math.max(floorNs, this.clockNs);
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

  private controlNs(site: number): number {
    const { sites, width } = this.hardware;
    const lengthUm = this.bodies.spanUm(sites.controller, site);
    return (
      this.figuresAt(sites.controller).delayNs + this.wires.delayNs(lengthUm, lengthUm, width[site])
    );
  }

  /** When the register or pin at the start of a wire has its value. */
  private launchNs(wire: number): number {
    const source = this.hardware.interconnect.wireSource[wire];
    return source < this.hardware.sites.firstPin ? this.figuresAt(source).delayNs : 0;
  }

  private timeTask({ index, operands, cycles, busy }: Task): number {
    const { sites, binding, lifetimes, interconnect, functions, allocation } = this.hardware;
    const { clockToOutputNs, setupNs } = allocation.graph.library.register;
    const unit = binding.unit[index];
    const figures = this.figuresAt(unit);
    let startNs = functions[unit] & (functions[unit] - 1) ? this.controlNs(unit) : 0;
    for (let port = 0; port < operands.length; port++) {
      const sink = sites.portSink(unit, binding.swapped[index] ? 1 - port : port);
      const dataNs = this.operandNs(
        operands[port],
        interconnect.operandLink[MOST_PORTS * index + port],
        figures,
      );
      startNs = Math.max(startNs, Math.max(dataNs, this.selectNs[sink]) + this.inletNs[sink]);
    }
    const pipelined = busy < cycles;
    const workNs = pipelined ? figures.delayNs / cycles : figures.delayNs;
    let needNs = pipelined ? startNs + workNs + setupNs : (startNs + workNs) / busy;
    this.finishNs[index] = (pipelined ? clockToOutputNs : startNs) + workNs;
    if (lifetimes.death[index] <= lifetimes.birth[index]) return needNs;
    for (let hop = 0; hop <= binding.hops[index]; hop++) {
      const stay = 2 * index + hop;
      const storeNs =
        this.wireNs[interconnect.stayLink[stay]] +
        this.inletNs[sites.registerSink(binding.register[stay])] +
        setupNs;
      needNs = Math.max(
        needNs,
        hop === 0 ? (this.finishNs[index] + storeNs) / busy : clockToOutputNs + storeNs,
      );
    }
    return needNs;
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
