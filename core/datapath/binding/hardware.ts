import type { Controller } from '../../model/design/controller.ts';
import { periodOf } from '../../model/design/cycles.ts';
import { islandCountOf } from '../../model/design/islands.ts';
import { type PlaSize, controlPartsOf } from '../../model/design/pla.ts';
import {
  type Figures,
  bufferFigures,
  controllerFigures,
  muxFigures,
  registerFigures,
  unitFigures,
} from '../../model/library/figures.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { greatest, range, remembered, sum, unique } from '../../model/util/collections.ts';
import { bitsToChoose, countBits } from '../../model/util/integers.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';
import { expectedPla } from '../../schedule/problem/gating.ts';
import { Multiplexers } from '../interconnect/multiplexers.ts';
import type { Binding } from './binding.ts';
import { Lifetimes } from './lifetimes.ts';
import { LiveRanges } from './live-ranges.ts';
import { RegisterBinder } from './registers.ts';
import { MOST_PORTS, Sites } from './sites.ts';

/** Larger than any width or count that goes into a size key. */
const KEY_BASE = 4096;

/** The registers that a search may add to its first schedule's, besides one for each unit of the largest pool. */
const SPARE_REGISTERS = 2;

/** In an island, about this share of the control signals are selects, which come from flip-flops. */
const REGISTERED_SHARE = 0.75;

interface Room {
  /** The function module of each shared register that exists already. They come first. */
  readonly kept?: readonly number[];
  readonly controllerBlocks?: number;
  /** Whether each unit may have a register of its own. */
  readonly isRoomy?: boolean;
}

/** The modules that a binding implies, and their sizes: `buildNetlist` without the objects. */
export class Hardware {
  readonly allocation: Allocation;
  readonly binding: Binding;
  readonly sites: Sites;
  readonly lifetimes: Lifetimes;
  readonly liveRanges: LiveRanges;
  readonly interconnect: Multiplexers;
  /** Why the last update failed. */
  obstacle: string | undefined;
  /** By module site: the controller, or the PLA of it, that drives the module's control signals. */
  readonly driverOf: Int32Array;
  /** The controller's PLAs that compute part of its next state. */
  sequencers: readonly number[] = [];
  /** By module site; absent where there is no module. */
  readonly figures: (Figures | undefined)[];
  /** By site: the bits of its output. */
  readonly width: Int32Array;
  /** By unit: one bit for each kind of operation that it performs. */
  readonly functions: Int32Array;
  /** By unit: the most ports that it may need. */
  readonly ports: readonly number[];
  /** The units that are register files. */
  readonly files: readonly number[];
  /** By module site: whether its control is an enable, as that of a register or a memory other than those is. */
  readonly hasEnable: Uint8Array;
  /** The module sites in use, in the first `moduleCount` places. */
  readonly modules: Int32Array;
  moduleCount = 0;
  registerCount = 0;
  /** The controller's PLAs as built. Until then it is a single one of estimated size. */
  private built: readonly Figures[] | undefined;
  /** By the site of a controller: the control signals that it is expected to drive. */
  private readonly controlBits: Int32Array;
  private readonly registers: RegisterBinder;
  /** By sink: the widest unsigned and signed operand, and whether all their bits matter. */
  private readonly unsignedBits: Int32Array;
  private readonly signedBits: Int32Array;
  private readonly exact: Uint8Array;
  /** By site: the size key of its present figures. `known` caches figures by that key. */
  private readonly sizeKey: Float64Array;
  private readonly known: Map<number, Figures>[];

  constructor(
    allocation: Allocation,
    binding: Binding,
    { kept = [], controllerBlocks, isRoomy }: Room = {},
  ) {
    const { graph, units } = allocation;
    this.allocation = allocation;
    this.binding = binding;
    this.lifetimes = new Lifetimes(graph, binding.horizons);
    this.lifetimes.update(binding.step, binding.unit);
    this.liveRanges = new LiveRanges(graph, this.lifetimes, binding.firstLiveRange);
    this.liveRanges.update(binding.hops);
    this.sites = new Sites(allocation, this.sharedRegisters(kept, isRoomy), controllerBlocks);
    const { sites, liveRanges } = this;
    const controllers = sites.submoduleOf.slice(sites.controller);
    this.driverOf = Int32Array.from(
      sites.submoduleOf,
      (own) => sites.controller + Math.max(0, controllers.indexOf(own)),
    );
    this.controlBits = new Int32Array(sites.firstPin);
    this.registers = new RegisterBinder(graph, binding, this.lifetimes, liveRanges, sites);
    this.interconnect = new Multiplexers(graph, sites, binding, this.lifetimes, liveRanges);
    this.figures = range(sites.firstPin).map(() => undefined);
    this.known = range(sites.firstPin).map(() => new Map());
    this.sizeKey = new Float64Array(sites.firstPin);
    this.modules = new Int32Array(sites.firstPin);
    this.width = new Int32Array(sites.count);
    this.width.set(
      graph.behaviour.inputs.map(({ type }) => type.width),
      sites.firstPin,
    );
    this.ports = units.map(({ pool }) =>
      greatest(graph.tasksOf[pool], ({ operands }) => operands.length),
    );
    this.functions = new Int32Array(units.length);
    const files = new Set<string | undefined>(
      graph.behaviour.memories.flatMap(({ name, isRegisterFile }) => (isRegisterFile ? name : [])),
    );
    this.files = range(units.length).filter((unit) =>
      files.has(graph.pools[units[unit].pool].operations.at(0)?.memory),
    );
    this.hasEnable = Uint8Array.from(range(sites.firstPin), (site) =>
      Number(
        site < sites.units
          ? units[site].spec.class === MEMORY_CLASS && !this.files.includes(site)
          : site < sites.mux(0),
      ),
    );
    this.unsignedBits = new Int32Array(sites.sinks);
    this.signedBits = new Int32Array(sites.sinks);
    this.exact = new Uint8Array(sites.sinks);
    if (!this.update())
      throw new Error(`a binding that was given as legal cannot be built: ${this.obstacle}`);
  }

