import { join } from 'node:path';
import { applyEdit } from '../core/flow/edit/apply.ts';
import { EditPreview } from '../core/flow/edit/preview.ts';
import type { AnyDesign } from '../core/model/design/design.ts';
import type { Constraints } from '../core/model/settings/settings.ts';
import { range } from '../core/model/util/collections.ts';
import { unlessInfeasible } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { openBlockPlan } from '../main/service/block-plans.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { readProblem } from '../main/service/problems.ts';
import { outcomeOf, randomDrop, summaryOf } from '../testing/drops.ts';
import { behaviourIn, build, meshDesign, milliseconds, percentile, table } from './support.ts';

const DROPS = 200;
const PREVIEWS = 1000;
const FRAME_MS = 1000 / 60;

const DESIGNS: readonly (readonly [file: string, library: string, Constraints])[] = [
  ['fir.c', 'osu018', { units: { add: 2, mul: 1 } }],
  ['diffeq.vhd', 'osu018', { units: { mul: 2 } }],
  ['histogram.c', 'osu018', {}],
  ['dct.vhd', 'scaled-45nm', { units: { add: 3, sub: 2, mul: 3 } }],
  ['elliptic.c', 'cmos-1200nm', { units: { 'add-ripple': 3, mul: 1 } }],
  ['fir8.c', 'thermal-8bit', { units: { add: 8, mul: 4 }, steps: 2 }],
];

export async function benchDrops(data: string, { seed }: { seed: number }): Promise<void> {
  const cases: [string, AnyDesign][] = [];
  for (const [file, library, constraints] of DESIGNS) {
    const behaviour = await behaviourIn(join(RESOURCES, 'examples', file));
    cases.push([`${file}, ${library}`, build(behaviour, loadLibrary(library), constraints).design]);
  }
  cases.push(['EV6', openBlockPlan(join(data, 'hotspot', 'ev6.flp')).design]);
  cases.push(['n100, die locked', readProblem(join(data, 'floorplan', 'n100.blocks')).plan]);
  disturbance(cases, seed);
  console.log();
  await previews(data, seed);
}

function disturbance(cases: readonly [string, AnyDesign][], seed: number): void {
  const row = table(
    'Floorplan',
    'Modules',
    'Mean growth',
    'Worst growth',
    'Refused',
    'Way covered',
    'Others moved',
    'Area after going back',
  );
  const percent = (share: number): string =>
    `${Math.abs(100 * share) < 0.05 ? '0.0' : (100 * share).toFixed(1)}%`;
  const show = (
    name: string,
    modules: number | string,
    outcomes: ReturnType<typeof outcomeOf>[],
  ): void => {
    const { meanGrowth, worstGrowth, refused, covered, displaced, worstLeftOver } =
      summaryOf(outcomes);
    row(
      name,
      modules,
      ...[meanGrowth, worstGrowth, refused, covered].map(percent),
      displaced.toFixed(1),
      percent(worstLeftOver),
    );
  };
  const random = new Random(seed);
  const trials = cases.map(([name, design]) => {
    const drops = range(DROPS).map(() => randomDrop(design.placement, random));
    const dropped = drops.map((drop) => outcomeOf(design, drop));
    show(name, design.placement.modules.length, dropped);
    return { dropped, moved: drops.map((drop) => outcomeOf(design, drop, 'move')) };
  });
  show(
    'All',
    '',
    trials.flatMap(({ dropped }) => dropped),
  );
  show(
    'All, with `--move`',
    '',
    trials.flatMap(({ moved }) => moved),
  );
}

/** All that the service does for one position of the pointer, beside what it does for the drop. */
async function previews(data: string, seed: number): Promise<void> {
  const behaviour = await behaviourIn(join(data, 'express', 'invert_matrix_general.dot'));
  const units = { add: 14, mul: 18, mem: 9 };
  const designs = {
    invert_matrix_general: build(behaviour, loadLibrary('cmos-1200nm'), { units }, { effort: 0.01 })
      .design,
    'A mesh of adders': (await meshDesign(34)).design,
  };
  const row = table(
    'Preview, with heat',
    'Modules',
    'Steps',
    'Median (ms)',
    'p95 (ms)',
    'p95 ÷ a frame at 60 Hz',
    "p95 ÷ the drop's",
  );
  for (const [name, design] of Object.entries(designs)) {
    const random = new Random(seed);
    const preview = new EditPreview(design);
    const drops = range(PREVIEWS).map(() => randomDrop(design.placement, random));
    const timed = (work: () => unknown): number =>
      milliseconds(() => JSON.stringify(unlessInfeasible(work)));
    const shown = drops.map((drop) => timed(() => preview.of(drop)));
    const made = drops.slice(0, PREVIEWS / 10).map((drop) => timed(() => applyEdit(design, drop)));
    const p95 = percentile(shown, 0.95);
    const figures = [percentile(shown, 0.5), p95, p95 / FRAME_MS, p95 / percentile(made, 0.95)];
    row(
      name,
      design.placement.modules.length,
      design.schedule.steps,
      ...figures.map((one) => one.toFixed(2)),
    );
  }
}
