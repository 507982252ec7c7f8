import { type Wiring, bitsOf, sameBit, sourcesOf } from '../../model/behaviour/wiring.ts';
import { greatest, lookup, pushAll } from '../../model/util/collections.ts';
import {
  type Assignment,
  type Item,
  type Listing,
  assignmentsIn,
  renamed,
  testOf,
} from '../listing.ts';

/**
 * Gives variables whose live ranges do not overlap one name, and so one register. Copies are coalesced first,
 * so that a value that passes through a nest of loops stays where it is.
 */
export function shareVariables(listing: Listing): Listing {
  const assignments = assignmentsIn(listing.items);
  const widths = new Map(assignments.map(({ variable, type }) => [variable, type.width]));
  const clashes = interference(listing, new Set(widths.keys()));
  const groups = new Map([...widths.keys()].map((variable) => [variable, [variable]]));
  const unite = (a: string, b: string): boolean => {
    const [first, second] = [lookup(groups, a), lookup(groups, b)];
    if (first === second) return true;
    if (first.some((one) => second.some((other) => lookup(clashes, one).has(other)))) return false;
    pushAll(first, second);
    for (const member of second) groups.set(member, first);
    return true;
  };
  for (const assignment of assignments) {
    const source = copiedBy(assignment);
    if (source !== undefined && widths.has(source)) unite(source, assignment.variable);
  }
  for (const alike of Map.groupBy(widths.keys(), (variable) => widths.get(variable)).values())
    for (const variable of alike) alike.some((earlier) => unite(earlier, variable));

  const shared = renamed(listing, (id) => groups.get(id)?.[0] ?? id);
  const items = shared.items.flatMap((item): Item[] => {
    if (item.kind !== 'assign') return [item];
    if (!item.value || copiedBy(item) === item.variable) return [];
    const width = greatest(lookup(groups, item.variable), (member) => lookup(widths, member));
    return [{ ...item, type: { width, signed: item.type.signed } }];
  });
  return { ...shared, items };
}

/** The value whose low bits an assignment takes over unchanged, if that is all it does. */
function copiedBy({ value, type }: Assignment): string | undefined {
  const [source] = value ? sourcesOf(value) : [];
  return value && bitsOf(value, type.width).every((bit, index) => sameBit(bit, { source, index }))
    ? source
    : undefined;
}

/** By variable: those that are alive where it is assigned, or the reverse. */
function interference(
  { items, outputs, state }: Listing,
  variables: ReadonlySet<string>,
): Map<string, Set<string>> {
  const clashes = new Map([...variables].map((variable) => [variable, new Set<string>()]));
  /** By the position of a `close`: what is alive where its section begins. */
  const atHeads = new Map<number, Set<string>>();
  for (let settled = false; !settled;) {
    settled = true;
    let alive = new Set<string>();
    const read = (names: readonly string[]): void =>
      names.forEach((name) => variables.has(name) && alive.add(name));
    const readAll = (wirings: readonly (Wiring | undefined)[]): void =>
      read(wirings.flatMap((wiring) => (wiring ? sourcesOf(wiring) : [])));
    readAll([...outputs.map(({ value }) => value), ...state.map(({ next }) => next)]);
    const around: { readonly close: number; readonly after: Set<string> }[] = [];
    for (let position = items.length - 1; position >= 0; position--) {
      const item = items[position];
      if (item.kind === 'assign') continue;
      if (item.kind === 'operation') {
        readAll(item.operation.operands);
        read(item.operation.guard?.map(({ source }) => source) ?? []);
        continue;
      }
      if (item.kind === 'close') {
        around.push({ close: position, after: new Set(alive) });
        if (item.header.kind === 'loop') alive = alive.union(atHeads.get(position) ?? new Set());
      } else {
        const [{ close, after }] = around.splice(-1);
        settled &&= atHeads.get(close)?.size === alive.size;
        atHeads.set(close, new Set(alive));
        if (item.header.enter.length > 0) alive = alive.union(after);
      }
      const made = assignmentsBefore(items, position);
      const loaded = made.filter(({ value }) => value);
      for (const assignment of loaded) {
        const others = [...alive].filter((other) => other !== copiedBy(assignment));
        for (const other of [...others, ...loaded.map(({ variable }) => variable)]) {
          lookup(clashes, assignment.variable).add(other);
          lookup(clashes, other).add(assignment.variable);
        }
      }
      for (const { variable } of made) alive.delete(variable);
      readAll(made.map(({ value }) => value));
      read(testOf(item).map(({ source }) => source));
    }
  }
  return clashes;
}

function assignmentsBefore(items: readonly Item[], position: number): Assignment[] {
  let first = position;
  while (items[first - 1]?.kind === 'assign') first--;
  return items.slice(first, position) as Assignment[];
}
