import { indexBy, lookup, sum } from '../../model/util/collections.ts';
import { NONE, type Operand, type TaskGraph } from '../../schedule/problem/tasks.ts';
import type { Binding } from '../binding/binding.ts';
import type { Lifetimes } from '../binding/lifetimes.ts';
import type { LiveRanges } from '../binding/live-ranges.ts';
import { MOST_PORTS, type Sites } from '../binding/sites.ts';

/** The pattern of a register's input, which takes its source whole. */
const WHOLE: number = -1;

/**
 * The connections that a binding implies. Each distinct input of a sink is a *link*, and a link has
 * one *wire* for each module that it takes bits from. A link is known by its first wire's number.
 */
export class Multiplexers {
  wires = 0;
  readonly wireSource: Int32Array;
  /** The multiplexer, unit, register or pin that the wire ends at. */
  readonly wireTarget: Int32Array;
  /** By sink: how many links it has. More than one takes a multiplexer. */
  readonly inputs: Int32Array;
  /** The link of operand p of task t, at `MOST_PORTS` × t + p. */
  readonly operandLink: Int32Array;
  readonly liveRangeLink: Int32Array;
  readonly loadLink: Int32Array;
  /** By unit, for a memory's extra port: its wire to the cells. The return wire has the next number. */
  readonly cellWire: Int32Array;
  /** The wires from this one on bring conditions to the controller. */
  firstCondition = 0;
  /** By watched bit that is read. */
  readonly conditionWire: Int32Array;
  private readonly graph: TaskGraph;
  private readonly sites: Sites;
  private readonly binding: Binding;
  private readonly lifetimes: Lifetimes;
  private readonly liveRanges: LiveRanges;
  private readonly wireSink: Int32Array;
  /** For each further port of a memory: one of its tasks, and one of the first port's. */
  private readonly portTasks: readonly (readonly number[])[];
  private links = 0;
  private readonly firstLink: Int32Array;
  private readonly nextLink: Int32Array;
  private readonly linkPattern: Int32Array;
  private readonly linkWire: Int32Array;
  private readonly chainDepth: Int32Array;
  private readonly chainWires: number[] = [];

  constructor(
    graph: TaskGraph,
    sites: Sites,
    binding: Binding,
    lifetimes: Lifetimes,
    liveRanges: LiveRanges,
  ) {
    const { tasks, loads, outputs, watched } = graph;
    const operands = [
      ...tasks.flatMap((task) => task.operands),
      ...loads.map(({ next }) => next),
      ...outputs,
    ];
    const first = indexBy(
      tasks.filter(({ operation }) => !operation.port),
      ({ operation }) => operation.memory,
    );
    this.portTasks = graph.tasksOf.flatMap(([{ index, operation }]) =>
      operation.port ? [[index, lookup(first, operation.memory).index]] : [],
    );
    this.cellWire = new Int32Array(sites.units).fill(NONE);
    const most =
      2 * this.portTasks.length +
      liveRanges.value.length +
      watched.length +
      sum(operands, ({ values }) => values.length + 1);
    const perWire = (): Int32Array => new Int32Array(most);
    this.graph = graph;
    this.sites = sites;
    this.binding = binding;
    this.lifetimes = lifetimes;
    this.liveRanges = liveRanges;
    this.wireSource = perWire();
    this.wireTarget = perWire();
    this.wireSink = perWire();
    this.nextLink = perWire();
    this.linkPattern = perWire();
    this.linkWire = perWire();
    this.inputs = new Int32Array(sites.sinks);
    this.firstLink = new Int32Array(sites.sinks);
    this.operandLink = new Int32Array(MOST_PORTS * tasks.length);
    this.liveRangeLink = new Int32Array(liveRanges.value.length);
    this.loadLink = new Int32Array(loads.length);
    this.conditionWire = new Int32Array(watched.length);
    this.chainDepth = new Int32Array(sites.units);
  }

