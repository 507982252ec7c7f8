import type { Source } from '../../model/behaviour/behaviour.ts';
import type { BlockPlan } from '../../model/design/design.ts';
import { turned } from '../../model/physical/block-shapes.ts';
import { type Size, enclosing, onGrid } from '../../model/physical/placement.ts';
import { counted } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { UM_PER_METRE } from '../hotspot/floorplan.ts';
import { type Word, linesOf, numberIn, startOf } from '../text/lines.ts';
import { PartialPlan } from './partial-plan.ts';

const HEADER = /^\S+ (blocks|nets|pl) \d+\.\d+$/i;
const KEY = /^(Num[A-Za-z]+|NetDegree|Outline)$/i;

/** The words of each line after the header. Brackets, commas and colons are only separators. */
function recordsOf(source: Source): Word[][] {
  const text = source.text.replace(/[():]|,(?!\d+\s*(?:[^\d\s),]|$))/gm, ' ');
  return linesOf({ ...source, text }).filter(
    (words, index) => index > 0 || !HEADER.test(words.map((word) => word.text).join(' ')),
  );
}

const is = (word: Word | undefined, text: string): boolean => word?.text.toLowerCase() === text;
const length = (word: Word, what: string, least: 'any' | 'positive' = 'any'): number =>
  onGrid(numberIn(word, what, least));

/** A count that is wrong most likely means that the file was cut short. */
function checkCounts(lines: readonly Word[][], found: Readonly<Record<string, number>>): void {
  for (const [key, value] of lines) {
    const count = found[key.text.toLowerCase()] as number | undefined;
    if (!KEY.test(key.text) || count === undefined || !value) continue;
    if (numberIn(value, key.text, 'zero') !== count)
      throw new InputError(
        `${key.text} is ${value.text}, but the file has ${count}; is it cut short?`,
        value.span,
      );
  }
}

function addNets(partial: PartialPlan, source: Source): void {
  const lines = recordsOf(source);
  if (lines.length === 0)
    throw new InputError(
      'this file is empty; remove it if the blocks have no nets',
      startOf(source),
    );
  const degrees: Word[] = [];
  for (const [first, second = first] of lines) {
    if (is(first, 'netdegree')) {
      partial.nets.push([]);
      degrees.push(second);
    } else if (!KEY.test(first.text)) {
      if (degrees.length === 0)
        throw new InputError('begin each net with NetDegree : and its number of pins', first.span);
      partial.nets[partial.nets.length - 1].push(partial.endOf(first));
    }
  }
  degrees.forEach((degree, net) => {
    if (numberIn(degree, 'NetDegree', 'zero') !== partial.nets[net].length)
      throw new InputError(
        `NetDegree is ${degree.text}, but the net has ${counted(partial.nets[net].length, 'pin')}`,
        degree.span,
      );
  });
  checkCounts(lines, { numnets: degrees.length });
}

/** `name x y`, and then perhaps `DIMS = (w, h)`, an orientation and `/FIXED`. */
function addPlaces(partial: PartialPlan, source: Source): void {
  const placed = new Set<string>();
  for (const [word, x, y, ...rest] of recordsOf(source)) {
    const name = partial.nameOf(word);
    if (!y) throw new InputError('write a place as: name x y', word.span);
    const at = { xUm: length(x, `the x of ${name}`), yUm: length(y, `the y of ${name}`) };
    const block = partial.modules.get(name);
    placed.add(name);
    if (!block) {
      partial.pins.set(name, { port: name, ...at });
      continue;
    }
    const [width, height] = rest.filter(({ text }) => /^[\d.]/.test(text));
    const size: Size = height
      ? {
          widthUm: length(width, 'a width', 'positive'),
          heightUm: length(height, 'a height', 'positive'),
        }
      : block;
    // Parquet writes DIMS after rotation, so rotate only a size that is still the block's own.
    const isTurned =
      rest.some(({ text }) => /^F?[EW]$/i.test(text)) &&
      size.widthUm === block.widthUm &&
      size.heightUm === block.heightUm;
    const locked = rest.some(({ text }) => /^\/FIXED/i.test(text));
    partial.modules.set(name, { ...block, ...(isTurned ? turned(size) : size), ...at, locked });
  }
  const missing = [...partial.pins.keys()].find((name) => !placed.has(name));
  if (missing !== undefined)
    throw new InputError(`the pad ${missing} has no place; add one`, startOf(source));
}

/** Where a `.pl` last names a block. */
export function spanOfPlace(places: Source, id: string): Span | undefined {
  const names = recordsOf(places).map(([name]) => name);
  return (
    names.findLast(({ text }) => text === id) ??
    names.findLast((name) => is(name, id.toLowerCase()))
  )?.span;
}

