import { Color } from 'pixi.js';
import { range } from '../../core/model/collections.ts';
import { type HeatMap, heatColour } from '../../core/model/heat-colours.ts';

const SHADES = 256;
const [RAMP, DIFFERENCE_RAMP] = [false, true].map((isDifference) => {
  const bytes = range(SHADES).flatMap((shade) => [
    ...new Color(heatColour(shade / (SHADES - 1), isDifference)).toUint8RgbArray(),
    255,
  ]);
  return new Uint32Array(Uint8Array.from(bytes).buffer);
});

/** A pixel for each cell, with the bottom row first. */
export function heatImage({
  columns,
  rows,
  values,
  least,
  most,
  isDifference,
}: HeatMap): ImageData {
  const image = new ImageData(columns, rows);
  const ramp = isDifference ? DIFFERENCE_RAMP : RAMP;
  const pixels = new Uint32Array(image.data.buffer);
  values.forEach((value, cell) => {
    const share = Math.min(Math.max((value - least) / (most - least) || 0, 0), 1);
    pixels[cell] = ramp[Math.round(share * (SHADES - 1))];
  });
  return image;
}
