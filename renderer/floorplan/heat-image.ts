import { Color } from 'pixi.js';
import {
  type HeatMap,
  UNSHARED_COLOUR,
  heatColour,
  shareOf,
} from '../../core/io/drawing/heat-colours.ts';
import { range } from '../../core/model/util/collections.ts';

const SHADES = 256;
const pixelOf = (colour: string): number =>
  new Uint32Array(Uint8Array.of(...new Color(colour).toUint8RgbArray(), 255).buffer)[0];
const [RAMP, DIFFERENCE_RAMP] = [false, true].map((isDifference) =>
  range(SHADES).map((shade) => pixelOf(heatColour(shade / (SHADES - 1), isDifference))),
);
const UNSHARED = pixelOf(UNSHARED_COLOUR);

/** A pixel for each cell, with the bottom row first. */
export function heatImage(map: HeatMap): ImageData {
  const image = new ImageData(map.columns, map.rows);
  const ramp = map.isDifference ? DIFFERENCE_RAMP : RAMP;
  const pixels = new Uint32Array(image.data.buffer);
  map.values.forEach((value, cell) => {
    pixels[cell] = Number.isNaN(value)
      ? UNSHARED
      : ramp[Math.round(shareOf(map, value) * (SHADES - 1))];
  });
  return image;
}
