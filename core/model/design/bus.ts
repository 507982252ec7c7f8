import type { Guard } from '../behaviour/guards.ts';
import { greatest, maxOf, minOf, range } from '../util/collections.ts';

export const PHASES = ['read', 'write'] as const;
export type Phase = (typeof PHASES)[number];

/** What the designer asks for in place of multiplexers. */
export interface BusRequest {
  readonly count: number;
  /** With one phase, a step's reads and writes compete for the same segments. Without this, the search chooses. */
  readonly phases?: 1 | 2;
  /** Without segments, every transfer holds a whole bus. */
  readonly segmented: boolean;
  /** The most registers in one block. */
  readonly blockRegisters?: number;
}

/** The buses of a row of blocks. */
export interface BusStyle extends BusRequest {
  readonly phases: 1 | 2;
}

export const DEFAULT_BUS_STYLE: BusStyle = { count: 2, phases: 2, segmented: true };

/** A value on a bus. Its ends are positions in the row of blocks. */
export interface Transfer {
  readonly value: string;
  readonly step: number;
  readonly phase: Phase;
  readonly bus: number;
  readonly from: number;
  readonly to: readonly number[];
  /** Present if it shares segments with mutually exclusive transfers. */
  readonly when?: Guard;
  /** Between islands: its `move` operation, and the register or pin, the link and the register that it passes. */
  readonly move?: { readonly id: string; readonly link: string; readonly path: readonly string[] };
}

/** A live range in a bus block's register. The value is readable from tick `from` to tick `to`. */
export interface BusLiveRange {
  readonly value: string;
  readonly register: string;
  readonly block: number;
  readonly from: number;
  readonly to: number;
}

/** An operation had its operands and a free unit in `step`, but every bus was taken at `block`. */
export interface Deferral {
  readonly operation: string;
  readonly step: number;
  readonly phase: Phase;
  readonly block: number;
}

/** A module of a block. A switch also belongs to a bus. */
export interface BlockPart {
  readonly id: string;
  readonly block: number;
  readonly role: 'unit' | 'input' | 'latch' | 'storage' | 'switch';
  readonly bus?: number;
}

/** What travels on which wires, and when: between the blocks of a row, or between islands. */
export interface TransferPlan {
  readonly style: BusStyle;
  /** Each block's unit, or each island, in the order of the row. */
  readonly blocks: readonly string[];
  readonly transfers: readonly Transfer[];
  readonly deferrals: readonly Deferral[];
  /**
   * Present for islands. By bus and segment: the link that drives it, if anything uses it. A segment then runs
   * from its block to the next, and an unsegmented bus has only one.
   */
  readonly links?: readonly (readonly (string | undefined)[])[];
  /** Present if the islands are not on buses. Each link then counts as an unsegmented bus of its own. */
  readonly isPointToPoint?: true;
}

export interface BusPlan extends Omit<TransferPlan, 'links' | 'isPointToPoint'> {
  readonly parts: readonly BlockPart[];
  readonly lodgings: readonly BusLiveRange[];
  /** The registers that the schedule needed before, and after, parts of live ranges were moved. */
  readonly registers: { readonly before: number; readonly after: number };
}

/** Whether it is that of a row of blocks, whose buses run through switches. */
export function isRowOfBlocks(plan: TransferPlan): plan is BusPlan {
  return 'parts' in plan;
}

/** Such as "bus 0", or a link's id. */
export function busName({ links, isPointToPoint }: TransferPlan, bus: number): string {
  return (isPointToPoint && links?.[bus][0]) || `bus ${bus}`;
}

/** Ticks number the read and write phases from 0, even under a clock of one phase. */
export function tickOf({ step, phase }: Pick<Transfer, 'step' | 'phase'>): number {
  return 2 * (step - 1) + PHASES.indexOf(phase);
}

export function timeOf(tick: number): Pick<Transfer, 'step' | 'phase'> {
  return { step: (tick >> 1) + 1, phase: PHASES[tick & 1] };
}

/** The blocks whose segments a transfer holds. */
export function segmentsOf(
  { style, blocks, links }: Pick<TransferPlan, 'style' | 'blocks' | 'links'>,
  { from, to }: Transfer,
): number[] {
  const [first, last] = style.segmented
    ? [Math.min(from, minOf(to)), Math.max(from, maxOf(to)) - (links ? 1 : 0)]
    : [0, blocks.length - 1];
  return range(last - first + 1).map((offset) => first + offset);
}

/** The most registers that any block has. */
export function fullestBlock({ lodgings }: BusPlan): number {
  return greatest(
    Map.groupBy(lodgings, ({ block }) => block).values(),
    (own) => new Set(own.map(({ register }) => register)).size,
  );
}

/** A transfer's route, such as "alu0 → mul0, mul1". */
export function describeRoute({ blocks }: TransferPlan, { from, to }: Transfer): string {
  return `${blocks[from]} → ${to.map((block) => blocks[block]).join(', ')}`;
}

export function describeDeferral(
  plan: TransferPlan,
  { step, phase, block }: Deferral,
  nameOf = (value: string): string => value,
): string {
  const holders = plan.transfers.filter(
    (one) =>
      one.step === step &&
      (one.phase === phase || plan.style.phases === 1) &&
      segmentsOf(plan, one).includes(block),
  );
  const by =
    holders.length > 0
      ? `, which carries ${holders.map(({ value }) => nameOf(value)).join(' and ')}`
      : '';
  return `Step ${step}: no bus was free to ${phase} at the segment of ${plan.blocks[block]}${by}`;
}
