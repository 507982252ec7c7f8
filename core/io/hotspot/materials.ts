import type { Source } from '../../model/behaviour/behaviour.ts';
import type { Layer } from '../../model/physical/heat.ts';
import { InputError } from '../../model/util/errors.ts';
import { linesOf, numberIn } from '../text/lines.ts';

export type Material = Pick<Layer, 'conductivityWPerMK' | 'capacityJPerM3K'>;

/** How many numbers follow each state of matter. */
const PROPERTIES = new Map(Object.entries({ solid: 2, fluid: 3 }));

/** Reads a `.materials` file, by name in lower case. */
export function parseMaterials(source: Source): Map<string, Material> {
  const words = linesOf(source).flat();
  const materials = new Map<string, Material>();
  while (words.length > 0) {
    const [name, state] = words.splice(0, 2);
    const count = PROPERTIES.get(state?.text.toLowerCase());
    if (count === undefined || words.length < count) {
      throw new InputError(
        `after ${name.text} write solid or fluid, its conductivity, its heat capacity and, for a fluid, its viscosity`,
        name.span,
      );
    }
    const [conductivityWPerMK, capacityJPerM3K] = words
      .splice(0, count)
      .map((word) => numberIn(word, `a property of ${name.text}`, 'positive'));
    materials.set(name.text.toLowerCase(), { conductivityWPerMK, capacityJPerM3K });
  }
  return materials;
}
