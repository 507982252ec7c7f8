import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { type Operation, isStateGraph } from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { CONTROLLER_ID } from '../../model/design/controller.ts';
import { type ScheduledOperation, placedBlocks } from '../../model/design/design.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { moduleNumbersOf, moduleOfMember } from '../../model/design/submodules.ts';
import type { ModuleSpec } from '../../model/library/library.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { type Constraints, withoutLimits } from '../../model/settings/settings.ts';
import { indexBy, leastBy, lookup, range, unique } from '../../model/util/collections.ts';
import { listSchedule, urgencies } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { type TaskAssignment, UNBOUND } from '../../schedule/problem/assignment.ts';
import { type Pool, poolOf } from '../../schedule/problem/pools.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { unitsBeyond } from '../../schedule/states/binding.ts';
import { clockFor } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { STRETCHES } from '../../schedule/tuning.ts';
import { idsAt } from '../annealer/naming.ts';
import type { Solution } from '../annealer/solution.ts';
import { PlacedModules } from '../annealer/standing.ts';
import { excessOf } from '../synthesis/candidates.ts';
import { counterpartsOf } from './counterparts.ts';
import type { Existing } from './existing.ts';
import { noveltyOf } from './novelty.ts';

interface KeptPool {
  readonly pool: Pool;
  /** The ids of the units that exist already, which come first in the pool. */
  readonly ids: readonly string[];
}

/** A behaviour on the units and registers that exist, with room for more. */
export class KeptDatapath {
  readonly graph: TaskGraph;
  private readonly existing: Existing;
  private readonly constraints: Constraints;
  private readonly placed: PlacedModules;
  /** By operation: what its counterpart had. */
  private readonly slots: Map<string, ScheduledOperation>;
  private readonly keptPools: readonly KeptPool[];
  private readonly stateRegisters: readonly (string | undefined)[];
  private readonly temporaries: readonly string[];

  /** `choice` has the modules for what no existing unit can do. */
  constructor(existing: Existing, choice: TaskGraph, constraints: Constraints) {
    const { behaviour, library } = choice;
    const { design } = existing;
    const before = indexBy(design?.schedule.operations ?? [], ({ id }) => id);
    const counterparts = design ? [...counterpartsOf(behaviour, design.behaviour)] : [];
    this.existing = existing;
    this.constraints = constraints;
    this.placed = new PlacedModules(existing.placement, existing.figures);
    this.slots = new Map(counterparts.map(([id, was]) => [id, lookup(before, was)]));
    this.keptPools = this.keptPoolsFor(
      choice,
      isStateGraph(behaviour) ? withoutLimits(constraints) : constraints,
    );
    this.graph = buildTaskGraph(
      behaviour,
      library,
      // Under a limit, each module of a state graph is to make do with the units that it has.
      this.keptPools.map(({ pool, ids }) =>
        behaviour.calls && isStateGraph(behaviour) && isLimited(pool, constraints)
          ? { ...pool, share: ids.length || 1 }
          : pool,
      ),
    );
    const homes = new Map(design?.schedule.stays.map(({ value, register }) => [value, register]));
    const hadStateRegister = new Set(
      design && stateRegistersOf(design.behaviour).stateRegisters.map(({ id }) => id),
    );
    const { stateRegisters, values, tasks, submodules } = this.graph;
    this.stateRegisters = stateRegisters.map(({ id }, stateRegister) => {
      const home = hadStateRegister.has(id) ? homes.get(id) : undefined;
      const isUsable =
        home && (existing.registers.includes(home) || stateRegisters[stateRegister].passes);
      return isUsable &&
        moduleOfMember(home, submodules) === values[tasks.length + stateRegister].submodule
        ? home
        : undefined;
    });
    this.temporaries = existing.registers.filter((id) => !this.stateRegisters.includes(id));
  }

