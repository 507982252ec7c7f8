import { InputError } from '../../model/errors.ts';
import { TRUE } from '../builder.ts';
import { Scope } from '../scope.ts';
import type { Context } from './context.ts';
import { declareLocal } from './declarations.ts';
import { condition, discard, evaluate, store } from './expressions.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';

export function execute(node: Syntax, context: Context): void {
  const { flow } = context.program;
  if (!flow.alive) return;
  switch (node.type) {
    case 'compound_statement': {
      const inner = { ...context, scope: new Scope(context.scope) };
      return node.children.forEach((statement) => execute(statement, inner));
    }
    case 'declaration':
    case 'type_definition':
      return declareLocal(node, context);
    case 'expression_statement':
      return node.children.forEach((expression) => discard(expression, context));
    case 'labeled_statement':
    case 'else_clause':
      return execute(node.children[node.children.length - 1], context);
    case 'if_statement': {
      const otherwise = optional(node, 'alternative');
      return flow.branch(
        condition(part(node, 'condition'), context),
        part(node, 'condition').span,
        () => execute(part(node, 'consequence'), context),
        otherwise && (() => execute(otherwise, context)),
      );
    }
    case 'for_statement':
    case 'while_statement':
    case 'do_statement':
      return executeLoop(node, { ...context, scope: new Scope(context.scope) });
    case 'break_statement':
    case 'continue_statement':
      if (!context.loop)
        throw new InputError(`'${node.text}' stands outside any loop; remove it`, node.span);
      return flow.jump(node.type === 'break_statement' ? context.loop.exit : context.loop.next);
    case 'return_statement':
      return executeReturn(node, context);
    default:
      if (!isPragma(node)) throw unsupported(node);
  }
}

/** Compilers ignore pragmas that they do not know, and none changes what a function computes. */
export function isPragma(node: Syntax): boolean {
  return node.type === 'preproc_call' && /^#\s*pragma$/.test(part(node, 'directive').text);
}

function executeLoop(node: Syntax, context: Context): void {
  const [start, test, update] = ['initializer', 'condition', 'update'].map((role) =>
    optional(node, role),
  );
  if (start) (start.type === 'declaration' ? declareLocal : discard)(start, context);
  let untested = node.type === 'do_statement';
  context.program.flow.unroll(
    {
      test: () => (untested || !test ? TRUE : condition(test, context)),
      body: (exit, next) => {
        untested = false;
        execute(part(node, 'body'), { ...context, loop: { exit, next } });
      },
      advance: () => update && discard(update, context),
      advice: 'count to a constant, and leave early with break',
    },
    (test ?? node).span,
  );
}

function executeReturn(node: Syntax, context: Context): void {
  const { returns, program } = context;
  if (!returns) throw unsupported(node);
  const [value] = node.children;
  if (Boolean(value) !== Boolean(returns.cell)) {
    const advice = value
      ? 'a void function returns no value; remove it'
      : 'write the value to return';
    throw new InputError(advice, node.span);
  }
  if (returns.cell) store(returns.cell, evaluate(value, context), node, context);
  program.flow.jump(returns.label);
}
