/** Prints four significant digits, in the largest of the units that a value reaches. */
function inUnits(factors: Readonly<Record<string, number>>): (value: number) => string {
  const scale = Object.entries(factors);
  return (value) => {
    const [unit, factor] = scale.findLast(([, from]) => Math.abs(value) >= from) ?? scale[0];
    // toLocaleString would cost a start-up 13 ms, and every frame of a drag some more.
    const digits = String(Number(Number((value / factor).toPrecision(4)).toFixed(3)));
    return `${digits.replace(/\B(?=(\d{3})+$)/g, ',')} ${unit}`;
  };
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

// Each takes its value in the unit whose factor is 1.
export const formatTime = inUnits({ ns: 1 });
export const formatLength = inUnits({ µm: 1, mm: 1e3, m: 1e6 });
export const formatArea = inUnits({ 'µm²': 1, 'mm²': 1e6 });
export const formatPower = inUnits({ µW: 1e-6, mW: 1e-3, W: 1 });
export const formatDuration = inUnits({ µs: 1e-6, ms: 1e-3, s: 1 });
export const formatEnergy = inUnits({ pJ: 1, nJ: 1e3, µJ: 1e6 });

export function formatShare(share: number): string {
  return `${Math.round(100 * share)}%`;
}
