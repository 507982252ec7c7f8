import { type Figures, rippleOverlapNs, specNamed } from '../library/figures.ts';
import { WireModel } from '../library/wires.ts';
import { DELAY_KINDS, type DelayKind, type Stage, type StepTiming } from '../model/analysis.ts';
import { indexBy, leastBy, lookup, sum } from '../model/collections.ts';
import type { Library } from '../model/library.ts';
import type { ControlWord, DatapathModule, Netlist, Unit } from '../model/netlist.ts';
import { OPERATORS } from '../model/operators.ts';
import { type Rect, enclosing } from '../model/placement.ts';
import { type Wiring, keepsBitOrder, sourcesOf } from '../model/wiring.ts';
import type { Load } from './nets.ts';

/** What does not change when modules move. */
export interface Circuit {
  readonly library: Library;
  readonly netlist: Netlist;
  readonly figures: ReadonlyMap<string, Figures>;
  readonly nets: ReadonlyMap<string, readonly Load[]>;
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

function slowest(paths: readonly Path[]): Path {
  return leastBy(paths, ({ delayNs, cycles }) => -delayNs / cycles);
}

/** The slowest path of each step. Only what that step's control word selects is timed. */
export function timeSteps(circuit: Circuit, terminals: ReadonlyMap<string, Rect>): StepTiming[] {
  const timer = new Timer(circuit, terminals);
  return circuit.netlist.controller.words.map((word, index) => {
    const path = timer.slowestIn(word);
    const stages: Stage[] = [];
    for (let part: Path | undefined = path; part; part = part.before) stages.unshift(part.last);
    const share = (kind: DelayKind): number =>
      sum(stages, (stage) => (stage.kind === kind ? stage.delayNs : 0));
    const splitNs = Object.fromEntries(DELAY_KINDS.map((kind) => [kind, share(kind)])) as Record<
      DelayKind,
      number
    >;
    return { step: index + 1, stages, delayNs: path.delayNs, cycles: path.cycles, splitNs };
  });
}

class Timer {
  private readonly circuit: Circuit;
  private readonly terminals: ReadonlyMap<string, Rect>;
  private readonly modules: Map<string, DatapathModule>;
  private readonly wires: WireModel;
  private readonly netLengthsUm = new Map<string, number>();
  private readonly decoded: Path;
  private word: ControlWord = {};
  private unitPaths = new Map<Unit, Path>();

  constructor(circuit: Circuit, terminals: ReadonlyMap<string, Rect>) {
    this.circuit = circuit;
    this.terminals = terminals;
    this.modules = indexBy(circuit.netlist.datapath, ({ id }) => id);
    this.wires = new WireModel(circuit.library.wire);
    for (const [driver, loads] of circuit.nets) {
      this.netLengthsUm.set(driver, this.spanUm([driver, ...loads.map(({ sink }) => sink)]));
    }
    this.decoded = this.through(undefined, 'controller', circuit.netlist.controller.id);
  }

  slowestIn(word: ControlWord): Path {
    this.word = word;
    this.unitPaths = new Map();
    const ends = [this.captured(this.decoded, this.decoded.last.at)];
    for (const id of Object.keys(word)) {
      const module = lookup(this.modules, id);
      if (module.kind === 'register') {
        const paths = [this.control(module), ...this.arriving(module.source, id)];
        ends.push(...paths.map((path) => this.captured(path, id)));
      } else if (module.kind === 'unit') {
        const path = this.computed(module);
        ends.push(this.stagesOf(module) > 1 ? this.captured(path, id) : path);
      }
    }
    return slowest(ends);
  }

  private spanUm(ids: readonly string[]): number {
    const { widthUm, heightUm } = enclosing(ids.map((id) => lookup(this.terminals, id)));
    return widthUm + heightUm;
  }

  private through(path: Path | undefined, kind: DelayKind, at: string): Path {
    return extend(path, { kind, at, delayNs: lookup(this.circuit.figures, at).delayNs });
  }

  private captured(path: Path, at: string): Path {
    return extend(path, { kind: 'register', at, delayNs: this.circuit.library.register.setupNs });
  }

  /** A control line has a load in every bit of its module. */
  private control({ id, width }: DatapathModule): Path {
    const from = this.decoded.last.at;
    const lengthUm = this.spanUm([from, id]);
    return extend(this.decoded, {
      kind: 'wire',
      from,
      at: id,
      delayNs: this.wires.delayNs(lengthUm, lengthUm, width),
    });
  }

  private arriving(wiring: Wiring, at: string): Path[] {
    const inOrder = keepsBitOrder(wiring);
    return sourcesOf(wiring).flatMap((from) => {
      const fanOut = lookup(this.circuit.nets, from).length;
      const delayNs = this.wires.delayNs(
        this.spanUm([from, at]),
        lookup(this.netLengthsUm, from),
        fanOut,
      );
      const paths = this.leaving(from).map((path) =>
        extend(path, { kind: 'wire', from, at, delayNs }),
      );
      return inOrder ? paths : paths.map((path) => ({ ...path, rippling: undefined }));
    });
  }

  /** The paths at a driver's output. Those from an input pin are still empty. */
  private leaving(id: string): (Path | undefined)[] {
    const module = this.modules.get(id);
    if (!module) return [undefined];
    if (module.kind === 'register') return [this.through(undefined, 'register', id)];
    if (module.kind === 'mux') {
      const paths = [
        this.control(module),
        ...this.arriving(module.sources[this.word[id] ?? 0], id),
      ];
      return paths.map((path) => this.through(path, 'mux', id));
    }
    const stages = this.stagesOf(module);
    if (stages === 1) return [this.computed(module)];
    const launched = extend(undefined, {
      kind: 'register',
      at: id,
      delayNs: this.circuit.library.register.clockToOutputNs,
    });
    return [
      extend(launched, {
        kind: 'unit',
        at: id,
        delayNs: lookup(this.circuit.figures, id).delayNs / stages,
      }),
    ];
  }

  private stagesOf(unit: Unit): number {
    const { pipelined, cycles } = specNamed(this.circuit.library, unit.module);
    return pipelined ? cycles : 1;
  }

  /** The slowest path through a unit, or through the first stage of a pipelined one. */
  private computed(unit: Unit): Path {
    const known = this.unitPaths.get(unit);
    if (known) return known;
    const figures = lookup(this.circuit.figures, unit.id);
    const stages = this.stagesOf(unit);
    const operands = unit.ports.slice(0, OPERATORS[unit.functions[this.word[unit.id]]].arity);
    const inputs = [undefined, ...operands.flatMap(({ source }) => this.arriving(source, unit.id))];
    if (unit.functions.length > 1) inputs.push(this.control(unit));
    const paths = inputs.map((input) => {
      const overlapNs = input?.rippling ? rippleOverlapNs(input.rippling, figures) : 0;
      return extend(input, {
        kind: 'unit',
        at: unit.id,
        delayNs: figures.delayNs / stages - overlapNs,
      });
    });
    const cycles = specNamed(this.circuit.library, unit.module).cycles / stages;
    const path = { ...slowest(paths), cycles, rippling: figures };
    this.unitPaths.set(unit, path);
    return path;
  }
}
