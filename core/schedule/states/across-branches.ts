import { FALSE, TRUE } from '../../frontend/builder/builder.ts';
import { type Cell, type Path, merge } from '../../frontend/builder/paths.ts';
import { dagFor } from '../../frontend/states/cycle.ts';
import type { Dag, Rewire } from '../../frontend/states/dag.ts';
import {
  END,
  type Register,
  type State,
  type StateGraph,
  type Transition,
  heldIn,
  renumbered,
} from '../../frontend/states/graph.ts';
import { tidied, withSharedRegisters } from '../../frontend/states/tidy.ts';
import { type BasicBlock, basicBlocksOf, chancesIn } from '../../model/behaviour/basic-blocks.ts';
import type { Behaviour, Exit, Operation } from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, both, implies, requires } from '../../model/behaviour/guards.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { expectedVisits } from '../../model/behaviour/visits.ts';
import { type Wiring, cast, mapSources, rewired, whole } from '../../model/behaviour/wiring.ts';
import { indexBy, lookup, remembered, sum } from '../../model/util/collections.ts';
import { BIT } from '../../model/util/integers.ts';
import { Names } from '../../model/util/names.ts';
import { type Budget, Occupancy, type StatePath } from './budget.ts';

/** In how many forms a basic block may be begun in an earlier state. Each needs its own states for the remainder. */
const MOST_HEAD_STARTS = 2;

/** Where a state begins: in a basic block, with some of its operations done. */
interface Point {
  readonly block: number;
  readonly done: ReadonlySet<Operation>;
}

interface Arrival extends Path {
  readonly chance: number;
  /** Whether the state has run no operation on this path yet. */
  readonly isFresh: boolean;
}

/**
 * Path-based scheduling, which makes every path through a run short. A state extends through branches, joins and
 * loop exits for as long as units and time last. Only a loop's head always begins a new state.
 */
export function scheduleAcrossBranches(behaviour: Behaviour, budget: Budget): StateGraph {
  return withSharedRegisters(tidied(new Scheduler(behaviour, budget).graph()));
}

