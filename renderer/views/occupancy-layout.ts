import {
  PHASES,
  type Phase,
  type Transfer,
  type TransferPlan,
  segmentsOf,
} from '../../core/model/design/bus.ts';
import { type Schedule, foldedStep } from '../../core/model/design/design.ts';
import { greatest, range, sum, unique } from '../../core/model/util/collections.ts';
import { inLanes } from './schedule-rows.ts';

/** A transfer in the grid. Those that share segments lie side by side, in lanes. */
export interface Bar {
  readonly transfer: Transfer;
  readonly firstBlock: number;
  readonly blocks: number;
  /** Whether it is another run's, which holds the segments at this time because of the pipeline. */
  readonly isOverlap: boolean;
  readonly lane: number;
  readonly lanes: number;
}

/** One phase of a step, or the whole step if it has only one. */
export interface Column {
  readonly step: number;
  readonly phase?: Phase;
  readonly bars: readonly Bar[];
}

export function columnsOf(plan: TransferPlan, schedule: Schedule): Column[] {
  const byState = Map.groupBy(plan.transfers, ({ step }) => foldedStep(schedule, step));
  const phases = plan.style.phases === 2 ? PHASES : [undefined];
  return range(schedule.steps).flatMap((index) =>
    phases.map((phase) => {
      const step = index + 1;
      const held = (byState.get(foldedStep(schedule, step)) ?? [])
        .filter((transfer) => phase === undefined || transfer.phase === phase)
        .map((transfer) => {
          const { 0: firstBlock, length: blocks } = segmentsOf(plan, transfer);
          return { transfer, firstBlock, blocks, isOverlap: transfer.step !== step };
        });
      const bars = [...Map.groupBy(held, ({ transfer }) => transfer.bus)].flatMap(([bus, same]) => {
        const row = inLanes(String(bus), same, (bar) => [
          bar.firstBlock,
          bar.firstBlock + bar.blocks - 1,
        ]);
        return row.bars.map((bar) => ({ ...bar, lanes: row.lanes }));
      });
      return { step, phase, bars };
    }),
  );
}

/** A row of the grid: a segment, or a whole bus that has none. */
export interface Row {
  /** Empty if the bus's own name is enough. */
  readonly label: string;
  readonly title: string;
  /** The unit at the segment, or the link that drives it. */
  readonly module: string | undefined;
}

export function rowsOf(
  { style, blocks, links, transfers, isPointToPoint }: TransferPlan,
  bus: number,
): Row[] {
  if (!links)
    return style.segmented
      ? blocks.map((unit) => ({ label: unit, title: `The segment at ${unit}`, module: unit }))
      : [{ label: '', title: '', module: undefined }];
  return links[bus].map((module, segment) => {
    if (style.segmented) {
      const title = `The segment between ${blocks[segment]} and ${blocks[segment + 1]}`;
      return { label: `${segment}–${segment + 1}`, title, module };
    }
    if (!isPointToPoint) return { label: module ?? '', title: 'The link that drives it', module };
    const own = transfers.filter((transfer) => transfer.bus === bus);
    const to = unique(own.flatMap((transfer) => transfer.to)).sort((a, b) => a - b);
    const title = `From ${blocks[own[0].from]} to ${to.map((block) => blocks[block]).join(', ')}`;
    return { label: `${own[0].from} → ${to.join(', ')}`, title, module };
  });
}

/** The columns' edges. Each is as wide as its names need, and together they fill the room. */
export function columnEdges(
  columns: readonly Column[],
  needPx: (bar: Bar) => number,
  leastPx: number,
  roomPx: number,
): number[] {
  const wanted = columns.map(({ bars }) =>
    greatest(bars, (bar) => (bar.isOverlap ? 0 : needPx(bar) * bar.lanes), leastPx),
  );
  const sparePx = Math.max(0, roomPx - sum(wanted, Number));
  let edge = 0;
  return [
    0,
    ...wanted.map((widthPx) => {
      edge += widthPx + sparePx / columns.length;
      return Math.round(edge);
    }),
  ];
}

/** A name on two lines, broken before an operator or at a space, as evenly as it can be. */
export function inTwoLines(name: string): string[] {
  const breaks = [...name.matchAll(/(?<=[^-+*/%&|^<>=!([])(?:[-+*/%&|^<>=!]| )/g)];
  const unevenness = (at: number): number => Math.abs(name.length - 2 * at);
  const at = breaks.map(({ index }) => index).sort((a, b) => unevenness(a) - unevenness(b))[0] as
    number | undefined;
  return at === undefined ? [name] : [name.slice(0, at), name.slice(at).trim()];
}
