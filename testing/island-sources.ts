import { range } from '../core/model/util/collections.ts';

/** A C function whose products are read twice, far apart, so that its islands need register files. */
export function waitingSource(values = 32, lastTerm = 'a'): string {
  const products = range(values).map(
    (index) =>
      `  uint8_t p${index} = (uint8_t)(${index > 1 ? `p${index - 2}` : 'ab'[index]} * b) + ${2 * index + 1};`,
  );
  const terms = range(values).map(
    (index) => `  sum = (uint8_t)(sum * a) + p${values - 1 - index};`,
  );
  return `#include <stdint.h>
uint8_t top(uint8_t a, uint8_t b) {
${products.join('\n')}
  uint8_t sum = b;
${terms.join('\n')}
  return sum + ${lastTerm};
}
`;
}
