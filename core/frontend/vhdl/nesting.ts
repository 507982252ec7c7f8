import type { IToken } from 'chevrotain';
import type { Span } from '../../model/util/errors.ts';
import { DEEPEST, type Depth, SURFACE, deeper } from '../nesting.ts';
import type { Arm, DesignUnit, Expression, Statement } from './ast.ts';

/** The token that opens one level too many, if any. The parser would not get that far. */
export function firstTooDeep(tokens: readonly IToken[]): IToken | undefined {
  const wordAt = (index: number): string => tokens[index]?.image.toLowerCase() ?? '';
  let [brackets, bodies] = [0, 0];
  let [isInHeading, isCounting] = [false, false];
  return tokens.find((_, index) => {
    const word = wordAt(index);
    // After `end` a word only repeats what is closed, and after a colon it may be an attribute's class.
    const before = wordAt(index - 1);
    if (before === 'end') return false;
    isCounting &&= word !== 'if' && word !== 'case';
    if (word === '(') brackets++;
    else if (word === ')') brackets = Math.max(0, brackets - 1);
    else if (word === 'if' || word === 'case' || word === 'loop' || word === 'block') bodies++;
    else if (word === 'for') isCounting = true;
    else if (word === 'generate') bodies += Number(isCounting);
    else if (word === 'function' || word === 'procedure') isInHeading = before !== ':';
    else if (word === 'end' && !['record', 'component'].includes(wordAt(index + 1)))
      bodies = Math.max(0, bodies - 1);
    else if (isInHeading && brackets === 0 && (word === 'is' || word === ';')) {
      bodies += Number(word === 'is' && wordAt(index + 1) !== 'new');
      isInHeading = false;
    }
    return brackets + bodies > DEEPEST.levels;
  });
}

const OPERATORS = ['binary', 'unary', 'apply', 'attribute', 'field', 'qualified'];

/** Refuses chains that the parser reads in a loop, but that are elaborated by recursion. */
export function withShortChains(units: DesignUnit[]): DesignUnit[] {
  checkChains(units, SURFACE);
  return units;
}

function checkChains(node: unknown, depth: Depth): void {
  if (typeof node !== 'object' || node === null) return;
  const { kind = '' } = node as Partial<Expression | Statement>;
  if (kind === 'if') {
    let own = depth;
    for (const { test, body } of (node as { arms: Arm<Expression | undefined>[] }).arms) {
      if (test) own = deeper(own, 'arms', test);
      checkChains([test, body], own);
    }
    return;
  }
  const own = OPERATORS.includes(kind) ? deeper(depth, 'operators', node as { span: Span }) : depth;
  for (const [key, child] of Object.entries(node)) if (key !== 'span') checkChains(child, own);
}
