import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import { OPERATORS, isModular } from '../model/behaviour/operators.ts';
import { type Wiring, bitsOf, sameBit } from '../model/behaviour/wiring.ts';
import { inputDelayOf } from '../model/design/controller.ts';
import { type Design, intervalOfRuns } from '../model/design/design.ts';
import {
  type DatapathModule,
  type Unit,
  lateInputsOf,
  needsEnable,
  pinId,
} from '../model/design/netlist.ts';
import { specOf } from '../model/library/figures.ts';
import { indexBy, lookup, remembered } from '../model/util/collections.ts';
import { Random } from '../model/util/random.ts';
import { Memo } from '../model/util/recursion.ts';
import { type ControlValues, Sequencer, chosen } from './simulation/sequencer.ts';
import {
  type Execution,
  type ConditionRead,
  type Symbols,
  type Token,
  Walk,
  extended,
  lastingIn,
  symbols,
} from './walk.ts';

/** Random paths are tried until they have covered every basic block, within these limits. */
const WALKS = { least: 3, most: 12 };

/** What each bit of a wire carries: a symbolic bit of the behaviour, or else why it has no valid one. */
type Trace = readonly (Token | string)[];

/**
 * Symbolic simulation of the PLA and the datapath. It proves, for all data on the paths that are
 * tried, that outputs, state and memories get what the behaviour gives them, in the right cycle.
 */
export function* checkDataflow(design: Design): Generator<string> {
  const random = new Random(1);
  const visited = new Set<number>();
  const { length } = basicBlocksOf(design.behaviour);
  const least = design.netlist.controller.samples.length > 0 ? WALKS.least : 1;
  for (let walks = 0; walks < least || (walks < WALKS.most && visited.size < length); walks++) {
    const faults = new Set(new Replay(design, new Walk(design, random, visited), random).faults());
    if (faults.size > 0) return yield* faults;
  }
}

function isOpen(bit: Token): boolean {
  return bit === undefined || (typeof bit === 'object' && bit.isOpen === true);
}

/** Why a trace is not what is wanted, if it is not. */
function flaw(found: Trace, wanted: Symbols, otherwise: string): string | undefined {
  const wrong = wanted.findIndex((bit, index) => {
    const own = found[index];
    if (isOpen(bit) || bit === undefined) return false;
    return own === undefined || typeof own === 'string' || !sameBit(own, bit);
  });
  return wrong < 0 ? undefined : typeof found[wrong] === 'string' ? found[wrong] : otherwise;
}

class Replay {
  private readonly design: Design;
  private readonly walk: Walk;
  private readonly random: Random;
  private readonly modules: Map<string, DatapathModule>;
  /** By cycle: the executions whose operands have to be at their units, and those whose results come out. */
  private readonly working = new Map<number, Execution[]>();
  private readonly finishing: Map<number, Execution[]>;
  private readonly isLate: readonly boolean[];
  private readonly faulty = new Map<Execution, string>();
  /** The contents of pins and registers, and the settled outputs of the other modules in this cycle. */
  private readonly held = new Map<string, Trace>();
  private readonly settled = new Memo((module: DatapathModule) => this.drivenBy(module));
  private controls: ControlValues = { choiceOf: () => 0, isEnabled: () => false };
  private cycle = 0;

  constructor(design: Design, walk: Walk, random: Random) {
    const { library, netlist } = design;
    const { phases } = netlist.controller;
    this.design = design;
    this.walk = walk;
    this.random = random;
    this.modules = indexBy(netlist.datapath, ({ id }) => id);
    this.isLate = lateInputsOf(netlist);
    const executions = walk.executions.filter(({ isRun, isWanted }) => isRun || isWanted);
    const lastOf = ({ cycle, slot }: Execution): number => cycle + slot.cycles * phases - 1;
    for (const execution of executions) {
      const unit = this.unitOf(execution);
      // On buses, the operands spend the read phase on their way to the operand registers.
      const first = execution.cycle + phases - 1 + Number(unit.startsLate ?? false);
      const last = specOf(library, unit).pipelined ? first : lastOf(execution);
      for (let cycle = first; cycle <= last; cycle++)
        remembered(this.working, cycle, () => []).push(execution);
    }
    this.finishing = Map.groupBy(
      executions.filter(({ isRun, operation }) => isRun && !OPERATORS[operation.kind].consumes),
      lastOf,
    );
  }

