import { InputError, type Span } from '../../model/util/errors.ts';
import type { Token } from './tokens.ts';

/** Matches three tokens, with spaces between them. */
const SIGNS =
  /^(template < |(class|namespace) \w+ [{:]$|using namespace |\w+ : :$|\w+_cast < |(int|char|long|short|unsigned|bool|\w+_t) & \w+$|(public|private) : |a[pc]_\w+ < |= new \w)/;
const HEADERS =
  /^(\w+|.*\.(hpp|hh|hxx)|(ap_(int|fixed|axi_sdata)|ac_(int|fixed|channel)|hls_\w+|systemc|bits\/stdc\+\+)\.h)$/;

export function cppRefusal(what: string, span: Span): InputError {
  return new InputError(`${what} is C++, which is not supported; write it in C`, span);
}

export function isCppHeader(name: string): boolean {
  return HEADERS.test(name);
}

/** The true cause of a syntax error, if the source is C++. */
export function cppIn(tokens: readonly Token[]): InputError | undefined {
  for (let at = 0; at + 2 < tokens.length; at++) {
    const three = `${tokens[at].text} ${tokens[at + 1].text} ${tokens[at + 2].text}`;
    if (SIGNS.test(three) && !three.startsWith('volatile'))
      return cppRefusal('this', tokens[at].span);
  }
  return undefined;
}
