import { operationsOf } from '../model/behaviour/behaviour.ts';
import { sourcesOf } from '../model/behaviour/wiring.ts';
import { fullestBlock } from '../model/design/bus.ts';
import { cyclesPerSample } from '../model/design/cycles.ts';
import {
  type AnyDesign,
  type Design,
  intervalOfRuns,
  isBlockPlan,
} from '../model/design/design.ts';
import { selfLoopsOf } from '../model/design/feeders.ts';
import { netlistFigures, specOf } from '../model/library/figures.ts';
import { areaOf, centreOf } from '../model/physical/placement.ts';
import type { Analysis } from '../model/results/analysis.ts';
import { greatest, indexBy, lookup } from '../model/util/collections.ts';

const TOLERANCE = 1e-9;
/** The die's sides are rounded to the grid. */
const ASPECT_TOLERANCE = 0.005;

/**
 * The clock must exceed a lower bound that is found without the timer: each chain's units, with their
 * carries fully overlapped, and the bare capacitance of the wires between their centres. It leaves out
 * multiplexers, registers and the controller, so it does not show that the clock is long enough.
 */
export function* checkClockBound(
  { behaviour, library, schedule, netlist, placement }: Design,
  clockNs: number,
): Generator<string> {
  const figures = netlistFigures(netlist, library);
  const slots = indexBy(schedule.operations, ({ id }) => id);
  const centres = new Map(placement.modules.map((module) => [module.id, centreOf(module)]));
  const nsPerUm = library.wire.driverOhm * library.wire.capacitanceFfPerUm * 1e-6;
  const firstBitNs = new Map<string, number>();
  for (const { id, operands } of operationsOf(behaviour)) {
    const { step, cycles, unit } = lookup(slots, id);
    const { delayNs, rippleNs } = lookup(figures, unit);
    const chained = operands
      .flatMap(sourcesOf)
      .filter((source) => slots.get(source)?.step === step);
    const startNs = greatest(chained, (source) => {
      const [from, to] = [lookup(centres, lookup(slots, source).unit), lookup(centres, unit)];
      return (
        (firstBitNs.get(source) ?? 0) +
        nsPerUm * (Math.abs(from.xUm - to.xUm) + Math.abs(from.yUm - to.yUm))
      );
    });
    firstBitNs.set(id, startNs + delayNs - Math.abs(rippleNs));
    if (startNs + delayNs > clockNs * cycles + TOLERANCE)
      yield `${id} cannot finish within the clock of ${clockNs} ns`;
  }
}

export function* checkLimits(
  design: AnyDesign,
  { clockNs, peakC }: Pick<Analysis, 'clockNs' | 'peakC'>,
): Generator<string> {
  const {
    steps = Infinity,
    clockNs: longestNs = Infinity,
    ii = Infinity,
    maxAreaUm2 = Infinity,
    maxTempC = Infinity,
    periodNs = Infinity,
    selfLoops,
    aspect,
    units = {},
  } = design.constraints;
  const { die } = design.placement;
  if (peakC > maxTempC) yield `the die is hotter than ${maxTempC} °C`;
  if (isBlockPlan(design)) return;
  const { library, schedule, netlist, bus } = design;
  const { blockRegisters = Infinity } = bus?.style ?? {};
  if (bus && fullestBlock(bus) > blockRegisters)
    yield `a block has more than ${blockRegisters} registers`;
  if (schedule.steps > steps) yield `the design takes more than ${steps} steps`;
  if ((intervalOfRuns(design) ?? 0) > ii) yield `runs cannot start every ${ii} cycles`;
  if (clockNs > longestNs) yield `the clock is longer than ${longestNs} ns`;
  if (clockNs * cyclesPerSample(design) > periodNs * (1 + TOLERANCE))
    yield `a run takes longer than ${periodNs} ns`;
  if (typeof selfLoops === 'number' && selfLoopsOf(design).length > selfLoops)
    yield `more than ${selfLoops} registers are in self-loops`;
  if (areaOf(die) > maxAreaUm2) yield `the die is larger than ${maxAreaUm2} µm²`;
  if (aspect && Math.abs(die.widthUm / die.heightUm / aspect - 1) > ASPECT_TOLERANCE)
    yield `the die's aspect ratio is not ${aspect}`;
  const specs = netlist.datapath.flatMap((module) =>
    module.kind === 'unit' ? [specOf(library, module)] : [],
  );
  for (const [name, limit] of Object.entries(units)) {
    if (specs.filter((spec) => spec.name === name || spec.class === name).length > limit)
      yield `there are more than ${limit} of ${name}`;
  }
}
