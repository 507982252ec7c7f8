import { operationsOf } from '../model/behaviour.ts';
import { indexBy } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { isPipelined } from '../model/library.ts';
import { type DatapathModule, choicesOf, inputsOf, pinId } from '../model/netlist.ts';
import { type Wiring, bitsOf, sourcesOf } from '../model/wiring.ts';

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
    if (module.kind === 'unit' && !library.modules.some(({ name }) => name === module.module)) {
      yield `${module.id} is a ${module.module}, which the library lacks`;
    }
  }
  for (const { name } of behaviour.outputs) {
    const output = netlist.outputs.find((candidate) => candidate.name === name);
    if (!output || dangles(output.source)) yield `nothing drives the output ${name}`;
  }

  if (netlist.controller.words.length !== schedule.steps * netlist.controller.phases)
    yield 'the controller does not have one word for each phase of each step';
  for (const [id, choice] of netlist.controller.words.flatMap((word) => Object.entries(word))) {
    const module = modules.get(id);
    if (!module || choice >= choicesOf(module))
      yield `the controller asks ${id} for choice ${choice}, which does not exist`;
  }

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
      library.modules.some((spec) => spec.name === module.module && isPipelined(spec)));
  const looped = inLoops(netlist.datapath.filter((module) => !isClocked(module)));
  if (looped.length > 0) yield `there is a combinational loop among ${looped.join(', ')}`;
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
