import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { callOf, noModules } from '../../model/design/submodules.ts';
import type { ModuleSpec } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, leastBy, remembered, sum, unique } from '../../model/util/collections.ts';
import type { Task, TaskGraph } from '../../schedule/problem/tasks.ts';
import { limitOf } from '../../schedule/states/binding.ts';
import { STRETCHES } from '../../schedule/tuning.ts';
import { Cost } from '../annealer/cost.ts';
import {
  type Bias,
  type Candidate,
  candidateCost,
  candidateExcess,
} from '../synthesis/candidates.ts';
import { type SynthesisProblem, moduleChoices } from '../synthesis/problem.ts';
import { realised } from './realise.ts';
import {
  type StructureChoices,
  type Instance,
  type Structure,
  movesFrom,
  trimmed,
} from './structure.ts';
import { DEPTH, FIRST_STRETCHES, LEAST_GAIN, PER_EXCESS, PER_MERGER, TRIES } from './tuning.ts';

interface Ranked {
  readonly structure: Structure;
  readonly rank: number;
}

/** The best way to run the kept calls on modules, for the behaviour and for each variant of it with equivalent functions. */
export function candidatesInModules(
  graphs: readonly TaskGraph[],
  problem: SynthesisProblem,
): (bias: Bias) => Candidate[] {
  const { constraints, method, variants = [] } = problem;
  const choices = [
    graphs,
    ...variants.map((behaviour) => moduleChoices({ ...problem, behaviour })),
  ];
  // The search exchanges library modules itself, but does not change their cycles.
  const flats = choices.flatMap(([first, ...others]) => [
    first,
    ...others.filter(({ behaviour }) => constraints.multicycle && behaviour === first.behaviour),
  ]);
  const share = choices.length / flats.length;
  return (bias) =>
    flats.map((flat) => {
      const tries = share * method.effort * Math.min(TRIES.most, TRIES.tasks / flat.tasks.length);
      const search = new StructureSearch(flat, constraints, bias);
      return realised(flat, search.best(Math.max(TRIES.least, tries)).structure, constraints);
    });
}

/** Chooses function modules, their units and the clock, by a variable-depth search in the style of Kernighan–Lin. */
class StructureSearch {
  private readonly flat: TaskGraph;
  private readonly freedom: StructureChoices;
  private readonly constraints: Constraints;
  private readonly cost: Cost;
  private readonly bias: Bias;
  /** How many modules there are to be, if each is one of a given number of islands. */
  private readonly modules: number | undefined;
  private readonly known = new Map<string, Ranked>();

  constructor(flat: TaskGraph, constraints: Constraints, bias: Bias) {
    this.flat = flat;
    this.constraints = constraints;
    this.cost = new Cost(constraints, flat.library);
    this.bias = bias;
    this.freedom = freedomOf(flat, constraints);
    this.modules = modulesForIslands(flat, constraints);
  }

  /** The best structure found in about `tries` evaluations. */
  best(tries: number): Ranked {
    const starts = this.starts().map((structure) => this.ranked(structure));
    const chosen = starts.sort((a, b) => a.rank - b.rank).slice(0, 2);
    return leastBy(
      chosen.map((start, index) =>
        this.improved(start, this.known.size + tries * (index === 0 ? 0.6 : 0.4)),
      ),
      ({ rank }) => rank,
    );
  }

  /** A module for each call, each function, each island or all; with a few units of each kind, or all that can be used. */
  private starts(): Structure[] {
    const { flat, freedom, modules } = this;
    const made = new Set(flat.tasks.map(({ operation }) => callOf(operation)));
    const calls = (flat.behaviour.calls ?? []).filter(({ id }) => made.has(id));
    if (calls.length === 0) throw noModules();
    const byFunction = [...Map.groupBy(calls, ({ callee }) => callee).values()];
    const groupings =
      modules === undefined
        ? [calls.map((call) => [call]), byFunction, [calls]]
        : [
            (_: unknown, index: number) => Math.floor((index * modules) / calls.length),
            (_: unknown, index: number) => index % modules,
          ].map((moduleAt) => [...Map.groupBy(byFunction.flat(), moduleAt).values()]);
    return groupings.flatMap((groups) =>
      [1, 2, Infinity].flatMap((count) => {
        const instances = [[], ...groups].map((group): Instance => {
          const own = group.map(({ id }) => id);
          const needed = freedom.needed(own);
          const stocks = freedom.specs.map(
            ([spec], pool) => spec && { spec, count: Math.max(count, needed[pool]) },
          );
          return trimmed({ calls: own, stocks }, freedom);
        });
        const stretches = freedom.stretches.length > 1 ? FIRST_STRETCHES : freedom.stretches;
        return stretches.map((stretch) => ({ instances, stretch }));
      }),
    );
  }