  *faults(): Generator<string> {
    const { behaviour, netlist } = this.design;
    const { runs, cycles } = this.walk;
    const sequencer = new Sequencer(netlist.controller);
    const readings = Map.groupBy(this.walk.readings, ({ cycle }) => cycle);
    for (const { name, type } of lastingIn(behaviour))
      this.held.set(this.registerOf(name), symbols(name, type.width));
    for (; this.cycle <= cycles; this.cycle++) {
      const starting = runs.find(({ start }) => start === this.cycle);
      const ending = runs.find(({ end }) => end?.cycle === this.cycle)?.end;
      this.settled.clear();
      if (ending || intervalOfRuns(this.design) !== null)
        for (const { name } of behaviour.inputs) this.held.delete(pinId(name));
      if (sequencer.done !== Boolean(ending))
        return yield `done is ${ending ? 'not ' : ''}high in cycle ${this.cycle} of a path through the design`;
      if (ending) yield* this.checkOutputs(ending.outputs);
      const fed = runs.find(({ start }) => start + inputDelayOf(behaviour) === this.cycle);
      fed?.inputs.forEach((bits, index) =>
        this.held.set(pinId(behaviour.inputs[index].name), bits),
      );
      // Conditions that come from units are valid only once the units' control signals are, so decode twice.
      for (const withLateInputs of this.isLate.includes(true) ? [false, true] : [true]) {
        const truths = this.conditions(readings.get(this.cycle) ?? [], withLateInputs);
        this.controls = sequencer.decode(Boolean(starting), truths);
        this.settled.clear();
      }
      yield* this.endCycle();
      sequencer.advance();
    }
    yield* this.checkState(runs.at(-1)?.end?.state ?? []);
  }

  /** A missing condition is read inverted, so the fault shows later unless nothing depended on it. */
  private conditions(readings: readonly ConditionRead[], withLateInputs: boolean): boolean[] {
    return this.design.netlist.controller.inputs.map(({ source, index }, input) => {
      if (this.isLate[input] && !withLateInputs) return false;
      const own = readings.filter((reading) => reading.input === input);
      const present = own.filter(
        ({ bit }) => !flaw([this.outputOf(source)[index]], [bit], 'it is not there'),
      );
      // Conditions that exclude each other may share a register.
      const meant = present.find(({ bit }) => !isOpen(bit)) ?? present.at(0);
      return meant ? meant.truth : own.length > 0 ? !own[0].truth : this.random.chance(0.5);
    });
  }

  private *endCycle(): Generator<string> {
    const { datapath, controller } = this.design.netlist;
    const working = this.working.get(this.cycle) ?? [];
    for (const execution of working) {
      const fault = this.faultIn(execution);
      const isSeen =
        execution.operation.kind === 'store' || this.unitOf(execution).memory?.kind === 'port';
      if (fault && execution.isWanted && (isSeen || controller.samples.length === 0)) yield fault;
    }
    for (const module of datapath) {
      if (module.kind !== 'unit' || !needsEnable(module) || !this.controls.isEnabled(module.id))
        continue;
      const kind = chosen(module.functions, this.controls.choiceOf(module.id));
      const isDue = working.some(
        ({ slot, operation, isWanted }) =>
          isWanted && slot.unit === module.id && operation.kind === kind,
      );
      if (!isDue && (kind === 'store' || module.memory?.kind === 'port'))
        yield `${module.id} is told to ${kind} when the behaviour does not`;
    }
    const loads = datapath.flatMap((module) =>
      module.kind === 'register' && (module.passes ?? this.controls.choiceOf(module.id) === 1)
        ? [[module.id, this.trace(module.source, module.width)] as const]
        : [],
    );
    for (const [id, bits] of loads) this.held.set(id, bits);
    for (const [variable, bits] of this.walk.assigned.get(this.cycle) ?? []) {
      const found = this.held.get(this.registerOf(variable)) ?? [];
      const fault = flaw(found, bits, `${variable} does not get its value in cycle ${this.cycle}`);
      if (fault) yield fault;
    }
  }

