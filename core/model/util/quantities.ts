type Scale = readonly (readonly [factor: number, unit: string])[];

/** Four significant digits, in the largest unit that the value reaches. */
function format(value: number, scale: Scale): string {
  const [factor, unit] = scale.findLast(([from]) => Math.abs(value) >= from) ?? scale[0];
  // toLocaleString would cost a start-up 13 ms, and every frame of a drag some more.
  const digits = String(Number(Number((value / factor).toPrecision(4)).toFixed(3))).replace(
    /\B(?=(\d{3})+$)/g,
    ',',
  );
  return `${digits} ${unit}`;
}

/** How many decimals a value of this size is printed with. */
export function decimalsOf(value: number): number {
  return Math.min(3, Math.max(0, 3 - Math.floor(Math.log10(value))));
}

/** With a true minus sign, and `plus` before a value above zero. One that rounds to zero has no sign. */
export function signed(value: number, decimals: number, plus = '+'): string {
  const digits = Math.abs(value).toFixed(decimals);
  return `${Number(digits) === 0 ? '' : value < 0 ? '−' : plus}${digits}`;
}

export const formatTime = (ns: number): string => format(ns, [[1, 'ns']]);
export const formatLength = (um: number): string =>
  format(um, [
    [1, 'µm'],
    [1e3, 'mm'],
    [1e6, 'm'],
  ]);
export const formatArea = (um2: number): string =>
  format(um2, [
    [1, 'µm²'],
    [1e6, 'mm²'],
  ]);
export const formatPower = (watts: number): string =>
  format(watts, [
    [1e-6, 'µW'],
    [1e-3, 'mW'],
    [1, 'W'],
  ]);
export const formatDuration = (seconds: number): string =>
  format(seconds, [
    [1e-6, 'µs'],
    [1e-3, 'ms'],
    [1, 's'],
  ]);
export const formatEnergy = (pj: number): string =>
  format(pj, [
    [1, 'pJ'],
    [1e3, 'nJ'],
    [1e6, 'µJ'],
  ]);

export function formatShare(share: number): string {
  return `${Math.round(100 * share)}%`;
}