  /** Returns false if chained units form a combinational loop. */
  update(): boolean {
    const { sites, wireSource, wireTarget } = this;
    const { tasks, loads, outputs } = this.graph;
    const { unit, swapped, register } = this.binding;
    const { start, loadStep, steps } = this.lifetimes;
    const { first, count, from } = this.liveRanges;
    this.wires = this.links = 0;
    this.inputs.fill(0);
    this.firstLink.fill(NONE);
    for (const { index, operands } of tasks) {
      for (let port = 0; port < operands.length; port++) {
        const sink = sites.portSink(unit[index], swapped[index] ? 1 - port : port);
        const link = this.connect(sink, operands[port], start[index]);
        this.operandLink[MOST_PORTS * index + port] = link;
      }
    }
    for (let value = 0; value < count.length; value++) {
      for (let liveRange = first[value]; liveRange < first[value] + count[value]; liveRange++) {
        wireSource[this.wires] = this.locate(value, from[liveRange] - 1);
        const sink = sites.registerSink(register[liveRange]);
        this.liveRangeLink[liveRange] = this.link(sink, WHOLE, 1);
      }
    }
    for (const { index, stateRegister, next } of loads) {
      const sink = sites.registerSink(sites.temporaries + stateRegister);
      this.loadLink[index] = this.connect(sink, next, loadStep[index]);
    }
    let chains = 0;
    for (let wire = 0; wire < this.wires; wire++) {
      const sink = this.wireSink[wire];
      const owner = sites.owner(sink);
      wireTarget[wire] = this.inputs[sink] > 1 ? sites.mux(sink) : owner;
      if (owner < sites.units && wireSource[wire] < sites.units) this.chainWires[chains++] = wire;
    }
    for (let output = 0; output < outputs.length; output++) {
      for (const value of outputs[output].values) {
        wireSource[this.wires] = this.locate(value, steps + 1);
        wireTarget[this.wires++] = sites.firstOutputPin + output;
      }
    }
    this.connectPorts();
    this.connectConditions();
    return this.isAcyclic(chains);
  }

  /** The site that has a value during a step. */
  locate(value: number, step: number): number {
    const { sites, binding } = this;
    const liveRange = this.liveRanges.at(value, step);
    if (liveRange !== NONE) return sites.register(binding.register[liveRange]);
    if (value < binding.unit.length) return binding.unit[value];
    const { home, index } = this.graph.values[value];
    return home === 'pin' ? sites.firstPin + index : sites.register(sites.temporaries + index);
  }

  /** Whether a wire runs between a memory's cells and a further port. */
  isToCells(wire: number): boolean {
    return wire < this.firstCondition && wire >= this.firstCondition - 2 * this.portTasks.length;
  }

  private connectPorts(): void {
    const { unit } = this.binding;
    for (const tasks of this.portTasks) {
      this.cellWire[unit[tasks[0]]] = this.wires;
      for (const end of [0, 1]) {
        this.wireSource[this.wires] = unit[tasks[end]];
        this.wireTarget[this.wires++] = unit[tasks[1 - end]];
      }
    }
  }

  /** One wire serves all the conditions that are ever in the same bit of a register. */
  private connectConditions(): void {
    const { watched } = this.graph;
    const { sampled } = this.lifetimes;
    this.firstCondition = this.wires;
    if (watched.length === 0) return;
    const connected = new Map<number, number>();
    watched.forEach(({ value, bit }, index) => {
      if (sampled[index] === 0) return;
      const source = this.locate(value, sampled[index]);
      const key = bit.index * this.sites.count + source;
      this.conditionWire[index] = connected.get(key) ?? this.wires;
      if (connected.has(key)) return;
      connected.set(key, this.wires);
      this.wireSource[this.wires] = source;
      this.wireTarget[this.wires++] = this.sites.controller;
    });
  }

  private connect(sink: number, { pattern, values }: Operand, step: number): number {
    for (let index = 0; index < values.length; index++)
      this.wireSource[this.wires + index] = this.locate(values[index], step);
    return this.link(sink, pattern, values.length);
  }

  /** Finds or adds the link whose sources have just been written past the last wire. */
  private link(sink: number, pattern: number, count: number): number {
    const { wireSource, wires } = this;
    for (let link = this.firstLink[sink]; link !== NONE; link = this.nextLink[link]) {
      if (this.linkPattern[link] !== pattern) continue;
      const first = this.linkWire[link];
      let same = 0;
      while (same < count && wireSource[first + same] === wireSource[wires + same]) same++;
      if (same === count) return first;
    }
    const link = this.links++;
    this.nextLink[link] = this.firstLink[sink];
    this.firstLink[sink] = link;
    this.linkPattern[link] = pattern;
    this.linkWire[link] = wires;
    this.inputs[sink]++;
    for (let index = 0; index < count; index++) this.wireSink[this.wires++] = sink;
    return wires;
  }

  /** Depths along the chains settle unless there is a loop, on which they grow without end. */
  private isAcyclic(chains: number): boolean {
    const { chainDepth } = this;
    if (chains === 0) return true;
    chainDepth.fill(0);
    for (let settled = false; !settled;) {
      settled = true;
      for (let chain = 0; chain < chains; chain++) {
        const wire = this.chainWires[chain];
        const depth = chainDepth[this.wireSource[wire]] + 1;
        const fed = this.sites.owner(this.wireSink[wire]);
        if (depth <= chainDepth[fed]) continue;
        if (depth >= chainDepth.length) return false;
        chainDepth[fed] = depth;
        settled = false;
      }
    }
    return true;
  }
}
