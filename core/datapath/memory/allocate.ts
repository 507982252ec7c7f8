import type { Behaviour, Memory } from '../../model/behaviour/behaviour.ts';
import type { MemoryGroup, MemoryPlan } from '../../model/library/memory-parts.ts';
import { undominated } from '../../model/results/exploration.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import { greatest, leastBy, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { type Configuration, MemoryOptions, type Option, type MemoryTiming } from './options.ts';

/** How many tasks one descent may schedule at an effort of 1. A lower effort never cuts it below a tenth. */
const WORK = 150_000;
const MOST_POINTS = 12;
/** The other cost only breaks ties. */
const TIE = 1e-9;
const NOISE = 1e-9;

type Limit = Partial<MemoryTiming>;

interface Change {
  readonly old: Configuration;
  readonly made: Configuration;
}

/** Groups arrays into memories, and chooses each one's part, together with a schedule of their accesses. */
export class MemoryAllocator {
  private readonly options: MemoryOptions;
  private readonly constraints: Constraints;
  private readonly work: number;
  /** The designer's groups, and the other arrays each alone. */
  private readonly start: readonly Option[][];
  private readonly given: ReadonlyMap<Memory, Option[]>;

  constructor(graph: TaskGraph, constraints: Constraints, { effort }: Method) {
    const options = (this.options = new MemoryOptions(graph, constraints));
    const groups = (constraints.memoryGroups ?? []).map((group) => this.optionsOf(group));
    this.constraints = constraints;
    this.work = WORK * Math.max(effort, 0.1);
    this.given = new Map(groups.flatMap((own) => own[0].members.map((array) => [array, own])));
    const free = options.arrays.filter((array) => !this.given.has(array));
    this.start = [...groups, ...free.map(({ name }) => this.optionsOf({ arrays: [name] }))];
  }

  /**
   * The cheapest within the limit on steps. Without a limit, it is no slower than one port for each array, or with
   * `--memories time` than any other choice.
   */
  allocate(): { behaviour: Behaviour; plan: MemoryPlan } {
    const { options, constraints } = this;
    const fastest = this.fastest();
    const least = options.timingOf(fastest);
    const plain = this.start.map((own) =>
      leastBy(
        own,
        ({ part: { ports } }) => 1e3 * ports.length + greatest(ports, ({ cycles }) => cycles),
      ),
    );
    const isLimited = (constraints.steps ?? constraints.ii) !== undefined;
    const best = this.cheapest(fastest, {
      shortfall: least.shortfall,
      steps: Math.max(constraints.steps ?? Infinity, least.steps),
      ...(constraints.memories === 'time'
        ? { timeNs: least.timeNs }
        : !isLimited && { cycles: Math.max(least.cycles, options.timingOf(plain).cycles) }),
    });
    return { behaviour: options.behaviourWith(best), plan: options.planOf(best) };
  }

  /** The cheapest for each length of a run, from the longest to the shortest. */
  curve(): MemoryPlan[] {
    const { options } = this;
    const fastest = this.fastest();
    const least = options.timingOf(fastest).cycles;
    const plans = [options.planOf(this.cheapest(fastest, {}))];
    const stride = Math.max(1e-6, (plans[0].cycles - least) / MOST_POINTS);
    for (let { cycles } = plans[0]; cycles > least + NOISE; { cycles } = plans[plans.length - 1])
      plans.push(
        options.planOf(this.cheapest(fastest, { cycles: Math.max(least, cycles - stride) })),
      );
    return undominated(plans, [
      this.constraints.memories === 'energy' ? 'energyPj' : 'areaUm2',
      'cycles',
    ]);
  }

  private optionsOf({ arrays, part }: MemoryGroup): Option[] {
    const known = this.options.arrays;
    const members = arrays.map((name) => {
      const array =
        known.find((one) => one.name === name) ??
        known.find((one) => one.name.toLowerCase() === name.toLowerCase());
      if (array) return array;
      const advice =
        known.length > 0
          ? `choose from ${known.map((one) => one.name).join(', ')}`
          : 'the design has none';
      throw new InputError(`no array named '${name}' is a memory on the die; ${advice}`);
    });
    const able = this.options.for(members);
    const chosen = able.filter((option) => part === undefined || option.part.name === part);
    if (chosen.length > 0) return chosen;
    const advice =
      able.length > 0
        ? `choose from ${able.map((option) => option.part.name).join(', ')}`
        : 'add one that can be read and written';
    throw new InputError(
      `the library has no memory${part ? ` named '${part}'` : ''} that can hold ${arrays.join(' and ')}; ${advice}`,
    );
  }