class Scheduler {
  private readonly behaviour: Behaviour;
  private readonly budget: Budget;
  private readonly blocks: readonly BasicBlock[];
  private readonly dag: Dag;
  /** By value: a register for each state register and each result. Those that no later state reads are removed. */
  private readonly cells: Map<string, Register & Cell>;
  private readonly heads: ReadonlySet<number>;
  /** The basic blocks that keep a schedule of their own: pipelined loops, and those with timing constraints. */
  private readonly intact: ReadonlySet<number>;
  private readonly points: Point[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly headStarts: number[];

  constructor(behaviour: Behaviour, budget: Budget) {
    const blocks = (this.blocks = basicBlocksOf(behaviour));
    const stateRegisters = stateRegistersOf(behaviour).stateRegisters.map(
      ({ name, width, initial }) =>
        [name, { name, type: { width, signed: false }, initial, depth: 0 }] as const,
    );
    const timed = new Set(behaviour.spacings?.map(({ from }) => from));
    this.intact = new Set(
      blocks.flatMap(({ interval, operations }, block) =>
        interval !== undefined || operations.some(({ id }) => timed.has(id)) ? block : [],
      ),
    );
    // The operations of an intact block keep their names, so their registers need others.
    const results = blocks.flatMap(({ operations }, block) =>
      operations.map(({ id, type }) => {
        const name = this.intact.has(block) ? `${id}.held` : id;
        return [id, { name, type, isTemporary: true, depth: 0 }] as const;
      }),
    );
    this.behaviour = behaviour;
    this.budget = budget;
    this.dag = dagFor(behaviour);
    this.cells = new Map<string, Register & Cell>([...stateRegisters, ...results]);
    this.heads = new Set(
      blocks.flatMap(({ exits }, block) => exits.flatMap(({ to }) => (to <= block ? to : []))),
    );
    this.headStarts = blocks.map(() => 0);
  }

  graph(): StateGraph {
    const { behaviour, dag, cells, points } = this;
    const { stateRegisters, outputs } = stateRegistersOf(behaviour);
    const nameOf = new Map(stateRegisters.map(({ id, name }) => [id, name]));
    this.numberOf({ block: 0, done: new Set() });
    const states: State[] = [];
    for (const point of points)
      states.push(
        this.intact.has(point.block) ? this.intactState(point.block) : this.stateFrom(point),
      );
    const registers = indexBy([...cells.values()], ({ name }) => name);
    const outline = {
      ...behaviour,
      outputs: behaviour.outputs.map((output, port) => ({
        ...output,
        value: mapSources(
          outputs[port].value,
          (source) => cells.get(nameOf.get(source) ?? source)?.name ?? source,
        ),
      })),
    };
    const order = [...points.keys()].sort(
      (a, b) => points[a].block - points[b].block || points[a].done.size - points[b].done.size,
    );
    return renumbered(
      this.withTestsAtHeads({ dag, outline, clocking: undefined, registers, states }),
      order,
    );
  }

  private numberOf(point: Point): number {
    const key = this.keyOf(point);
    return remembered(this.numbers, key, () => this.points.push(point) - 1);
  }

  private keyOf({ block, done }: Point): string {
    return `${block} ${this.blocks[block].operations.map((one) => Number(done.has(one))).join('')}`;
  }

  /** A result as a later state reads it, if its register has another name. */
  private renamed(source: string): Wiring | undefined {
    const cell = this.cells.get(source);
    return cell && cell.name !== source ? heldIn(cell) : undefined;
  }

  private intactState(block: number): State {
    const { blocks, cells } = this;
    const { operations, loads, exits, interval, sections } = blocks[block];
    const own = new Set(operations.map(({ id }) => id));
    const nameOf = (source: string): string =>
      own.has(source) ? source : (cells.get(source)?.name ?? source);
    const reguard = (guard: Guard): Guard =>
      guard.map((one) => ({ ...one, source: nameOf(one.source) }));
    const values = new Map([
      // Only variables carry values out of a loop.
      ...(interval === undefined ? operations : []).map(
        ({ id, type }) => [lookup(cells, id).name, whole(id, type)] as const,
      ),
      ...loads.map(({ stateRegister: { name }, next }) => {
        return [name, cast(mapSources(next, nameOf), lookup(cells, name).type)] as const;
      }),
    ]);
    let left = 1;
    const transitions = exits.map(({ when, to }) => {
      const weight = left * this.chanceOfExit(block, { when, to });
      left -= weight;
      const next = to === blocks.length ? END : this.numberOf({ block: to, done: new Set() });
      return { when: reguard(when), to: next, weight, values };
    });
    const intact = {
      interval,
      operations: operations.map((operation) => ({
        ...operation,
        operands: operation.operands.map((operand) => mapSources(operand, nameOf)),
        after: operation.after.filter((id) => own.has(id)),
        ...(operation.guard && { guard: reguard(operation.guard) }),
      })),
    };
    const name = interval === undefined ? '' : (sections.at(-1)?.name ?? '');
    return { name, line: this.lineOf(block), transitions, shown: [], effects: [], intact };
  }

  private lineOf(block: number): number {
    const { operations, sections } = this.blocks[block];
    return (sections.at(-1) ?? operations.at(0))?.span.line ?? 0;
  }

  /** The probability of an exit, given that no earlier exit of its block is taken. */
  private chanceOfExit(block: number, { when, to }: Exit): number {
    const loop = this.blocks[block].sections.findLast((section) => section.kind === 'loop');
    return to <= block && loop ? 1 - 1 / Math.max(1, loop.trips) : chancesIn(this.behaviour)(when);
  }

  private stateFrom(start: Point): State {
    const { dag, blocks, cells } = this;
    const occupancy = new Occupancy(this.budget, dag);
    const results = new Map<string, Wiring>();
    const transitions: Transition[] = [];
    const effects: State['effects'][number][] = [];
    const arrivals = new Map<number, Arrival[]>([
      [start.block, [{ guard: [], values: new Map(), chance: 1, isFresh: true }]],
    ]);
    const stop = ({ guard, values, chance }: Arrival, to: number): void =>
      void transitions.push({
        when: guard,
        to,
        weight: chance,
        values: new Map([...values].map(([{ name }, value]) => [name, value])),
      });
    for (let block = start.block; block < blocks.length && arrivals.size > 0; block++) {
      const incoming = arrivals.get(block);
      arrivals.delete(block);
      if (!incoming) continue;
      const { guard, values } = merge(dag, incoming, heldIn, dag.span);
      const read: Rewire = (wiring) =>
        rewired(
          wiring,
          (source) =>
            results.get(source) ?? values.get(cells.get(source) as Cell) ?? this.renamed(source),
        );
      const before = block === start.block ? start.done : new Set<Operation>();
      const isFresh = incoming.every((one) => one.isFresh);
      const path = { guard, read, isFresh };
      const placed = this.fill({ block, done: before }, occupancy, path, block === start.block);
      for (const operation of placed) {
        const result = dag.copy(operation, operation.operands.map(read));
        const when =
          this.budget.hasEffect(operation) && dag.guardAfter(operation.guard ?? [], read);
        if (when && !areExclusive(guard, when))
          effects.push({ access: result, when: both(guard, when) });
        results.set(operation.id, result);
        values.set(lookup(cells, operation.id), result);
        occupancy.finish(operation, result);
      }
      const done = new Set([...before, ...placed]);
      const here = {
        guard,
        values,
        chance: sum(incoming, ({ chance }) => chance),
        isFresh: isFresh && placed.length === 0,
      };
      if (done.size < blocks[block].operations.length) {
        stop(here, this.numberOf({ block, done }));
        continue;
      }
      for (const { to, ...arrival } of this.departures(block, here, read)) {
        const isHead =
          to <= block ||
          this.intact.has(to) ||
          (this.heads.has(to) && blocks[to].operations.length > 0);
        if (to === blocks.length) stop(arrival, END);
        else if (isHead) stop(arrival, this.numberOf({ block: to, done: new Set() }));
        else arrivals.set(to, [...(arrivals.get(to) ?? []), arrival]);
      }
    }
    return { name: '', line: this.lineOf(start.block), transitions, shown: [], effects };
  }

  /** The operations of a block that a state runs. It begins a later block only if that saves the path a state. */
  private fill(point: Point, occupancy: Occupancy, path: StatePath, isFirst: boolean): Operation[] {
    const { block } = point;
    const { operations } = this.blocks[block];
    const { placed, take } = occupancy.fitting(operations, point.done, path);
    const done = new Set(placed);
    const isWanted =
      isFirst ||
      placed.length === operations.length ||
      (this.statesFor(block, done) < this.statesFor(block, new Set()) &&
        (this.numbers.has(this.keyOf({ block, done })) ||
          this.headStarts[block]++ < MOST_HEAD_STARTS));
    if (!isWanted) return [];
    take();
    return placed;
  }

  private statesFor(block: number, begun: ReadonlySet<Operation>): number {
    const { operations } = this.blocks[block];
    const done = new Set(begun);
    let states = 0;
    for (; done.size < operations.length; states++) {
      const path = { guard: [], read: (wiring: Wiring): Wiring => wiring, isFresh: true };
      for (const operation of new Occupancy(this.budget, this.dag).fitting(operations, done, path)
        .placed)
        done.add(operation);
    }
    return states;
  }

  /** The paths that leave a block, with mutually exclusive guards and with its loads applied. */
  private departures(block: number, here: Arrival, read: Rewire): (Arrival & { to: number })[] {
    const { dag, cells } = this;
    const { exits, loads, sections } = this.blocks[block];
    const known = sections
      .flatMap(({ enter }) => enter)
      .filter(({ source }) => cells.get(source)?.isTemporary);
    const loaded = loads.map(({ stateRegister, next }) => {
      const cell = lookup(cells, stateRegister.name);
      return [cell, cast(read(next), cell.type)] as const;
    });
    const departures: (Arrival & { to: number })[] = [];
    let rest: Guard | undefined = here.guard;
    let left = here.chance;
    for (const { when, to } of exits) {
      const open = when.filter((condition) => !requires(known, condition));
      const own: Guard | undefined = areExclusive(known, when)
        ? undefined
        : dag.guardAfter(open, read);
      if (!rest || !own || areExclusive(rest, own)) continue;
      const isCertain = implies(rest, own);
      const share = isCertain ? 1 : this.chanceOfExit(block, { when: open, to });
      departures.push({
        ...here,
        to,
        guard: both(rest, own),
        values: new Map([...here.values, ...loaded]),
        chance: left * share,
      });
      const otherwise: Guard | undefined = isCertain
        ? undefined
        : dag.unless(own.filter((one) => !requires(rest ?? [], one)));
      rest = otherwise && both(rest, otherwise);
      left *= 1 - share;
    }
    return departures;
  }

  /**
   * Merges a loop's first state with the state after the loop, under a flag that tells them apart. The loop is then
   * tested at its head, and the two sides share their units.
   */
  private withTestsAtHeads(graph: StateGraph): StateGraph {
    const { blocks, dag } = this;
    const states = [...graph.states];
    const registers = new Map(graph.registers);
    const names = new Names([
      ...registers.keys(),
      ...this.behaviour.inputs.map(({ name }) => name),
    ]);
    const visits = expectedVisits(
      states.map(({ transitions }) =>
        transitions.map(({ to, weight = 0 }) => ({
          to: to === END ? states.length : to,
          chance: weight,
        })),
      ),
      'in a run',
    );
    const stateAt = (block: number): number | undefined =>
      block < blocks.length ? this.numbers.get(this.keyOf({ block, done: new Set() })) : undefined;
    const merged = new Set<number>();
    for (const head of this.heads) {
      const last = blocks.findLastIndex(({ exits }) => exits.some(({ to }) => to === head));
      const [inside, after] = [stateAt(head), stateAt(last + 1)];
      if (inside === undefined || after === undefined || this.heads.has(last + 1)) continue;
      const pair = [inside, after];
      if (
        pair.some(
          (state) =>
            merged.has(state) || states[state].intact || !this.budget.isQuick(dag, states[state]),
        )
      )
        continue;
      const flag = names.claim(`${blocks[head].sections.at(-1)?.name ?? 'loop'}_again`);
      registers.set(flag, { name: flag, type: BIT });
      const sides = pair.map((state) => {
        const side = [{ source: flag, index: 0, holds: state === inside }];
        const share = visits[state] / (visits[inside] + visits[after] || 1);
        return states[state].transitions.map((transition) => ({
          ...transition,
          when: [...side, ...transition.when],
          weight: share * (transition.weight ?? 0),
        }));
      });
      states[inside] = { ...states[inside], transitions: sides.flat() };
      const redirected = (transition: Transition): Transition => {
        if (!pair.includes(transition.to)) return transition;
        const values = new Map(transition.values).set(
          flag,
          transition.to === inside ? TRUE : FALSE,
        );
        return { ...transition, to: inside, values };
      };
      states.forEach(
        (state, index) =>
          (states[index] = { ...state, transitions: state.transitions.map(redirected) }),
      );
      merged.add(inside).add(after);
    }
    return { ...graph, states, registers };
  }
}
