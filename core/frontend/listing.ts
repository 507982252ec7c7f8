import type {
  Branch,
  Loop,
  Memory,
  Odds,
  Operation,
  Output,
  Port,
  StateVariable,
} from '../model/behaviour/behaviour.ts';
import { type Guard, mapGuard } from '../model/behaviour/guards.ts';
import { type Wiring, mapSources } from '../model/behaviour/wiring.ts';
import type { IntType } from '../model/util/integers.ts';

export type Header = Omit<Branch, 'body'> | Omit<Loop, 'body'>;

/** Without a value, it only says that the variable holds nothing yet. */
export interface Assignment {
  readonly kind: 'assign';
  readonly variable: string;
  readonly type: IntType;
  readonly value: Wiring | undefined;
}

/** Assignments come just before an `open` or a `close`, and so at the end of a basic block. */
export type Item =
  | { readonly kind: 'operation'; readonly operation: Operation }
  | Assignment
  | { readonly kind: 'open' | 'close'; readonly header: Header };

/** A behaviour in the flat form that the front ends write and the last passes read. */
export interface Listing {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Output[];
  readonly state: readonly StateVariable[];
  readonly items: readonly Item[];
  /** By the ids that operations use for them. */
  readonly memories: ReadonlyMap<string, Memory>;
  readonly odds: readonly Odds[];
}

export function operationsIn(items: readonly Item[]): Operation[] {
  return items.flatMap((item) => (item.kind === 'operation' ? [item.operation] : []));
}

export function assignmentsIn(items: readonly Item[]): Assignment[] {
  return items.filter((item) => item.kind === 'assign');
}

/** The guard that the controller tests on entering a branch or loop, or at the end of an iteration. */
export function testOf({ kind, header }: Extract<Item, { header: Header }>): Guard {
  if (kind === 'open') return header.enter;
  return header.kind === 'loop' ? header.again : [];
}

export function renamed(listing: Listing, rename: (id: string) => string): Listing {
  const rewire = (wiring: Wiring): Wiring => mapSources(wiring, rename);
  const reguard = (guard: Guard): Guard => mapGuard(guard, rename);
  const items = listing.items.map((item): Item => {
    if (item.kind === 'assign')
      return { ...item, variable: rename(item.variable), value: item.value && rewire(item.value) };
    if (item.kind === 'operation') {
      const { id, operands, guard } = item.operation;
      const operation = { ...item.operation, id: rename(id), operands: operands.map(rewire) };
      return { ...item, operation: guard ? { ...operation, guard: reguard(guard) } : operation };
    }
    const header = { ...item.header, enter: reguard(item.header.enter) };
    return {
      ...item,
      header: header.kind === 'loop' ? { ...header, again: reguard(header.again) } : header,
    };
  });
  return {
    ...listing,
    items,
    outputs: listing.outputs.map((output) => ({ ...output, value: rewire(output.value) })),
    state: listing.state.map((held) => ({
      ...held,
      name: rename(held.name),
      next: rewire(held.next),
    })),
    odds: listing.odds.map((one) => ({ ...one, condition: reguard([one.condition])[0] })),
  };
}
