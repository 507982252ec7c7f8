import type { Hardware } from '../../datapath/binding/hardware.ts';
import { footprintUm2, muxFigures, registerFigures } from '../../model/library/figures.ts';
import { type Metropolis, geometric, runAnnealing } from '../../model/util/annealing.ts';
import { greatest, pushAll, range, remembered } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { NONE, type Task } from '../../schedule/problem/tasks.ts';
import { slotOf } from '../../schedule/reservation-table.ts';
import { CROSSPOINTS } from './tuning.ts';

/**
 * Anneals a binding for small multiplexers and few registers, with no floorplan and no timing. A crosspoint is one
 * source of one sink. Since a move only counts those, this makes hundreds of moves in the time of one of `anneal`.
 */
export function reduceCrosspoints(hardware: Hardware, moves: number, random: Random): void {
  const crosspoints = new Crosspoints(hardware);
  const steps = CROSSPOINTS.steps;
  const temperature = (step: number): number =>
    crosspoints.inputUm2 * geometric(CROSSPOINTS.temperature, step / steps);
  runAnnealing(
    {
      steps,
      movesPerStep: moves / steps,
      temperature,
      tryMove: (rule) => crosspoints.tryMove(rule, random),
    },
    random,
  );
  if (!hardware.update())
    throw new Error(`a binding with fewer crosspoints cannot be built: ${hardware.obstacle}`);
}

/** One end of a connection, whose site follows the binding. */
interface End {
  readonly kind: 'fixed' | 'range' | 'task';
  /** A site or sink, a live range, or a task. */
  readonly index: number;
  readonly port?: number;
}

interface Connection {
  readonly from: End;
  readonly to: End;
  /** Where it is counted now. */
  source: number;
  sink: number;
}

class Crosspoints {
  /** The area of one more input of a small multiplexer. */
  readonly inputUm2: number;
  private readonly hardware: Hardware;
  private readonly ofRange: Connection[][];
  private readonly ofTask: Connection[][];
  /** By sink and source: the connections between them. A source is a site, or a constant after those. */
  private readonly counts: Uint16Array[] = [];
  /** By sink: its sources, and the site that it feeds. */
  private readonly inputs: Int32Array;
  private readonly owners: Int32Array;
  private readonly sources: number;
  /** By sink and number of sources. */
  private readonly muxUm2: (readonly number[])[];
  private readonly ranges: number[] = [];
  private readonly tasks: readonly Task[];
  /** By live range: its columns in `cells`, which has a row of them for each register. */
  private readonly columns: number[][] = [];
  private readonly cells: Int32Array[];
  private readonly isMovable: Uint8Array;
  /** By register: its live ranges, the widest value that it may take, and its area. */
  private readonly held: Int32Array;
  private readonly widths: number[];
  private readonly registerUm2: number[];
  private cost = 0;

  constructor(hardware: Hardware) {
    const { sites, liveRanges, allocation, binding, lifetimes, width } = hardware;
    const { library, tasks, values } = allocation.graph;
    const widest = greatest(values, (value) => value.width);
    const sizes = new Map<number, number[]>();
    const muxesOf = (bits: number): number[] =>
      remembered(sizes, bits, () =>
        range(CROSSPOINTS.mostInputs).map(
          (inputs) =>
            (inputs > 1 ? footprintUm2(muxFigures(library, inputs, bits)) : 0) +
            inputs * CROSSPOINTS.perWire * bits * library.mux.areaUm2PerBit,
        ),
      );
    this.hardware = hardware;
    this.tasks = tasks;
    this.muxUm2 = range(sites.sinks).map((sink) => muxesOf(width[sites.mux(sink)] || widest));
    this.inputUm2 = muxesOf(widest)[3] - muxesOf(widest)[2];
    this.inputs = new Int32Array(sites.sinks);
    this.owners = this.inputs.map((_, sink) => sites.owner(sink));
    this.sources =
      sites.count +
      1 +
      greatest(
        tasks.flatMap(({ operands }) => operands),
        ({ pattern }) => pattern,
      );
    this.ofRange = range(liveRanges.value.length).map(() => []);
    this.ofTask = tasks.map(() => []);
    this.widths = range(sites.temporaries).map(
      (register) => width[sites.register(register)] || widest,
    );
    this.registerUm2 = this.widths.map((bits) => footprintUm2(registerFigures(library, bits)));
    this.held = new Int32Array(sites.temporaries);
    this.cells = range(sites.temporaries).map(() => new Int32Array(lifetimes.steps + 2).fill(NONE));
    this.isMovable = new Uint8Array(liveRanges.value.length);
    this.connectAll();
    this.occupyAll(new Set(binding.landing));
  }

