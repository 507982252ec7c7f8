import { range } from '../model/collections.ts';
import type { IntType } from '../model/integers.ts';
import type { Mux } from '../model/netlist.ts';
import { type Wiring, whole, wiringKey } from '../model/wiring.ts';

/** What an input has to be connected to, under some of the controller's words. They count from 1. */
export interface Need {
  readonly source: Wiring;
  readonly steps: readonly number[];
}

/** Collects a netlist's multiplexers and control words. */
export class Wirer {
  readonly words: Record<string, number>[];
  readonly muxes: Mux[] = [];

  constructor(words: number) {
    this.words = range(words).map(() => ({}));
  }

  /** The one source that meets all the needs, or a new multiplexer that does. */
  feed(id: string, type: IntType, needs: readonly Need[]): Wiring {
    const inOrder = needs.toSorted((a, b) => (a.steps.at(0) ?? 0) - (b.steps.at(0) ?? 0));
    const inputs = [...Map.groupBy(inOrder, ({ source }) => wiringKey(source)).values()];
    if (inputs.length === 1) return needs[0].source;
    inputs.forEach((served, index) =>
      this.drive(
        id,
        index,
        served.flatMap(({ steps }) => steps),
      ),
    );
    this.muxes.push({
      kind: 'mux',
      id,
      width: type.width,
      sources: inputs.map(([{ source }]) => source),
    });
    return whole(id, type);
  }

  drive(id: string, choice: number, steps: readonly number[]): void {
    for (const step of steps) this.words[step - 1][id] = choice;
  }
}
