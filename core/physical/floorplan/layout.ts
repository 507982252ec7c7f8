import type { Figures } from '../../model/library/figures.ts';
import type { Size } from '../../model/physical/placement.ts';
import type { Boxes } from './boxes.ts';

/** Gives numbered modules their places, while a search changes their sizes. */
export interface Layout {
  /** Whatever a search may rearrange, to be saved and restored as one array. */
  readonly genes: Int32Array;
  /** The modules' bodies, after `place`. The pins' places follow them. */
  readonly bodies: Boxes;
  /** Whether the pins are in `bodies` already, rather than free to go where they are needed. */
  readonly holdsPins: boolean;
  /** A penalty for how far the layout is from a legal one. 0.01 weighs like one per cent. */
  readonly strain: number;
  /** A module without figures is absent, and takes no room. */
  setModule(site: number, figures: Figures | undefined): void;
  /** The room that the modules take. This is the cheap half, after which a search may give up. */
  measure(aspect: number | undefined): Size;
  /** Gives every module its shape and place, as last measured, and returns the die. */
  place(): Size;
}
