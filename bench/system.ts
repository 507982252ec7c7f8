import { join } from 'node:path';
import { MemoryAllocator } from '../core/datapath/memory/allocate.ts';
import { selfLoopsOf } from '../core/model/design/feeders.ts';
import { DEFAULT_SETTINGS } from '../core/model/design/project.ts';
import type { Analysed } from '../core/model/results/analysis.ts';
import { formatChange } from '../core/model/results/differences.ts';
import { describeUnits } from '../core/model/results/exploration.ts';
import { unitCountsOf } from '../core/model/results/summaries.ts';
import {
  type Constraints,
  DEFAULT_METHOD,
  type Inputs,
  type Reading,
} from '../core/model/settings/settings.ts';
import { greatest, range, sum } from '../core/model/util/collections.ts';
import { formatShare } from '../core/model/util/quantities.ts';
import { Random } from '../core/model/util/random.ts';
import { analyse } from '../core/physical/analysis/analyse.ts';
import { uniformChoices } from '../core/schedule/selection/choices.ts';
import { readSource } from '../main/service/files.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { WORK } from '../main/service/work.ts';
import { randomCatalogue, randomSystem } from '../testing/random-system.ts';
import {
  firSource,
  leastMemoryArea,
  placedByHand,
  shareInPlace,
  withNinthTap,
} from '../testing/system-papers.ts';
import { table } from './support.ts';

const LIBRARIES = ['cmos-1200nm', 'osu018'];
const ALLOCATIONS = 100;
const HAND_PLACEMENTS = 5;

function example(name: string): string {
  return readSource(join(RESOURCES, 'examples', name), name).text;
}

function inputsOf(
  text: string,
  library: string,
  constraints: Constraints,
  reading: Reading = {},
): Inputs {
  return {
    source: { name: 'top.c', text },
    library: loadLibrary(library),
    settings: { ...DEFAULT_SETTINGS, constraints, reading },
  };
}

/** Against all groupings on all parts, at a limit on steps that is in the middle of the curve. */
async function benchMemories(): Promise<void> {
  const classic = loadLibrary('classic');
  const gaps: number[] = [];
  for (const seed of range(ALLOCATIONS)) {
    const random = new Random(seed);
    const behaviour = await WORK.read({ name: 'top.c', text: randomSystem(random) }, {});
    const library = { ...classic, memories: randomCatalogue(random, classic) };
    const [graph] = uniformChoices({ behaviour, library, constraints: {} });
    const curve = new MemoryAllocator(graph, {}, DEFAULT_METHOD).curve();
    const { steps } = curve[curve.length >> 1];
    const { plan } = new MemoryAllocator(graph, { steps }, DEFAULT_METHOD).allocate();
    gaps.push(plan.areaUm2 / leastMemoryArea(graph, Math.max(steps, plan.steps)) - 1);
  }
  const row = table('Allocations', 'Optimal', 'Mean excess area', 'Worst');
  const optimal = gaps.filter((gap) => gap < 1e-9).length;
  row(
    ALLOCATIONS,
    optimal,
    formatShare(sum(gaps, Number) / ALLOCATIONS),
    formatShare(greatest(gaps, Number)),
  );
}

async function benchPower(): Promise<void> {
  const row = table(
    'Library',
    'Laxity',
    'Period, ns',
    'Supply, V',
    'Power ÷ smallest',
    'Power ÷ smallest flat',
    'Area ÷ smallest',
  );
  for (const library of LIBRARIES) {
    const build = (
      constraints: Constraints,
      reading: Reading = { modules: [] },
    ): Promise<Analysed> =>
      WORK.synthesise(inputsOf(example('lattice.c'), library, constraints, reading));
    const fastest = await build({ maxAreaUm2: 1e12 });
    for (const laxity of [1.2, 2.2, 3.2]) {
      const periodNs = Number((laxity * fastest.analysis.latencyNs).toPrecision(3));
      const [small, flat] = [await build({ periodNs }), await build({ periodNs }, {})];
      const { design, analysis } = await build({ periodNs, supplyV: 'auto' });
      const ratios = [
        analysis.powerW / small.analysis.powerW,
        analysis.powerW / flat.analysis.powerW,
        analysis.areaUm2 / small.analysis.areaUm2,
      ];
      row(
        library,
        laxity,
        periodNs,
        design.library.supplyV,
        ...ratios.map((ratio) => ratio.toFixed(2)),
      );
    }
  }
}

async function benchReuse(): Promise<void> {
  const filters = {
    Symmetric: [example('fir.c'), withNinthTap(example('fir.c'))],
    'Delay line': [firSource(8, true), firSource(9, true)],
  };
  const row = table(
    'Filter',
    'Library',
    'Locked moved',
    'Others in place',
    'At least',
    'Latency',
    'Area',
    'Wire',
  );
  for (const [name, [before, after]] of Object.entries(filters))
    for (const library of LIBRARIES) {
      const [first, edited] = [before, after].map((text) =>
        inputsOf(text, library, { units: { add: 2, mul: 1 } }),
      );
      const [{ design }, afresh] = [await WORK.synthesise(first), await WORK.synthesise(edited)];
      const results: Record<'lockedMoved' | 'share' | 'latency' | 'area' | 'wire', number>[] = [];
      for (const seed of range(HAND_PLACEMENTS)) {
        const placed = placedByHand(design, new Random(seed));
        const made = await WORK.resynthesise(edited, placed);
        const [was, now] = [analyse(placed), made.analysis];
        results.push({
          ...shareInPlace(placed, made.design),
          latency: now.latencyNs / afresh.analysis.latencyNs,
          area: now.areaUm2 / was.areaUm2,
          wire: now.wireLengthUm / was.wireLengthUm,
        });
      }
      row(
        name,
        library,
        sum(results, ({ lockedMoved }) => lockedMoved),
        formatShare(sum(results, ({ share }) => share) / HAND_PLACEMENTS),
        formatShare(Math.min(...results.map(({ share }) => share))),
        ...(['latency', 'area', 'wire'] as const).map((figure) =>
          formatChange(1, sum(results, (result) => result[figure]) / HAND_PLACEMENTS),
        ),
      );
    }
}

async function benchSelfLoops(): Promise<void> {
  const row = table('Mean interval', 'Units', 'Self-loops', 'With `fewest`', 'Its area');
  for (const [ii, samples] of [
    [3, 1],
    [7, 2],
    [4, 1],
    [8, 1],
  ]) {
    const build = (selfLoops?: 'fewest'): Promise<Analysed> =>
      WORK.synthesise(inputsOf(example('fir.c'), 'classic-pipelined', { ii, samples, selfLoops }));
    const [plain, testable] = [await build(), await build('fewest')];
    row(
      ii / samples,
      describeUnits(unitCountsOf(testable.design)),
      ...[plain, testable].map(({ design }) => selfLoopsOf(design).length),
      formatChange(plain.analysis.areaUm2, testable.analysis.areaUm2),
    );
  }
}

export async function benchSystem(): Promise<void> {
  for (const bench of [benchMemories, benchPower, benchReuse, benchSelfLoops]) {
    await bench();
    console.log();
  }
}
