import { memoised } from '../../model/util/collections.ts';
import type { Context } from './context.ts';
import { isWithoutEffect } from './library.ts';
import { type Syntax, findIn, hasKeyword, optional, part, parts, unbracketed } from './syntax.ts';
import { layersOf } from './type-names.ts';

function targetOf(node: Syntax): Syntax | undefined {
  if (node.type === 'assignment_expression') return part(node, 'left');
  return node.type === 'update_expression' ? part(node, 'argument') : undefined;
}

interface Summary {
  readonly targets: readonly Syntax[];
  readonly callees: readonly string[];
  /** By automatic variable: the dimensions of its own array. */
  readonly locals: ReadonlyMap<string, number>;
}

const summaryOf = memoised((root: Syntax): Summary => {
  const targets: Syntax[] = [];
  const callees: string[] = [];
  const locals = new Map<string, number>();
  findIn(root, (node) => {
    const target = targetOf(node);
    if (target) targets.push(target);
    if (node.type === 'call_expression') callees.push(unbracketed(part(node, 'function')).text);
    if (!/^(parameter_)?declaration$/.test(node.type)) return false;
    const isShared = hasKeyword(node, 'static') || hasKeyword(node, 'extern');
    for (const declarator of parts(node, 'declarator')) {
      const [name, ...layers] = layersOf(declarator).reverse();
      const isOwnArray =
        node.type === 'declaration' && layers.every(({ type }) => type === 'array_declarator');
      const dimensions = isShared ? -1 : isOwnArray ? layers.length : 0;
      locals.set(name.text, Math.min(dimensions, locals.get(name.text) ?? Infinity));
    }
    return false;
  });
  return { targets, callees, locals };
});

export function calleesIn(node: Syntax): readonly string[] {
  return summaryOf(node).callees;
}

/** Whether running this may change a variable that outlasts it. In doubt, it may. */
export function hasEffects(node: Syntax, { program: { globals } }: Context): boolean {
  if (summaryOf(node).targets.length > 0) return true;
  const callees = new Set(calleesIn(node));
  for (const name of callees) {
    const entity = globals.find(name);
    const definition = entity?.kind === 'deferred' ? entity.origin : undefined;
    if (definition?.type !== 'function_definition') {
      if (isWithoutEffect(name)) continue;
      return true;
    }
    const { targets, locals } = summaryOf(definition);
    const isLocal = (written: Syntax, indices = 0): boolean => {
      const target = unbracketed(written);
      if (target.type === 'subscript_expression')
        return isLocal(part(target, 'argument'), indices + 1);
      if (optional(target, 'operator')?.text === '.')
        return indices === 0 && isLocal(part(target, 'argument'));
      return indices <= (locals.get(target.text) ?? -1) && !globals.find(target.text);
    };
    if (!targets.every((target) => isLocal(target))) return true;
    for (const callee of calleesIn(definition)) callees.add(callee);
  }
  return false;
}
