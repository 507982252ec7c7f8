/** Tools read a line, or a comment, into a buffer of fixed size: 16 KB in Icarus. */
const LONGEST_LINE = 200;

/** Keeps a name at the start of a continued comment from being read as a directive. */
const CONTINUED_COMMENT = '// ... ';

/** A file's text, with long lines broken at spaces. */
export function fileText(lines: readonly string[]): string {
  return lines
    .flatMap((line) => line.split('\n'))
    .flatMap((line) => (line.length > LONGEST_LINE ? broken(line) : line))
    .join('\n');
}

function broken(line: string): string[] {
  const text = line.trimStart();
  const margin = line.slice(0, line.length - text.length);
  const isComment = text.startsWith('//');
  // A string has to stay whole, and a comment's word need not.
  const [first = '', ...words] = text.match(isComment ? /\S{1,128}/g : /(?:"[^"]*"|\S)+/g) ?? [];
  const lines = [margin + first];
  for (const word of words) {
    const last = lines.length - 1;
    if (lines[last].length + word.length < LONGEST_LINE) lines[last] += ` ${word}`;
    else lines.push(`${margin}${isComment ? CONTINUED_COMMENT : '    '}${word}`);
  }
  return lines;
}
