import type { Bounds } from '../../model/behaviour/bounds.ts';
import {
  type Wiring,
  constant,
  constantValue,
  isSameWiring,
} from '../../model/behaviour/wiring.ts';
import { remembered } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { type IntType, typeHolding } from '../../model/util/integers.ts';
import { FALSE, type Relation } from '../builder/builder.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Label } from '../builder/flow.ts';
import type { Cell } from '../builder/paths.ts';
import type { Identifier, Statement } from './ast.ts';
import { type Place, allocate } from './places.ts';
import type { Value } from './types.ts';

const MOST_STOPS = 1024;
/** A wait without an upper bound is stretched by at most so many cycles. */
const MOST_STRETCH = 16;
/** A process that has not waited after so many passes through its body never will. */
const MOST_PASSES = 3;

/** Where a process can wait: the statements that lead there, and which cycle of the wait it is. */
interface Stop {
  readonly trail: readonly Statement[];
  readonly cycle: number;
  readonly name: string;
}

/** What earlier attempts at reading a process have found. */
export interface Itinerary {
  readonly stops: Stop[];
  /** By the statements that lead to them: the types that loops' counters need. */
  readonly types: Map<string, IntType>;
}

/** A place to wait at, as it is at an edge. */
export interface Post {
  readonly span: Span;
  /** Whether the process is there. */
  readonly isHere: () => Wiring;
  /** Whether the wait is over, and whether the process then goes anywhere else. */
  readonly ends: readonly (() => Wiring)[];
}

export interface Wait {
  readonly name: string;
  readonly span: Span;
  readonly elastic: Bounds | undefined;
  /** Whether the wait is over. */
  readonly test: () => Wiring;
  readonly onArrival?: () => void;
}

/**
 * Runs a process that waits. A variable says where; for each of its values the process is entered there, past all
 * that comes before, and runs until it waits again.
 */
export class Waiter {
  /** The statements that are being executed, the outermost first. */
  readonly trail: Statement[] = [];
  readonly posts: Post[] = [];
  /** What has ended a wait in the present pass. */
  private tests: Wiring[] = [];
  private readonly elaboration: Elaboration;
  private readonly itinerary: Itinerary;
  private readonly span: Span;
  private readonly place: Cell;
  private readonly known: number;
  private readonly suspended: Label = {};
  private readonly kept = new Map<string, Place | Cell>();
  private sought: Stop | undefined;

  constructor(elaboration: Elaboration, itinerary: Itinerary, process: string, span: Span) {
    const { stops } = itinerary;
    this.elaboration = elaboration;
    this.itinerary = itinerary;
    this.span = span;
    this.known = stops.length;
    const type = typeHolding({ min: 0n, max: BigInt((stops.length || MOST_STOPS) - 1) });
    const literals = stops.map(({ name }) => name);
    this.place = elaboration.flow.persist('place', type, 0n, { isPlace: true, process, literals });
  }

  /** From the top, as at the start of time. */
  begin(body: () => void): void {
    this.elaboration.flow.labelled(this.span, () => {
      this.repeat(body);
      this.elaboration.flow.arrive(this.suspended, this.span);
    });
  }

  /** From wherever it waits. Returns what ends each of its waits. */
  resume(body: () => void, isAtEdge: boolean): Wiring[] {
    const { flow, builder } = this.elaboration;
    const { stops } = this.itinerary;
    const place = flow.read(this.place) ?? FALSE;
    const enter = (index: number): void => {
      this.sought = stops[index];
      // So that a reset gives the same constant whether it leaves the process where it is or brings it there.
      if (isAtEdge) flow.write(this.place, constant(index));
      const tested = this.tests.length;
      this.begin(body);
      const [test = FALSE, next] = [this.tests.at(tested), flow.read(this.place) ?? place];
      const { span } = stops[index].trail[0];
      const compared = (value: Wiring, relation: Relation) => (): Wiring =>
        builder.compare(value, relation, constant(index), span);
      const ends = [(): Wiring => test, compared(next, '!=')];
      if (isAtEdge) this.posts.push({ span, isHere: compared(place, '=='), ends });
    };
    this.tests = [];
    const closers: (() => void)[] = [];
    for (let index = 0; index < stops.length; index++) {
      if (index === this.known - 1) {
        enter(index);
        break;
      }
      const isHere = builder.compare(place, '==', constant(index), this.span);
      const close = flow.openElse(isHere, this.span, () => enter(index));
      if (!close) break;
      closers.push(close);
    }
    for (const close of closers.reverse()) close();
    return this.tests;
  }

