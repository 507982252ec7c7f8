import type { Figures } from '../../model/library/figures.ts';
import {
  type PlacedModule,
  type Point,
  type Size,
  centredOn,
  clearOfOrigin,
} from '../../model/physical/placement.ts';
import { leastBy } from '../../model/util/collections.ts';
import { bodyShapes, haloOf } from './shape-curve.ts';

/** How unlike two shapes are, whatever their sizes. */
export function distortion(from: Size, to: Size): number {
  return Math.abs(Math.log((to.widthUm * from.heightUm) / (to.heightUm * from.widthUm)));
}

/** The module at a new size, in the shape that is most like its present one. */
export function sized(module: PlacedModule, centre: Point, figures: Figures): PlacedModule {
  const shape = leastBy(bodyShapes(figures), (one) => distortion(module, one));
  return clearOfOrigin([{ ...centredOn(module, centre, shape), haloUm: haloOf(figures) }])[0];
}

/** A module that has neither a place nor a size yet. */
export function speck(id: string): PlacedModule {
  return { id, xUm: 0, yUm: 0, widthUm: 0.001, heightUm: 0.001, haloUm: 0, locked: false };
}
