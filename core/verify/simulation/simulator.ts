import type { Memory } from '../../model/behaviour/behaviour.ts';
import { testedWiring } from '../../model/behaviour/guards.ts';
import { compute } from '../../model/behaviour/operators.ts';
import { type Wiring, evaluateWiring } from '../../model/behaviour/wiring.ts';
import type { Design } from '../../model/design/design.ts';
import {
  type DatapathModule,
  type Register,
  type Unit,
  lateInputsOf,
  pinId,
} from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import { isPipelined } from '../../model/library/library.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { Memo } from '../../model/util/recursion.ts';
import { Contents, type OnStore, type Outside, store } from './memories.ts';
import { type ControlValues, Sequencer, chosen } from './sequencer.ts';

export type SimulatedCircuit = Pick<Design, 'behaviour' | 'library' | 'netlist'>;

/** Runs a design's netlist and PLA cycle by cycle, starting from reset. It does not look at the schedule. */
export class Simulator {
  readonly sequencer: Sequencer;
  outside: Outside = new Contents();
  onStore: OnStore | undefined;
  /** The `start` input and the control signals of the present cycle. */
  start = false;
  controls: ControlValues = { choiceOf: () => 0, isEnabled: () => false };
  private readonly circuit: SimulatedCircuit;
  private readonly modules: Map<string, DatapathModule>;
  private readonly registers: readonly Register[];
  private readonly memories = new Map<Unit, Memory>();
  private readonly contents = new Contents();
  /** The contents of pins, registers and memory ports, and the settled outputs of the rest in this cycle. */
  private readonly held = new Map<string, bigint>();
  private readonly settled = new Memo((id: string) => this.drivenBy(id));
  /** The results inside each pipelined unit, the oldest first. */
  private readonly pipelines = new Map<Unit, readonly bigint[]>();
  private readonly conditions: readonly Wiring[];
  private readonly isLate: readonly boolean[];

  constructor(circuit: SimulatedCircuit) {
    const { behaviour, library, netlist } = circuit;
    const memories = indexBy(behaviour.memories, ({ name }) => name);
    this.circuit = circuit;
    this.sequencer = new Sequencer(netlist.controller);
    this.modules = indexBy(netlist.datapath, ({ id }) => id);
    this.registers = netlist.datapath
      .filter((module) => module.kind === 'register')
      .filter(({ passes }) => !passes);
    this.conditions = netlist.controller.inputs.map(testedWiring);
    this.isLate = lateInputsOf(netlist);
    for (const { id, initial } of this.registers) this.held.set(id, BigInt(initial ?? 0));
    for (const { name } of behaviour.inputs) this.held.set(pinId(name), 0n);
    for (const unit of netlist.datapath.filter((module) => module.kind === 'unit')) {
      const spec = specOf(library, unit);
      if (unit.memory) this.memories.set(unit, lookup(memories, unit.memory.name));
      if (unit.memory?.kind === 'port') this.held.set(unit.id, 0n);
      else if (isPipelined(spec)) this.pipelines.set(unit, Array<bigint>(spec.cycles - 1).fill(0n));
    }
    this.settle(false);
  }

  get outputs(): bigint[] {
    const { behaviour, netlist } = this.circuit;
    return netlist.outputs.map(({ source }, index) =>
      wrap(this.read(source), behaviour.outputs[index].type),
    );
  }

  /** Begins a cycle. `start` comes with the inputs, except in a pipeline whose controller has stages. */
  begin(inputs?: readonly bigint[], start = inputs !== undefined): void {
    inputs?.forEach((value, index) =>
      this.held.set(pinId(this.circuit.behaviour.inputs[index].name), value),
    );
    this.reset(true);
    this.settle(start);
  }

  /** The clock's edge that ends it. */
  end(): void {
    const { controls } = this;
    const { phases, id: controller } = this.circuit.netlist.controller;
    const changes = this.registers
      .filter(({ id }) => controls.choiceOf(id) === 1)
      .map(({ id, source }): [string, bigint] => [id, this.read(source)]);
    const advanced = [
      ...(phases === 1 || controls.isEnabled(controller) ? this.pipelines : []),
    ].map(([unit, stages]) => [unit, [...stages.slice(1), this.work(unit)]] as const);
    const accesses = [...this.memories]
      .filter(([{ id }]) => controls.isEnabled(id))
      .map(([unit, memory]) => ({ unit, memory, operands: this.operandsOf(unit) }))
      // Of two ports that write one word, the later wins.
      .sort((a, b) => (a.unit.port ?? 0) - (b.unit.port ?? 0));
    for (const { unit, memory, operands } of accesses) {
      const holder = memory.kind === 'port' ? this.outside : this.contents;
      if (chosen(unit.functions, controls.choiceOf(unit.id)) === 'store')
        store(holder, memory, operands, this.onStore);
      else if (memory.kind === 'port')
        changes.push([unit.id, holder.read(memory, Number(operands[0]))]);
    }
    for (const [id, value] of changes) this.held.set(id, value);
    for (const [unit, stages] of advanced) this.pipelines.set(unit, stages);
    this.sequencer.advance();
    this.reset(false);
  }

  /** What a module or a pin puts out in the present cycle. */
  outputOf(id: string): bigint {
    return this.held.get(id) ?? this.settled.get(id);
  }

  private drivenBy(id: string): bigint {
    const module = lookup(this.modules, id);
    return module.kind === 'unit'
      ? (this.pipelines.get(module)?.[0] ?? this.work(module))
      : this.read(
          module.kind === 'mux'
            ? chosen(module.sources, this.controls.choiceOf(id))
            : module.source,
        );
  }

  /** What a clocked design's reset does, if it is held: at once, or at an edge. */
  private reset(atOnce: boolean): void {
    const { reset, resetsState } = this.circuit.behaviour.clocking ?? {};
    if (
      !reset ||
      this.read(testedWiring({ ...reset, source: pinId(reset.source) })) !== BigInt(reset.holds)
    )
      return;
    for (const { id, reset: own } of this.registers)
      if (own && (own.isAsynchronous || !atOnce)) this.held.set(id, BigInt(own.value));
    if (resetsState === 'asynchronously' || (resetsState && !atOnce)) this.sequencer.reset();
  }

  /** Units' control signals never depend on units' results, so two passes settle the conditions. */
  private settle(start: boolean): void {
    this.start = start;
    for (const withLateInputs of this.isLate.includes(true) ? [false, true] : [false]) {
      const truths = this.conditions.map(
        (wiring, input) => (withLateInputs || !this.isLate[input]) && this.read(wiring) === 1n,
      );
      this.controls = this.sequencer.decode(start, truths);
      this.settled.clear();
    }
  }

  private read(wiring: Wiring): bigint {
    return evaluateWiring(wiring, (id) => this.outputOf(id));
  }

  private operandsOf({ ports }: Unit): bigint[] {
    return ports.map(({ source, type }) => wrap(this.read(source), type));
  }

  private work(unit: Unit): bigint {
    const memory = this.memories.get(unit);
    const operands = this.operandsOf(unit);
    if (memory) return this.contents.read(memory, Number(operands[0]));
    return BigInt.asUintN(
      unit.width,
      compute(chosen(unit.functions, this.controls.choiceOf(unit.id)), operands),
    );
  }
}
