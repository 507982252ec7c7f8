import { basicBlocksOf } from '../model/behaviour/basic-blocks.ts';
import { isStateGraph, operationsOf } from '../model/behaviour/behaviour.ts';
import { testedWiring } from '../model/behaviour/guards.ts';
import { type Wiring, bitsOf, constantValue, sourcesOf } from '../model/behaviour/wiring.ts';
import { type Controller, fsmsOf } from '../model/design/controller.ts';
import type { Design } from '../model/design/design.ts';
import {
  type DatapathModule,
  type Netlist,
  choicesOf,
  inputsOf,
  lateInputsOf,
  pinId,
} from '../model/design/netlist.ts';
import { moduleNamed, specOf } from '../model/library/figures.ts';
import { isPipelined } from '../model/library/library.ts';
import { indexBy, sum } from '../model/util/collections.ts';

/** Every reference resolves, and the netlist has no combinational loop. */
export function* checkStructure({
  behaviour,
  library,
  schedule,
  netlist,
  bus,
}: Design): Generator<string> {
  const modules = indexBy(netlist.datapath, ({ id }) => id);
  if (modules.size < netlist.datapath.length) yield 'two modules have the same id';
  const widths = new Map([
    ...behaviour.inputs.map(({ name, type }) => [pinId(name), type.width] as const),
    ...netlist.datapath.map(({ id, width }) => [id, width] as const),
  ]);
  const dangles = (wiring: Wiring): boolean =>
    bitsOf(wiring).some(
      (bit) => typeof bit !== 'number' && bit.index >= (widths.get(bit.source) ?? 0),
    );
  for (const module of netlist.datapath) {
    if (inputsOf(module).some(dangles)) yield `${module.id} reads bits that nothing drives`;
    if (module.kind === 'unit' && !module.memory && !moduleNamed(library, module.module)) {
      yield `${module.id} is a ${module.module}, which the library lacks`;
    }
  }
  for (const { name } of behaviour.outputs) {
    const output = netlist.outputs.find((candidate) => candidate.name === name);
    if (!output || dangles(output.source)) yield `nothing drives the output ${name}`;
  }

  if (netlist.controller.words.length !== schedule.steps * netlist.controller.phases)
    yield 'the controller does not have one word for each phase of each step';
  for (const { module: id, choice } of netlist.controller.words.flat()) {
    const module = modules.get(id);
    if (!module || choice >= choicesOf(module))
      yield `the controller asks ${id} for choice ${choice}, which does not exist`;
  }

  for (const module of netlist.datapath)
    if (module.kind === 'mux' && module.oneHot) {
      const [open, ...closed] = module.sources;
      if (constantValue(open) !== 0n || closed.length > 2)
        yield `${module.id} is a switch, and so needs 0 and one or two other sources`;
    }

  const conditionSources = isStateGraph(behaviour) ? ['register', 'unit'] : ['register'];
  for (const fsm of fsmsOf(netlist.controller))
    yield* checkController(
      fsm,
      (wiring) =>
        dangles(wiring) ||
        !conditionSources.includes(modules.get(sourcesOf(wiring)[0])?.kind ?? 'register'),
    );
  yield* checkLateConditions(netlist);
  if (behaviour.clocking && schedule.blocks.some(({ steps }) => steps > 1))
    yield 'a state of a clocked design takes more than one cycle';
  const blocks = basicBlocksOf(behaviour);
  if (
    schedule.blocks.length !== blocks.length ||
    sum(schedule.blocks, ({ steps }) => steps) !== schedule.steps
  )
    yield "the schedule's blocks are not those of the behaviour";
  if (schedule.loads.length !== sum(blocks, ({ loads }) => loads.length))
    yield 'the schedule does not give each load a step';

  const slots = indexBy(schedule.operations, ({ id }) => id);
  const operations = operationsOf(behaviour);
  if (schedule.operations.length !== operations.length)
    yield 'the schedule does not list each operation once';
  for (const { id } of operations) {
    if (modules.get(slots.get(id)?.unit ?? '')?.kind !== 'unit')
      yield `${id} is not bound to a unit`;
  }
  for (const { value, register } of schedule.stays) {
    if (modules.get(register)?.kind !== 'register')
      yield `${value} is kept in ${register}, which is not a register`;
  }

  for (const id of [...(bus?.blocks ?? []), ...(bus?.parts.map((part) => part.id) ?? [])]) {
    if (!modules.has(id)) yield `the row has ${id}, which does not exist`;
  }

  const isClocked = (module: DatapathModule): boolean =>
    module.kind === 'register' ||
    (module.kind === 'unit' &&
      (module.memory
        ? isPipelined(specOf(library, module))
        : library.modules.some((spec) => spec.name === module.module && isPipelined(spec))));
  const looped = inLoops(netlist.datapath.filter((module) => !isClocked(module)));
  if (looped.length > 0) yield `there is a combinational loop among ${looped.join(', ')}`;
}

function* checkController(
  { inputs, samples, logic, words }: Controller,
  isUnfit: (wiring: Wiring) => boolean,
): Generator<string> {
  const held = logic.stateBits + logic.statusBits;
  const outputs = held + 1 + sum(logic.lines, ({ width }) => width);
  if (inputs.map(testedWiring).some(isUnfit))
    yield 'the controller reads a condition from what is neither a register nor a pin';
  if (samples.some(({ input, word }) => input >= inputs.length || word >= words.length))
    yield 'the controller reads a condition that it has no input for';
  if (
    logic.terms.some(
      ([and, or]) =>
        and.length !== held + 1 + inputs.length + (logic.pipeline?.echoes.length ?? 0) ||
        or.length !== outputs,
    )
  )
    yield "a term does not fit the controller's PLA";
  if (
    logic.states.some(
      ({ word, next }) =>
        word >= words.length || next.some(({ state }) => state >= logic.states.length),
    )
  )
    yield 'the controller has a state that leads nowhere';
}

/**
 * No control signal of a unit, or of a multiplexer before one, may depend on a unit's result: that
 * could be a loop.
 */
function* checkLateConditions(netlist: Netlist): Generator<string> {
  const { datapath, controller } = netlist;
  const { stateBits, statusBits, lines, terms } = controller.logic;
  const firstColumn = stateBits + statusBits + 1;
  const isLate = lateInputsOf(netlist);
  const late = terms.filter(([and]) =>
    isLate.some((own, input) => own && and[firstColumn + input] !== '-'),
  );
  const units = datapath.filter(({ kind }) => kind === 'unit');
  const computing = new Set(
    units.flatMap((unit) => [unit.id, ...inputsOf(unit).flatMap(sourcesOf)]),
  );
  const registers = new Set(datapath.flatMap(({ id, kind }) => (kind === 'register' ? id : [])));
  let column = firstColumn;
  for (const { module, width, registered } of lines) {
    const [from, to] = [column, (column += width)];
    // A registered signal ends at its flip-flops.
    if (registered || !computing.has(module) || registers.has(module)) continue;
    if (late.some(([, or]) => or.slice(from, to).includes('1')))
      yield `${module} is told what to do by a condition that comes from a unit`;
  }
}

/** What is left when modules that depend on no remaining module are taken away, again and again. */
function inLoops(combinational: readonly DatapathModule[]): string[] {
  const left = new Map(
    combinational.map((module) => [module.id, inputsOf(module).flatMap(sourcesOf)]),
  );
  for (let before = Infinity; left.size < before;) {
    before = left.size;
    for (const [id, sources] of left)
      if (!sources.some((source) => left.has(source))) left.delete(id);
  }
  return [...left.keys()];
}
