import type { Clocking } from '../../model/behaviour/behaviour.ts';
import { type Wiring, constant } from '../../model/behaviour/wiring.ts';
import { unique } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { levelTestsIn } from './syntax-tree.ts';

export type Edge = Clocking['edge'];

/** The source turns out to have this clock, and has to be read again for it. */
export class ClockFound extends Error {
  readonly clocking: Clocking;

  constructor(clocking: Clocking) {
    super();
    this.clocking = clocking;
  }
}

export function looksLikeClock(name: string): boolean {
  return /cl(oc)?k(?!_?en)|^ck$/i.test(name);
}

/** What a design's clock is doing while its processes run. They run between two edges, and then at one. */
export class Clock {
  readonly clocking: Clocking | undefined;
  isAtEdge = false;
  /** How many conditions are being evaluated. Only they may look at the clock. */
  testing = 0;
  private uses: { levelRead?: Span; edgeAsked: boolean } = { edgeAsked: false };
  private readonly ports: readonly string[];
  private readonly syntax: unknown;

  /** `ports` are the names of the entity's ports. */
  constructor(clocking: Clocking | undefined, ports: readonly string[], syntax: unknown) {
    this.clocking = clocking;
    this.ports = ports;
    this.syntax = syntax;
  }

  is(port: string | undefined): boolean {
    return port !== undefined && port === this.clocking?.port;
  }

  /** Since the last call: where its level was read, and whether an edge was asked for. */
  takeUses(): Clock['uses'] {
    const { uses } = this;
    this.uses = { edgeAsked: false };
    return uses;
  }

  level(span: Span): Wiring {
    if (this.testing === 0)
      throw new InputError(
        'the clock is used as data here; test its edge in an if or a wait, and use an enable in place of a gated clock',
        span,
      );
    this.uses.levelRead ??= span;
    return constant(this.isAtEdge === (this.clocking?.edge === 'rising'));
  }

  /** Whether a port has its edge now. Where the edge is not named, the levels that the source compares it with tell. */
  event(port: string | undefined, span: Span, named?: Edge): Wiring {
    if (port === undefined)
      throw new InputError(
        'only an input port of one bit can be a clock; test the edge of that, and use this as an enable',
        span,
      );
    const { clocking } = this;
    const edge = named ?? this.edgeByLevels(port, span);
    if (!clocking || !this.ports.includes(clocking.port)) throw new ClockFound({ port, edge });
    if (clocking.port !== port)
      throw new InputError(
        `${port} would be a second clock beside ${clocking.port}; give each clock an entity of its own`,
        span,
      );
    if (clocking.edge !== edge) throw bothEdges(port, span);
    this.uses.edgeAsked = true;
    return constant(this.isAtEdge);
  }

  /** For a wait that names no clock. If none turns up, the design gets one. */
  need(): void {
    if (this.clocking) return;
    const isTaken = this.ports.some((port) => port.toLowerCase() === 'clk');
    throw new ClockFound({ port: isTaken ? 'clk_' : 'clk', edge: 'rising' });
  }

  private edgeByLevels(port: string, span: Span): Edge {
    const levels = unique(
      levelTestsIn(this.syntax).flatMap(({ name, level }) =>
        name.key === port.toLowerCase() ? level : [],
      ),
    );
    if (levels.length > 1) throw bothEdges(port, span);
    if (levels.length === 0) return this.is(port) && this.clocking ? this.clocking.edge : 'rising';
    return levels[0] === '0' ? 'falling' : 'rising';
  }
}

function bothEdges(port: string, span: Span): InputError {
  return new InputError(`both edges of ${port} are used; keep to one`, span);
}