  /** Initial solutions close to the earlier design, one for each clock tried. Units are added only to meet limits. */
  seeds(): Solution[] {
    const { graph, constraints } = this;
    if (isStateGraph(graph.behaviour)) return [];
    const tried = STRETCHES.flatMap((stretch) =>
      [true, false].map((waits) => this.listed(stretch, waits)),
    );
    const distinct = indexBy(
      tried.filter(
        ({ allocation, assignment }) =>
          excessOf(assignment, constraints) +
            Object.keys(unitsBeyond(allocation, constraints)).length ===
          0,
      ),
      ({ assignment: { step, unit } }) => [step, unit].join(),
    );
    const swapped = graph.tasks.map(({ operation, commutative }) =>
      Number(commutative && this.slots.get(operation.id)?.swapped === true),
    );
    return [...distinct.values()].map(({ allocation, assignment }) =>
      this.solution(allocation, assignment, swapped),
    );
  }

  /** Each value starts in the registers that its counterpart had. */
  solution(
    allocation: Allocation,
    assignment: TaskAssignment,
    swapped: ArrayLike<number>,
  ): Solution {
    const { temporaries, constraints } = this;
    const binding = new Binding(allocation, assignment, swapped);
    const liveRanges = Map.groupBy(
      this.existing.design?.schedule.stays ?? [],
      ({ value }) => value,
    );
    this.graph.values.forEach(({ name }, value) => {
      const registers = (liveRanges.get(this.slots.get(name)?.id ?? name) ?? [])
        .filter(({ register }) => temporaries.includes(register))
        .sort((a, b) => a.from - b.from)
        .map(({ register }) => temporaries.indexOf(register))
        .slice(0, binding.firstLiveRange[value + 1] - binding.firstLiveRange[value]);
      binding.register.set(registers, binding.firstLiveRange[value]);
      if (
        value < binding.hops.length &&
        this.graph.blocks[this.graph.tasks[value].block].interval === undefined
      )
        binding.hops[value] = Number(registers.length > 1);
    });
    const { controllerBlocks } = constraints;
    const hardware = new Hardware(allocation, binding, {
      kept: temporaries.map((id) => moduleOfMember(id, this.graph.submodules)),
      controllerBlocks,
    });
    const ids = this.idsFor(hardware);
    const solution = this.placed.solution(hardware, ids);
    solution.charge('novelty', noveltyOf(hardware, ids, this.existing));
    return solution;
  }

  /** The units that exist, and one for each other pool. */
  allocation(): Allocation {
    return Allocation.of(
      this.graph,
      this.keptPools.map(({ ids }) => ids.length || 1),
    );
  }

  /** By unit, for those that exist already. */
  unitIds({ units, byPool }: Allocation): (string | undefined)[] {
    return units.map(({ pool }, unit) => this.keptPools[pool].ids.at(byPool[pool].indexOf(unit)));
  }

  counterpartOf(operation: string): string | undefined {
    return this.slots.get(operation)?.id;
  }

  /** By task: its counterpart's step within its basic block, or 0. */
  earlierSteps(): Int32Array {
    const blocks = this.existing.design ? placedBlocks(this.existing.design.schedule) : [];
    return Int32Array.from(this.graph.tasks, ({ operation }) => {
      const slot = this.slots.get(operation.id);
      return slot ? slot.step - (blocks.find(({ last }) => slot.step <= last)?.first ?? 1) + 1 : 0;
    });
  }

  /** By task: its counterpart's unit, or `UNBOUND`. */
  earlierUnits({ byPool }: Allocation): Int32Array {
    return Int32Array.from(
      this.graph.tasks,
      ({ operation, pool }) =>
        byPool[pool][this.keptPools[pool].ids.indexOf(this.slots.get(operation.id)?.unit ?? '')] ??
        UNBOUND,
    );
  }

  idsFor({ sites, allocation }: Hardware): Map<number, string> {
    const { design } = this.existing;
    return idsAt(sites, {
      units: this.unitIds(allocation),
      temporaries: this.temporaries,
      stateRegisters: this.stateRegisters,
      control: design
        ? controlPartsOf(design.netlist.controller).map(({ id }) => id)
        : [CONTROLLER_ID],
    });
  }