  tryMove(rule: Metropolis, random: Random): void {
    const choice = random.next();
    const limit = this.cost + rule.allowedRise();
    if (choice < 0.7 && this.ranges.length > 0)
      this.tryRegister(random.pick(this.ranges), limit, random);
    else if (choice < 0.85) this.trySwap(random.pick(this.tasks), limit);
    else this.tryUnit(random.pick(this.tasks), limit, random);
  }

  private connectAll(): void {
    const { sites, liveRanges, lifetimes, interconnect, allocation } = this.hardware;
    const { tasks, loads, values } = allocation.graph;
    const holding = (value: number, step: number): End => {
      const index = liveRanges.at(value, step);
      if (index !== NONE) return { kind: 'range', index };
      return value < tasks.length
        ? { kind: 'task', index: value }
        : { kind: 'fixed', index: interconnect.locate(value, step) };
    };
    const connect = (from: End, to: End): void => {
      const connection = { from, to, source: this.sourceOf(from), sink: this.sinkOf(to) };
      for (const { kind, index } of [from, to])
        if (kind !== 'fixed')
          (kind === 'range' ? this.ofRange : this.ofTask)[index].push(connection);
      this.count(connection, 1);
    };
    for (const { index, operands } of tasks)
      operands.forEach((operand, port) => {
        const to = { kind: 'task', index, port } as const;
        // A constant is an input too, and like constants share one.
        if (operand.values.length === 0)
          connect({ kind: 'fixed', index: sites.count + operand.pattern }, to);
        for (const value of operand.values) connect(holding(value, lifetimes.start[index]), to);
      });
    for (const value of values.keys())
      for (const index of range(liveRanges.count[value]).map(
        (offset) => liveRanges.first[value] + offset,
      ))
        connect(holding(value, liveRanges.from[index] - 1), { kind: 'range', index });
    for (const { index, stateRegister, next } of loads)
      for (const value of next.values)
        connect(holding(value, lifetimes.loadStep[index]), {
          kind: 'fixed',
          index: sites.registerSink(sites.temporaries + stateRegister),
        });
  }

  /** Live ranges stay where they are if that is a landing register, or if they share it with exclusive ones. */
  private occupyAll(landings: ReadonlySet<number>): void {
    const { liveRanges, lifetimes, binding } = this.hardware;
    const all: number[] = [];
    liveRanges.held.forEach((values, block) => {
      const [offset, { steps, interval }] = [lifetimes.offset[block], lifetimes.extents[block]];
      const columnOf = (step: number): number =>
        offset + 1 + slotOf(step - offset, step - offset > steps + 1 ? null : interval);
      for (const own of values.flatMap((value) =>
        range(liveRanges.count[value]).map((later) => liveRanges.first[value] + later),
      )) {
        const register = binding.register[own];
        this.columns[own] = range(liveRanges.to[own] - liveRanges.from[own] + 1).map((later) =>
          columnOf(liveRanges.from[own] + later),
        );
        const sharers = this.columns[own]
          .map((column) => this.cells[register][column])
          .filter((other) => other !== NONE);
        for (const other of sharers) this.isMovable[other] = 0;
        this.isMovable[own] = Number(sharers.length === 0 && !landings.has(register));
        this.occupy(own, register, own);
        all.push(own);
      }
    });
    for (const register of landings) if (register !== NONE) this.widths[register] = 0;
    pushAll(
      this.ranges,
      all.filter((own) => this.isMovable[own]),
    );
  }

  private sourceOf({ kind, index }: End): number {
    const { sites, binding } = this.hardware;
    return kind === 'range'
      ? sites.register(binding.register[index])
      : kind === 'task'
        ? binding.unit[index]
        : index;
  }

  private sinkOf({ kind, index, port = 0 }: End): number {
    const { sites, binding } = this.hardware;
    if (kind === 'range') return sites.registerSink(binding.register[index]);
    return kind === 'task'
      ? sites.portSink(binding.unit[index], binding.swapped[index] ? 1 - port : port)
      : index;
  }

  private count({ source, sink }: Connection, change: 1 | -1): void {
    const counts = this.countsOf(sink);
    counts[source] += change;
    if (counts[source] === Number(change > 0)) {
      const areas = this.muxUm2[sink];
      const most = areas.length - 1;
      this.cost -= areas[Math.min(this.inputs[sink], most)];
      this.cost += areas[Math.min((this.inputs[sink] += change), most)];
    }
    // A value that moves on to another register may not find that it is the same.
    if (source === this.owners[sink]) this.cost += change * CROSSPOINTS.perLoop * this.inputUm2;
  }

  private countsOf(sink: number): Uint16Array {
    return (this.counts[sink] ??= new Uint16Array(this.sources));
  }

