import { bitName, testedWiring } from '../../model/behaviour/guards.ts';
import { type Wiring, keepsBitOrder, sourcesOf } from '../../model/behaviour/wiring.ts';
import {
  type ControlSignal,
  type ControlWord,
  type Drive,
  controlSignalsOf,
} from '../../model/design/controller.ts';
import {
  type DatapathModule,
  type Netlist,
  type Unit,
  arityOf,
  furtherPortsOf,
  isRegisterFile,
  lateInputsOf,
  needsEnable,
} from '../../model/design/netlist.ts';
import { type ControlPart, controlPartsOf, isClocked } from '../../model/design/pla.ts';
import { type Figures, rippleOverlapNs, specOf } from '../../model/library/figures.ts';
import type { Library } from '../../model/library/library.ts';
import { WireModel } from '../../model/library/wires.ts';
import { type Rect, enclosing } from '../../model/physical/placement.ts';
import type { DelayKind, Stage, StepTiming } from '../../model/results/analysis.ts';
import {
  greatest,
  indexBy,
  leastBy,
  lookup,
  pushAll,
  range,
  remembered,
  unique,
} from '../../model/util/collections.ts';
import { Memo } from '../../model/util/recursion.ts';
import type { NetLoad } from './nets.ts';

/** What does not change when modules move. */
export interface Circuit {
  readonly library: Library;
  readonly netlist: Netlist;
  readonly figures: ReadonlyMap<string, Figures>;
  readonly nets: ReadonlyMap<string, readonly NetLoad[]>;
}

/** A path, held from its end so that paths share their beginnings. */
interface Path {
  readonly last: Stage;
  readonly before: Path | undefined;
  readonly delayNs: number;
  readonly cycles: number;
  /** The unit whose carry is still rippling in step with the bits, if any. */
  readonly rippling: Figures | undefined;
}

function extend(before: Path | undefined, last: Stage): Path {
  const delayNs = (before?.delayNs ?? 0) + last.delayNs;
  return { last, before, delayNs, cycles: before?.cycles ?? 1, rippling: before?.rippling };
}

function slowest(paths: readonly Path[], leadNs = 0): Path {
  return leastBy(paths, ({ delayNs, cycles }) => -(leadNs + delayNs) / cycles);
}

/** Finds each step's slowest path. Only what that step's control word can select is timed. */
export class Timer {
  private readonly circuit: Circuit;
  private readonly terminals: ReadonlyMap<string, Rect>;
  private readonly modules: Map<string, DatapathModule>;
  private readonly bodies: ReadonlyMap<Unit, Unit>;
  private readonly wires: WireModel;

  private readonly conditions: readonly Wiring[];
  private readonly isLate: readonly boolean[];
  private readonly parts: readonly ControlPart[];
  /** By module: the PLA that drives its control signals. */
  private readonly drivers: Map<string, ControlPart>;
  /** The modules whose select signals come from flip-flops. */
  private readonly registered: ReadonlySet<string>;
  /** By word: the conditions that come from units in it, each with its input. */
  private readonly lateIn: Map<number, Map<string, number>>;
  /** The slowest path to each PLA's outputs, from its flip-flops and from the conditions in registers and pins. */
  private readonly decoded = new Map<ControlPart, Path>();
  /** Kept until a move makes them stale: wires by driver and sink, and steps with the drivers that they use. */
  private readonly wireStages = new Map<string, Map<string, Stage>>();
  private readonly signalStages = new Map<string, Map<string, Stage>>();
  private readonly steps: ({ timing: StepTiming; involved: Set<string> } | undefined)[] = [];
  private readonly wirings = new Map<Wiring, { inOrder: boolean; sources: string[] }>();
  /** With two phases: the length of the read phase, after which the write phase's paths start. */
  private leadNs = 0;
  private word = new Map<string, Drive[]>();
  private late = new Map<string, number>();
  private involved = new Set<string>();
  private readonly unitPaths = new Memo((unit: Unit) => this.computed(unit));

