import { type Behaviour, operationsOf } from '../../model/behaviour/behaviour.ts';
import { constantValue } from '../../model/behaviour/wiring.ts';
import { counted } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { exactLog2 } from '../../model/util/integers.ts';
import { IN_REGISTERS, type Origin, type Row } from '../builder/bank.ts';
import { ClockedRam, placeInWord } from '../builder/clocked-ram.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Clock } from './clock.ts';
import { contentsOf } from './declarations.ts';
import type { Leaf } from './places.ts';
import { lengthOf } from './types.ts';

/** A RAM has no more ports than these, and at most one for every two words. */
const MOST_PORTS = { write: 8, all: 32 };
/** Dead loads are known only at the end. So many are not all dead. */
const MOST_LOADS = 1024;
/** A longer row of a two-dimensional array is not one word. */
const WIDEST_WORD = 1024;
/** An array of so many bits is worth a warning if it stays in registers. */
const LARGE_BITS = 512;

/** What earlier attempts at reading have found that an array with a computed index has to be. */
export type Finding =
  /** In a `flat` one each scalar is a word, since it is indexed within a row too. */
  | { readonly kind: 'ram' | 'flat' | 'rom' }
  | { readonly kind: 'registers'; readonly reason: string };

/** How the scalars of one field of an object are held. */
export interface Holding {
  readonly ram?: ClockedRam;
  /** Present if they are in a RAM or a ROM. */
  readonly memory?: { readonly assigned: Origin; readonly current: Origin };
  /** For registers. */
  readonly onAccess?: Origin['onAccess'];
}

/** Chooses which arrays of a clocked design are memories. An array starts in registers, until its first computed index. */
export class Rams {
  private readonly elaboration: Elaboration;
  private readonly clock: Clock;
  private readonly findings: Map<string, Finding>;
  private readonly rams: ClockedRam[] = [];
  private arrays = 0;

  /** `findings` outlast one attempt at reading. */
  constructor(elaboration: Elaboration, clock: Clock, findings: Map<string, Finding>) {
    this.elaboration = elaboration;
    this.clock = clock;
    this.findings = findings;
  }

  hold(leaf: Leaf, span: Span): Holding {
    const { elaboration } = this;
    if (!elaboration.isClocked || leaf.values.length <= IN_REGISTERS.computed) return {};
    const id = `array ${this.arrays++}`;
    const finding = this.findings.get(id);
    if (!finding)
      return { onAccess: (_, isComputed) => void (isComputed && this.find(id, { kind: 'ram' })) };
    if (finding.kind === 'registers') return { onAccess: this.warner(leaf, finding.reason, span) };
    const contents = contentsOf(leaf, span);
    if (finding.kind === 'rom') {
      const table: Origin = { kind: 'constant', contents };
      return { memory: { assigned: table, current: table } };
    }
    const { name, bits: type, outermost } = leaf;
    const perRow = outermost ? contents.length / lengthOf(outermost) : 1;
    const isPacked =
      finding.kind === 'ram' &&
      exactLog2(BigInt(perRow)) !== undefined &&
      perRow * type.width <= WIDEST_WORD;
    const perWord = isPacked ? perRow : 1;
    const isReversed =
      perWord === perRow && outermost?.descending === true && outermost.right === 0n;
    const ram = new ClockedRam(elaboration.flow, { id, name, type, contents, perWord, isReversed });
    this.rams.push(ram);
    elaboration.checks.push((behaviour) => this.checkPorts(ram, behaviour));
    const [assigned, current] = [ram.assigned, ram.current].map((row): Origin => ({
      kind: 'row',
      row: this.checked(ram, row),
    }));
    return { ram, memory: { assigned, current } };
  }

  /** After the edge. */
  finish(): void {
    for (const ram of this.rams) {
      // The words of a table that are read at constant addresses are constants.
      const isPartlyKnown = ram.loads
        .values()
        .some(({ address }) => constantValue(address) !== undefined);
      if (ram.isConstant && isPartlyKnown) this.find(ram.spec.id, { kind: 'rom' });
      ram.finish();
    }
  }

  private find(id: string, finding: Finding): never {
    this.findings.set(id, finding);
    return this.elaboration.learn(`${id} is ${finding.kind}`);
  }

  private refuse({ spec }: ClockedRam, reason: string): never {
    return this.find(spec.id, { kind: 'registers', reason });
  }

  /** An array that no edge writes is only wires, and needs no warning. */
  private warner({ name, bits, values }: Leaf, reason: string, span: Span): Origin['onAccess'] {
    if (values.length * bits.width < LARGE_BITS) return undefined;
    const message = `${name} is built from ${values.length} registers and not as a memory, since ${reason}`;
    return (access) => {
      if (access === 'write' && this.clock.isAtEdge) this.elaboration.warn(message, span);
    };
  }

  /** A row that gives the RAM up at the first access that it cannot serve. */
  private checked(ram: ClockedRam, row: Row): Row {
    const { flow } = this.elaboration;
    const { id, perWord } = ram.spec;
    const mostWriters = Math.min(MOST_PORTS.write, mostPortsOf(ram));
    return {
      read: (index, span) => {
        if (placeInWord(index, perWord) === undefined) this.find(id, { kind: 'flat' });
        if (ram.loads.size > MOST_LOADS)
          this.refuse(
            ram,
            `line ${span.line} reads too many of its words at once; read one in each cycle`,
          );
        return row.read(index, span);
      },
      write: (index, value, span) => {
        if (placeInWord(index, perWord) === undefined) this.find(id, { kind: 'flat' });
        if (!this.clock.isAtEdge && !flow.isBooting)
          this.refuse(
            ram,
            `line ${span.line} writes it between clock edges, as an asynchronous reset does; write it only at an edge`,
          );
        row.write(index, value, span);
        if (ram.writePorts.length > mostWriters)
          this.refuse(
            ram,
            `line ${span.line} writes more than ${counted(mostWriters, 'word')} of it at once, as a reset or a shift does; write one in each cycle`,
          );
      },
    };
  }

  private checkPorts(ram: ClockedRam, behaviour: Behaviour): void {
    // Finishing may have renamed it.
    const memory = behaviour.memories.find(({ contents }) => contents === ram.memory.contents);
    if (memory?.kind !== 'ram') return;
    const ports = operationsOf(behaviour).filter((one) => one.memory === memory.name).length;
    const most = mostPortsOf(ram);
    if (ports > most || memory.words <= IN_REGISTERS.computed)
      this.refuse(
        ram,
        `it needs ${counted(ports, 'port')} to ${counted(memory.words, 'word')}; read and write fewer words in each cycle`,
      );
  }
}

function mostPortsOf({ memory }: ClockedRam): number {
  return Math.min(MOST_PORTS.all, Math.floor(memory.words / 2));
}
