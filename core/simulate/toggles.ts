import { lookup, range } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { Random } from '../model/random.ts';
import { simulate } from './simulator.ts';

const RUNS = 32;

/** By module: the share of its output bits that change in a cycle, on random inputs. */
export function toggleRates(
  design: Pick<Design, 'behaviour' | 'library' | 'netlist'>,
): Map<string, number> {
  const { datapath, controller } = design.netlist;
  const last = new Map<string, bigint>();
  const toggles = new Map(datapath.map(({ id }) => [id, 0]));
  const run = simulate(design, (outputOf) => {
    for (const { id, width } of datapath) {
      const value = outputOf(id);
      const changed = BigInt.asUintN(width, value ^ (last.get(id) ?? value));
      toggles.set(id, lookup(toggles, id) + changed.toString(2).replaceAll('0', '').length);
      last.set(id, value);
    }
  });
  const random = new Random(1);
  range(RUNS).forEach(() =>
    run(design.behaviour.inputs.map(({ type }) => random.bits(type.width))),
  );
  return new Map(
    datapath.map(({ id, width }) => [
      id,
      lookup(toggles, id) / (width * RUNS * controller.words.length),
    ]),
  );
}