  /** Takes the controller at its real size from the next update on. `ids` are by site. */
  adopt(controller: Controller, ids: ReadonlyMap<number, string>): void {
    const { sites, allocation } = this;
    const parts = controlPartsOf(controller);
    const drivers = new Map(
      parts.flatMap(({ lines }, part) => lines.map(({ module }) => [module, part])),
    );
    this.built = parts.map(({ size }) => controllerFigures(allocation.graph.library, size));
    this.sequencers = parts.flatMap(({ id, fsm, feeds }, part) =>
      id !== fsm.id && feeds.length > 0 ? [sites.controller + part] : [],
    );
    if (controller.locals) return;
    for (const [site, id] of ids) this.driverOf[site] = sites.controller + (drivers.get(id) ?? 0);
  }

  /** Brings everything up to date with the binding. Returns false if that cannot be built. */
  update(): boolean {
    this.obstacle =
      this.lifetimes.update(this.binding.step, this.binding.unit) ??
      (this.registers.update() ? undefined : 'the registers would run out') ??
      (this.interconnect.update() ? undefined : 'chaining there would close a combinational loop');
    if (this.obstacle) return false;
    this.measureWidths();
    const { sites, width, controlBits, driverOf } = this;
    const { inputs } = this.interconnect;
    controlBits.fill(0, sites.controller);
    this.moduleCount = this.registerCount = 0;
    for (let unit = 0; unit < sites.units; unit++) {
      let key = width[unit];
      for (let port = 0; port < MOST_PORTS; port++)
        key = key * KEY_BASE + width[sites.mux(sites.portSink(unit, port))];
      this.resize(unit, key);
      controlBits[driverOf[unit]] +=
        bitsToChoose(countBits(this.functions[unit])) +
        Number(this.allocation.units[unit].spec.class === MEMORY_CLASS);
    }
    for (let register = 0; register < sites.registers; register++) {
      this.resize(sites.register(register), width[sites.register(register)]);
      if (width[sites.register(register)] === 0) continue;
      this.registerCount++;
      controlBits[driverOf[sites.register(register)]]++;
    }
    for (let sink = 0; sink < sites.sinks; sink++) {
      const key = inputs[sink] > 1 ? inputs[sink] * KEY_BASE + width[sites.mux(sink)] : 0;
      this.resize(sites.mux(sink), key);
      controlBits[driverOf[sites.mux(sink)]] += bitsToChoose(inputs[sink]);
    }
    this.sizeControllers();
    return true;
  }

  /** The function module of each shared register: the existing ones, and then as many as each module may need. */
  private sharedRegisters(existing: readonly number[], isRoomy = false): number[] {
    const { allocation, binding, lifetimes, liveRanges } = this;
    const { submodules, values, tasks } = allocation.graph;

    const added = submodules.flatMap((_, module) => {
      // A pipeline's live ranges are cyclic, and may need more registers than are live at once.
      const relayed = greatest(liveRanges.held.entries(), ([block, held]) =>
        binding.horizons[block].interval === null
          ? 0
          : sum(held, (value) =>
              values[value].submodule === module ? liveRanges.count[value] : 0,
            ),
      );
      const lacking =
        lifetimes.mostAlive(module) + relayed - existing.filter((own) => own === module).length;
      const largestPool = greatest(allocation.byPool, (units) =>
        units.some((unit) => allocation.submoduleOf(unit) === module) ? units.length : 0,
      );
      const spare = isRoomy
        ? unique(
            tasks.flatMap(({ index }) =>
              values[index].submodule === module ? binding.unit[index] : [],
            ),
          ).length
        : largestPool;
      return Array<number>(Math.max(0, lacking) + SPARE_REGISTERS + spare).fill(module);
    });
    return [...existing, ...added];
  }

