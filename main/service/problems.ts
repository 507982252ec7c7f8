import { basename } from 'node:path';
import {
  parseBookshelf,
  parseCourse,
  parseDescription,
  spanOfPlace,
} from '../../core/io/bookshelf/read.ts';
import type { Source } from '../../core/model/behaviour/behaviour.ts';
import type { BlockPlan } from '../../core/model/design/design.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { type Framing, framed } from '../../core/physical/placer/block-plans.ts';
import { checkFixedBlocks } from '../../core/physical/placer/fixed-blocks.ts';
import { readSource } from './files.ts';
import { confined, namesakeOf } from './siblings.ts';

const DEFAULT_WHITESPACE = 0.1;

export interface BlockProblem {
  readonly source: Source;
  /** With the places that its files give, which need not be legal. */
  readonly plan: BlockPlan;
  /** The `.pl`, if there is one. */
  readonly places?: Source;
  /** For a format without an outline of its own. */
  readonly whitespace: number | undefined;
  /** All the files that it was read from. */
  readonly paths: readonly string[];
}

/** Reads a floorplanning problem from any one of its files. The others have the same name. */
export function readProblem(path: string): BlockProblem {
  const paths: string[] = [];
  const read = (...extensions: string[]): Source | undefined => {
    const found = extensions.includes(extensionOf(path)) ? path : namesakeOf(path, extensions);
    if (found === undefined) return undefined;
    paths.push(found);
    return readSource(confined(found, path), basename(found));
  };
  readSource(path);
  const source = extensionOf(path) === 'desc' ? read('desc') : read('blocks', 'block');
  if (!source)
    throw new InputError(
      `${path}: give a .blocks, .block or .desc file, or put the one of this name beside it`,
    );
  switch (extensionOf(source.name)) {
    case 'desc':
      return { source, plan: parseDescription(source), whitespace: 0, paths };
    case 'block':
      return { source, plan: parseCourse(source, read('nets')), whitespace: undefined, paths };
    default: {
      const [nets, places] = [read('nets'), read('pl')];
      const plan = parseBookshelf(source, nets, places);
      return { source, plan, places, whitespace: DEFAULT_WHITESPACE, paths };
    }
  }
}

/** The plan in the outline that is asked for, or else in its format's usual one. Its fixed blocks have to fit there. */
export function inOutline(
  { plan, places, whitespace }: Pick<BlockProblem, 'plan' | 'places' | 'whitespace'>,
  framing: Framing = {},
): BlockPlan {
  const outlined = framed(plan, { ...framing, whitespace: framing.whitespace ?? whitespace });
  checkFixedBlocks(outlined.placement, (id) => places && spanOfPlace(places, id));
  return outlined;
}
