import { memoised } from '../util/collections.ts';
import type { Library, ModuleSpec } from './library.ts';

export const LINK_CLASS = 'link';
/** No library can give a module this name. */
export const LINK_NAME = 'island link';

/** The driver of a wire between islands: a buffer for each bit, each about half a two-way multiplexer. */
export const linkModule = memoised(({ mux, wire, widthBits }: Library): ModuleSpec => ({
  name: LINK_NAME,
  class: LINK_CLASS,
  operations: ['move'],
  delayNs: wire.bufferDelayNs,
  areaUm2: (widthBits * mux.areaUm2PerBit) / 2,
  energyPj: (widthBits * mux.energyPjPerBit) / 2,
  shapes: mux.shapes,
  cycles: 1,
  pipelined: false,
  delayGrowth: 'constant',
  areaGrowth: 'linear',
}));
