import type { IToken } from 'chevrotain';

const OPENING =
  /^(default clock|(property|sequence) \w+ (is|\()|(assume|cover|restrict)(_guarantee)? [\w{])/;
const TEMPORAL = / (\{|- >|@|next\b|(always|never|eventually|until|before|abort) [\w({|])/;

/** The tokens without the declarations and directives of PSL, which only check a design. */
export function withoutPsl(tokens: readonly IToken[]): IToken[] {
  const wordAt = (index: number): string => tokens[index]?.image.toLowerCase() ?? '';
  const endOf = (start: number): number => {
    let [end, depth] = [start, 0];
    for (; end < tokens.length && (depth > 0 || wordAt(end) !== ';'); end++)
      depth += Number('{('.includes(wordAt(end))) - Number('})'.includes(wordAt(end)));
    return end;
  };
  const isPsl = (start: number): boolean => {
    if (wordAt(start) !== 'assert')
      return OPENING.test(`${wordAt(start)} ${wordAt(start + 1)} ${wordAt(start + 2)}`);
    const words = tokens.slice(start, endOf(start)).map(({ image }) => image.toLowerCase());
    return TEMPORAL.test(words.filter((word) => !/["']/.test(word)).join(' '));
  };
  const kept: IToken[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const start = wordAt(index + 1) === ':' ? index + 2 : index;
    const isOpening = [';', 'begin', 'is', 'generate'].includes(wordAt(index - 1));
    if (isOpening && isPsl(start)) index = endOf(start);
    else kept.push(tokens[index]);
  }
  return kept;
}
