import type { Guard } from '../../model/behaviour/guards.ts';
import { type Wiring, constant, whole, wiringKey } from '../../model/behaviour/wiring.ts';
import type { Drive } from '../../model/design/controller.ts';
import type { Mux } from '../../model/design/netlist.ts';
import { range, sameData } from '../../model/util/collections.ts';
import type { IntType } from '../../model/util/integers.ts';

/** Some of the controller's words, which count from 1, and the guard under which they are meant. */
export interface Occasion {
  readonly steps: readonly number[];
  readonly when?: Guard;
}

/** What an input has to be connected to. */
export interface Feed extends Occasion {
  readonly source: Wiring;
}

/** `add0_a2` for `add0_a`, and then `add0_a3`. */
function patchId(mux: string): string {
  return mux.replace(/\d*$/, (number) => String(Number(number || 1) + 1));
}

/** Collects a netlist's multiplexers and control words. */
export class Wirer {
  readonly words: Drive[][];
  readonly muxes: Mux[] = [];
  private readonly capacities: ReadonlyMap<string, number>;

  /** A multiplexer has at most its capacity of inputs. The rest go to a patch multiplexer on its last input. */
  constructor(words: number, capacities: ReadonlyMap<string, number> = new Map()) {
    this.capacities = capacities;
    this.words = range(words).map(() => []);
  }

  /** The one source that meets all the needs, or a new multiplexer that does. */
  feed(id: string, type: IntType, needs: readonly Feed[]): Wiring {
    const inOrder = needs.toSorted((a, b) => (a.steps.at(0) ?? 0) - (b.steps.at(0) ?? 0));
    const inputs = [...Map.groupBy(inOrder, ({ source }) => wiringKey(source)).values()];
    if (inputs.length === 1) return needs[0].source;
    const capacity = this.capacities.get(id) ?? Infinity;
    if (inputs.length > capacity) {
      const patched = inputs.splice(capacity - 1).flat();
      const source = this.feed(patchId(id), type, patched);
      inputs.push(patched.map((need) => ({ ...need, source })));
    }
    inputs.forEach((served, index) => served.forEach((need) => this.drive(id, index, need)));
    this.muxes.push({
      kind: 'mux',
      id,
      width: type.width,
      sources: inputs.map(([{ source }]) => source),
    });
    return whole(id, type);
  }

  /** A switch for one or two sources, which gives 0 while none is needed. */
  gate(id: string, width: number, needs: readonly Feed[]): void {
    const inputs = [...Map.groupBy(needs, ({ source }) => wiringKey(source)).values()];
    inputs.forEach((served, index) => served.forEach((need) => this.drive(id, index + 1, need)));
    const sources = [constant(0n), ...inputs.map(([{ source }]) => source)];
    this.muxes.push({ kind: 'mux', id, width, sources, oneHot: true });
  }

  drive(module: string, choice: number, { steps, when }: Occasion): void {
    const drive = { module, choice, ...(when?.length && { when }) };
    for (const step of steps) {
      const word = this.words[step - 1];
      if (!word.some((other) => other.module === module && sameData(other, drive)))
        word.push(drive);
    }
  }
}
