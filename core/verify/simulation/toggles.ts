import { lookup } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { type ScheduledCircuit, tryOut } from './trial.ts';
import { anyBits, runsFor, testVectors } from './vectors.ts';

const RUNS = 32;
const MOST_WORK = 50_000;

/** By module: the share of its output bits that change in a cycle, on random inputs. Empty if no run ends soon enough to tell. */
export function toggleRates(design: ScheduledCircuit): Map<string, number> {
  const { datapath } = design.netlist;
  const last = new Map<string, bigint>();
  const toggles = new Map(datapath.map(({ id }) => [id, 0]));
  let cycles = 0;
  const { behaviour } = design;
  const vectors = testVectors(behaviour, runsFor(behaviour, RUNS), new Random(1), MOST_WORK, [
    anyBits,
  ]);
  tryOut(design, vectors, (simulator) => {
    // Between two runs that do not overlap, the cycle of `done` is idle.
    if (simulator.sequencer.done && behaviour.interval === undefined) return;
    cycles++;
    for (const { id, width } of datapath) {
      const value = simulator.outputOf(id);
      const changed = BigInt.asUintN(width, value ^ (last.get(id) ?? value));
      toggles.set(id, lookup(toggles, id) + changed.toString(2).replaceAll('0', '').length);
      last.set(id, value);
    }
  });
  return new Map(
    cycles === 0
      ? []
      : datapath.map(({ id, width }) => [id, lookup(toggles, id) / (width * cycles)]),
  );
}
