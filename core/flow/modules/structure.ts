import type { ModuleSpec } from '../../model/library/library.ts';
import { greatest, range } from '../../model/util/collections.ts';

/** A number of units of one library module. */
export interface Stock {
  readonly spec: ModuleSpec;
  readonly count: number;
}

/** A function module: its calls, and its units for each pool of the flattened behaviour. */
export interface Instance {
  readonly calls: readonly string[];
  readonly stocks: readonly (Stock | undefined)[];
}

/** The first instance has no calls, and is the top's own datapath. */
export interface Structure {
  readonly instances: readonly Instance[];
  /** How much longer than the shortest possible clock a step may be. */
  readonly stretch: number;
}

/** What a structure may be changed to. */
export interface StructureChoices {
  /** By pool. */
  readonly specs: readonly (readonly ModuleSpec[])[];
  readonly stretches: readonly number[];
  /** By pool: the most units that some calls, or the top, could keep busy. */
  useful(calls: readonly string[]): readonly number[];
  /** By pool: the fewest with which they could keep the initiation intervals of their pipelines. */
  needed(calls: readonly string[]): readonly number[];
}

/** Both datapaths are embedded in one, whose units are matched by kind. They then cannot run at the same time. */
export function merged(a: Instance, b: Instance): Instance {
  const stocks = a.stocks.map((own, pool) => {
    const present = [own, b.stocks[pool]].filter((stock) => stock !== undefined);
    const [fastest] = present.toSorted((x, y) => x.spec.delayNs - y.spec.delayNs);
    return present.length > 0
      ? { spec: fastest.spec, count: greatest(present, ({ count }) => count) }
      : undefined;
  });
  return { calls: [...a.calls, ...b.calls], stocks };
}

/** Every structure that is one move away, by the kind of move. Each move has a name, by which a pass makes it only once. */
export function* movesFrom(
  structure: Structure,
  freedom: StructureChoices,
): Generator<{ name: string; structure: Structure }> {
  const { instances, stretch } = structure;
  const replacing = (
    name: string,
    old: readonly Instance[],
    made: readonly Instance[],
  ): { name: string; structure: Structure } => ({
    name,
    structure: {
      stretch,
      instances: instances.flatMap((one) => (one === old[0] ? made : old.includes(one) ? [] : one)),
    },
  });
  const position = freedom.stretches.indexOf(stretch);
  for (const other of freedom.stretches.slice(Math.max(0, position - 2), position + 3))
    if (other !== stretch) yield { name: 'clock', structure: { instances, stretch: other } };

  for (const instance of instances) {
    const useful = freedom.useful(instance.calls);
    for (const [pool, stock] of instance.stocks.entries()) {
      if (!stock) continue;
      const { spec, count } = stock;
      const substituted = freedom.specs[pool]
        .filter((other) => other !== spec)
        .map((other) => ({ spec: other, count }));
      const counts = new Set([count - 1, count + 1, count >> 1, 2 * count]);
      const resynthesised = [...counts]
        .filter((own) => own >= 1 && own <= useful[pool])
        .map((own) => ({ spec, count: own }));
      for (const other of [...substituted, ...resynthesised])
        yield replacing(
          `${instance.calls[0]} ${pool}`,
          [instance],
          [{ ...instance, stocks: instance.stocks.with(pool, other) }],
        );
    }
  }

  const modules = instances.slice(1);
  for (const [index, a] of modules.entries()) {
    for (const b of modules.slice(index + 1))
      yield replacing(`${a.calls[0]} ${b.calls[0]}`, [a, b], [merged(a, b)]);
    for (const some of halvesOf(a.calls)) {
      const rest = a.calls.filter((call) => !some.includes(call));
      const parts = [rest, some].map((calls) => trimmed({ ...a, calls }, freedom));
      yield replacing(`${rest[0]} ${some[0]}`, [a], parts);
    }
  }
}

/** The calls that may be split off into a new module: the later half, or every other one. */
function halvesOf(calls: readonly string[]): string[][] {
  const places = range(calls.length);
  const halves = [places.slice(calls.length >> 1), places.filter((place) => place % 2 === 1)];
  return halves
    .slice(0, Math.min(2, calls.length - 1))
    .map((half) => half.map((place) => calls[place]));
}

/** Without the units that its calls cannot use. */
export function trimmed({ calls, stocks }: Instance, freedom: StructureChoices): Instance {
  const useful = freedom.useful(calls);
  return {
    calls,
    stocks: stocks.map((stock, pool) =>
      stock && useful[pool] > 0
        ? { ...stock, count: Math.min(stock.count, useful[pool]) }
        : undefined,
    ),
  };
}
