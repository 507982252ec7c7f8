import { unitName } from '../bind/netlist.ts';
import { SlicingTree } from '../floorplan/slicing-tree.ts';
import type { Slicing } from '../floorplan/slices.ts';
import { anneal } from '../improve/anneal.ts';
import { Cost } from '../improve/cost.ts';
import { Draft } from '../improve/draft.ts';
import { chargeSelfLoops } from '../improve/self-loops.ts';
import { leastBy, range, unique } from '../model/collections.ts';
import { memberId } from '../model/hierarchy.ts';
import { Names } from '../model/names.ts';
import { Random } from '../model/random.ts';
import { unitsBeyond } from '../schedule/states.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { reshape } from '../synthesis/alternatives.ts';
import { Assembly } from '../synthesis/assemble.ts';
import { type Constructor, brokenSchedule } from '../synthesis/construction.ts';
import { frameOf } from '../synthesis/growth.ts';
import { type Report, type Request, moduleChoices } from '../synthesis/request.ts';
import { moveBudget, settle } from '../synthesis/search.ts';
import { type Realised, realised } from './realise.ts';
import { StructureSearch } from './search.ts';
import type { Structure } from './structure.ts';

/** At an effort of 1: the structures that are tried, and the tasks that they may add up to. */
const TRIES = { most: 1200, tasks: 60_000, least: 60 };
/** The floorplan starts from nothing, so it is annealed hot and then again. */
const ROUNDS = [
  { share: 0.6, temperature: 0.4 },
  { share: 0.9, temperature: 0.12 },
];

/** Designs in which the kept calls run on modules, each a cluster of the floorplan. */
export function inModules(
  [first]: readonly TaskGraph[],
  request: Request,
  report: Report,
): Constructor {
  const { library, constraints, method, variants = [] } = request;
  const flats = [
    first,
    ...variants.map((behaviour) => moduleChoices({ ...request, behaviour })[0]),
  ];
  const [cost, random] = [new Cost(constraints, library), new Random(method.seed)];
  return (bias) => {
    const found = flats.map((flat, index) => {
      report({ stage: 'Choosing modules', done: (0.5 * index) / flats.length });
      const tries = Math.max(
        TRIES.least,
        method.effort * Math.min(TRIES.most, TRIES.tasks / flat.tasks.length),
      );
      return { flat, ...new StructureSearch(flat, constraints, bias).best(tries) };
    });
    const best = leastBy(found, ({ rank }) => rank);
    const made = realised(best.flat, best.structure, constraints);
    const over = unitsBeyond(made.hardware.allocation, constraints);
    const miss = {
      ...brokenSchedule(made.assignment, constraints),
      ...(Object.keys(over).length > 0 && { units: { ...constraints.units, ...over } }),
    };
    if (Object.keys(miss).length > 0) return miss;

    report({ stage: 'Floorplanning the modules', done: 0.5 });
    const draft = draftOf(made, constraints.aspect);
    chargeSelfLoops(draft, constraints);
    const moves = moveBudget(best.flat, method);
    const growth = [frameOf(draft, 'Each module is a cluster')];
    for (const [round, { share, temperature }] of ROUNDS.entries()) {
      anneal(draft, { scope: 'binding', moves: share * moves, temperature, cost, random });
      growth.push(frameOf(draft, `Annealing, round ${round + 1}`));
    }
    const names = moduleNames(best.flat, best.structure);
    const assembly = new Assembly(draft, constraints, idsOf(made, names));
    settle(draft, { cost, random, moves });
    const { behaviour } = best.flat;
    const calls = behaviour.calls?.flatMap((call) => {
      const instance = best.structure.instances.findIndex((one) => one.calls.includes(call.id));
      return instance < 0 ? [] : { ...call, module: names[instance] };
    });
    return {
      behaviour: { ...behaviour, calls },
      schedule: assembly.schedule,
      netlist: assembly.netlist,
      placement: assembly.placement(),
      growth,
      alternatives: () => reshape(draft, assembly, method),
      bias: { clock: draft.clockNs / best.clockNs, area: draft.areaUm2 / best.areaUm2 },
    };
  };
}

/** A search may bind each module's units and registers afresh, but only to its own work. */
function draftOf({ hardware, instanceAt, keeperOf }: Realised, aspect: number | undefined): Draft {
  const { sites, stays, binding } = hardware;
  const groups = range(sites.firstPin).map((site) => instanceAt[sites.behindMux(site)] ?? 0);
  const halved = (parts: readonly Slicing[], along: 0 | 1 = 0): Slicing => {
    const [across, middle] = [along === 0 ? 1 : 0, parts.length >> 1] as const;
    return parts.length === 1
      ? parts[0]
      : {
          along,
          first: halved(parts.slice(0, middle), across),
          second: halved(parts.slice(middle), across),
        };
  };
  const withMuxes = (own: readonly number[]): Slicing[] =>
    [...Map.groupBy(own, (site) => sites.behindMux(site)).values()].map((same) => halved(same));
  const clusters = [...Map.groupBy(groups.keys(), (site) => groups[site]).values()].map((own) =>
    halved(withMuxes(own)),
  );
  const layout = new SlicingTree(halved(clusters), sites.firstPin, sites.count);
  layout.groups = groups;
  const draft = new Draft(hardware, layout, aspect);
  const strays = (keeper: number, task: number): boolean =>
    range(stays.count[task]).some(
      (offset) =>
        instanceAt[sites.register(binding.register[stays.first[task] + offset])] !== keeper,
    );
  draft.charge('modules', () => (keeperOf.some(strays) ? Infinity : 0));
  return draft;
}

/** By instance. A module is named for its functions. */
function moduleNames({ behaviour, library }: TaskGraph, { instances }: Structure): string[] {
  const callees = new Map(behaviour.calls?.map(({ id, callee }) => [id, callee]));
  const taken = new Set(['r', ...library.modules.map((spec) => spec.class)]);
  const names = new Names();
  return instances.map(({ calls }) => {
    const words = unique(
      calls.map((call) => callees.get(call)?.replace(/^[^A-Za-z]+|\W/g, '') || 'call'),
    );
    const stem = words.length > 2 ? 'shared' : words.join('_');
    return names.claimNumbered(taken.has(stem) || /\d$/.test(stem) ? `${stem}_` : stem);
  });
}

/** By site. The top's are named as in any design. */
function idsOf(
  { hardware, instanceAt }: Realised,
  modules: readonly string[],
): Map<number, string> {
  const { units } = hardware.allocation;
  const names = modules.map(() => new Names());
  return new Map(
    instanceAt.flatMap((instance, site) => {
      if (instance === 0 || !hardware.figures[site]) return [];
      const own =
        site < units.length
          ? unitName(units[site].spec, names[instance])
          : names[instance].claimNumbered('r');
      return [[site, memberId(modules[instance], own)]];
    }),
  );
}
