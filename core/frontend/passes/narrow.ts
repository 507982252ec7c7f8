import type { Operation, StateVariable } from '../../model/behaviour/behaviour.ts';
import { type Guard, bitName, testedWiring } from '../../model/behaviour/guards.ts';
import { isModular } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, typeOf } from '../../model/behaviour/wiring.ts';
import { leastBy, lookup } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { type Header, type Item, type Listing, testOf } from '../listing.ts';

/**
 * Narrows each value to the bits that reach an output or a memory port. Dead values are removed, and so are
 * branches and loops that are left empty.
 */
export function narrow(listing: Listing): Listing {
  const demand = new Demand(listing);
  for (const output of listing.outputs) demand.use(output.value);
  // A variable's next value can ask for more of its present one, so repeat until settled.
  for (;;) {
    demand.grew = false;
    const state = listing.state.flatMap((variable) => {
      const width = demand.usedBits.get(variable.name);
      return width ? [narrowState(variable, width)] : [];
    });
    for (const variable of state) demand.use(variable.next);
    const items = demand.sweep();
    if (demand.grew) continue;
    const odds = listing.odds.filter(({ condition }) => demand.tested.has(bitName(condition)));
    return { ...listing, state, items, odds };
  }
}

class Demand {
  grew = false;
  readonly usedBits = new Map<string, number>();
  /** The bits that a guard or a select looks at. */
  readonly tested = new Set<string>();
  private readonly listing: Listing;
  /** The sections that do something, and the memories that are read. */
  private readonly needed = new Set<Header | string | undefined>();

  constructor(listing: Listing) {
    this.listing = listing;
  }

  use({ fields }: Wiring): void {
    for (const field of fields) {
      if (field.kind === 'constant') continue;
      const top = field.lsb + (field.kind === 'slice' ? field.width : 1);
      if (top <= (this.usedBits.get(field.source) ?? 0)) continue;
      this.usedBits.set(field.source, top);
      this.grew = true;
    }
  }

  /** The items that are needed so far, found from the last to the first. */
  sweep(): Item[] {
    const around: Header[] = [];
    const kept = this.listing.items.toReversed().flatMap((item) => {
      if (item.kind === 'close') around.push(item.header);
      if (item.kind === 'open') around.pop();
      const narrowed = this.narrowed(item);
      if (narrowed && item.kind !== 'close') this.need(around.at(-1));
      return narrowed ?? [];
    });
    return kept.reverse();
  }

  private narrowed(item: Item): Item | undefined {
    if (item.kind === 'assign') {
      const width = this.usedBits.get(item.variable);
      if (!width) return undefined;
      const value = item.value && lowBits(item.value, width);
      if (value) this.use(value);
      return { ...item, type: { ...item.type, width }, value };
    }
    if (item.kind !== 'operation') {
      if (!this.needed.has(item.header)) return undefined;
      this.test(testOf(item));
      return item;
    }
    const { id, kind, memory = '', guard = [] } = item.operation;
    const isSeen = (): boolean =>
      this.needed.has(memory) || lookup(this.listing.memories, memory).kind === 'port';
    const width = kind === 'store' ? Number(isSeen()) : this.usedBits.get(id);
    if (!width) return undefined;
    if (kind === 'load') this.need(memory);
    const operation = narrowOperation(item.operation, width);
    for (const operand of operation.operands) this.use(operand);
    this.test(guard);
    const [choice] = kind === 'select' ? operation.operands[2].fields : [];
    if (choice && choice.kind !== 'constant')
      this.tested.add(bitName({ source: choice.source, index: choice.lsb }));
    return { ...item, operation };
  }

  private test(guard: Guard): void {
    for (const condition of guard) {
      this.use(testedWiring(condition));
      this.tested.add(bitName(condition));
    }
  }

  private need(thing: Header | string | undefined): void {
    this.grew ||= !this.needed.has(thing);
    this.needed.add(thing);
  }
}

function narrowState(variable: StateVariable, width: number): StateVariable {
  const type = { width, signed: variable.type.signed };
  const initial = String(wrap(BigInt(variable.initial), type));
  return { ...variable, type, initial, next: lowBits(variable.next, width) };
}

function narrowOperation(operation: Operation, width: number): Operation {
  const operands = operation.operands.map((operand, index) =>
    isModular(operation.kind, index) ? lowBits(operand, width) : operand,
  );
  return { ...operation, type: { width, signed: operation.type.signed }, operands };
}

/** The shortest wiring that agrees with this one in its lowest `width` bits. */
function lowBits(wiring: Wiring, width: number): Wiring {
  const readings = [wiring.signed, !wiring.signed].map((signed) => cast(wiring, { width, signed }));
  return leastBy(readings, (reading) => typeOf(reading).width);
}