  /** `terminals` may change later, if `forget` is told. */
  constructor(circuit: Circuit, terminals: ReadonlyMap<string, Rect>) {
    this.circuit = circuit;
    this.terminals = terminals;
    this.modules = indexBy(circuit.netlist.datapath, ({ id }) => id);
    this.bodies = furtherPortsOf(circuit.netlist);
    this.wires = new WireModel(circuit.library.wire);
    const { controller } = circuit.netlist;

    this.conditions = controller.inputs.map(testedWiring);
    this.isLate = lateInputsOf(circuit.netlist);
    this.parts = controlPartsOf(controller);
    this.drivers = new Map(
      this.parts.flatMap((part) => part.lines.map(({ module }) => [module, part])),
    );
    this.registered = new Set(
      controlSignalsOf(controller).flatMap(({ module, registered }) => (registered ? module : [])),
    );
    const late = controller.samples.filter(({ input }) => this.isLate[input]);
    this.lateIn = new Map(
      [...Map.groupBy(late, ({ word }) => word)].map(([word, own]) => [
        word,
        new Map(own.map(({ bit, input }) => [bitName(bit), input])),
      ]),
    );
  }

  /** One for each of the controller's words. */
  timeSteps(): StepTiming[] {
    const { words, phases } = this.circuit.netlist.controller;
    const timed = (index: number, word: ControlWord): StepTiming =>
      (this.steps[index] ??= this.timeStep(word, index, Math.floor(index / phases) + 1)).timing;
    if (phases === 1) return words.map((word, index) => timed(index, word));
    // A unit that is at work during a read phase is timed with the write phase that it started in.
    const withoutUnits = (word: ControlWord): ControlWord =>
      word.filter(({ module }) => lookup(this.modules, module).kind !== 'unit');
    const steps = range(words.length / 2);
    const reads = steps.map((step) => timed(2 * step, withoutUnits(words[2 * step])));
    const leadNs = greatest(reads, ({ delayNs }) => delayNs);
    if (leadNs !== this.leadNs) for (const step of steps) this.steps[2 * step + 1] = undefined;
    this.leadNs = leadNs;
    return steps.flatMap((step) => [reads[step], timed(2 * step + 1, words[2 * step + 1])]);
  }

  /** `moved` lists the terminals that have moved, and the drivers of all nets that reach them. */
  forget(moved: ReadonlySet<string>): void {
    const feeders = [
      ...this.conditions.flatMap(sourcesOf),
      ...(this.parts.length > 1 ? this.parts.map(({ id }) => id) : []),
    ];
    if (feeders.some((id) => moved.has(id))) {
      this.decoded.clear();
      this.steps.length = 0;
    }
    for (const id of moved) {
      this.wireStages.delete(id);
      this.signalStages.delete(id);
      for (const part of this.parts) this.signalStages.get(part.id)?.delete(id);
    }
    this.steps.forEach((step, index) => {
      if (step && !step.involved.isDisjointFrom(moved)) this.steps[index] = undefined;
    });
  }

  private timeStep(
    word: ControlWord,
    index: number,
    step: number,
  ): { timing: StepTiming; involved: Set<string> } {
    this.word = Map.groupBy(word, ({ module }) => module);
    this.involved = new Set([this.parts[0].id, ...this.word.keys()]);
    this.unitPaths.clear();
    this.late = this.lateIn.get(index) ?? new Map<string, number>();
    const ends = this.parts.flatMap((part) => {
      if (part.feeds.length > 0) return [this.nextState(part)];
      const isTimed = isClocked(part) && part !== this.parts[0];
      return isTimed ? [this.captured(this.decoding(part, true), part.id)] : [];
    });
    const readyNs: Record<string, number> = {};
    for (const id of this.word.keys()) {
      const module = lookup(this.modules, id);
      if (module.kind === 'register') {
        const paths = this.arriving(module.source, id);
        if (!module.passes) paths.unshift(this.control(module));
        pushAll(
          ends,
          paths.map((path) => this.captured(path, id)),
        );
      } else if (module.kind === 'unit') {
        const path = this.unitPaths.get(module);
        readyNs[id] = path.delayNs;
        // A register file is read whatever its enable is, so that ends at its flip-flops.
        if (isRegisterFile(module))
          ends.push(this.captured(this.through(this.control(module, 'enable'), 'unit', id), id));
        ends.push(this.stagesOf(module) > 1 ? this.captured(path, id) : path);
      }
    }
    const path = slowest(ends.length > 0 ? ends : [this.nextState(this.parts[0])], this.leadNs);
    const stages: Stage[] = [];
    for (let part: Path | undefined = path; part; part = part.before) stages.push(part.last);
    stages.reverse();
    const splitNs = { unit: 0, mux: 0, register: 0, wire: 0, controller: 0 };
    for (const { kind, delayNs } of stages) splitNs[kind] += delayNs;
    return {
      timing: { step, stages, delayNs: path.delayNs, cycles: path.cycles, splitNs, readyNs },
      involved: this.involved,
    };
  }