  private expectedPla(controlBits: number): PlaSize {
    const { graph } = this.allocation;
    const { extents, sampled, heeded, gating } = this.lifetimes;
    const { wires, firstCondition } = this.interconnect;
    const states = sum(extents, periodOf);
    const stages = greatest(extents, (extent) =>
      extent.steps > periodOf(extent) ? Math.ceil(extent.steps / periodOf(extent)) : 0,
    );
    const kept = graph.blocks.map(() => 0);
    graph.watched.forEach(
      ({ block }, bit) => (kept[block] += (heeded[bit] - sampled[bit]) / periodOf(extents[block])),
    );
    return expectedPla(graph, states, controlBits, {
      conditions: wires - firstCondition,
      remembered: stages + Math.ceil(greatest(kept, Number)),
      guarded: this.lifetimes.steps - states + gating.gated,
    });
  }

  private sizeControllers(): void {
    const { sites, built } = this;
    const count = built?.length ?? islandCountOf(this.allocation.graph.behaviour);
    for (let part = 0; sites.controller + part < sites.firstPin; part++) {
      const site = sites.controller + part;
      if (part < count) this.modules[this.moduleCount++] = site;
      this.figures[site] = part < count ? (built?.[part] ?? this.expectedFigures(site)) : undefined;
    }
  }

  private expectedFigures(site: number): Figures {
    const { behaviour, library } = this.allocation.graph;
    const size = this.expectedPla(this.controlBits[site]);
    const key =
      ((size.terms * KEY_BASE + size.flipFlops) * KEY_BASE + size.conditions) * KEY_BASE +
      size.controlBits;
    const staged =
      size.staged ?? (behaviour.partition && Math.round(REGISTERED_SHARE * size.controlBits));
    return remembered(this.known[site], key, () => controllerFigures(library, { ...size, staged }));
  }

  private measureWidths(): void {
    const { sites, width, functions, unsignedBits, signedBits, exact } = this;
    const { tasks, stateRegisters, values } = this.allocation.graph;
    const { unit, swapped, register } = this.binding;
    const { first, count } = this.liveRanges;
    width.fill(0, 0, sites.firstPin);
    functions.fill(0);
    unsignedBits.fill(0);
    signedBits.fill(0);
    exact.fill(0);
    for (const { index, operation, operands, functionBit } of tasks) {
      const bits = operation.type.width;
      width[unit[index]] = Math.max(width[unit[index]], bits);
      functions[unit[index]] |= functionBit;
      for (let port = 0; port < operands.length; port++) {
        const sink = sites.portSink(unit[index], swapped[index] ? 1 - port : port);
        const widest = operands[port].signed ? signedBits : unsignedBits;
        widest[sink] = Math.max(widest[sink], operands[port].width);
        if (!operands[port].modular) exact[sink] = 1;
      }
    }
    for (let value = 0; value < values.length; value++) {
      for (let liveRange = first[value]; liveRange < first[value] + count[value]; liveRange++) {
        const site = sites.register(register[liveRange]);
        width[site] = Math.max(width[site], values[value].width);
      }
    }
    for (let stateRegister = 0; stateRegister < stateRegisters.length; stateRegister++)
      width[sites.register(sites.temporaries + stateRegister)] =
        stateRegisters[stateRegister].width;
    for (let sink = 0; sink < sites.sinks; sink++) {
      const owner = sites.owner(sink);
      const common =
        signedBits[sink] > 0
          ? Math.max(signedBits[sink], unsignedBits[sink] + 1)
          : unsignedBits[sink];
      width[sites.mux(sink)] =
        owner >= sites.units ? width[owner] : exact[sink] ? common : Math.min(common, width[owner]);
    }
  }

  /** `key` tells all sizes of the site apart; 0 means that it is empty. */
  private resize(site: number, key: number): void {
    if (key !== 0) this.modules[this.moduleCount++] = site;
    if (key === this.sizeKey[site]) return;
    this.sizeKey[site] = key;
    if (key !== 0 && !this.known[site].has(key))
      this.known[site].set(key, this.characterise(site, key));
    this.figures[site] = this.known[site].get(key);
  }

  private characterise(site: number, key: number): Figures {
    const { sites, width } = this;
    const { graph, units } = this.allocation;
    if (site >= sites.mux(0))
      return muxFigures(graph.library, Math.floor(key / KEY_BASE), width[site]);
    if (site >= sites.units) {
      const passes = graph.stateRegisters[site - sites.register(sites.temporaries)]?.passes;
      return (passes ? bufferFigures : registerFigures)(graph.library, width[site]);
    }
    const ports = range(MOST_PORTS).map((port) => width[sites.mux(sites.portSink(site, port))]);
    return unitFigures(
      graph.library,
      units[site].spec,
      ports.filter((bits) => bits > 0),
      width[site],
    );
  }
}
