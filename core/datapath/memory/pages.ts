import { type Memory, type Operation, addressBitsOf } from '../../model/behaviour/behaviour.ts';
import { bitsOf, sourcesOf } from '../../model/behaviour/wiring.ts';
import { unique } from '../../model/util/collections.ts';

/**
 * Orders a basic block's accesses to each page-mode port so that those to one page follow each other where they can.
 * A page miss takes extra cycles. Only an access that `isCertain` is known to leave its page open.
 */
export function inPageOrder(
  operations: readonly Operation[],
  memories: ReadonlyMap<string | undefined, Memory>,
  isCertain: (access: Operation) => boolean,
): Operation[] {
  const pages = new Map(
    operations.flatMap((operation) => {
      const memory = memories.get(operation.memory);
      if (!memory?.fit?.page) return [];
      const { port = 0, operands } = operation;
      const row = bitsOf(operands[0], addressBitsOf(memory)).slice(
        Math.log2(memory.fit.page.words),
      );
      const { cycles } = memory.fit.ports[port];
      return [[operation, { portKey: `${port} ${memory.name}`, row: JSON.stringify(row), cycles }]];
    }),
  );
  if (pages.size === 0) return [...operations];
  const waiting = new Map(operations.map((operation) => [operation.id, operation]));
  const last = new Map<string, { id: string; row: string | undefined }>();
  const isReady = ({ operands, after, guard = [] }: Operation): boolean =>
    [...operands.flatMap(sourcesOf), ...after, ...guard.map(({ source }) => source)].every(
      (id) => !waiting.has(id),
    );
  const opensNone = (operation: Operation): boolean => {
    const page = pages.get(operation);
    return !page || last.get(page.portKey)?.row === page.row;
  };
  const ordered: Operation[] = [];
  while (waiting.size > 0) {
    const [first] = waiting.values();
    const next = waiting.values().find((one) => opensNone(one) && isReady(one)) ?? first;
    const [page, isHit] = [pages.get(next), opensNone(next)];
    waiting.delete(next.id);
    if (!page) {
      ordered.push(next);
      continue;
    }
    const before = last.get(page.portKey);
    const after = unique([...next.after, ...(before ? [before.id] : [])]);
    ordered.push({ ...next, after, ...(!isHit && { cycles: page.cycles }) });
    last.set(page.portKey, { id: next.id, row: isHit || isCertain(next) ? page.row : undefined });
  }
  return ordered;
}
