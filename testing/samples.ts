// A small file for every reader, and what each is read as.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseBookshelf, parseCourse, parseDescription } from '../core/io/bookshelf/read.ts';
import { parseLef } from '../core/io/cells/lef.ts';
import { parseLiberty } from '../core/io/cells/liberty.ts';
import { configured, planFrom, powered } from '../core/io/hotspot/plan.ts';
import { parsePackage } from '../core/io/schemas/heat.ts';
import { parseLibrary } from '../core/io/schemas/library.ts';
import { parseSketch } from '../core/io/schemas/reuse.ts';
import { PACKAGES } from '../core/model/physical/heat.ts';
import { givenVectors } from '../core/verify/simulation/given.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { read } from '../main/service/requests.ts';
import { SHELF } from './blocks.ts';
import { LEF, LIBERTY } from './cells.ts';

const resource = (...path) => readFileSync(join(RESOURCES, ...path), 'utf8');
const named = (name, text) => ({ name, text });

const FLP = 'core 0.002 0.004 0 0\ncache 0.003 0.004 0.002 0\ncore cache 2\n';
const plan = () => planFrom(named('a.flp', FLP));
const shelved = (own) => (source) =>
  parseBookshelf(
    ...['blocks', 'nets', 'pl'].map((part) => (part === own ? source : named(part, SHELF[part]))),
  );
const behaviour = (name, comment) => ({
  name,
  text: resource('examples', name),
  comment,
  read: (source) => read(source, {}),
});
const sample = (name, text, parse, comment = '# X') => ({ name, text, comment, read: parse });

/** In `comment`, X stands for the text. */
export const SAMPLES = [
  behaviour('histogram.c', '// X'),
  behaviour('elliptic.c', '/* X */'),
  behaviour('gcd.vhd', '-- X'),
  behaviour('dct.vhd', '-- X'),
  behaviour('relay.vhd', '-- X'),
  behaviour('butterfly.dot', '// X'),
  ...['blocks', 'nets', 'pl'].map((part) => sample(`a.${part}`, SHELF[part], shelved(part))),
  sample(
    'a.block',
    'Outline: 90 80\nNumBlocks: 2\nNumTerminals: 1\na 10 20\nb 30 10\np terminal 0 50\n',
    (source) => parseCourse(source, undefined),
  ),
  sample('a.desc', 'core 4e-6 1 3 1\ncache 9e-6 0.5 2 0\ncore cache 2\n', parseDescription),
  sample('a.flp', FLP, planFrom),
  sample('a.ptrace', 'core cache\n1.5 4\n3 6\n', (source) => powered(plan(), source)),
  sample('a.p', 'core 1.5\ncache 4\n', (source) => powered(plan(), source)),
  sample(
    'a.config',
    '-t_chip 0.0002\n-ambient 300.15\n-r_convec 0.5\n-grid_rows 32\n-grid_cols 32\n',
    (config) => configured({ ...plan(), config }).heat,
  ),
  sample(
    'a.materials',
    'glass\nsolid\n1.4\n1.9e6\n',
    (materials) =>
      configured({ ...plan(), materials, config: named('a.config', '-material_chip glass') }).heat,
  ),
  sample('a.lib', LIBERTY, parseLiberty, '/* X */'),
  sample('a.lef', LEF, (source) => parseLef([source])),
  sample('library.json', resource('libraries', 'classic.json'), parseLibrary, '// X'),
  sample('package.json', JSON.stringify(PACKAGES.hotspot, null, 2), parsePackage, '// X'),
  sample(
    'sketch.json',
    JSON.stringify(
      {
        modules: [{ id: 'left', kind: 'mul', xUm: 20, yUm: 20 }],
        wires: [{ from: 'a', to: 'left' }],
      },
      null,
      2,
    ),
    parseSketch,
    '// X',
  ),
  sample('runs.txt', 'a=84, b=36\na=0x10, b=3\n', async (source) =>
    givenVectors(await read(named('gcd.vhd', resource('examples', 'gcd.vhd')), {}), source),
  ),
];
