// A change that only tidies the code must leave every one of these designs as it is, seed for seed.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { DEFAULT_BUS_STYLE } from '../core/model/design/bus.ts';
import { type AnyDesign, type Design, isBlockPlan } from '../core/model/design/design.ts';
import { areaOf } from '../core/model/physical/placement.ts';
import { DEFAULT_METHOD, EVEN_WEIGHTS } from '../core/model/settings/settings.ts';
import {
  type Options,
  analyse,
  applyEdit,
  inputsFrom,
  resynthesise,
  synthesise,
} from '../main/index.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { inOutline, readProblem } from '../main/service/problems.ts';
import { WORK } from '../main/service/work.ts';
import { table } from './support.ts';

const QUICK = { ...DEFAULT_METHOD, effort: 0.15 };
const OLD = 'cmos-1200nm';
const FIR = { constraints: { units: { add: 2, mul: 1 } } };
const ON_BUSES = {
  library: 'classic',
  constraints: { units: { alu: 2, mul: 2 }, bus: DEFAULT_BUS_STYLE },
};
const HOT = { library: 'thermal-8bit', constraints: { units: { add: 8, mul: 4 }, steps: 2 } };

const example = (name: string): string => join(RESOURCES, 'examples', name);
const inputs = (path: string, { method, ...options }: Options): ReturnType<typeof inputsFrom> =>
  inputsFrom(path, { ...options, method: { ...QUICK, ...method } });
const made = async (name: string, options: Options = {}): Promise<Design> =>
  (await synthesise(inputs(example(name), options))).design;

async function pulledApart(): Promise<Design> {
  const by = { xUm: 900, yUm: 40 };
  return applyEdit(await made('fir.c', FIR), { kind: 'move', ids: ['mul0'], by }).design;
}

async function reworked(design: AnyDesign, kind: 'replace' | 'reschedule'): Promise<AnyDesign> {
  return (await WORK.rework(design, kind, QUICK))?.design ?? design;
}

function runsIn(data: string): Record<string, () => Promise<AnyDesign>> {
  const graph = async (name: string, options: Options): Promise<Design> =>
    (await synthesise(inputs(join(data, 'express', name), options))).design;
  const blocks = (folder: string, name: string): Promise<AnyDesign> =>
    WORK.placeBlocks(inOutline(readProblem(join(data, folder, name))), QUICK);
  const scheduled = (['list', 'fds', 'freedom'] as const).map((scheduler) => [
    `scheduler ${scheduler}`,
    () => made('fir.c', { ...FIR, method: { scheduler } }),
  ]);
  return {
    fir: () => made('fir.c', FIR),
    ...(Object.fromEntries(scheduled) as Record<string, () => Promise<Design>>),
    'steps and clock': () => made('elliptic.c', { constraints: { steps: 16, clockNs: 6 } }),
    'least area': () => made('diffeq.vhd', { library: OLD, constraints: { steps: 6 } }),
    multicycle: () => made('diffeq.vhd', { constraints: { clockNs: 4, multicycle: true } }),
    'mixed modules': () =>
      made('diffeq.vhd', {
        library: OLD,
        constraints: { steps: 14, clockNs: 40, multicycle: true },
      }),
    aspect: () => made('dct.vhd', { library: 'scaled-45nm', constraints: { aspect: 2 } }),
    'large graph': () => graph('idctcol.dot', { library: 'scaled-45nm' }),
    pipeline: () => made('fir.c', { library: OLD, constraints: { ii: 4, clockNs: 90 } }),
    samples: () => made('butterfly.dot', { constraints: { ii: 5, samples: 2 } }),
    loops: () => made('histogram.c'),
    'controller stages': () => made('gcd.vhd', { constraints: { controllerStages: 1 } }),
    'controller blocks': () => made('limiter.c', { constraints: { controllerBlocks: 3 } }),
    'across branches': () => made('gcd.vhd', { constraints: { acrossBranches: true } }),
    repartition: () => made('handshake.vhd', { constraints: { repartition: EVEN_WEIGHTS } }),
    clocked: () => made('uart.vhd'),
    'elastic waits': () => made('horner.vhd', { constraints: { units: { mul: 1 } } }),
    lockstep: () => made('relay.vhd', { constraints: { lockstep: true, units: { add: 1 } } }),
    memories: () => made('smooth.c', { constraints: { memories: 'area' } }),
    modules: () => made('lattice.c', { library: OLD, reading: { modules: [] } }),
    supply: () => made('fir.c', { library: OLD, constraints: { periodNs: 1500, supplyV: 'auto' } }),
    'self-loops': () => made('fir.c', { constraints: { ...FIR.constraints, selfLoops: 'fewest' } }),
    buses: () => made('elliptic.c', ON_BUSES),
    'buses with loops': () => made('gcd.vhd', { constraints: { bus: DEFAULT_BUS_STYLE } }),
    cooled: () => made('fir8.c', { ...HOT, constraints: { ...HOT.constraints, maxTempC: 47 } }),
    onto: async () =>
      (
        await resynthesise(
          inputs(example('fir.c'), { constraints: { units: { add: 3, mul: 2 } } }),
          await pulledApart(),
        )
      ).design,
    move: pulledApart,
    drop: async () =>
      applyEdit(await made('fir.c', FIR), { kind: 'drop', ids: ['r0'], by: { xUm: 40, yUm: 150 } })
        .design,
    replace: async () => reworked(await pulledApart(), 'replace'),
    reschedule: async () => reworked(await pulledApart(), 'reschedule'),
    reclock: async () =>
      applyEdit(await made('fir.c', FIR), { kind: 'reclock', clockNs: 3 }).design,
    ami33: () => blocks('floorplan', 'ami33.blocks'),
    n100: () => blocks('floorplan', 'n100.blocks'),
    'ev6 for heat': () => blocks('hotspot', 'ev6.desc'),
  };
}

export async function benchFingerprints(data: string, { only }: { only: string }): Promise<void> {
  const row = table('Run', 'Steps', 'Clock (ns)', 'Area (µm²)', 'Fingerprint');
  for (const [name, run] of Object.entries(runsIn(data))) {
    if (!new RegExp(only).test(name)) continue;
    const design = await run();
    const circuit = isBlockPlan(design) ? undefined : design;
    const text = JSON.stringify([circuit?.schedule, circuit?.netlist, design.placement]);
    row(
      name,
      circuit?.schedule.steps ?? '',
      circuit ? analyse(circuit).clockNs.toFixed(3) : '',
      areaOf(design.placement.die).toFixed(0),
      createHash('sha256').update(text).digest('hex').slice(0, 12),
    );
  }
}
