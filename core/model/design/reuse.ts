import type { Rect, Size } from '../physical/placement.ts';
import { counted } from '../util/collections.ts';

/** A datapath that a designer has begun. */
export interface Sketch {
  readonly die?: Size;
  /** `kind` is a class or a module of the library, or `register`, `mux`, `memory` or `controller`. */
  readonly modules: readonly (Partial<Rect> & {
    readonly id: string;
    readonly kind: string;
    readonly locked?: boolean;
  })[];
  /**
   * Between units, registers and ports, whatever multiplexers lie between. `profit` discounts a
   * wire's cost: at 1 it is free.
   */
  readonly wires?: readonly {
    readonly from: string;
    readonly to: string;
    readonly profit?: number;
  }[];
}

export const FATES = ['kept', 'resized', 'moved', 'added', 'removed'] as const;

/** What became of the modules that a design was synthesised onto. One that is only resized has its corner where it was. */
export interface Reuse extends Readonly<Record<(typeof FATES)[number], readonly string[]>> {
  readonly wires: { readonly kept: number; readonly added: number };
}

export function describeReuse({ kept, resized, moved, added, removed, wires }: Reuse): string {
  const stayed = kept.length + resized.length;
  const changes = Object.entries({ moved, added, removed }).flatMap(([fate, { length }]) =>
    length > 0 ? [`${length} ${fate}`] : [],
  );
  return [
    `${stayed} of ${counted(stayed + moved.length, 'module')} stay in place`,
    ...changes,
    `${wires.added} of ${counted(wires.kept + wires.added, 'connection')} new`,
  ].join(', ');
}
