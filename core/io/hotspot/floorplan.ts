import type { Source } from '../../model/behaviour/behaviour.ts';
import {
  type Connection,
  type PlacedModule,
  type Placement,
  enclosing,
  intersection,
  movedBy,
  onGrid,
} from '../../model/physical/placement.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { formatLength } from '../../model/util/quantities.ts';
import { type Word, linesOf, numberIn, startOf } from '../text/lines.ts';

export const UM_PER_METRE = 1e6;
const MOST_BLOCKS = 8192;
/** No die is this large: the file is in other units. */
const LARGEST_DIE_UM = 500_000;
/** Files give six decimals of a metre, so neighbours can overlap by a rounding. */
const ROUNDING_UM = 1.5;

/** Reads a `.flp`. The die is the blocks' outline, moved to the origin. */
export function parseFloorplan(source: Source): { placement: Placement; wires: Connection[] } {
  const lines = linesOf(source);
  const blockLines = lines.filter(
    (words) => words.length !== 3 || Number.isFinite(Number(words[1].text)),
  );
  if (blockLines.length === 0 || blockLines.length > MOST_BLOCKS) {
    throw new InputError(
      `write from 1 to ${MOST_BLOCKS} blocks, each as: name width height left bottom`,
      startOf(source),
    );
  }
  const blocks = blockLines.map(blockFrom);
  const names = new Map<string, string>();
  for (const [{ text, span }] of blockLines) {
    if (names.has(text.toLowerCase()))
      throw new InputError(`there are two blocks named ${text}; rename one`, span);
    names.set(text.toLowerCase(), text);
  }

  const outline = enclosing(blocks);
  const longestUm = Math.max(outline.widthUm, outline.heightUm);
  if (longestUm > LARGEST_DIE_UM) {
    const [unit, divisor] =
      longestUm > 1000 * LARGEST_DIE_UM ? ['micrometres', '1000000'] : ['millimetres', '1000'];
    throw new InputError(
      `the die would be ${formatLength(longestUm)} across. Sizes are in metres; if these are ${unit}, divide them by ${divisor}`,
      blockLines[0][1].span,
    );
  }
  const modules = separated(
    blocks.map((block) => movedBy(block, { xUm: -outline.xUm, yUm: -outline.yUm })),
    blockLines.map(([{ span }]) => span),
  );

  const blockNamed = ({ text, span }: Word): string => {
    const name = names.get(text.toLowerCase());
    if (name === undefined) throw new InputError(`there is no block named ${text}`, span);
    return name;
  };
  const isBlock = new Set(blockLines);
  const wires = lines
    .filter((words) => !isBlock.has(words))
    .map(([from, to, density]) => ({
      from: blockNamed(from),
      to: blockNamed(to),
      bits: numberIn(density, 'a wire density', 'zero'),
    }));
  const die = { widthUm: onGrid(outline.widthUm), heightUm: onGrid(outline.heightUm) };
  return { placement: { die, dieLocked: false, modules, pins: [] }, wires };
}

/** A block's own heat capacity and resistivity act only in HotSpot's detailed 3D mode. */
function blockFrom([name, ...values]: readonly Word[]): PlacedModule {
  if (values.length !== 4 && values.length !== 6)
    throw new InputError('write a block as: name width height left bottom', name.span);
  const [widthUm, heightUm, xUm, yUm] = ['width', 'height', 'left', 'bottom'].map((what, index) =>
    onGrid(
      numberIn(values[index], `the ${what} of ${name.text}`, index < 2 ? 'positive' : 'any') *
        UM_PER_METRE,
    ),
  );
  if (widthUm === 0 || heightUm === 0)
    throw new InputError(
      `${name.text} is under a nanometre across; sizes are in metres`,
      name.span,
    );
  return { id: name.text, xUm, yUm, widthUm, heightUm, haloUm: 0, locked: false };
}

/** Trims overlaps that come from rounding, and refuses real ones. */
function separated(blocks: PlacedModule[], spans: readonly Span[]): PlacedModule[] {
  for (let second = 1; second < blocks.length; second++) {
    for (let first = 0; first < second; first++) {
      const shared = intersection(blocks[first], blocks[second]);
      if (!shared || onGrid(shared.widthUm) === 0 || onGrid(shared.heightUm) === 0) continue;
      const [at, size] =
        shared.widthUm < shared.heightUm
          ? (['xUm', 'widthUm'] as const)
          : (['yUm', 'heightUm'] as const);
      const lower = blocks[first][at] < blocks[second][at] ? first : second;
      if (
        shared[size] > Math.min(ROUNDING_UM, blocks[first][size] / 20, blocks[second][size] / 20)
      ) {
        const overlap = `${formatLength(shared.widthUm)} × ${formatLength(shared.heightUm)}`;
        throw new InputError(
          `${blocks[second].id} overlaps ${blocks[first].id} by ${overlap}; move or shrink one of them`,
          spans[second],
        );
      }
      blocks[lower] = { ...blocks[lower], [size]: onGrid(blocks[lower][size] - shared[size]) };
    }
  }
  return blocks;
}
