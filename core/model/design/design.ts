import type { Behaviour, Source } from '../behaviour/behaviour.ts';
import type { Guard } from '../behaviour/guards.ts';
import type { Library } from '../library/library.ts';
import type { ShapeRule } from '../physical/block-shapes.ts';
import type { HeatModel, PowerTrace } from '../physical/heat.ts';
import type { Connection, Placement, Rect, Size } from '../physical/placement.ts';
import type { Constraints } from '../settings/settings.ts';
import type { BusPlan } from './bus.ts';
import type { Netlist } from './netlist.ts';
import type { Reuse } from './reuse.ts';

/** When and where an operation runs. Steps count from 1. */
export interface ScheduledOperation {
  readonly id: string;
  readonly step: number;
  readonly cycles: number;
  readonly unit: string;
  /** Whether a commutative operation takes its operands the other way round. */
  readonly swapped: boolean;
  /** The conditions under which the controller runs it. Without any it always runs, needed or not. */
  readonly when?: Guard;
}

/**
 * The steps in which a register holds a value. It is loaded at the end of step `from − 1`, and is
 * readable in steps `from` to `to`. Step `steps + 1` stands for the time after `done`.
 */
export interface LiveRange {
  readonly value: string;
  readonly register: string;
  readonly from: number;
  readonly to: number;
}

/** The length of one basic block, and its initiation interval if it is pipelined. */
export interface Extent {
  readonly steps: number;
  readonly interval: number | null;
  /** From the exact scheduler: no schedule on the same units, with the same chains allowed, has fewer steps. */
  readonly bound?: number;
}

export interface Schedule {
  /** Of all blocks, which follow each other in source order. */
  readonly steps: number;
  readonly blocks: readonly Extent[];
  /** The steps at whose ends state registers load, in the order of the blocks and of their loads. */
  readonly loads: readonly number[];
  readonly operations: readonly ScheduledOperation[];
  readonly stays: readonly LiveRange[];
}

/** The floorplan at one moment of synthesis. */
export interface GrowthFrame {
  readonly note: string;
  readonly die: Size;
  readonly blocks: readonly (Rect & { readonly kind: string; readonly label: string })[];
}

/** What can be edited and heated, with or without a behaviour behind it. */
interface Physical {
  readonly constraints: Constraints;
  readonly placement: Placement;
  readonly heat: HeatModel;
  /** By module: the power that the designer has given it. */
  readonly powerOverridesW: Readonly<Record<string, number>>;
}

/** One implementation of a behaviour, whichever scheduler made it. It is self-contained. */
export interface Design extends Physical {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly schedule: Schedule;
  readonly netlist: Netlist;
  /** Present if values travel on buses. */
  readonly bus?: BusPlan;
  /** Floorplans of the same netlist at other aspect ratios. */
  readonly alternatives: readonly Placement[];
  /** What slack is measured against: the clock limit, or else the clock that synthesis reached. */
  readonly targetClockNs: number;
  readonly growth: readonly GrowthFrame[];
  /** Present if it was synthesised onto an earlier design or a sketch. */
  readonly reuse?: Reuse;
}

/** A floorblock plan whose powers are given, as in HotSpot's or Bookshelf's files. */
export interface BlockPlan extends Physical {
  readonly name: string;
  readonly wires: readonly Connection[];
  /** Each joins blocks and pins, by id. */
  readonly nets: readonly (readonly string[])[];
  /**
   * The shapes that each block may take. One without a rule may be reshaped by hand, but a search
   * only rotates it.
   */
  readonly moulds: Readonly<Record<string, ShapeRule>>;
  readonly trace: PowerTrace | null;
  readonly config: Source | null;
  readonly materials: Source | null;
}

export type AnyDesign = Design | BlockPlan;

export function isBlockPlan(design: AnyDesign): design is BlockPlan {
  return !('behaviour' in design);
}

export function shapeRuleOf(
  { moulds }: Pick<BlockPlan, 'moulds'>,
  id: string,
): ShapeRule | undefined {
  return Object.hasOwn(moulds, id) ? moulds[id] : undefined;
}

export function nameOf(design: AnyDesign): string {
  return isBlockPlan(design) ? design.name : design.behaviour.name;
}

export function lastStepOf({ step, cycles }: ScheduledOperation): number {
  return step + cycles - 1;
}

export interface Placed extends Extent {
  readonly first: number;
  readonly last: number;
}

/** Where each block lies among the steps. */
export function placedBlocks({ blocks }: Pick<Schedule, 'blocks'>): Placed[] {
  let last = 0;
  return blocks.map((extent) => ({ ...extent, first: last + 1, last: (last += extent.steps) }));
}

/** By step: the name of the state that begins in it, if the behaviour is a state graph. */
export function stateNamesOf({
  behaviour,
  schedule,
}: Pick<Design, 'behaviour' | 'schedule'>): Map<number, string> {
  const placed = placedBlocks(schedule);
  return new Map(
    behaviour.body.flatMap((region, block) =>
      region.kind === 'block' && region.state ? [[placed[block].first, region.state.name]] : [],
    ),
  );
}

/**
 * The first step that shares this one's controller state: in a pipeline, the step modulo the
 * initiation interval.
 */
export function foldedStep(schedule: Pick<Schedule, 'blocks'>, step: number): number {
  const { first = 1, interval = null } =
    placedBlocks(schedule).find(({ last }) => step <= last) ?? {};
  return interval === null ? step : first + ((step - first) % interval);
}

/** The initiation interval, if the whole design is a pipeline. */
export function intervalOfRuns({
  behaviour,
  schedule,
}: Pick<Design, 'behaviour' | 'schedule'>): number | null {
  return behaviour.interval === undefined ? null : schedule.blocks[0].interval;
}
