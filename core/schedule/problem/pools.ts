import { type Behaviour, type Operation, operationsOf } from '../../model/behaviour/behaviour.ts';
import { portTypes } from '../../model/behaviour/port-types.ts';
import { type Figures, unitFigures } from '../../model/library/figures.ts';
import { type Library, type ModuleSpec, unitNames } from '../../model/library/library.ts';
import { memoryModule } from '../../model/library/memories.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, leastBy, lookup, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';

/** A unit that could be allocated, with the figures it has if it is as wide as its pool needs. */
export interface UnitOption {
  readonly spec: ModuleSpec;
  readonly figures: Figures;
}

/** The interchangeable units of one class, and the operations that they serve. */
export interface Pool {
  readonly className: string;
  readonly operations: readonly Operation[];
  /** One for each unit that may be allocated, in order of allocation. */
  readonly options: readonly UnitOption[];
  /** Whether `--units` limits this class. */
  readonly limited: boolean;
  /** In a state graph with function modules: this module's share of that limit. */
  readonly share?: number;
  readonly width: number;
}

/** Of the library modules that can do an operation, the one with the lowest value is chosen. */
export type Preference = (spec: ModuleSpec) => number;

/** Gives each operation a class, and each class its library modules. Those named in `--units` override `preference`. */
export function formPools(
  behaviour: Behaviour,
  library: Library,
  constraints: Constraints,
  preference: Preference,
): Pool[] {
  const limits = new Map(Object.entries(constraints.units ?? {}));
  checkNames(limits, library);
  const limitOf = (spec: ModuleSpec): number =>
    Math.min(limits.get(spec.name) ?? Infinity, limits.get(spec.class) ?? Infinity);
  const namedByModule = (spec: ModuleSpec): boolean =>
    spec.name !== spec.class && limits.has(spec.name);

  const choose = ({ kind, span }: Operation): ModuleSpec => {
    const able = library.modules.filter((spec) => spec.operations.includes(kind));
    if (able.length === 0) {
      const what =
        kind === 'other'
          ? "this node's label names no known operation; write add, mul or the like, or"
          : `${library.name} has no module for '${kind}'; add one, or`;
      throw new InputError(`${what} choose a library that has one, such as classic`, span, [
        { library: 'classic' },
      ]);
    }
    const allowed = able.filter((spec) => limitOf(spec) > 0);
    if (allowed.length === 0) {
      const name = limits.get(able[0].class) === 0 ? able[0].class : able[0].name;
      throw new InfeasibleError(
        `the behaviour needs at least 1 unit for '${kind}'; --units ${name}=1 works`,
        settingFixes({ units: { ...constraints.units, [name]: 1 } }),
      );
    }
    const tiers = [
      allowed.filter(namedByModule),
      allowed.filter((spec) => limits.has(spec.class)),
      allowed,
    ];
    return leastBy(tiers.find((tier) => tier.length > 0) ?? allowed, preference);
  };

  const operations = operationsOf(behaviour).filter(({ memory }) => memory === undefined);
  const shared = [...Map.groupBy(operations, choose)].map(([primary, served]) => {
    const companions = library.modules.filter(
      (spec) =>
        namedByModule(spec) &&
        spec.class === primary.class &&
        spec.cycles === primary.cycles &&
        spec.pipelined === primary.pipelined,
    );
    const specs = unique([primary, ...companions]).flatMap((spec) =>
      Array<ModuleSpec>(Math.min(limitOf(spec), served.length)).fill(spec),
    );
    const most = Math.min(limits.get(primary.class) ?? Infinity, served.length);
    return poolOf(library, served, specs.slice(0, most), limitOf(primary) < Infinity);
  });
  return [...shared, ...memoryPools(behaviour, library)];
}

/** Each memory port is a pool. A clocked design cannot wait for a port, so it may have copies of a ROM. */
function memoryPools(behaviour: Behaviour, library: Library): Pool[] {
  const accesses = Map.groupBy(operationsOf(behaviour), ({ memory }) => memory);
  return behaviour.memories.flatMap((memory) =>
    [...Map.groupBy(lookup(accesses, memory.name), ({ port = 0 }) => port)]
      .sort(([a], [b]) => a - b)
      .map(([port, own]) => {
        const spec = memoryModule(library, memory, port);
        const copies = Array<ModuleSpec>(
          behaviour.clocking && memory.kind === 'rom' ? own.length : 1,
        ).fill(spec);
        return poolOf(library, own, copies, true);
      }),
  );
}

/** A pool with one option for each entry of `specs`. */
export function poolOf(
  library: Library,
  operations: readonly Operation[],
  specs: readonly ModuleSpec[],
  limited: boolean,
): Pool {
  const options = new Map(
    unique(specs).map((spec) => [spec, { spec, figures: figuresFor(library, spec, operations) }]),
  );
  return {
    className: specs[0].class,
    operations,
    options: specs.map((spec) => lookup(options, spec)),
    limited,
    width: greatest(operations, ({ type }) => type.width, portTypes(operations).at(0)?.width),
  };
}

/** The figures of a unit that is just wide enough for some operations. */
export function figuresFor(
  library: Library,
  spec: ModuleSpec,
  operations: readonly Operation[],
): Figures {
  const widths = portTypes(operations).map(({ width }) => width);
  const resultWidth = greatest(operations, ({ type }) => type.width);
  return unitFigures(library, spec, widths, resultWidth);
}

/** The pool with every unit taking `cycles`. */
export function retimed(pool: Pool, cycles: number): Pool {
  const options = new Map(
    unique(pool.options).map((one) => [one, { ...one, spec: { ...one.spec, cycles } }]),
  );
  return { ...pool, options: pool.options.map((one) => lookup(options, one)) };
}

export function cyclesAt(clockNs: number, delayNs: number): number {
  return Math.max(1, Math.ceil(delayNs / clockNs - 1e-9));
}

function checkNames(limits: ReadonlyMap<string, number>, library: Library): void {
  const known = unitNames(library);
  const unknown = [...limits.keys()].find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const kept = [...limits].filter(([name]) => known.includes(name));
  throw new InputError(
    `${library.name} has no class or module named '${unknown}'; choose from ${known.join(', ')}`,
    undefined,
    settingFixes({ units: kept.length > 0 ? Object.fromEntries(kept) : null }),
  );
}