  private *checkOutputs(wanted: readonly Symbols[]): Generator<string> {
    const { behaviour, netlist } = this.design;
    for (const [index, { name, type }] of behaviour.outputs.entries()) {
      const source = netlist.outputs.find((output) => output.name === name)?.source;
      const fault = flaw(
        source ? this.trace(source, type.width) : [],
        wanted[index],
        `the output ${name} does not hold its value after the last step`,
      );
      if (fault) yield fault;
    }
  }

  private *checkState(wanted: readonly Symbols[]): Generator<string> {
    for (const [index, { name, initial }] of this.design.behaviour.state.entries()) {
      const register = this.modules.get(this.registerOf(name));
      const otherwise = `${name} is not carried to the next run`;
      const resets = register?.kind === 'register' && register.initial === initial;
      const fault = resets
        ? flaw(this.held.get(register.id) ?? [], wanted[index] ?? [], otherwise)
        : otherwise;
      if (fault) yield fault;
    }
  }

  private registerOf(state: string): string {
    return (
      this.design.schedule.stays.find(
        ({ value, from }) => [state, `${state}'`].includes(value) && from === 1,
      )?.register ?? ''
    );
  }

  private unitOf({ slot }: Execution): Unit {
    return lookup(this.modules, slot.unit) as Unit;
  }

  /** What has gone wrong with an execution up to the present cycle. */
  private faultIn(execution: Execution): string | undefined {
    const fault =
      this.faulty.get(execution) ??
      (this.working.get(this.cycle)?.includes(execution) ? this.faultNow(execution) : undefined);
    if (fault) this.faulty.set(execution, fault);
    return fault;
  }

  private faultNow(execution: Execution): string | undefined {
    const { operation, slot, operands } = execution;
    const { id, kind, type } = operation;
    const unit = this.unitOf(execution);
    const isTold =
      chosen(unit.functions, this.controls.choiceOf(unit.id)) === kind &&
      (!needsEnable(unit) || this.controls.isEnabled(unit.id));
    if (!isTold) return `${unit.id} is not told to perform ${id} in step ${slot.step}`;
    for (const [position, operand] of operands.entries()) {
      if (!operand) continue;
      const otherwise = `operand ${position + 1} of ${id} is not at ${unit.id} in step ${slot.step}`;
      const port = unit.ports.at(slot.swapped ? 1 - position : position);
      if (!port) return otherwise;
      // One bit more than either side has shows whether both extend alike.
      const width = isModular(kind, position)
        ? type.width
        : Math.max(operand.bits.length, port.type.width) + 1;
      const bits = this.trace(port.source, port.type.width);
      const found = extended({ bits, signed: port.type.signed }, width);
      const fault = flaw(found, extended(operand, width), otherwise);
      if (fault) return fault;
    }
    return undefined;
  }

  private trace(wiring: Wiring, width: number): Trace {
    return bitsOf(wiring, width).map((bit) =>
      typeof bit === 'number' ? bit : this.outputOf(bit.source)[bit.index],
    );
  }

  private outputOf(id: string): Trace {
    const module = this.modules.get(id);
    if (!module || module.kind === 'register') return this.held.get(id) ?? [];
    return this.settled.get(module);
  }

  private drivenBy(module: DatapathModule): Trace {
    const { id } = module;
    if (module.kind === 'mux')
      return this.trace(chosen(module.sources, this.controls.choiceOf(id)), module.width);
    const execution = this.finishing.get(this.cycle)?.find(({ slot }) => slot.unit === id);
    const fault = execution && this.faultIn(execution);
    return fault ? execution.result.map(() => fault) : (execution?.result ?? []);
  }
}