/** GSRC Bookshelf. The die reaches from the origin to the farthest block. */
export function parseBookshelf(
  blocks: Source,
  nets: Source | undefined,
  places: Source | undefined,
): BlockPlan {
  const partial = new PartialPlan();
  const lines = recordsOf(blocks);
  for (const [name, kind, ...rest] of lines.filter(([first]) => !KEY.test(first.text))) {
    if (is(kind, 'terminal')) partial.addPad(name);
    else if (is(kind, 'softrectangular') && rest.length >= 3)
      partial.addSoftBlock(name, rest, true);
    else if (is(kind, 'hardrectilinear')) partial.addHardBlock(name, rectangleOf(name, rest));
    else
      throw new InputError(
        `write hardrectilinear and corners, softrectangular and an area and two aspects, or terminal, after ${name.text}`,
        name.span,
      );
  }
  const kinds = (kind: string): number => lines.filter(([, second]) => is(second, kind)).length;
  checkCounts(lines, {
    numterminals: partial.pins.size,
    numhardrectilinearblocks: kinds('hardrectilinear'),
    numsoftrectangularblocks: kinds('softrectangular'),
  });
  if (nets) addNets(partial, nets);
  if (places) addPlaces(partial, places);
  else if (partial.pins.size > 0)
    throw new InputError(
      'the pads have no places; put the .pl file beside this one',
      startOf(blocks),
    );
  const { xUm, yUm, widthUm, heightUm } = enclosing([...partial.modules.values()]);
  return partial.plan(blocks, { widthUm: onGrid(xUm + widthUm), heightUm: onGrid(yUm + heightUm) });
}

function rectangleOf(name: Word, [count, ...coordinates]: readonly Word[]): Size {
  const numbers = coordinates.slice(0, 8).map((word) => length(word, `a corner of ${name.text}`));
  const [xs, ys] = [0, 1].map((axis) => [
    ...new Set(numbers.filter((_, index) => index % 2 === axis)),
  ]);
  if (!is(count, '4') || numbers.length < 8 || xs.length !== 2 || ys.length !== 2)
    throw new InputError(
      `${name.text} is not a rectangle; write 4 and its four corners`,
      name.span,
    );
  return { widthUm: onGrid(Math.abs(xs[0] - xs[1])), heightUm: onGrid(Math.abs(ys[0] - ys[1])) };
}

/** The `.block` and `.nets` of physical design courses. */
export function parseCourse(blocks: Source, nets: Source | undefined): BlockPlan {
  const partial = new PartialPlan();
  const lines = recordsOf(blocks);
  const sizeIn = ([name, width, height]: readonly Word[]): Size => {
    if (!height) throw new InputError(`write a width and a height after ${name.text}`, name.span);
    return {
      widthUm: length(width, `the width of ${name.text}`, 'positive'),
      heightUm: length(height, `the height of ${name.text}`, 'positive'),
    };
  };
  for (const words of lines.filter(([first]) => !KEY.test(first.text))) {
    const [name, kind, x, y] = words;
    if (!is(kind, 'terminal')) partial.addHardBlock(name, sizeIn(words));
    else if (y)
      partial.addPad(name, length(x, `the x of ${name.text}`), length(y, `the y of ${name.text}`));
    else throw new InputError('write a pad as: name terminal x y', name.span);
  }
  checkCounts(lines, { numblocks: partial.modules.size, numterminals: partial.pins.size });
  if (nets) addNets(partial, nets);
  const outline = lines.find(([first]) => is(first, 'outline'));
  if (!outline)
    throw new InputError('begin with Outline: and its width and height', startOf(blocks));
  return partial.plan(blocks, sizeIn(outline));
}

/** HotFloorplan's description of soft blocks, in square metres, and of their wires. */
export function parseDescription(source: Source): BlockPlan {
  const partial = new PartialPlan();
  const lines = linesOf(source);
  for (const [name, ...rest] of lines.filter((words) => words.length !== 3)) {
    if (rest.length !== 4 || !/^[01]$/.test(rest[3].text))
      throw new InputError(
        'write a block as: name area least-aspect most-aspect, and 1 if it may turn or else 0',
        name.span,
      );
    if (numberIn(rest[0], `the area of ${name.text}`, 'positive') > 0.25)
      throw new InputError(
        'areas are in square metres; if these are mm², divide them by 1000000',
        rest[0].span,
      );
    // HotFloorplan's aspect ratio is height over width, the inverse of ours.
    const [area, ...aspects] = rest.slice(0, 3);
    const inverse = aspects.map((word) => ({
      ...word,
      text: String(1 / numberIn(word, `an aspect of ${name.text}`, 'positive')),
    }));
    partial.addSoftBlock(name, [area, ...inverse], rest[3].text === '1', UM_PER_METRE ** 2);
  }
  for (const [from, to, density] of lines.filter((words) => words.length === 3))
    partial.wires.push({
      from: partial.endOf(from),
      to: partial.endOf(to),
      bits: numberIn(density, 'a wire density', 'zero'),
    });
  return partial.plan(source, { widthUm: 1, heightUm: 1 });
}
