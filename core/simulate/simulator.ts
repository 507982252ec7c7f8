import { specNamed } from '../library/figures.ts';
import { indexBy, lookup } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { wrap } from '../model/integers.ts';
import { isPipelined } from '../model/library.ts';
import { type ControlWord, type Unit, pinId } from '../model/netlist.ts';
import { compute } from '../model/operators.ts';
import { type Wiring, evaluateWiring } from '../model/wiring.ts';
import type { Run } from './interpreter.ts';

/** What a module puts out in the present cycle. */
type Probe = (id: string) => bigint;

/** Runs a design's netlist cycle by cycle, starting from reset. It does not look at the schedule. */
export function simulate(
  { behaviour, library, netlist }: Pick<Design, 'behaviour' | 'library' | 'netlist'>,
  observe?: (outputOf: Probe) => void,
): Run {
  const modules = indexBy(netlist.datapath, ({ id }) => id);
  /** What pins and registers hold. */
  const held = new Map<string, bigint>();
  /** The results inside each pipelined unit, the oldest first. */
  const pipelines = new Map<Unit, readonly bigint[]>();
  for (const module of netlist.datapath) {
    if (module.kind === 'register') held.set(module.id, BigInt(module.initial ?? 0));
    if (module.kind !== 'unit') continue;
    const spec = specNamed(library, module.module);
    if (isPipelined(spec)) pipelines.set(module, Array<bigint>(spec.cycles - 1).fill(0n));
  }

  const settle = (
    word: ControlWord,
  ): { read: (wiring: Wiring) => bigint; work: (unit: Unit) => bigint; outputOf: Probe } => {
    const settled = new Map<string, bigint>();
    const read = (wiring: Wiring): bigint => evaluateWiring(wiring, outputOf);
    const work = ({ id, functions, ports }: Unit): bigint =>
      compute(
        functions[word[id] ?? 0],
        ports.map(({ source, type }) => wrap(read(source), type)),
      );
    const outputOf = (id: string): bigint => {
      const module = modules.get(id);
      if (!module || module.kind === 'register') return lookup(held, id);
      if (!settled.has(id)) {
        settled.set(
          id,
          module.kind === 'mux'
            ? read(module.sources[word[id] ?? 0])
            : (pipelines.get(module)?.[0] ?? work(module)),
        );
      }
      return lookup(settled, id);
    };
    return { read, work, outputOf };
  };

  return (inputs) => {
    behaviour.inputs.forEach(({ name }, index) => held.set(pinId(name), inputs[index]));
    for (const [index, word] of netlist.controller.words.entries()) {
      const { read, work, outputOf } = settle(word);
      observe?.(outputOf);
      const loads = Object.keys(word).flatMap((id) => {
        const module = lookup(modules, id);
        return module.kind === 'register' ? [[id, read(module.source)] as const] : [];
      });
      const endsStep = (index + 1) % netlist.controller.phases === 0;
      const advanced = [...(endsStep ? pipelines : [])].map(
        ([unit, stages]) => [unit, [...stages.slice(1), work(unit)]] as const,
      );
      for (const [id, value] of loads) held.set(id, value);
      for (const [unit, stages] of advanced) pipelines.set(unit, stages);
    }
    const { read } = settle({});
    return netlist.outputs.map(({ source }, index) =>
      wrap(read(source), behaviour.outputs[index].type),
    );
  };
}