  private spanUm(ids: readonly string[]): number {
    const { widthUm, heightUm } = enclosing(ids.map((id) => lookup(this.terminals, id)));
    return widthUm + heightUm;
  }

  /** `loads` are all the sinks of the net; `pins` is their capacitance, in pins. */
  private wire(
    from: string,
    at: string,
    loads: readonly Pick<NetLoad, 'sink'>[],
    pins: number,
    known = this.wireStages,
  ): Stage {
    this.involved.add(from);
    let stage = known.get(from)?.get(at);
    if (!stage) {
      const netUm = this.spanUm([from, ...loads.map(({ sink }) => sink)]);
      const delayNs = this.wires.delayNs(this.spanUm([from, at]), netUm, pins);
      stage = { kind: 'wire', from, at, delayNs };
      remembered(known, from, () => new Map<string, Stage>()).set(at, stage);
    }
    return stage;
  }

  /** The wire to one sink of a driver's data net. */
  private dataWire(from: string, at: string): Stage {
    const loads = this.circuit.nets.get(from) ?? [];
    return this.wire(from, at, loads, loads.length);
  }

  private through(path: Path | undefined, kind: DelayKind, at: string): Path {
    return extend(path, { kind, at, delayNs: lookup(this.circuit.figures, at).delayNs });
  }

  private captured(path: Path, at: string): Path {
    return extend(path, { kind: 'register', at, delayNs: this.circuit.library.register.setupNs });
  }

  /** A PLA starts when the last of its inputs has come: from the flip-flops, or from the datapath. */
  private decoding(part: ControlPart, withLateInputs = false): Path {
    const { circuit } = this;
    const {
      id,
      fsm: { id: controller },
    } = part;
    const { clockToOutputNs } = circuit.library.register;
    const { delayNs, stageNs = delayNs - clockToOutputNs } = lookup(circuit.figures, id);
    const inside: Stage = { kind: 'controller', at: id, delayNs: stageNs };
    const from = (inputs: readonly number[]): Path[] =>
      inputs
        .flatMap((input) => this.arriving(this.conditions[input], id))
        .map((path) => extend(path, inside));
    if (!this.decoded.has(part)) {
      const launch = (ownNs: number): Path =>
        extend(undefined, { kind: 'controller', at: controller, delayNs: ownNs });

      const fromState =
        id === controller
          ? launch(part.size.stages ? clockToOutputNs + stageNs : delayNs)
          : extend(extend(launch(clockToOutputNs), this.dataWire(controller, id)), inside);
      const early = part.inputs.filter((input) => !this.isLate[input]);
      this.decoded.set(part, slowest([fromState, ...from(early)]));
    }
    const late = withLateInputs ? [...this.late.values()] : [];
    return slowest([
      lookup(this.decoded, part),
      ...from(late.filter((input) => part.inputs.includes(input))),
    ]);
  }

  /**
   * The path to the state flip-flops. A separate PLA block's share of the next state is merged
   * through one gate.
   */
  private nextState(part: ControlPart): Path {
    const { id: controller } = part.fsm;
    const decoded = this.decoding(part, true);
    if (part.id === controller) return this.captured(decoded, controller);
    const back = extend(decoded, this.wire(part.id, controller, [{ sink: controller }], 1));
    const delayNs = this.circuit.library.mux.delayNs;
    return this.captured(extend(back, { kind: 'controller', at: controller, delayNs }), controller);
  }

