import { settingFixes } from '../settings/setting-values.ts';
import { range } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';
import { type Library, type Transistor, nominalOf } from './library.ts';

/** The alpha-power law is poor below this multiple of the threshold voltage, so no supply is chosen there. */
const LOWEST = 1.5;
const STEPS_PER_V = 100;

/** By default a library of 3 V or more has long-channel transistors, and any other short-channel ones. */
function transistorOf({ name, supplyV, transistor }: Library): Transistor {
  if (supplyV === 0)
    throw new InputError(
      `${name} has no supply to scale; give it a supplyV`,
      undefined,
      settingFixes({ supplyV: null }),
    );
  const usual = supplyV >= 3 ? { share: 0.16, alpha: 2 } : { share: 0.25, alpha: 1.3 };
  const own = transistor ?? { thresholdV: usual.share * supplyV, alpha: usual.alpha };
  if (own.thresholdV < supplyV) return own;
  throw new InputError(`${name} has a threshold above its supply; lower its thresholdV`);
}

/** The supplies to choose from, the lowest first. */
export function suppliesOf(library: Library): number[] {
  const lowest = Math.ceil(LOWEST * transistorOf(library).thresholdV * STEPS_PER_V - 1e-9);
  const count = Math.max(0, Math.ceil(library.supplyV * STEPS_PER_V - 1e-9) - lowest);
  return [...range(count).map((step) => (lowest + step) / STEPS_PER_V), library.supplyV];
}

/**
 * The library at another supply V. Gates slow down as V / (V − Vt)^α, energies follow V², and leakage V.
 * A wire's own resistance and capacitance stay.
 */
export function atSupply(given: Library, supplyV: number): Library {
  const nominal = nominalOf(given);
  if (supplyV === nominal.supplyV) return nominal;
  const { thresholdV, alpha } = transistorOf(nominal);
  if (supplyV <= thresholdV)
    throw new InputError(
      `${nominal.name} has a threshold of ${Number(thresholdV.toPrecision(3))} V; choose a supply above that`,
      undefined,
      settingFixes({ supplyV: suppliesOf(nominal)[0] }),
    );
  const delayAt = (volts: number): number => volts / (volts - thresholdV) ** alpha;
  const slower = delayAt(supplyV) / delayAt(nominal.supplyV);
  const share = supplyV / nominal.supplyV;
  // Every figure carries its unit in its name.
  const factorOf = (key: string): number => {
    if (/Ns|driverOhm/.test(key)) return slower;
    if (key.includes('Pj')) return share ** 2;
    return key.startsWith('leakage') ? share : 1;
  };
  const scaled = <T>(value: T, key: string): T => {
    if (typeof value === 'number') return (value * factorOf(key)) as T;
    if (typeof value !== 'object' || !value) return value;
    if (Array.isArray(value)) return value.map((item: unknown) => scaled(item, key)) as T;
    return Object.fromEntries(
      Object.entries(value).map(([own, item]) => [own, scaled(item, own)]),
    ) as T;
  };
  return { ...scaled(nominal, ''), supplyV, nominal };
}
