import { InputError } from '../../model/util/errors.ts';

/** A file's text with `\n` line ends, from UTF-8, UTF-16 or Windows-1252. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const text = decode(bytes);
  if (text.includes('\0'))
    throw new InputError(`${fileName}: this is not a text file; save it as UTF-8`);
  return text.replace(/\r\n?/g, '\n');
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Any code page will do: the languages are ASCII, so it can only change comments and labels.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
