import {
  type Figures,
  controllerFigures,
  footprintUm2,
  muxFigures,
  registerFigures,
} from '../../model/library/figures.ts';
import { WireModel } from '../../model/library/wires.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { greatest, sum } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { Allocation } from '../problem/allocation.ts';
import { UNBOUND } from '../problem/assignment.ts';
import { expectedPla } from '../problem/gating.ts';
import type { Dependence, Task, TaskGraph } from '../problem/tasks.ts';
import { DISTINCT_SOURCES, PACKING, USUAL_FAN_OUT } from '../tuning.ts';
import { chainNeedsNs } from './chaining.ts';
import { OperatorDelays } from './delays.ts';

/** Wire lengths on a floorplan. They are absent for units that are not on it yet. */
export interface Distances {
  betweenUm(from: number, to: number): number | undefined;
  fromControllerUm(unit: number): number | undefined;
}

/** What is known of a design while it is being scheduled. */
export interface PartialDesign extends Distances {
  readonly unitOf: Int32Array;
  muxInputs(unit: number): number;
  fanOut(unit: number): number;
}

/** Delays before allocation. They assume the fewest units that the limits allow, and so the widest multiplexers. */
export function expectedDelays(
  graph: TaskGraph,
  { steps, ii }: Pick<Constraints, 'steps' | 'ii'>,
): WireDelays {
  const period = Math.max(1, Math.min(ii ?? Infinity, steps ?? Infinity, graph.tasks.length));
  const counts = graph.pools.map(({ operations, options }) =>
    Math.min(options.length, Math.ceil(operations.length / period)),
  );
  return new WireDelays(Allocation.of(graph, counts), period, 2 * sum(counts, Number));
}

/**
 * Operator delays with the controller, multiplexers, registers and wires around them. They are predicted from the
 * allocation alone, and corrected from the partial design once there is one.
 */
export class WireDelays extends OperatorDelays {
  readonly controller: Figures;
  readonly dieAreaUm2: number;
  /** By unit: the inputs that its multiplexers are expected to have. */
  readonly expectedInputs: readonly number[];
  private readonly allocation: Allocation;
  private readonly wires: WireModel;
  /** By unit: the side of a square that holds it with its multiplexers. */
  private readonly sidesUm: readonly number[];
  private readonly placed: Distances | undefined;
  private partial: PartialDesign | undefined;
  private launch: number[] = [];
  /** By unit: through its multiplexer to its port. */
  private inlet: number[] = [];
  private capture: number[] = [];

  /** `placed` is an existing floorplan, whose distances override those of the partial design. */
  constructor(allocation: Allocation, steps: number, registers: number, placed?: Distances) {
    super(allocation.graph);
    const { graph, units, byPool } = allocation;
    const { library, pools, tasks } = graph;
    this.allocation = allocation;
    this.placed = placed;
    this.wires = new WireModel(library.wire);
    this.expectedInputs = units.map(({ pool }) => {
      const share = pools[pool].operations.length / byPool[pool].length;
      return Math.ceil(1 + (share - 1) * DISTINCT_SOURCES);
    });
    const muxUm2 = (inputs: number, width: number): number =>
      inputs > 1 ? footprintUm2(muxFigures(library, inputs, width)) : 0;
    const clustersUm2 = units.map(
      ({ figures, pool }, unit) =>
        footprintUm2(figures) + 2 * muxUm2(this.expectedInputs[unit], pools[pool].width),
    );
    this.sidesUm = clustersUm2.map(Math.sqrt);
    const width =
      tasks.length > 0 ? sum(tasks, ({ operation }) => operation.type.width) / tasks.length : 1;
    const writers = Math.min(
      units.length,
      Math.ceil((tasks.length * DISTINCT_SOURCES) / Math.max(registers, 1) / 2),
    );
    const controlBits =
      sum(this.expectedInputs, (inputs) => 2 * bitsToChoose(inputs)) +
      registers * (1 + bitsToChoose(writers));
    this.controller = controllerFigures(library, expectedPla(graph, steps, controlBits));
    const storageUm2 =
      registers * (footprintUm2(registerFigures(library, width)) + muxUm2(writers, width));
    this.dieAreaUm2 =
      (sum(clustersUm2, (area) => area) + storageUm2 + footprintUm2(this.controller)) / PACKING;
    this.update(undefined);
  }

