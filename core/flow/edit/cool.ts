import { Hardware } from '../../datapath/binding/hardware.ts';
import type { BusPlan } from '../../model/design/bus.ts';
import type { Design } from '../../model/design/design.ts';
import { handWorkOf, lostHandWork } from '../../model/design/hand-work.ts';
import type { Unit } from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import { LINK_NAME } from '../../model/library/links.ts';
import { areaOf } from '../../model/physical/placement.ts';
import {
  type Analysed,
  type Analysis,
  REMEDIES,
  type Remedy,
  riseOf,
} from '../../model/results/analysis.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import {
  greatest,
  indexBy,
  leastBy,
  lookup,
  minOf,
  pushAll,
  range,
  sameData,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { formatShare } from '../../model/util/quantities.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { assertNone, verify, verifyTiming } from '../../verify/verify.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost, metricsOf } from '../annealer/cost.ts';
import { SolutionHeat } from '../annealer/solution-heat.ts';
import type { Solution } from '../annealer/solution.ts';
import type { ProgressCallback } from '../synthesis/problem.ts';
import { moveBudget } from '../synthesis/search.ts';
import { Rerouting, spreadRow } from './bus-edits.ts';
import { HOT_SHARE, LEAST_GAIN, SHARE_OF_MOVES, TEMPERATURE, WEIGHTS } from './cool-tuning.ts';
import { FreeFloorplan } from './free-floorplan.ts';
import { held, released } from './holding.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

/** One way to cool a design. `room` is the area added around units, as a share of the die. */
export type Treatment =
  | { readonly kind: 'balance' }
  | { readonly kind: 'spread'; readonly room: number }
  | { readonly kind: 'duplicate'; readonly room: number; readonly moreUnits: number };

export const TREATMENTS: readonly Treatment[] = [
  { kind: 'balance' },
  { kind: 'spread', room: 0 },
  { kind: 'spread', room: 0.2 },
  { kind: 'spread', room: 0.6 },
  { kind: 'duplicate', room: 0, moreUnits: 0.4 },
  { kind: 'duplicate', room: 0.3, moreUnits: 1 },
];

/** Cooler versions of a design, by the remedies of Weng's thesis, each analysed with the grid solver. */
export class Cooling {
  private readonly design: Design;
  private readonly analysis: Analysis;
  private readonly method: Method;
  private readonly keepsUnitLimits: boolean;

  /** Without `keepsUnitLimits`, added units may exceed the limits on units, which are then raised. */
  constructor(design: Design, method: Method, keepsUnitLimits: boolean) {
    this.design = design;
    this.analysis = analyse(design);
    this.method = method;
    this.keepsUnitLimits = keepsUnitLimits;
  }

  /** Those of the treatments that work, mildest first. */
  remedies(treatments: readonly Treatment[], report: ProgressCallback): Remedy[] {
    if (riseOf(this.analysis) <= 0) return [];
    return treatments.flatMap((treatment, index) => {
      report({ stage: 'Cooling', done: index / treatments.length });
      const { design } = this;
      const { placed } = handWorkOf(design.placement);
      // Hand-placed modules move only where the treatment does nothing without that.
      const holds = placed.length > 0 && treatment.kind !== 'balance';
      return (
        (holds && this.remedy(treatment, held(design))) || (this.remedy(treatment, design) ?? [])
      );
    });
  }

  private remedy(treatment: Treatment, start: Design): Remedy | undefined {
    const design = unlessInfeasible(() => {
      const treated = this.treat(treatment, start);
      return treated && released(this.design, treated);
    });
    // Another binding can remove a locked multiplexer.
    if (!design || lostHandWork(this.design.placement, design.placement).locked.length > 0)
      return undefined;
    const analysis = analyse(design);
    assertNone([...verify(design), ...verifyTiming(design, analysis)]);
    return riseOf(analysis) < (1 - LEAST_GAIN) * riseOf(this.analysis)
      ? { kind: treatment.kind, name: nameOf(treatment, this.design, design), design, analysis }
      : undefined;
  }

