import { type Wiring, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { memoised, pushAll } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { BIT, wrap } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { Scope } from '../builder/scope.ts';
import { binary, integer } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import { type Context, type Entity, type Visit, constantOf } from './context.ts';
import { DECLARATIONS, declareLocal } from './declarations.ts';
import { hasEffects } from './effects.ts';
import { condition, discard, evaluate, forkOn } from './expressions.ts';
import { Places } from './places.ts';
import { type Syntax, findIn, optional, part } from './syntax.ts';
import { promoted } from './types.ts';

export function execute(node: Syntax, context: Context, label?: string): void {
  const { flow } = context.program;
  // A jump may pass a declaration, whose name is then still in scope.
  if (DECLARATIONS.test(node.type)) return declareLocal(node, context);
  if (node.type === 'function_definition') throw unsupported(node);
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
  const inner = blockContext(statements, context);
  run(inner);
  endScope(inner.scope, context);
}

function blockContext(statements: readonly Syntax[], context: Context): Context {
  const scope = new Scope<Entity>(context.scope);
  const labels = new Scope(context.labels);
  const declare = (statement: Syntax): void => {
    if (statement.type !== 'labeled_statement') return;
    labels.declare(part(statement, 'label').text, {}, statement.span);
    declare(statement.children[statement.children.length - 1]);
  };
  statements.forEach(declare);
  return { ...context, scope, labels };
}

/** A statement expression of gcc's. */
export function runBlock<T>({ children }: Syntax, context: Context, last: Visit<T>): T | undefined {
  const final = children.at(-1);
  const expression = final?.type === 'expression_statement' ? final.children.at(0) : undefined;
  // Its variables are not released, since its value may be a struct among them.
  const inner = blockContext(children, context);
  for (const statement of expression ? children.slice(0, -1) : children) execute(statement, inner);
  return expression && last(expression, inner);
}

export function endScope(scope: Scope<Entity>, { program }: Context): void {
  for (const [, entity] of scope.entries)
    if (entity.kind === 'variable')
      for (const bank of entity.banks) program.flow.release(bank.locals);
}

function executeLoop(node: Syntax, context: Context, label: string | undefined): void {
  const { program } = context;
  const { elaboration, pragmas } = program;
  const [start, test, update] = ['initializer', 'condition', 'update'].map((role) =>
    optional(node, role),
  );
  if (start) (start.type === 'declaration' ? declareLocal : discard)(start, context);
  const { volatileReads } = program;
  let hasGoneRound = false;
  const again = (): Wiring => {
    const holds = test ? condition(test, context) : TRUE;
    const mayPoll =
      hasGoneRound && program.volatileReads > volatileReads && constantValue(holds) !== 0n;
    if (mayPoll && !hasEffects(node, context))
      throw new InputError(
        'this loop polls a volatile variable, but nothing outside can change one during a run; start the run once it is ready, or wait in clocked VHDL',
        (test ?? node).span,
      );
    return holds;
  };
  elaboration.loops.run({
    key: node,
    label,
    span: node.type === 'do_statement' || !test ? node.span : test.span,
    directives: pragmas.directives.get(node) ?? {},
    runsOnce: node.type === 'do_statement',
    test: again,
    body: (breaks, continues) => execute(part(node, 'body'), { ...context, breaks, continues }),
    advance: () => {
      hasGoneRound = true;
      if (update) discard(update, context);
    },
  });
}

/** Cases that follow each other with nothing between them are one way in. */
interface Entry {
  readonly values: Syntax[];
  isDefault: boolean;
  readonly statements: Syntax[];
}

const entriesOf = memoised((body: Syntax): Entry[] => {
  const entries: Entry[] = [];
  for (const item of body.type === 'compound_statement' ? body.children : [body]) {
    const isCase = item.type === 'case_statement';
    if (entries.length === 0 || (isCase && entries[entries.length - 1].statements.length > 0))
      entries.push({ values: [], isDefault: false, statements: [] });
    const entry = entries[entries.length - 1];
    const value = isCase ? optional(item, 'value') : undefined;
    if (value) entry.values.push(value);
    else entry.isDefault ||= isCase;
    pushAll(entry.statements, isCase ? item.children.filter((child) => child !== value) : [item]);
  }
  // The grammar gives a lone case all the statements that follow its switch.
  if (body.type === 'case_statement' && entries[0].statements.length !== 1)
    throw new InputError('a switch without braces is not supported here; write them', body.span);
  const is =
    (type: string) =>
    (node: Syntax): boolean =>
      node.type === type;
  for (const statement of entries.flatMap(({ statements }) => statements)) {
    const buried = findIn(statement, is('case_statement'), is('switch_statement'));
    if (buried) throw unsupported(buried);
  }
  return entries;
});

function executeSwitch(node: Syntax, context: Context): void {
  const { flow, builder } = context.program;
  const test = part(node, 'condition');
  const { span } = test;
  const subject = new Places(context.program, test).integer(evaluate(test, context));
  const type = promoted(subject.type);
  const entries = entriesOf(part(node, 'body')).map((entry) => ({ ...entry, label: {} }));
  const tested = entries.filter(({ values, isDefault }) => values.length > 0 && !isDefault);
  const compared = (operator: string, value: Syntax): Wiring => {
    const known = constantOf(value, context, 'write a constant for the case');
    const wanted = integer(type, constant(wrap(known, type)));
    return binary(builder, operator, [subject, wanted], value.span).wiring;
  };
  const matching = (value: Syntax): Wiring => {
    if (optional(value, 'operator')?.text !== '...') return compared('==', value);
    const ends = [compared('>=', part(value, 'left')), compared('<=', part(value, 'right'))];
    return builder.apply('and', ends, BIT, value.span);
  };
  const matches = tested.map(({ values }) =>
    values.reduce((any, value) => builder.or(any, matching(value), value.span), FALSE),
  );
  flow.labelled(span, (breaks) => {
    const otherwise = entries.find(({ isDefault }) => isDefault)?.label ?? breaks;
    flow.choose(matches, span, (index) => flow.jump(tested.at(index)?.label ?? otherwise));
    const all = entries.flatMap(({ statements }) => statements);
    within(all, { ...context, breaks }, (inner) => {
      for (const { label, statements } of entries) {
        flow.arrive(label, span);
        for (const statement of statements) execute(statement, inner);
      }
    });
  });
}

function executeReturn(node: Syntax, context: Context): void {
  const { returns, program } = context;
  if (!returns) throw unsupported(node);
  const value = node.children.at(0);
  if (value && returns.place)
    new Places(program, value).store(returns.place, evaluate(value, context));
  else if (value) discard(value, context);
  program.flow.jump(returns.label);
}