  /** Recomputes the delays from the design as it now is. */
  update(partial: PartialDesign | undefined): void {
    const { library, pools } = this.graph;
    const { wires } = this;
    const { units } = this.allocation;
    const dieSideUm = Math.sqrt(this.dieAreaUm2);
    this.partial = partial;
    const inputsOf = (unit: number): number =>
      Math.max(this.expectedInputs[unit], partial?.muxInputs(unit) ?? 0);
    const nearbyNs = (unit: number, loads: number): number =>
      wires.delayNs(1.6 * this.sidesUm[unit], 1.6 * this.sidesUm[unit], loads);
    this.inlet = units.map((_, unit) =>
      inputsOf(unit) > 1
        ? library.mux.delayNs * bitsToChoose(inputsOf(unit)) + nearbyNs(unit, 1)
        : 0,
    );
    this.launch = units.map(({ pool }, unit) => {
      const dataNs =
        library.register.clockToOutputNs + wires.delayNs(dieSideUm, dieSideUm, USUAL_FAN_OUT);
      if (inputsOf(unit) === 1) return dataNs;
      const controlSignalUm = (this.placed ?? partial)?.fromControllerUm(unit) ?? 0.7 * dieSideUm;
      return (
        Math.max(
          dataNs,
          this.controller.delayNs +
            wires.delayNs(controlSignalUm, controlSignalUm, pools[pool].width),
        ) + this.inlet[unit]
      );
    });
    this.capture = units.map(
      (_, unit) =>
        nearbyNs(unit, this.fanOut(unit)) + library.mux.delayNs + library.register.setupNs,
    );
  }

  /** From the controller through a multiplexer into a register, which has to fit one cycle. */
  get controlNs(): number {
    const { mux, register } = this.graph.library;
    const dieSideUm = Math.sqrt(this.dieAreaUm2);
    const loads = greatest(this.graph.pools, ({ width }) => width);
    return (
      this.controller.delayNs +
      this.wires.delayNs(dieSideUm, dieSideUm, loads) +
      2 * mux.delayNs +
      register.setupNs
    );
  }

  override launchNs(task: Task): number {
    return this.launch[this.unitFor(task)];
  }

  override linkNs(dependence: Dependence): number {
    const from = this.unitFor(this.graph.tasks[dependence.from]);
    const to = this.unitFor(this.graph.tasks[dependence.to]);
    const lengthUm = this.lengthUm(from, to);
    return (
      this.wires.delayNs(lengthUm, lengthUm, this.fanOut(from)) +
      this.inlet[to] +
      super.linkNs(dependence)
    );
  }

  override captureNs(task: Task): number {
    return this.capture[this.unitFor(task)];
  }

  /** Until both are placed, two units are taken to be neighbours. */
  lengthUm(from: number, to: number): number {
    const [a, b] = [this.sidesUm[from], this.sidesUm[to]];
    return (
      (from === to ? undefined : (this.placed ?? this.partial)?.betweenUm(from, to)) ??
      a + b + Math.max(a, b) / 2
    );
  }

  /** The clock that an assignment would need. */
  clockOf(step: Int32Array): number {
    const leastNs = this.graph.library.fixedClockNs ?? this.controller.delayNs;
    return greatest(this.needsOf(step), Number, leastNs);
  }

  /** By task: the clock that its chain would need. */
  needsOf(step: Int32Array): number[] {
    return chainNeedsNs(this.graph.tasks, step, this);
  }

  protected override figuresOf(task: Task): Figures {
    return this.allocation.units[this.unitFor(task)].figures;
  }

  private fanOut(unit: number): number {
    return Math.max(USUAL_FAN_OUT, this.partial?.fanOut(unit) ?? 0);
  }

  /** A task that is not bound yet is taken to run on its pool's first unit. */
  private unitFor(task: Task): number {
    const unit = this.partial ? this.partial.unitOf[task.index] : UNBOUND;
    return unit === UNBOUND ? this.allocation.byPool[task.pool][0] : unit;
  }
}
