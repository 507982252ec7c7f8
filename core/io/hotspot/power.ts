import type { Source } from '../../model/behaviour/behaviour.ts';
import type { PowerTrace } from '../../model/physical/heat.ts';
import { counted, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { type Word, linesOf, numberIn, startOf } from '../text/lines.ts';

/**
 * Reads a `.ptrace`, or a `.p` as a trace of one row. Names are matched to the blocks in any letter
 * case. HotFloorplan wraps its cache round the core as `L2`, `L2_left` and `L2_right`; with
 * `joinsArms`, the power of such arms is added to their block's.
 */
export function parsePower(
  source: Source,
  blocks: readonly string[],
  joinsArms = false,
): Omit<PowerTrace, 'intervalS'> {
  const lines = linesOf(source);
  if (lines.length === 0)
    throw new InputError(
      "there is no power here; write the blocks' names, then lines of watts",
      startOf(source),
    );
  const byName = new Map(blocks.map((name) => [name.toLowerCase(), name]));
  // The two forms are told apart by content: only in a list is the second word no block's name.
  const isList =
    lines[0].length === 2 &&
    !byName.has(lines[0][1].text.toLowerCase()) &&
    /^[-+.\d]/.test(lines[0][1].text);
  const ragged = lines.find((words) => words.length !== lines[0].length);
  if (ragged) {
    const wanted = isList
      ? 'a name and its watts'
      : `${counted(lines[0].length, 'value')}, one for each name`;
    throw new InputError(
      `this line has ${counted(ragged.length, 'word')}; write ${wanted}`,
      ragged[0].span,
    );
  }
  const [header, ...rows]: Word[][] = isList
    ? [0, 1].map((column) => lines.map((words) => words[column]))
    : lines;

  const seen = new Set<string>();
  const owners = header.map(({ text, span }) => {
    const key = text.toLowerCase();
    const name =
      byName.get(key) ?? (joinsArms ? byName.get(key.replace(/_(left|right)$/, '')) : undefined);
    if (name === undefined)
      throw new InputError(
        `the floorplan has no block named ${text}${/[,;]/.test(text) ? '; separate names by spaces or tabs' : ''}`,
        span,
      );
    if (seen.has(key)) throw new InputError(`${text} is given twice; keep one`, span);
    seen.add(key);
    return name;
  });
  const columns = Map.groupBy(owners.keys(), (column) => owners[column]);
  const missing = blocks.filter((name) => !columns.has(name));
  if (missing.length > 0)
    throw new InputError(
      `no power is given for ${missing.join(', ')}; add ${missing.length > 1 ? 'them' : 'it'}, with 0 if need be`,
      header[0].span,
    );
  if (rows.length === 0)
    throw new InputError('write at least one line of watts below the names', header[0].span);
  return {
    names: [...columns.keys()],
    rows: rows.map((words) =>
      [...columns].map(([name, own]) =>
        sum(own, (column) => numberIn(words[column], `the power of ${name}`, 'zero')),
      ),
    ),
  };
}