  /** Of a few random registers, the one that has most of a live range's connections already. */
  private likelyRegister(own: number, registers: readonly number[], random: Random): number {
    const { sites, binding } = this.hardware;
    let [best, most] = [binding.register[own], -1];
    for (let draw = 0; draw < CROSSPOINTS.draws; draw++) {
      const register = random.pick(registers);
      let shared = 0;
      for (const { from, source, sink } of this.ofRange[own]) {
        const isRead = from.kind === 'range' && from.index === own;
        const count = isRead
          ? this.countsOf(sink)[sites.register(register)]
          : this.countsOf(sites.registerSink(register))[source];
        if (count > 0) shared++;
      }
      if (shared > most && register !== binding.register[own]) {
        best = register;
        most = shared;
      }
    }
    return best;
  }

  private recount(connections: readonly Connection[]): void {
    for (const connection of connections) {
      this.count(connection, -1);
      connection.source = this.sourceOf(connection.from);
      connection.sink = this.sinkOf(connection.to);
      this.count(connection, 1);
    }
  }

  /** Enters a live range in a register's cells, or with `NONE` takes it out. */
  private occupy(own: number, register: number, occupant: number): void {
    for (const column of this.columns[own]) this.cells[register][column] = occupant;
    const wasUsed = this.held[register] > 0;
    this.held[register] += occupant === NONE ? -1 : 1;
    this.cost += (Number(this.held[register] > 0) - Number(wasUsed)) * this.registerUm2[register];
  }

  /** A live range goes to another register, and those that are in its way go to the one that it leaves. */
  private tryRegister(own: number, limit: number, random: Random): void {
    const { sites, binding, liveRanges, allocation } = this.hardware;
    const { values } = allocation.graph;
    const { submodule, width } = values[liveRanges.value[own]];
    const [had, wanted] = [
      binding.register[own],
      this.likelyRegister(own, sites.temporariesOf[submodule], random),
    ];
    if (had === wanted || width > this.widths[wanted]) return;
    // What has to change sides with it: all that overlaps it there, all that overlaps those here, and so on.
    const moving = [own];
    for (const one of moving) {
      const target = binding.register[one] === had ? wanted : had;
      if (
        !this.isMovable[one] ||
        values[liveRanges.value[one]].width > this.widths[target] ||
        moving.length > CROSSPOINTS.mostMoved
      )
        return;
      for (const column of this.columns[one]) {
        const other = this.cells[target][column];
        if (other !== NONE && !moving.includes(other)) moving.push(other);
      }
    }
    this.exchange(moving, had + wanted);
    if (this.cost > limit) this.exchange(moving, had + wanted);
  }

  /** Each live range goes to the other of two registers, whose numbers add up to `both`. */
  private exchange(moving: readonly number[], both: number): void {
    const { register } = this.hardware.binding;
    for (const one of moving) this.occupy(one, register[one], NONE);
    for (const one of moving) this.occupy(one, (register[one] = both - register[one]), one);
    for (const one of moving) this.recount(this.ofRange[one]);
  }

  private trySwap({ index, commutative }: Task, limit: number): void {
    const swap = (): void => {
      this.hardware.binding.swapped[index] ^= 1;
      this.recount(this.ofTask[index]);
    };
    if (!commutative) return;
    swap();
    if (this.cost > limit) swap();
  }

  /** Two tasks of one step change units, unless that could alter a chain, a shared cell or a landing. */
  private tryUnit(task: Task, limit: number, random: Random): void {
    const { binding, allocation } = this.hardware;
    const { step, unit, landing, sharer } = binding;
    const [had, wanted] = [unit[task.index], random.pick(allocation.byPool[task.pool])];
    const own = step[task.index];
    const occupants = [had, wanted].map((one) => binding.occupant(task.block, one, own));
    const isPlain = ({ index, busy, incoming, outgoing }: Task): boolean =>
      busy === 1 &&
      sharer[index] === NONE &&
      [...incoming, ...outgoing].every(({ from, to }) => step[from] !== step[to]);
    if (had === wanted || landing[had] !== NONE || landing[wanted] !== NONE) return;
    const moving = occupants.filter((index) => index !== NONE).map((index) => this.tasks[index]);
    if (!moving.every(isPlain)) return;
    const exchange = (): void => {
      const steps = moving.map(({ index }) => step[index]);
      for (const one of moving) binding.lift(one);
      moving.forEach((one, at) => binding.put(one, steps[at], had + wanted - unit[one.index]));
      for (const { index } of moving) this.recount(this.ofTask[index]);
    };
    exchange();
    if (this.cost > limit) exchange();
  }
}
