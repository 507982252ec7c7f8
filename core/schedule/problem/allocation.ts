import { TOP } from '../../model/design/submodules.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { UnitOption } from './pools.ts';
import type { TaskGraph } from './tasks.ts';

/** A number of units from each pool. Units keep their numbers when more are added. */
export class Allocation {
  readonly graph: TaskGraph;
  readonly units: (UnitOption & { readonly pool: number })[] = [];
  /** The numbers of each pool's units. */
  readonly byPool: number[][];

  constructor(graph: TaskGraph, pools: readonly number[]) {
    this.graph = graph;
    this.byPool = graph.pools.map(() => []);
    for (const pool of pools) {
      const { spec, figures } = graph.pools[pool].options[this.byPool[pool].length];
      this.byPool[pool].push(this.units.length);
      this.units.push({ spec, figures, pool });
    }
  }

  static of(graph: TaskGraph, counts: readonly number[]): Allocation {
    const pools = counts.flatMap((count, pool) => Array<number>(count).fill(pool));
    return new Allocation(graph, pools);
  }

  /** With every unit that the pools can give. */
  static full(graph: TaskGraph): Allocation {
    const counts = graph.pools.map(({ options }) => options.length);
    return Allocation.of(graph, counts);
  }

  /** By pool: how many units it has. */
  get counts(): number[] {
    return this.byPool.map(({ length }) => length);
  }

  get areaUm2(): number {
    return sum(this.units, ({ figures }) => figures.areaUm2);
  }

  /** The unit's class, with its number in that class. A memory has a name of its own. */
  nameOf(unit: number): string {
    const { spec, pool } = this.units[unit];
    if (spec.class === MEMORY_CLASS) return spec.name;
    return `${spec.class}${this.byPool[pool].indexOf(unit)}`;
  }

  /** The function module that a unit is in, or `TOP`. */
  submoduleOf(unit: number): number {
    return this.graph.tasksOf[this.units[unit].pool].at(0)?.submodule ?? TOP;
  }

  /** How many more units the pool can give. */
  room(pool: number): number {
    return this.graph.pools[pool].options.length - this.byPool[pool].length;
  }

  grown(pool: number, count = 1): Allocation {
    const added = Array<number>(Math.min(count, this.room(pool))).fill(pool);
    return new Allocation(this.graph, [...this.units.map((unit) => unit.pool), ...added]);
  }

  /** Adds spare units, cheapest first: at most double each pool's count, and `generosity` times the present area. */
  withSpares(generosity: number): Allocation {
    let allowanceUm2 = generosity * this.areaUm2;
    const pools = this.units.map(({ pool }) => pool);
    const { counts } = this;
    const nextAreaUm2 = (pool: number): number =>
      this.graph.pools[pool].options.at(counts[pool])?.figures.areaUm2 ?? Infinity;
    const cheapestFirst = range(counts.length).sort(
      (a, b) => nextAreaUm2(a) - nextAreaUm2(b) || a - b,
    );
    for (let round = 0; round < this.units.length; round++) {
      for (const pool of cheapestFirst) {
        if (round >= this.byPool[pool].length || nextAreaUm2(pool) > allowanceUm2) continue;
        allowanceUm2 -= nextAreaUm2(pool);
        counts[pool]++;
        pools.push(pool);
      }
    }
    return new Allocation(this.graph, pools);
  }
}
