import type { Library, Measured, ModuleSpec } from '../../core/model/library/library.ts';
import { Names } from '../../core/model/util/names.ts';

/** The figures of a library's other parts, with their labels. */
export const PARTS = {
  register: {
    clockToOutputNs: 'Clock to output (ns)',
    setupNs: 'Set-up (ns)',
    areaUm2PerBit: 'µm² a bit',
    energyPjPerBit: 'pJ a bit',
  },
  mux: { delayNs: 'Delay (ns)', areaUm2PerBit: 'µm² a bit', energyPjPerBit: 'pJ a bit' },
  controller: {
    fixedDelayNs: 'Delay (ns)',
    rowAreaUm2: 'µm² a row',
    columnAreaUm2: 'µm² a column',
    cellAreaUm2: 'µm² a crossing',
  },
  wire: {
    resistanceOhmPerUm: 'Ω/µm',
    capacitanceFfPerUm: 'fF/µm',
    driverOhm: 'Driver (Ω)',
    trackPitchUm: 'Pitch (µm)',
  },
} satisfies { [Part in keyof Library]?: Partial<Record<keyof Library[Part], string>> };

/** Its other widths and its ripple follow in proportion. */
export function withFigure(spec: ModuleSpec, key: keyof Measured, value: number): ModuleSpec {
  const scaled = (own: number): number => (spec[key] > 0 ? (own * value) / spec[key] : value);
  const { widths, ripple } = spec;
  return {
    ...spec,
    [key]: value,
    widths: widths?.map((one) => ({ ...one, [key]: scaled(one[key]) })),
    ripple: ripple && key === 'delayNs' ? { ...ripple, delayNs: scaled(ripple.delayNs) } : ripple,
  };
}

export function withCopy(modules: readonly ModuleSpec[], index: number): ModuleSpec[] {
  const name = new Names(modules.flatMap((spec) => [spec.name, spec.class])).claim(
    modules[index].name,
  );
  return modules.toSpliced(index + 1, 0, { ...modules[index], name });
}