  /** Between two edges only a reset can end a wait, and it has to end them all. */
  checkReset(tests: readonly Wiring[]): void {
    if (tests.every((test) => isSameWiring(test, tests[0]))) return;
    throw new InputError(
      'some waits of this process end between edges and others do not; name the same reset in each, or in none',
      this.span,
    );
  }

  /** The first attempt finds the places to wait at, and the second knows how many there are. */
  finish(): void {
    const { length } = this.itinerary.stops;
    if (length !== this.known)
      this.elaboration.suspicions.add(`${length} waits at ${this.span.line}:${this.span.column}`);
  }

  /** Whether the wait that is being resumed lies in a statement. */
  seeks(statement: Statement | undefined): boolean {
    return this.sought?.trail.some((one) => one === statement) ?? false;
  }

  wait({ name, span, elastic, test, onArrival }: Wait): void {
    const { flow, builder } = this.elaboration;
    const length = elastic ? this.lengthOf(name, elastic) : constant(1n);
    const most = elastic ? (elastic.max ?? elastic.min + MOST_STRETCH) : 1;
    const goOn = (waited: number): void =>
      flow.branch(
        waited < most ? builder.compare(constant(waited), '<', length, span) : FALSE,
        span,
        () => this.stop(name, waited + 1, span),
      );
    if (!this.seeks(this.trail.at(-1))) {
      onArrival?.();
      return elastic?.min === 0 ? goOn(0) : this.stop(name, 1, span);
    }
    const { cycle } = this.sought as Stop;
    this.sought = undefined;
    const isOver = test();
    const stay = (): void => flow.jump(this.suspended);
    this.tests.push(isOver);
    flow.branch(isOver, span, () => goOn(cycle), stay);
  }

  /** A variable of a procedure that waits. It is the same one whenever the present statement is come to. */
  variable(
    { text, span }: Pick<Identifier, 'text' | 'span'>,
    first: Value,
    scope = this.key,
  ): Place {
    const { elaboration } = this;
    return this.keep(`${scope} ${text} variable`, () =>
      allocate(elaboration, text, first, span, ({ values, bits, nameOf }) => ({
        kind: 'cells',
        cells: values.map((value, index) =>
          elaboration.flow.persist(nameOf(index), bits, constantValue(value) ?? 0n),
        ),
      })),
    );
  }

  /** The counter or the bound of the present loop. */
  counter(name: string, needed: IntType, widened: (known: IntType) => IntType): Cell {
    const { types } = this.itinerary;
    const key = `${this.key} ${name}`;
    const known = types.get(key);
    const type = known ? widened(known) : needed;
    types.set(key, type);
    if (known && (known.width !== type.width || known.signed !== type.signed))
      this.elaboration.learn(`${key} ${type.width} ${type.signed}`);
    return this.keep(key, () => this.elaboration.flow.persist(name, type, 0n));
  }

  private get key(): string {
    return this.trail.map(({ span }) => `${span.file}:${span.line}:${span.column}`).join();
  }

  private keep<Kept extends Place | Cell>(key: string, make: () => Kept): Kept {
    return remembered(this.kept, key, make) as Kept;
  }

  private lengthOf(name: string, { min, max }: Bounds): Wiring {
    const { flow } = this.elaboration;
    const elastic = { min, max: max ?? min + MOST_STRETCH };
    const type = typeHolding({ min: 0n, max: BigInt(elastic.max) });
    const cell = this.keep(name, () => flow.persist(name, type, BigInt(min), { elastic }));
    return flow.read(cell) ?? FALSE;
  }

  private stop(name: string, cycle: number, span: Span): void {
    const { flow } = this.elaboration;
    const { stops } = this.itinerary;
    const isThis = (stop: Stop): boolean =>
      stop.cycle === cycle &&
      stop.trail.length === this.trail.length &&
      stop.trail.every((statement, depth) => statement === this.trail[depth]);
    const named = cycle > 1 ? `${name}+${cycle - 1}` : name;
    if (!stops.some(isThis)) stops.push({ trail: [...this.trail], cycle, name: named });
    if (stops.length > MOST_STOPS)
      throw new InputError(
        `the process waits in more than ${MOST_STOPS} places by here; count the cycles in a loop`,
        span,
      );
    flow.write(this.place, constant(stops.findIndex(isThis)));
    flow.jump(this.suspended);
  }

  private repeat(body: () => void): void {
    for (let passes = 0; this.elaboration.flow.alive; passes++) {
      if (passes === MOST_PASSES)
        throw new InputError(
          'this process can go round without waiting; put a wait on every way through it',
          this.span,
        );
      body();
    }
  }
}
