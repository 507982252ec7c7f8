import { pushAll } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { BIT } from '../../model/integers.ts';
import { constant } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Label } from '../flow.ts';
import { Scope } from '../scope.ts';
import { binary, convert, integer } from './arithmetic.ts';
import type { Context, Entity } from './context.ts';
import { declareLocal } from './declarations.ts';
import { condition, discard, evaluate, forkOn } from './expressions.ts';
import { Places } from './places.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';
import { constantOf } from './type-names.ts';
import { promoted, signed } from './types.ts';

const DECLARATIONS = ['declaration', 'type_definition', 'struct_specifier', 'enum_specifier'];

export function execute(node: Syntax, context: Context, label?: string): void {
  const { flow } = context.program.elaboration;
  // A jump may pass a declaration, whose name is then still in scope.
  if (DECLARATIONS.includes(node.type)) return declareLocal(node, context);
  if (node.type === 'labeled_statement') {
    const { text, span } = part(node, 'label');
    const own = context.labels?.findOwn(text);
    if (own && own !== 'passed') flow.arrive(own, span);
    context.labels?.set(text, 'passed');
    return execute(node.children[node.children.length - 1], context, text);
  }
  if (!flow.alive) return;
  switch (node.type) {
    case 'compound_statement':
      return within(node.children, context, (inner) =>
        node.children.forEach((statement) => execute(statement, inner)),
      );
    case 'expression_statement':
      return node.children.forEach((expression) => discard(expression, context));
    case 'else_clause':
      return execute(node.children[0], context);
    case 'if_statement': {
      const [test, otherwise] = [part(node, 'condition'), optional(node, 'alternative')];
      return flow.branch(
        condition(test, context),
        test.span,
        () => execute(part(node, 'consequence'), context),
        otherwise && (() => execute(otherwise, context)),
        forkOn(test, context),
      );
    }
    case 'switch_statement':
      return executeSwitch(node, context);
    case 'for_statement':
    case 'while_statement':
    case 'do_statement':
      return within([], context, (inner) => executeLoop(node, inner, label));
    case 'break_statement':
    case 'continue_statement': {
      const target = node.type === 'break_statement' ? context.breaks : context.continues;
      if (!target)
        throw new InputError(`'${node.text}' stands outside any loop; remove it`, node.span);
      return flow.jump(target);
    }
    case 'goto_statement': {
      const target = context.labels?.find(part(node, 'label').text);
      if (target && target !== 'passed') return flow.jump(target);
      throw new InputError(
        'a goto can only jump forward, to a label of a block around it; write a loop or an if',
        node.span,
      );
    }
    case 'return_statement':
      return executeReturn(node, context);
    default:
      throw unsupported(node);
  }
}

/** Runs a block's statements in a scope of their own. */
function within(
  statements: readonly Syntax[],
  context: Context,
  run: (inner: Context) => void,
): void {
  const scope = new Scope<Entity>(context.scope);
  const labels = new Scope(context.labels);
  for (let statement of statements) {
    for (
      ;
      statement.type === 'labeled_statement';
      statement = statement.children[statement.children.length - 1]
    )
      labels.declare(part(statement, 'label').text, {}, statement.span);
  }
  run({ ...context, scope, labels });
  endScope(scope, context);
}

export function endScope(scope: Scope<Entity>, { program }: Context): void {
  for (const [, entity] of scope.entries)
    if (entity.kind === 'variable')
      for (const bank of entity.banks) program.elaboration.flow.release(bank.locals);
}

function executeLoop(node: Syntax, context: Context, label: string | undefined): void {
  const { elaboration, directives } = context.program;
  const [start, test, update] = ['initializer', 'condition', 'update'].map((role) =>
    optional(node, role),
  );
  if (start) (start.type === 'declaration' ? declareLocal : discard)(start, context);
  elaboration.loops.run({
    key: node,
    label,
    span: node.type === 'do_statement' || !test ? node.span : test.span,
    directives: directives.get(node) ?? {},
    runsOnce: node.type === 'do_statement',
    test: () => (test ? condition(test, context) : TRUE),
    body: (breaks, continues) => execute(part(node, 'body'), { ...context, breaks, continues }),
    advance: () => update && discard(update, context),
  });
}

/** Cases that follow each other with nothing between them are one way in. */
interface Entry {
  readonly values: Syntax[];
  isDefault: boolean;
  readonly label: Label;
  readonly statements: Syntax[];
}

function executeSwitch(node: Syntax, context: Context): void {
  const { flow, builder } = context.program.elaboration;
  const test = part(node, 'condition');
  const { span } = test;
  const subject = new Places(context.program, test).integer(evaluate(test, context));
  const entries: Entry[] = [];
  for (const item of part(node, 'body').children) {
    const isCase = item.type === 'case_statement';
    if (entries.length === 0 || (isCase && entries[entries.length - 1].statements.length > 0))
      entries.push({ values: [], isDefault: false, label: {}, statements: [] });
    const entry = entries[entries.length - 1];
    const value = isCase ? optional(item, 'value') : undefined;
    if (value) entry.values.push(value);
    else entry.isDefault ||= isCase;
    pushAll(entry.statements, isCase ? item.children.filter((child) => child !== value) : [item]);
  }
  const tested = entries.filter(({ values, isDefault }) => values.length > 0 && !isDefault);
  const matches = tested.map(({ values }) =>
    values.reduce((any, value) => {
      const given = integer(
        signed(64),
        constant(constantOf(value, context, 'write a constant for the case')),
      );
      const wanted = convert(builder, given, promoted(subject.type), value.span);
      return builder.apply(
        'or',
        [any, binary(builder, '==', [subject, wanted], value.span).wiring],
        BIT,
        value.span,
      );
    }, FALSE),
  );
  flow.labelled(span, (breaks) => {
    const otherwise = entries.find(({ isDefault }) => isDefault)?.label ?? breaks;
    flow.choose(matches, span, (index) => flow.jump(tested.at(index)?.label ?? otherwise));
    within(
      entries.flatMap(({ statements }) => statements),
      { ...context, breaks },
      (inner) => {
        for (const { label, statements } of entries) {
          flow.arrive(label, span);
          for (const statement of statements) execute(statement, inner);
        }
      },
    );
  });
}

function executeReturn(node: Syntax, context: Context): void {
  const { returns, program } = context;
  if (!returns) throw unsupported(node);
  const value = node.children.at(0);
  if (value && returns.place)
    new Places(program, value).store(returns.place, evaluate(value, context));
  else if (value) discard(value, context);
  program.elaboration.flow.jump(returns.label);
}
