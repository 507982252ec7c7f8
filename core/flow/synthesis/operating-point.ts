import { cyclesPerSample } from '../../model/design/cycles.ts';
import type { Design } from '../../model/design/design.ts';
import { nominalOf } from '../../model/library/library.ts';
import { atSupply, suppliesOf } from '../../model/library/supply.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { leastBy } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import type { Relaxation } from './infeasible.ts';
import type { SynthesisProblem } from './problem.ts';

const PS_PER_NS = 1000;

/**
 * Builds at the supply that is asked for. For `auto` a quick design is built, whose spare time then becomes a
 * lower supply. If time is left even at the lowest, a small design for that supply may need less power still.
 */
export function atSupplyAsked(
  problem: SynthesisProblem,
  build: (problem: SynthesisProblem) => Analysed | Relaxation,
): Analysed | Relaxation {
  const { library, constraints } = problem;
  const { supplyV, periodNs, clockNs } = constraints;
  const buildAt = (volts: number): Analysed | Relaxation =>
    build({
      ...problem,
      library: atSupply(library, volts),
      constraints: { ...constraints, supplyV: volts },
    });
  if (supplyV !== 'auto') return supplyV === undefined ? build(problem) : buildAt(supplyV);
  if ((periodNs ?? clockNs) === undefined)
    throw new InputError(
      '--supply auto needs a time to keep; give --sample-period or --clock',
      undefined,
      settingFixes({ supplyV: null }),
    );
  const [lowest] = suppliesOf(library);
  const quick = build(problem);
  if (!('design' in quick) || quick.design.library.supplyV > lowest) return quick;
  const small = buildAt(lowest);
  const energyOf = ({ analysis }: Analysed): number =>
    analysis.powerW * (periodNs ?? analysis.latencyNs);
  return 'design' in small ? leastBy([quick, small], energyOf) : quick;
}

/** A design that keeps its limits on time, at the supply and the clock that use that time up. */
export function operated(design: Design): Design {
  const { periodNs, supplyV, clockNs = Infinity } = design.constraints;
  if (periodNs === undefined && supplyV !== 'auto') return design;
  const eachNs = (periodNs ?? Infinity) / cyclesPerSample(design);
  const longestNs = Math.floor(Math.min(clockNs, eachNs) * PS_PER_NS + 1e-6) / PS_PER_NS;
  const library = supplyV === 'auto' ? atLowestSupply(design, longestNs) : design.library;
  if (periodNs === undefined) return { ...design, library };
  return {
    ...design,
    library: { ...library, fixedClockNs: longestNs, nominal: nominalOf(library) },
    targetClockNs: longestNs,
  };
}

function atLowestSupply(design: Design, clockNs: number): Design['library'] {
  const supplies = suppliesOf(design.library);
  let [low, high] = [0, supplies.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    const library = atSupply(design.library, supplies[middle]);
    if (new Analyser({ ...design, library }).timing().clockNs <= clockNs) high = middle;
    else low = middle + 1;
  }
  return atSupply(design.library, supplies[high]);
}
