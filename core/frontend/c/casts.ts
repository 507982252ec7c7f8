import type { Node } from 'web-tree-sitter';

/**
 * Whether `(a) - b` is a cast or a subtraction depends on what `a` is, which the grammar cannot
 * know. Where it guessed wrong, this gives a text of the same length that can only be read the
 * right way: a variable becomes digits, and the sign after a type becomes `~`. Nodes take their
 * text from the original, so the stand-ins are never seen.
 */
export function disambiguate(text: string, root: Node, typeNames: Set<string>): string {
  for (const definition of root.descendantsOfType('type_definition')) {
    for (const name of definition.childrenForFieldName('declarator')) typeNames.add(name.text);
  }
  const standIns = new Map<number, string>();
  for (const cast of root.descendantsOfType('cast_expression')) {
    const name = cast.childForFieldName('type')?.firstChild;
    const couldBeBinary = /^[-+*&]/.test(cast.childForFieldName('value')?.text ?? '');
    if (name?.type === 'type_identifier' && couldBeBinary && !typeNames.has(name.text)) {
      for (let at = name.startIndex; at < name.endIndex; at++) standIns.set(at, '1');
    }
  }
  for (const bracketed of root.descendantsOfType('parenthesized_expression')) {
    const inner = bracketed.firstNamedChild;
    if (inner?.type !== 'identifier' || !typeNames.has(inner.text)) continue;
    if (bracketed.parent?.type === 'sizeof_expression') continue;
    const sign = /^\s*[-+]/.exec(text.slice(bracketed.endIndex));
    if (sign) standIns.set(bracketed.endIndex + sign[0].length - 1, '~');
  }
  if (standIns.size === 0) return text;
  return text
    .split('')
    .map((character, at) => standIns.get(at) ?? character)
    .join('');
}
