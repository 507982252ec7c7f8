import { formatArea, formatEnergy, formatTime } from '../../core/model/util/quantities.ts';
import { type Characterising, libraryFrom } from '../service/characterise.ts';
import { writeFile } from '../service/files.ts';
import { type OutputOptions, printTable } from './output.ts';

export function library(
  liberty: string,
  lefs: string[],
  options: Characterising & OutputOptions & { readonly out?: string },
): void {
  const made = libraryFrom(liberty, lefs, options);
  if (options.out !== undefined) {
    writeFile(options.out, `${JSON.stringify(made, null, 2)}\n`);
    console.error(`wrote ${options.out}`);
  }
  const rows = made.modules.map(({ name, areaUm2, delayNs, energyPj }) => [
    name,
    formatArea(areaUm2),
    formatTime(delayNs),
    formatEnergy(energyPj),
  ]);
  if (options.json) return console.log(JSON.stringify(made));
  console.log(`${made.description}\n`);
  printTable([`At ${made.widthBits} bits`, 'Area', 'Delay', 'Energy'], rows);
}