  private costOf(configuration: Configuration): number {
    return sum(configuration, ({ areaUm2, energyPj }) =>
      this.constraints.memories === 'energy' ? energyPj + TIE * areaUm2 : areaUm2 + TIE * energyPj,
    );
  }

  /** Each group starts on the part with most bandwidth, and takes another if a run is then shorter. */
  private fastest(): Configuration {
    const widest = this.start.map((own) =>
      leastBy(
        own,
        ({ part }) => -sum(part.ports, ({ cycles }) => 1 / (part.page?.cycles ?? cycles)),
      ),
    );
    return this.start.reduce<Configuration>((best, own, group) => {
      const others = own.map((option) => best.with(group, option));
      return leastBy([best, ...others], (one) => {
        const { shortfall, cycles, steps, timeNs } = this.options.timingOf(one);
        const excess = Math.max(0, steps - (this.constraints.steps ?? Infinity));
        return (
          1e6 * (shortfall + excess) +
          Math.log(this.constraints.memories === 'time' ? timeNs : cycles)
        );
      });
    }, widest);
  }

  /** Steepest descent within the limit. Where no change saves, it goes on merging at a loss, in case that pays off. */
  private cheapest(fastest: Configuration, limit: Limit): Configuration {
    const { options } = this;
    const stop = options.work + this.work;
    const keeps = (configuration: Configuration): boolean => {
      const timing = options.timingOf(configuration);
      return (['steps', 'cycles', 'timeNs', 'shortfall'] as const).every(
        (key) => timing[key] <= (limit[key] ?? Infinity) + NOISE,
      );
    };
    // Prunes a memory that is too slow even beside the fastest choice for all the others.
    const mayDo = (option: Option): boolean =>
      keeps([option, ...fastest.filter(({ members }) => !option.members.includes(members[0]))]);
    const bestAfter = (
      from: Configuration,
      isWanted: (change: Change & { gain: number }) => boolean,
    ): Configuration | undefined =>
      [...this.changesTo(from)]
        .map((change) => ({ ...change, gain: this.costOf(change.old) - this.costOf(change.made) }))
        .filter(isWanted)
        .sort((a, b) => b.gain - a.gain)
        .values()
        .filter(({ made }) => options.work < stop && made.every(mayDo))
        .map(({ old, made }) => [...from.filter((option) => !old.includes(option)), ...made])
        .find(keeps);
    for (let best = fastest; ;) {
      const cost = this.costOf(best);
      let next = bestAfter(best, ({ gain }) => gain > NOISE * cost);
      for (let merged: Configuration | undefined = best; merged && !next;) {
        merged = bestAfter(merged, ({ old, made }) => made.length < old.length);
        if (merged && this.costOf(merged) < (1 - NOISE) * cost) next = merged;
      }
      if (!next) return best;
      best = next;
    }
  }

  /** The neighbours: another part for a group; or two groups merged, or an array moved or swapped between them. */
  private *changesTo(configuration: Configuration): Generator<Change> {
    const { options, given } = this;
    const housed = (...groups: readonly Memory[][]): Configuration[] =>
      groups
        .filter(({ length }) => length > 0)
        .reduce<Configuration[]>(
          (all, group) => all.flatMap((some) => options.for(group).map((one) => [...some, one])),
          [[]],
        );
    const without = (arrays: readonly Memory[], array?: Memory): Memory[] =>
      arrays.filter((one) => one !== array);
    const free = configuration.filter(({ members }) => !given.has(members[0]));
    for (const group of configuration)
      for (const other of given.get(group.members[0]) ?? options.for(group.members))
        yield { old: [group], made: [other] };
    for (const [index, a] of free.entries()) {
      for (const array of a.members.length > 1 ? a.members : [])
        for (const made of housed(without(a.members, array), [array])) yield { old: [a], made };
      for (const b of free.slice(index + 1)) {
        const trades = [undefined, ...a.members].flatMap((x) =>
          [undefined, ...b.members].flatMap((y) =>
            housed(
              [...without(a.members, x), ...(y ? [y] : [])],
              [...without(b.members, y), ...(x ? [x] : [])],
            ),
          ),
        );
        for (const made of [...housed([...a.members, ...b.members]), ...trades])
          yield { old: [a, b], made };
      }
    }
  }
}