  private choices(id: string): number[] {
    return unique(this.word.get(id)?.map(({ choice }) => choice) ?? [0]);
  }

  /** A control signal has a load in every bit of its module. */
  private control({ id, width }: DatapathModule, role: ControlSignal['role'] = 'choice'): Path {
    const part = this.drivers.get(id) ?? this.parts[0];
    const withLateInputs =
      this.late.size > 0 &&
      this.word.get(id)?.some(({ when }) => when?.some((one) => this.late.has(bitName(one))));
    const { clockToOutputNs: delayNs } = this.circuit.library.register;
    const signal =
      part.size.stages || (role === 'choice' && this.registered.has(id))
        ? extend(undefined, { kind: 'controller', at: part.id, delayNs })
        : this.decoding(part, withLateInputs);
    return extend(signal, this.wire(part.id, id, [{ sink: id }], width, this.signalStages));
  }

  private arriving(wiring: Wiring, at: string): Path[] {
    const { inOrder, sources } = remembered(this.wirings, wiring, () => ({
      inOrder: keepsBitOrder(wiring),
      sources: sourcesOf(wiring),
    }));
    const paths: Path[] = [];
    for (const from of sources) {
      const wire = this.dataWire(from, at);
      for (const path of this.leaving(from))
        paths.push(extend(inOrder || !path ? path : { ...path, rippling: undefined }, wire));
    }
    return paths;
  }

  /** The paths at a driver's output. Those from an input pin are still empty. */
  private leaving(id: string): (Path | undefined)[] {
    const module = this.modules.get(id);
    if (!module) return [undefined];
    if (module.kind === 'register') return [this.through(undefined, 'register', id)];
    if (module.kind === 'mux') {
      const paths = [
        this.control(module),
        ...this.choices(id).flatMap((choice) => this.arriving(module.sources[choice], id)),
      ];
      return paths.map((path) => this.through(path, 'mux', id));
    }
    const stages = this.stagesOf(module);
    if (stages === 1) return [this.unitPaths.get(module)];
    const { library, figures } = this.circuit;
    const delayNs = library.register.clockToOutputNs;
    const launched = extend(undefined, { kind: 'register', at: id, delayNs });
    const stageNs = lookup(figures, id).delayNs / stages;
    return [extend(launched, { kind: 'unit', at: id, delayNs: stageNs })];
  }

  /** A memory's extra port is a module of its own, so an access takes a wire to the cells and one back. */
  private toCellsAndBack(path: Path | undefined, unit: Unit): Path | undefined {
    const body = this.bodies.get(unit);
    if (!body) return path;
    return extend(extend(path, this.dataWire(unit.id, body.id)), this.dataWire(body.id, unit.id));
  }

  private stagesOf(unit: Unit): number {
    const { pipelined, cycles } = specOf(this.circuit.library, unit);
    return pipelined ? cycles : 1;
  }

  /** The slowest path through a unit, or through the first stage of a pipelined one. */
  private computed(unit: Unit): Path {
    const figures = lookup(this.circuit.figures, unit.id);
    const stages = this.stagesOf(unit);
    const operands = unit.ports.slice(
      0,
      greatest(this.choices(unit.id), (choice) => arityOf(unit, choice)),
    );
    const inputs = [undefined, ...operands.flatMap(({ source }) => this.arriving(source, unit.id))];
    if (unit.functions.length > 1 || needsEnable(unit)) inputs.push(this.control(unit));
    const paths = inputs.map((input) => {
      const overlapNs = input?.rippling ? rippleOverlapNs(input.rippling, figures) : 0;
      return extend(this.toCellsAndBack(input, unit), {
        kind: 'unit',
        at: unit.id,
        delayNs: figures.delayNs / stages - overlapNs,
      });
    });
    const cycles =
      specOf(this.circuit.library, unit).cycles / stages - Number(unit.startsLate ?? false);
    return { ...slowest(paths), cycles, rippling: figures };
  }
}
