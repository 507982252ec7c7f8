import type {
  Behaviour,
  Block,
  Memory,
  Operation,
  Region,
} from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, bitName, requires } from '../../model/behaviour/guards.ts';
import { mayAlias, typeOf } from '../../model/behaviour/wiring.ts';
import { greatest, indexBy, lookup, remembered } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import {
  type Header,
  type Item,
  type Listing,
  assignmentsIn,
  operationsIn,
  renamed,
} from '../listing.ts';
import { narrow } from '../passes/narrow.ts';
import { shareVariables } from '../passes/share-variables.ts';

/** The size of a port whose array has no stated length. Its address is only as wide as it is used. */
export const UNSIZED = 2 ** 32;

/** Turns what a front end has listed into a behaviour: without dead code, and with readable names. */
export function finish(
  name: string,
  built: Listing,
  wishes: ReadonlyMap<string, string>,
): Behaviour {
  const listing = named(shareVariables(narrow(withoutKnown(built))), wishes);
  const { inputs, outputs, state, items } = listing;
  const memories = usedMemories(listing);
  const types = new Map(assignmentsIn(items).map(({ variable, type }) => [variable, type]));
  return {
    name,
    inputs,
    outputs,
    state,
    variables: [...types].map(([variable, type]) => ({ name: variable, type })),
    memories: [...memories.values()],
    body: nested(items.values(), memories, new Names()),
    odds: [...indexBy(listing.odds, ({ condition }) => bitName(condition)).values()],
    precedenceOnly: null,
  };
}

/** Inside a branch or loop, drops from each guard the conditions that entering it already implies. */
function withoutKnown(listing: Listing): Listing {
  const around: Header[] = [];
  const unknown = (guard: Guard): Guard =>
    guard.filter((one) => !around.some(({ enter }) => requires(enter, one)));
  const items = listing.items.map((item): Item => {
    if (item.kind === 'assign') return item;
    if (item.kind === 'operation') {
      const { operation } = item;
      return operation.guard
        ? { ...item, operation: { ...operation, guard: unknown(operation.guard) } }
        : item;
    }
    if (item.kind === 'open') around.push({ ...item.header, enter: unknown(item.header.enter) });
    const header = around[around.length - 1];
    if (item.kind === 'close') around.pop();
    return { ...item, header };
  });
  return { ...listing, items };
}

function named(listing: Listing, wishes: ReadonlyMap<string, string>): Listing {
  const names = new Names(listing.inputs.map(({ name }) => name));
  const ids = new Set([
    ...listing.state.map(({ name }) => name),
    ...assignmentsIn(listing.items).map(({ variable }) => variable),
    ...operationsIn(listing.items).map(({ id }) => id),
  ]);
  const chosen = new Map<string, string>();
  for (const id of ids) {
    const wish = wishes.get(id);
    if (wish !== undefined) chosen.set(id, names.claim(wish));
  }
  for (const id of ids) if (!chosen.has(id)) chosen.set(id, names.claimNumbered('t', 1));
  return renamed(listing, (id) => chosen.get(id) ?? id);
}

/** A RAM that is never stored to is a ROM. */
function usedMemories({ items, memories, inputs, outputs }: Listing): Map<string, Memory> {
  const accesses = Map.groupBy(operationsIn(items), ({ memory }) => memory);
  const names = new Names([...inputs, ...outputs].map(({ name }) => name));
  const portsFirst = [...memories].sort(
    ([, a], [, b]) => Number(b.kind === 'port') - Number(a.kind === 'port'),
  );
  return new Map(
    portsFirst.flatMap(([id, { reset, lanes, ...memory }]): [string, Memory][] => {
      const own = accesses.get(id);
      if (!own) return [];
      const name = names.claim(memory.name);
      if (memory.kind === 'port') {
        const used = 2 ** greatest(own, ({ operands }) => typeOf(operands[0]).width);
        return [[id, { ...memory, name, words: memory.words === UNSIZED ? used : memory.words }]];
      }
      const isWritten = own.some(({ kind }) => kind === 'store');
      if (!isWritten) return [[id, { ...memory, name, kind: 'rom' }]];
      return [[id, { ...memory, name, ...(reset && { reset }), ...(lanes && { lanes }) }]];
    }),
  );
}

/** The regions up to the next `close`. */
function nested(
  items: Iterator<Item, undefined>,
  memories: ReadonlyMap<string, Memory>,
  names: Names,
): Region[] {
  const regions: Region[] = [];
  let operations: Operation[] = [];
  let assignments: Block['assignments'] = [];
  for (;;) {
    const { value: item } = items.next();
    if (item?.kind === 'operation') operations.push(item.operation);
    else if (item?.kind === 'assign') {
      if (item.value)
        assignments = [...assignments, { variable: item.variable, value: item.value }];
    } else {
      regions.push({ kind: 'block', operations: ordered(operations, memories), assignments });
      if (item?.kind !== 'open') return regions;
      const { header } = item;
      const name = names.claim(header.name);
      regions.push({ ...header, name, body: nested(items, memories, names) });
      [operations, assignments] = [[], []];
    }
  }
}

/**
 * Adds the dependences between accesses that may conflict. A load from an on-die memory has no side
 * effect, so it loses its guard.
 */
function ordered(
  operations: readonly Operation[],
  memories: ReadonlyMap<string, Memory>,
): Operation[] {
  const earlier = new Map<string, Operation[]>();
  return operations.map((operation) => {
    const { memory: id, guard = [], ...plain } = operation;
    if (id === undefined) return operation;
    const accesses = remembered(earlier, id, () => []);
    const conflicts = (other: Operation): boolean =>
      (other.kind !== 'load' || operation.kind !== 'load') &&
      !areExclusive(other.guard ?? [], guard) &&
      mayAlias(other.operands[0], operation.operands[0]);
    const after = accesses.flatMap((other) => (conflicts(other) ? other.id : [])).reverse();
    accesses.push(operation);
    const { name, kind } = lookup(memories, id);
    const isGuarded = guard.length > 0 && (operation.kind === 'store' || kind === 'port');
    return { ...plain, after, memory: name, ...(isGuarded && { guard }) };
  });
}
