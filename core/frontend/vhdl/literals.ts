import { InputError, type Span } from '../../model/util/errors.ts';

/** A decimal or based integer, such as 1_000, 2e3 or 16#FF#. */
export function integerLiteral(text: string, span: Span): bigint {
  const match = /^(\d+)(?:#([\da-f]+)#)?(?:e\+?(\d{1,2}))?$/.exec(
    text.toLowerCase().replaceAll('_', '').replaceAll(':', '#'),
  );
  if (!match)
    throw new InputError(`${text} is not an integer; check its digits and its exponent`, span);
  const [, leading, based, exponent = '0'] = match;
  const base = based ? BigInt(leading) : 10n;
  let value = 0n;
  for (const character of based ?? leading) {
    const digit = BigInt(parseInt(character, 16));
    if (digit >= base) throw new InputError(`'${character}' is not a digit in base ${base}`, span);
    value = value * base + digit;
  }
  return value * base ** BigInt(exponent);
}

/** A decimal or based real, such as 2.5e-3 or 16#F.8#. */
export function realLiteral(text: string): number {
  const [base, digits, exponent] = text.replaceAll('_', '').split(/[#:]/);
  if (digits === undefined) return Number(base);
  const places = digits.length - 1 - digits.indexOf('.');
  const whole = parseInt(digits.replace('.', ''), Number(base));
  return whole * Number(base) ** (Number(exponent.slice(1)) - places);
}

const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, x: 4 };
const LONGEST_SIZE = 2 ** 20;

/** A string's characters. A bit string, such as x"A5", 6sx"F-" or 8d"200", gives its bits. */
export function stringLiteral(text: string, span: Span): string {
  const quote = text.search(/["%]/);
  const inside = text.slice(quote + 1, -1);
  if (quote === 0) return inside.replaceAll('""', '"');
  const base = text[quote - 1].toLowerCase();
  const digits = inside.replaceAll('_', '');
  const outside = (): never => {
    throw new InputError(`${text} has a digit outside its base`, span);
  };
  const expanded = (digit: string): string => {
    const width = BITS_PER_DIGIT[base];
    if (/[UXZWLH-]/.test(digit)) return digit.repeat(width);
    const value = parseInt(digit, 2 ** width);
    return Number.isNaN(value) ? outside() : value.toString(2).padStart(width, '0');
  };
  if (base === 'd' && /\D/.test(digits)) outside();
  const bits = base === 'd' ? BigInt(digits).toString(2) : [...digits].map(expanded).join('');
  const size = parseInt(text.slice(0, quote).replaceAll('_', ''));
  if (Number.isNaN(size)) return bits;
  if (size > LONGEST_SIZE) throw new InputError(`write a size of at most ${LONGEST_SIZE}`, span);
  const excess = Math.max(0, bits.length - size);
  const fill = text[quote - 2].toLowerCase() === 's' ? (bits[excess] ?? '0') : '0';
  if (bits.slice(0, excess) !== fill.repeat(excess))
    throw new InputError(`${text} does not fit its size; write a larger one`, span);
  return bits.slice(excess).padStart(size, fill);
}
