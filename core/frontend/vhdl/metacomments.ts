import type { IToken } from 'chevrotain';
import { InputError, type Span } from '../../model/util/errors.ts';
import { type Directives, directivesIn } from '../pragmas.ts';

/** A comment that asks something of the token after it. It has no directives if it is not understood. */
export interface Pragma {
  readonly text: string;
  readonly span: Span;
  readonly offset: number;
  readonly directives: Directives;
}

const SWITCH = /^(?:--|\/\*)\s*(?:\w+\s+(?:translate|synthesis)[_ ]|rtl_synthesis\s+)(off|on)\b/i;
const HIDDEN_CODE = /^(?:--|\/\*)\s*\w+\s+read_comments_as_hdl\s+on\b/i;
const PRAGMA = /^--\s*(?:pragma|synopsys)\s+(.*)/i;
/** These steer other tools, and do not change what the source means. */
const HARMLESS =
  /^(coverage|full_case|parallel_case|infer_mux|template|label|map_to_\w+|return_port_name|a?sync_set_reset\w*|one_hot|one_cold|dc_\w+)\b/i;

/** Tells whether an offset lies between `translate_off` and `translate_on`, which is for simulators alone. */
export function simulationOnly(
  comments: readonly IToken[],
  spanOf: (comment: IToken) => Span,
): (offset: number) => boolean {
  const switches: IToken[] = [];
  for (const comment of comments) {
    const setting = SWITCH.exec(comment.image)?.[1].toLowerCase();
    if (setting === (switches.length % 2 === 0 ? 'off' : 'on')) switches.push(comment);
  }
  if (switches.length % 2 === 1)
    throw new InputError(
      'synthesis is turned off here and never on again; write -- pragma translate_on',
      spanOf(switches[switches.length - 1]),
    );
  return (offset) => {
    let [low, high] = [0, switches.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (switches[middle].startOffset <= offset) low = middle + 1;
      else high = middle;
    }
    return low % 2 === 1;
  };
}

export function pragmaIn(comment: IToken, span: Span): Pragma | undefined {
  if (HIDDEN_CODE.test(comment.image))
    throw new InputError('read_comments_as_HDL is not supported; uncomment the code', span);
  const text = PRAGMA.exec(comment.image)?.[1].trim();
  if (!text || SWITCH.test(comment.image) || HARMLESS.test(text)) return undefined;
  return { text, span, offset: comment.startOffset, directives: directivesIn(text, span) };
}
