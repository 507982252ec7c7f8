import { islandCountOf } from '../../model/design/islands.ts';
import { TOP, numberOfIsland } from '../../model/design/submodules.ts';
import { range } from '../../model/util/collections.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';

export const MOST_PORTS = 3;

/**
 * Numbers everything that a search might put on the floorplan: units, registers, a multiplexer for each of their
 * inputs (a *sink*), the controller's PLAs, and then the pins.
 */
export class Sites {
  readonly units: number;
  /** How many registers the values share. The state registers follow them. */
  readonly temporaries: number;
  readonly registers: number;
  readonly sinks: number;
  readonly controller: number;
  /** The sites below this one are modules. */
  readonly firstPin: number;
  readonly firstOutputPin: number;
  readonly count: number;
  /** The names of the function modules. `submoduleOf` gives the one that each site is in, or `TOP`. */
  readonly submodules: readonly string[];
  readonly submoduleOf: readonly number[];
  /** By function module: its shared registers. */
  readonly temporariesOf: readonly (readonly number[])[];

  /** `shared` has the function module of each shared register. */
  constructor(allocation: Allocation, shared: readonly number[], controlBlocks = 1) {
    const { graph } = allocation;
    const [units, temporaries] = [allocation.units.length, shared.length];
    this.units = units;
    this.temporaries = temporaries;
    this.registers = temporaries + graph.stateRegisters.length;
    this.sinks = MOST_PORTS * units + this.registers;
    this.controller = units + this.registers + this.sinks;
    const islands = graph.behaviour.partition ? islandCountOf(graph.behaviour) : 0;
    this.firstPin = this.controller + (islands || controlBlocks);
    this.firstOutputPin = this.firstPin + graph.behaviour.inputs.length;
    this.count = this.firstOutputPin + graph.outputs.length;
    const owners = [
      ...range(units).map((unit) => allocation.submoduleOf(unit)),
      ...shared,
      ...graph.stateRegisters.map(
        (_, stateRegister) => graph.values[graph.tasks.length + stateRegister].submodule,
      ),
    ];
    this.submodules = graph.submodules;
    const controlOf = (site: number): number =>
      islands > 0 ? numberOfIsland(site - this.controller) : TOP;
    this.submoduleOf = range(this.firstPin).map(
      (site) => owners.at(this.behindMux(site)) ?? controlOf(site),
    );
    this.temporariesOf = graph.submodules.map((_, module) =>
      range(temporaries).filter((register) => shared[register] === module),
    );
  }

  register(index: number): number {
    return this.units + index;
  }

  portSink(unit: number, port: number): number {
    return MOST_PORTS * unit + port;
  }

  registerSink(index: number): number {
    return MOST_PORTS * this.units + index;
  }

  mux(sink: number): number {
    return this.units + this.registers + sink;
  }

  isMux(site: number): boolean {
    return site >= this.mux(0) && site < this.controller;
  }

  /** The unit or register that a multiplexer feeds, or else the site itself. */
  behindMux(site: number): number {
    return this.isMux(site) ? this.owner(site - this.mux(0)) : site;
  }

  /** The unit or register that a sink belongs to. */
  owner(sink: number): number {
    const firstRegisterSink = MOST_PORTS * this.units;
    return sink < firstRegisterSink
      ? (sink / MOST_PORTS) | 0
      : this.units + sink - firstRegisterSink;
  }
}