  private treat(treatment: Treatment, design: Design): Design | undefined {
    const { analysis } = this;
    if (design.bus) return this.treatRow(treatment, design, design.bus);
    if (treatment.kind === 'balance') {
      const reopened = new Reopened(design);
      const floorplan = new KeptFloorplan(reopened);
      const solution = floorplan.solution(reopened.hardware());
      this.anneal(solution, reopened, 'binding', design.constraints);
      return floorplan.design(solution);
    }
    const spares =
      treatment.kind === 'duplicate' ? this.spares(treatment.moreUnits) : new Map<string, number>();
    if (treatment.kind === 'duplicate' && spares.size === 0) return undefined;
    const reopened = new Reopened(design, spares);
    const hardware = reopened.hardware();
    if (treatment.kind === 'duplicate') shareOut(hardware);
    const floorplan = new FreeFloorplan(
      reopened,
      hardware,
      padding(hardware, treatment.room * analysis.areaUm2),
    );
    if (treatment.kind === 'spread') {
      this.anneal(floorplan.solution, reopened, 'placement', design.constraints);
      return floorplan.replaced();
    }
    // Redundant units are for designs that must not get slower.
    this.anneal(floorplan.solution, reopened, 'binding', {
      ...design.constraints,
      clockNs: Math.min(analysis.clockNs, design.constraints.clockNs ?? Infinity),
    });
    const duplicated = floorplan.design();
    return unitsIn(duplicated).length > unitsIn(design).length
      ? withLimitsRaised(duplicated)
      : undefined;
  }

  /** Work is shared out evenly, on the units that there are or on more, and routed again. */
  private treatRow(treatment: Treatment, design: Design, bus: BusPlan): Design | undefined {
    if (treatment.kind === 'spread') return spreadRow(design, bus, treatment.room);
    const isBalance = treatment.kind === 'balance';
    const reopened = new Reopened(design, isBalance ? undefined : this.spares(treatment.moreUnits));
    const hardware = new Hardware(reopened.allocation, reopened.presentBinding(), {});
    shareOut(hardware);
    const units = [...hardware.binding.unit];
    if (isBalance ? sameData(units, reopened.units) : unique(units).length === bus.blocks.length)
      return undefined;
    const rerouting = new Rerouting(design, bus, reopened);
    return withLimitsRaised(rerouting.rebound(units, isBalance ? 0 : treatment.room));
  }

  private anneal(
    solution: Solution,
    reopened: Reopened,
    scope: 'placement' | 'binding',
    constraints: Constraints,
  ): void {
    const { heat, powerOverridesW, library } = this.design;
    const overrides = [...reopened.idsAt(solution.hardware.sites)].filter(([, id]) =>
      Object.hasOwn(powerOverridesW, id),
    );
    solution.heat = new SolutionHeat(
      solution.hardware,
      heat.package,
      new Map(overrides.map(([site, id]) => [site, powerOverridesW[id]])),
    );
    solution.replace();
    const moves = SHARE_OF_MOVES * moveBudget(this.design, this.method);
    anneal(solution, {
      scope,
      moves,
      temperature: TEMPERATURE,
      cost: new Cost(constraints, library, WEIGHTS),
      random: new Random(this.method.seed),
    });
  }

  /** By class: how many units to add, where power is densest and there is work to share. */
  private spares(share: number): Map<string, number> {
    const { design, analysis } = this;
    const placed = indexBy(design.placement.modules, ({ id }) => id);
    const units = indexBy(
      unitsIn(design).filter(({ memory, module }) => !memory && module !== LINK_NAME),
      ({ id }) => id,
    );
    const classes = [
      ...Map.groupBy(
        analysis.modules.filter(({ id }) => units.has(id)),
        ({ kind }) => kind,
      ),
    ].map(([name, members]) => {
      const limits = [name, lookup(units, members[0].id).module].map(
        (limited) => (this.keepsUnitLimits && design.constraints.units?.[limited]) || Infinity,
      );
      const operations = design.schedule.operations.filter(({ unit }) =>
        members.some(({ id }) => id === unit),
      ).length;
      const density = greatest(members, ({ id, powerW }) => powerW / areaOf(lookup(placed, id)));
      return {
        name,
        density,
        count: Math.min(
          Math.ceil(share * members.length),
          Math.min(operations, minOf(limits)) - members.length,
        ),
      };
    });
    const densest = greatest(classes, ({ density }) => density);
    return new Map(
      classes
        .filter(({ density, count }) => count > 0 && density >= HOT_SHARE * densest)
        .map(({ name, count }) => [name, count]),
    );
  }
}