  /** Each pass makes the best moves, even uphill ones, and then returns to the best structure that it met. */
  private improved(start: Ranked, stop: number): Ranked {
    let best = start;
    for (let before = Infinity; best.rank < before - LEAST_GAIN;) {
      before = best.rank;
      const made = new Set<string>();
      for (let present = best; made.size < DEPTH && best.rank >= before - LEAST_GAIN;) {
        const moves = movesFrom(present.structure, this.freedom)
          .filter(({ name }) => !made.has(name) && this.known.size < stop)
          .filter(
            ({ structure: { instances } }) =>
              instances.length - 1 === (this.modules ?? instances.length - 1),
          )
          .map(({ name, structure }) => ({ name, ...this.ranked(structure) }))
          .toArray();
        if (moves.length === 0) break;
        const move = leastBy(moves, ({ rank }) => rank);
        made.add(move.name);
        present = move;
        if (move.rank < best.rank) best = move;
      }
    }
    return best;
  }

  private ranked(structure: Structure): Ranked {
    const { constraints, bias } = this;
    const key = [
      structure.stretch,
      ...structure.instances
        .map(({ calls, stocks }) =>
          [
            calls.toSorted(),
            stocks.map((one) => one && `${one.count} ${one.spec.name} ${one.spec.cycles}`),
          ].join(),
        )
        .sort(),
    ].join(' ');
    return remembered(this.known, key, () => {
      const candidate = realised(this.flat, structure, constraints);
      const rank =
        candidateCost(candidate, this.cost, bias) +
        PER_EXCESS * candidateExcess(candidate, constraints);
      const sharing = isStateGraph(this.flat.behaviour) ? -structure.instances.length : 0;
      return { structure, rank: rank + PER_MERGER * sharing };
    });
  }
}

/** The top level needs an island if it has operations. It gets more where there are too few calls. */
function modulesForIslands({ tasks }: TaskGraph, { islands = 1 }: Constraints): number | undefined {
  const calls = new Set(tasks.map(({ operation }) => callOf(operation)));
  return islands > 1 ? Math.min(islands, calls.size) - Number(calls.has(undefined)) : undefined;
}

function freedomOf(flat: TaskGraph, constraints: Constraints): StructureChoices {
  const { behaviour, library, pools, tasksOf, blocks } = flat;
  const { units = {} } = constraints;
  const kept = new Set<string | undefined>(behaviour.calls?.map(({ id }) => id));
  const byCall = tasksOf.map((tasks) =>
    Map.groupBy(tasks, ({ operation }) =>
      kept.has(callOf(operation)) ? callOf(operation) : undefined,
    ),
  );
  /** By pool and call. */
  const workOf = (calls: readonly string[]): Task[][][] =>
    byCall.map((own) =>
      (calls.length > 0 ? calls : [undefined]).map((call) => own.get(call) ?? []),
    );
  const isNamed = ({ name, class: own }: ModuleSpec): boolean =>
    name !== own && Object.hasOwn(units, name);
  return {
    stretches: isStateGraph(behaviour) ? [Infinity] : STRETCHES,
    specs: pools.map(({ className, options: [{ spec }] }) => {
      const peers = library.modules.filter(
        (other) =>
          other.class === className &&
          (isNamed(other) ? units[other.name] > 0 : !isNamed(spec)) &&
          (other.cycles === 1 || !behaviour.clocking),
      );
      return className === MEMORY_CLASS ? [] : unique([spec, ...peers]);
    }),
    useful: (calls) =>
      workOf(calls).map((work, pool) => {
        if (!isStateGraph(behaviour)) return greatest(work, ({ length }) => length);
        const limit = limitOf(flat, pool, constraints);
        return Math.min(work.flat().length, limit < Infinity ? limit : 1);
      }),
    needed: (calls) =>
      workOf(calls).map((work) =>
        greatest(
          Map.groupBy(work.flat(), ({ block }) => block),
          ([block, tasks]) =>
            Math.ceil(sum(tasks, ({ busy }) => busy) / (blocks[block].interval ?? Infinity)),
        ),
      ),
  };
}
