import { type Wiring, sourcesOf } from '../behaviour/wiring.ts';
import { isPipelined } from '../library/library.ts';
import { indexBy, lookup, memoised } from '../util/collections.ts';
import { Memo } from '../util/recursion.ts';
import type { Design } from './design.ts';
import { type Netlist, inputsOf, pinId } from './netlist.ts';

/** By unit, register and output pin: the units, registers and pins that reach it, whatever multiplexers lie between. */
export const feedersOf = memoised(
  ({ datapath, outputs }: Netlist): ReadonlyMap<string, string[]> => {
    const muxes = indexBy(
      datapath.filter((module) => module.kind === 'mux'),
      ({ id }) => id,
    );
    const behind = (inputs: readonly Wiring[]): string[] => {
      const found = new Set(inputs.flatMap(sourcesOf));
      for (const id of found)
        for (const source of muxes.get(id)?.sources.flatMap(sourcesOf) ?? []) found.add(source);
      return [...found].filter((id) => !muxes.has(id));
    };
    return new Map([
      ...datapath.flatMap((module) =>
        module.kind === 'mux' ? [] : [[module.id, behind(inputsOf(module))] as const],
      ),
      ...outputs.map(({ name, source }) => [pinId(name), behind([source])] as const),
    ]);
  },
);

/**
 * A register that reaches itself through logic alone. In a self-test it would have to generate
 * patterns and compact responses at once.
 */
export interface SelfLoop {
  readonly register: string;
  readonly through: readonly string[];
}

export function selfLoopsOf({ netlist, library }: Pick<Design, 'netlist' | 'library'>): SelfLoop[] {
  const feeders = feedersOf(netlist);
  const staged = new Set(library.modules.filter(isPipelined).map(({ name }) => name));
  const logic = new Set(
    netlist.datapath.flatMap((one) =>
      one.kind === 'unit' && !staged.has(one.module) && one.memory?.kind !== 'port' ? one.id : [],
    ),
  );
  const upstream: Memo<string, ReadonlySet<string>> = new Memo((id) => {
    const direct = lookup(feeders, id);
    const further = direct.flatMap((one) => (logic.has(one) ? [...upstream.get(one)] : []));
    return new Set([...direct, ...further]);
  });
  return netlist.datapath.flatMap(({ id, kind }) => {
    if (kind !== 'register' || !upstream.get(id).has(id)) return [];
    const through = [...upstream.get(id)].filter(
      (one) => logic.has(one) && upstream.get(one).has(id),
    );
    return [{ register: id, through }];
  });
}
