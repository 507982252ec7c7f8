import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { constantValue } from '../../model/behaviour/wiring.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { operationsIn } from '../listing.ts';
import { TRUE } from './builder.ts';
import type { Flow } from './flow.ts';
import { type Findings, RolledLoop } from './rolled-loop.ts';
import { NotConstant, type SourceLoop, loopName } from './source-loop.ts';

/** A loop that counts to a constant is unrolled unless it would go past one of these. */
const WORTH_UNROLLING = { operations: 512, accesses: 16, trips: 4096 };
/**
 * The most stores that an initialiser unrolls to. Each takes a cycle either way, and a loop needs
 * fewer states.
 */
const WORTH_FILLING = 4;
const MOST_TRIPS = 65_536;

class GivingUp extends Error {}

/** Unrolls a loop where that is asked for or cheap, and otherwise keeps it as a loop. */
export class Loops {
  private readonly flow: Flow;
  private readonly reading: Reading & Pick<Behaviour, 'clocking'>;
  private readonly findings = new Map<object, Findings>();
  /**
   * The loops of the current nest that stayed rolled. A nest is elaborated many times, and they
   * need not be tried again.
   */
  private readonly kept = new Set<object>();
  private nesting = 0;
  /** The names of all loops that were reached, unrolled or not. */
  readonly names = new Set<string>();

  constructor(flow: Flow, reading: Loops['reading']) {
    this.flow = flow;
    this.reading = reading;
  }

  run(loop: SourceLoop): void {
    if (!this.flow.alive) return;
    this.names.add(loopName(loop));
    this.nesting++;
    try {
      this.unrollOrKeep(loop);
    } finally {
      if (--this.nesting === 0) this.kept.clear();
    }
  }

  private unrollOrKeep(loop: SourceLoop): void {
    const { flow } = this;
    const { unroll, interval } = loop.directives;
    if (flow.flat || unroll === Infinity) {
      if (this.unrolls(loop, 'fully')) return;
      const cause = this.reading.clocking
        ? 'it has to run within a cycle, since it never waits'
        : flow.flat
          ? 'a pipeline needs it unrolled'
          : 'its pragma asks for it to be unrolled';
      throw new NotConstant(
        `this loop does not end within ${MOST_TRIPS} trips for all data, but ${cause}; ${loop.remedy ?? 'count to a constant, and leave early with break'}`,
        loop.span,
      );
    }
    const rewrite = this.rewriteFor(loop);
    const mayUnroll =
      (rewrite ? rewrite === 'unroll' : unroll === undefined && interval === undefined) &&
      !this.kept.has(loop.key);
    if (mayUnroll && this.unrolls(loop, rewrite ? 'fully' : 'if cheap')) return;
    const undo = flow.checkpoint();
    try {
      const findings = this.findings.get(loop.key) ?? { changing: new Set(), types: new Map() };
      this.findings.set(loop.key, findings);
      new RolledLoop(flow, loop, findings, this.reading).build();
      this.kept.add(loop.key);
    } catch (error) {
      if (!(error instanceof NotConstant)) throw error;
      undo();
      if (!this.unrolls(loop, 'fully')) throw error;
    }
  }

  /** A rewrite that names this loop overrides one for all loops. */
  private rewriteFor(loop: SourceLoop): 'unroll' | 'count' | undefined {
    const { rewrites = [] } = this.reading;
    const kinds = ['unroll', 'count'] as const;
    const named = kinds.find((kind) => rewrites.includes(`${kind}:${loopName(loop)}`));
    return loop.isImplied ? undefined : (named ?? kinds.find((kind) => rewrites.includes(kind)));
  }

  /** Tries to unroll the loop. If it returns false, nothing has changed. */
  private unrolls(loop: SourceLoop, how: 'fully' | 'if cheap'): boolean {
    const { flow } = this;
    const { mark } = flow.builder;
    const undo = flow.checkpoint();
    try {
      flow.labelled(loop.span, (exit) => {
        for (let trips = 0; flow.alive; trips++) {
          const again = constantValue(trips === 0 && loop.runsOnce ? TRUE : loop.test());
          if (again === 0n) return;
          const isTooMuch =
            how === 'fully'
              ? trips >= MOST_TRIPS
              : trips > 0 && this.isTooCostly(loop, mark, trips);
          if (again === undefined || isTooMuch) throw new GivingUp();
          flow.labelled(loop.span, (next) => loop.body(exit, next));
          if (flow.alive) loop.advance?.(exit);
        }
      });
      return true;
    } catch (error) {
      if (!(error instanceof GivingUp)) throw error;
      undo();
      return false;
    }
  }

  /** Whether one more trip like those so far would be too much. */
  private isTooCostly({ isImplied }: SourceLoop, mark: number, trips: number): boolean {
    const items = this.flow.builder.since(mark);
    const operations = operationsIn(items);
    const accesses = operations.filter(({ memory }) => memory !== undefined);
    const stores = operations.filter(({ kind }) => kind === 'store');
    const growth = (trips + 1) / trips;
    return (
      trips >= WORTH_UNROLLING.trips ||
      items.length * growth > WORTH_UNROLLING.operations ||
      accesses.length * growth > WORTH_UNROLLING.accesses ||
      (isImplied === true && stores.length > WORTH_FILLING) ||
      items.some((item) => item.kind === 'open' && item.header.kind === 'loop')
    );
  }
}
