import { existsSync, realpathSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { exportFiles } from '../../core/io/export.ts';
import type { Revision } from '../../core/model/design/project.ts';
import type { ExportFormat } from '../../core/model/settings/formats.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import type { Exported } from './api.ts';
import { writeFiles } from './files.ts';

const PNG_ZOOM = 2;

/** `inputs` are the real paths of files that must stay as they are. */
export async function exportDesign(
  folder: string,
  { design, source }: Revision,
  formats: readonly ExportFormat[],
  inputs: readonly string[] = [],
): Promise<Exported> {
  const analysed = { design, analysis: analyse(design) };
  const files = new Map<string, string | Uint8Array>();
  const omitted: string[] = [];
  for (const format of formats) {
    for (const [name, text] of Object.entries(
      exportFiles(analysed, source, format, (what) => omitted.push(what)),
    )) {
      files.set(name, name.endsWith('.png') ? await rasterise(text) : text);
    }
  }
  const own = [...files.keys()]
    .map((name) => join(folder, name))
    .find((path) => existsSync(path) && inputs.includes(realpathSync(path)));
  if (own)
    throw new InputError(`${own} is an input, and would be written over; choose another folder`);
  return { written: writeFiles(folder, files), omitted: omitted.join('; ') || null };
}

let started: Promise<void> | undefined;

export async function rasterise(svg: string): Promise<Uint8Array> {
  const packaged = (name: string): Promise<Buffer> =>
    readFile(createRequire(import.meta.url).resolve(name));
  const { Resvg, initWasm } = await import('@resvg/resvg-wasm');
  await (started ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm')));
  const font = {
    fontBuffers: [await packaged('@fontsource/inter/files/inter-latin-400-normal.woff2')],
  };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: PNG_ZOOM } }).render().asPng();
}