function nameOf(treatment: Treatment, before: Design, after: Design): string {
  if (treatment.kind === 'balance') return REMEDIES.balance;
  const [had, has] = [before, after].map((design) =>
    Map.groupBy(unitsIn(design), (unit) => specOf(design.library, unit).class),
  );
  const changes = [...has].flatMap(([name, units]) => {
    const more = units.length - (had.get(name)?.length ?? 0);
    return more > 0 ? [`+${more} ${name}`] : [];
  });
  if (treatment.room > 0) changes.push(`${formatShare(treatment.room)} more room`);
  return `${REMEDIES[treatment.kind]}: ${changes.join(', ') || 'rearrange only'}`;
}

/** Hands operations from busy units to idle ones, until the loads differ by at most one. */
function shareOut(hardware: Hardware): void {
  const { binding, allocation } = hardware;
  const loadOf = (unit: number): number => binding.unit.filter((own) => own === unit).length;
  for (const task of allocation.graph.tasks) {
    const [step, from] = [binding.step[task.index], binding.unit[task.index]];
    const to = leastBy(allocation.byPool[task.pool], (unit) =>
      binding.isFree(task, step, unit) ? loadOf(unit) : Infinity,
    );
    if (!binding.isFree(task, step, to) || loadOf(to) + 1 >= loadOf(from)) continue;
    const before = binding.genes.slice();
    binding.lift(task);
    binding.put(task, step, to);
    if (!hardware.update()) binding.genes.set(before);
  }
  hardware.update();
}

/** Shares some area among the units by their energy, as a margin on each side. */
function padding(
  { allocation: { units }, binding }: Hardware,
  roomUm2: number,
): (site: number) => number {
  const energies = range(units.length).map(
    (unit) => units[unit].figures.energyPj * binding.unit.filter((own) => own === unit).length,
  );
  const total = sum(energies, (energy) => energy) || 1;
  const margins = units.map(({ figures }, unit) => {
    const sideUm = Math.sqrt(figures.areaUm2) + 2 * figures.haloUm;
    return (
      Math.round(Math.sqrt(sideUm ** 2 + (roomUm2 * energies[unit]) / total) * 500 - sideUm * 500) /
      1000
    );
  });
  return (site) => margins[site] ?? 0;
}

function unitsIn({ netlist }: Design): Unit[] {
  return netlist.datapath.filter((module) => module.kind === 'unit');
}

function withLimitsRaised(design: Design): Design {
  const { constraints, library } = design;
  if (!constraints.units) return design;
  const specs = unitsIn(design).map((unit) => specOf(library, unit));
  const units = Object.entries(constraints.units).map(([name, limit]) => [
    name,
    Math.max(limit, specs.filter((spec) => spec.name === name || spec.class === name).length),
  ]);
  return {
    ...design,
    constraints: { ...constraints, units: Object.fromEntries(units) as Record<string, number> },
  };
}

/** Tried in turn while the limit is not met: the usual remedies, then dies of up to five times the area. */
const ESCALATION: readonly (readonly Treatment[])[] = [
  TREATMENTS,
  ...[1.2, 2.2, 4].map((room): Treatment[] => [
    { kind: 'spread', room },
    { kind: 'duplicate', room, moreUnits: 1 },
  ]),
];

/** The best version of the design that keeps every limit, the temperature's included; or else the coolest that keeps the others. */
export function withinTemperature(
  start: Analysed,
  method: Method,
  report: ProgressCallback,
): Analysed {
  const { constraints, library } = start.design;
  const { maxTempC = Infinity, clockNs = Infinity, maxAreaUm2 = Infinity } = constraints;
  if (start.analysis.peakC <= maxTempC) return start;
  const cooling = new Cooling(start.design, method, true);
  const cost = new Cost(constraints, library);
  const tried = [start];
  for (const treatments of ESCALATION) {
    pushAll(
      tried,
      cooling
        .remedies(treatments, report)
        .filter(({ analysis }) => analysis.clockNs <= clockNs && analysis.areaUm2 <= maxAreaUm2),
    );
    const cool = tried.filter(({ analysis }) => analysis.peakC <= maxTempC);
    if (cool.length > 0) return leastBy(cool, (candidate) => cost.rank(metricsOf(candidate)));
  }
  return leastBy(tried, ({ analysis }) => analysis.peakC);
}