  /** An operation joins its module's units of the kind that its counterpart ran on, or else the first that can do it. */
  private keptPoolsFor(
    { behaviour, library, pools }: TaskGraph,
    { units: limits = {} }: Constraints,
  ): KeptPool[] {
    const left = new Map(Object.entries(limits));
    const take = ({ name, class: own }: ModuleSpec): boolean => {
      const named = unique([name, own]).filter((one) => left.has(one));
      if (named.some((one) => left.get(one) === 0)) return false;
      for (const one of named) left.set(one, (left.get(one) ?? 0) - 1);
      return true;
    };
    const modules = moduleNumbersOf(behaviour);
    const kinds = [
      ...Map.groupBy(
        this.existing.units.filter(({ spec }) => take(spec)),
        ({ id, spec }) =>
          [spec.class, spec.cycles, spec.pipelined, moduleOfMember(id, modules.names)].join(),
      ).values(),
    ];
    const kindFor = (operation: Operation): (typeof kinds)[number] | undefined => {
      const { id, kind } = operation;
      const able = kinds.filter(
        ([first]) =>
          first.spec.operations.includes(kind) &&
          moduleOfMember(first.id, modules.names) === modules.of(operation),
      );
      return (
        able.find((units) => units.some((unit) => unit.id === this.slots.get(id)?.unit)) ??
        able.at(0)
      );
    };
    const divided = pools.flatMap((pool) =>
      [...Map.groupBy(pool.operations, modules.of).values()].map((operations) => ({
        ...pool,
        operations,
      })),
    );
    const jobs = divided.flatMap((pool) =>
      pool.operations.map((operation) => ({
        operation,
        home: (pool.className !== MEMORY_CLASS && kindFor(operation)) || pool,
      })),
    );
    const homes = Map.groupBy(jobs, ({ home }) => home);
    // Every new pool gets one unit before any gets a spare.
    for (const home of homes.keys()) if (!Array.isArray(home)) take(home.options[0].spec);
    return [...homes].map(([home, own]) => {
      const operations = own.map(({ operation }) => operation);
      if (!Array.isArray(home)) {
        const specs = home.options
          .slice(0, operations.length)
          .map(({ spec }) => spec)
          .filter((spec, index) => index === 0 || take(spec));
        const ids =
          home.className === MEMORY_CLASS && this.existing.ids.includes(specs[0].name)
            ? [specs[0].name]
            : [];
        return { ids, pool: poolOf(library, operations, specs, home.limited) };
      }
      const [{ spec }] = home;
      const spares = range(Math.max(0, operations.length - home.length)).flatMap(() =>
        take(spec) ? spec : [],
      );
      const hasLimit = left.has(spec.name) || left.has(spec.class);
      const specs = [...home.map((unit) => unit.spec), ...spares];
      return { ids: home.map(({ id }) => id), pool: poolOf(library, operations, specs, hasLimit) };
    });
  }

  /** A list schedule that prefers the earlier units. With `waits`, no operation starts sooner than it did before. */
  private listed(
    stretch: number,
    waits: boolean,
  ): { allocation: Allocation; assignment: TaskAssignment } {
    const { graph, constraints } = this;
    const steps = this.earlierSteps();
    for (let allocation = this.allocation(); ;) {
      const { byPool, units } = allocation;
      const delays = new WireDelays(
        allocation,
        Math.ceil(graph.tasks.length / (units.length || 1)),
        this.existing.registers.length,
      );
      const clockNs = clockFor(graph, delays, {
        stretch,
        limitNs: constraints.clockNs ?? Infinity,
      });
      const preferred = this.earlierUnits(allocation);
      const urgency = urgencies(graph, delays, clockNs).map((own, task) =>
        waits ? own / graph.tasks.length - (steps[task] || Number.MAX_SAFE_INTEGER) : own,
      );
      const assignment = listSchedule(
        { allocation, delays, clockNs, preferred },
        urgency,
        waits ? steps : undefined,
      );
      const short = range(byPool.length).filter(
        (pool) => assignment.stalls[pool] > 0 && allocation.room(pool) > 0,
      );
      if (excessOf(assignment, constraints) === 0 || short.length === 0)
        return { allocation, assignment };
      allocation = allocation.grown(leastBy(short, (pool) => -assignment.stalls[pool]));
    }
  }
}

function isLimited({ options: [{ spec }] }: Pool, { units = {} }: Constraints): boolean {
  return Object.hasOwn(units, spec.name) || Object.hasOwn(units, spec.class);
}
