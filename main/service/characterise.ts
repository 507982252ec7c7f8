import { parse } from 'node:path';
import { parseLef } from '../../core/io/cells/lef.ts';
import { parseLiberty } from '../../core/io/cells/liberty.ts';
import { type Calibration, characterise } from '../../core/io/cells/library.ts';
import { specimensVerilog } from '../../core/io/cells/specimens.ts';
import type { Library } from '../../core/model/library/library.ts';
import { readSource } from './files.ts';
import { loadLibrary } from './libraries.ts';
import { confined, namesakeOf } from './siblings.ts';
import { mapToGates } from './yosys.ts';

/** The shipped library that is scaled where Yosys is not used. */
const REFERENCE = 'osu018';

export interface Characterising extends Partial<Calibration> {
  readonly name?: string;
  /** Without Yosys, even if it is installed. */
  readonly estimate?: boolean;
}

/** Kits keep the layers in a .tlef of the cells' name. */
function withTechnology(lefPaths: readonly string[]): readonly string[] {
  const beside = lefPaths.length === 1 ? namesakeOf(lefPaths[0], ['tlef']) : undefined;
  return beside ? [confined(beside, lefPaths[0]), ...lefPaths] : lefPaths;
}

export function libraryFrom(
  libertyPath: string,
  lefPaths: readonly string[],
  { name = parse(libertyPath).name, area = 1, delay = 1, estimate }: Characterising = {},
): Library {
  const liberty = readSource(libertyPath);
  const [cells, geometry] = [
    parseLiberty(liberty),
    parseLef(withTechnology(lefPaths).map((path) => readSource(path))),
  ];
  const gates = estimate ? undefined : mapToGates(specimensVerilog(), liberty.text);
  return characterise({
    name,
    cells,
    geometry,
    calibration: { area, delay },
    from: gates ?? loadLibrary(REFERENCE),
  });
}
