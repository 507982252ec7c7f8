import { basicBlocksOf } from '../../../model/behaviour/basic-blocks.ts';
import type { Behaviour, Operation } from '../../../model/behaviour/behaviour.ts';
import { sourcesOf } from '../../../model/behaviour/wiring.ts';
import { type Design, placedBlocks } from '../../../model/design/design.ts';
import { holdersOf } from '../../../model/design/islands.ts';
import { indexBy, leastBy, lookup, remembered } from '../../../model/util/collections.ts';
import type { Mapped, PlannedUnit } from '../../../schedule/islands/mapped.ts';
import { slotOf } from '../../../schedule/reservation-table.ts';

interface Move {
  readonly operation: Operation;
  readonly block: number;
  /** The value and the islands at its ends, by which it is known in another routing. */
  readonly key: string;
}

/**
 * Gives each transfer that the design makes too its step and its link there, so that a small change of the plan
 * changes few multiplexers. The others share those links where they are free. `origins` is by island.
 */
export function withTransfersKept(
  mapped: Mapped,
  design: Design,
  origins: readonly number[],
): Mapped {
  const { behaviour } = mapped;
  const cells = new Map(mapped.cells);
  const slots = indexBy(design.schedule.operations, ({ id }) => id);
  const placed = placedBlocks(design.schedule);
  const earlier = indexBy(
    movesOf(design.behaviour, (island) => island),
    ({ key }) => key,
  );
  const moves = movesOf(behaviour, (island) => origins[island]);
  const kept = new Map(
    moves.flatMap((move) => {
      const old = earlier.get(move.key);
      if (!old) return [];
      const { step, unit } = lookup(slots, old.operation.id);
      return [
        [move.operation.id, { step: step - placed[move.block].first + 1, link: unit }] as const,
      ];
    }),
  );
  const stepOf = (id: string): number => (kept.get(id) ?? lookup(cells, id)).step;
  const dependences = basicBlocksOf(behaviour).flatMap(({ block: { operations } }) => {
    const own = indexBy(operations, ({ id }) => id);
    return operations.flatMap(({ id, operands }) =>
      operands.flatMap(sourcesOf).flatMap((from) => (own.has(from) ? { from, to: id } : [])),
    );
  });
  const isBroken = ({ from, to }: { from: string; to: string }): boolean =>
    (kept.has(from) || kept.has(to)) &&
    stepOf(from) + lookup(cells, from).unit.spec.cycles > stepOf(to);
  for (let broken; (broken = dependences.find(isBroken));)
    kept.delete(kept.has(broken.to) ? broken.to : broken.from);

  const links = new Map<string, PlannedUnit>();
  const booked = new Map<PlannedUnit, { slot: string; destination: number | undefined }[]>();
  const most = design.constraints.bus?.count ?? Infinity;
  for (const {
    operation: { id, destination },
    block,
  } of moves.toSorted(
    (a, b) => Number(kept.has(b.operation.id)) - Number(kept.has(a.operation.id)),
  )) {
    const { unit } = lookup(cells, id);
    const [step, old] = [stepOf(id), kept.get(id)];
    const slot = `${block} ${slotOf(step, placed[block].interval)}`;
    const costOf = (link: PlannedUnit): number => {
      const own = booked.get(link) ?? [];
      if (own.some((one) => one.slot === slot)) return 3;
      return own.length === 0 ? 2 : Number(!own.some((one) => one.destination === destination));
    };
    const present = [...booked.keys()].filter(({ pool }) => pool === unit.pool);
    const link = old
      ? remembered(links, `${old.link} ${unit.pool}`, () => ({ ...unit }))
      : leastBy(present.length < most ? [...present, { ...unit }] : present, costOf);
    remembered(booked, link, () => []).push({ slot, destination });
    cells.set(id, { step, unit: link });
  }
  return { ...mapped, cells };
}

function movesOf(behaviour: Behaviour, originOf: (island: number) => number): Move[] {
  const holders = holdersOf(behaviour);
  return basicBlocksOf(behaviour).flatMap(({ block: { operations } }, block) => {
    const seen = new Map<string, number>();
    return operations.flatMap((operation) => {
      const { kind, operands, copyOf, destination = 0 } = operation;
      if (kind !== 'move') return [];
      const from = lookup(holders, sourcesOf(operands[0])[0]);
      const way = `${block} ${copyOf} ${originOf(from)} ${originOf(destination)}`;
      // A value may be sent the same way more than once.
      seen.set(way, (seen.get(way) ?? 0) + 1);
      return { operation, block, key: `${way} ${seen.get(way)}` };
    });
  });
}
