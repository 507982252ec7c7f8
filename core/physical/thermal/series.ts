import type { Grid, Layer, ThermalPackage } from '../../model/physical/heat.ts';
import { areaOf } from '../../model/physical/placement.ts';
import { greatest, range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { METRES_PER_UM } from './network.ts';
import type { HeatSource } from './solver.ts';

/** Terms grow with the number of times that the smallest source fits the die. */
const TERMS_PER_SOURCE = 6;
const FEWEST_TERMS = 384;
const MOST_TERMS = 768;

/**
 * The surface's rise for each W/m² of a flux that varies with the given wave number, built up
 * from `belowM2KPerW` under the last layer. For two layers this is the fraction in Weng's Eq. 8.2.
 */
export function impedance(
  layers: readonly Layer[],
  belowM2KPerW: number,
  wavesPerM: number,
): number {
  return layers.reduceRight((below, { thicknessUm, conductivityWPerMK }) => {
    const thickness = thicknessUm * METRES_PER_UM;
    if (wavesPerM === 0) return below + thickness / conductivityWPerMK;
    const damping = Math.tanh(wavesPerM * thickness);
    const admittance = conductivityWPerMK * wavesPerM;
    return (below + damping / admittance) / (1 + below * admittance * damping);
  }, belowM2KPerW);
}

/** For estimates. A spreader is taken as the end of the stack: below it, heat goes wherever there is room. */
export function nearLayersOf({
  layers,
  heatSink,
}: Pick<ThermalPackage, 'layers' | 'heatSink'>): readonly Layer[] {
  return heatSink ? [...layers, heatSink.spreader] : layers;
}

/** The mean of a cosine mode over a stretch of the die's side. */
function meanCosine(mode: number, fromUm: number, lengthUm: number, sideUm: number): number {
  const half = (mode * Math.PI * lengthUm) / (2 * sideUm);
  return (
    (mode === 0 ? 1 : Math.sin(half) / half) *
    Math.cos((mode * Math.PI * (fromUm + lengthUm / 2)) / sideUm)
  );
}

/** The analytical solution, as its mean over each cell. It shares nothing with the grid solver, and so checks it. */
export function seriesSurface(
  { layers, toAmbientKPerW, heatSink }: ThermalPackage,
  { die, columns, rows }: Grid,
  sources: readonly HeatSource[],
): Float64Array {
  if (heatSink)
    throw new InputError(
      'the series needs layers as large as the die; use the grid with a heat sink',
    );
  const areaM2 = areaOf(die) * METRES_PER_UM ** 2;
  const [acrossModes, upModes] = (['widthUm', 'heightUm'] as const).map((side) => {
    const terms = greatest(
      sources,
      (one) => (TERMS_PER_SOURCE * die[side]) / one[side],
      FEWEST_TERMS,
    );
    return range(Math.min(MOST_TERMS, Math.ceil(terms)));
  });
  const across = (fromUm: number, lengthUm: number): number[] =>
    acrossModes.map((mode) => meanCosine(mode, fromUm, lengthUm, die.widthUm));
  const sourcesAcross = sources.map(({ xUm, widthUm }) => across(xUm, widthUm));
  const cellsAcross = range(columns).map((column) =>
    across((column * die.widthUm) / columns, die.widthUm / columns),
  );

  const rise = new Float64Array(columns * rows);
  for (const n of upModes) {
    const weights = sources.map(
      ({ powerW, yUm, heightUm }) => powerW * meanCosine(n, yUm, heightUm, die.heightUm),
    );
    const amplitudes = acrossModes.map((m) => {
      const wavesPerM = (Math.PI * Math.hypot(m / die.widthUm, n / die.heightUm)) / METRES_PER_UM;
      const flux =
        weights.reduce((total, weight, source) => total + weight * sourcesAcross[source][m], 0) /
        areaM2;
      return (
        (m === 0 ? 1 : 2) *
        (n === 0 ? 1 : 2) *
        flux *
        impedance(layers, toAmbientKPerW * areaM2, wavesPerM)
      );
    });
    const profile = cellsAcross.map((means) =>
      means.reduce((total, mean, m) => total + mean * amplitudes[m], 0),
    );
    for (let row = 0; row < rows; row++) {
      const mean = meanCosine(n, (row * die.heightUm) / rows, die.heightUm / rows, die.heightUm);
      for (let column = 0; column < columns; column++)
        rise[row * columns + column] += mean * profile[column];
    }
  }
  return rise;
}
