import type { Source } from '../../model/behaviour/behaviour.ts';
import { InputError, spanAt } from '../../model/util/errors.ts';
import { DEEPEST, tooDeep } from '../nesting.ts';

/** Matches a comment, or captures a token that matters to nesting: a name, an edge operator or a bracket. */
const TOKEN =
  /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*|("[^"\\]*(?:\\[^][^"\\]*)*"?|-[->]|[<{}:]|[\w.\x80-\uffff]+)/g;

/** Refuses subgraphs and chains of edges that the parser would recurse too far into. */
export function checkNesting({ name, text }: Source): void {
  const tokens = new RegExp(TOKEN);
  // The edge counts of the enclosing statements, and of the current one.
  const around: number[] = [];
  let edges = 0;
  let isJoined = false;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const token = match.at(1);
    if (token === undefined) continue;
    const isEdge = token === '->' || token === '--';
    if (isEdge) edges++;
    else if (token === '}') edges = around.pop() ?? 0;
    else if (token !== ':' && !isJoined) edges = 0;
    isJoined = isEdge || token === ':';
    if (token === '<') tokens.lastIndex = endOfHtml(text, match.index);
    if (token === '{' && around.push(edges) > DEEPEST.levels)
      throw tooDeep(spanAt(name, text, match.index));
    if (edges > DEEPEST.operators)
      throw new InputError(
        `this statement chains more than ${DEEPEST.operators} edges; split it`,
        spanAt(name, text, match.index, token.length),
      );
  }
}

/** Braces and quotes mean nothing inside an HTML label. */
function endOfHtml(text: string, start: number): number {
  let [at, open] = [start + 1, 1];
  for (; open > 0 && at < text.length; at++)
    open += Number(text[at] === '<') - Number(text[at] === '>');
  return at;
}
