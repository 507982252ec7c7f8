import { InputError } from '../../model/errors.ts';
import { BIT } from '../../model/integers.ts';
import { type Wiring, constant } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Arm, Expression, Statement, StatementOf } from './ast.ts';
import { type Context, entityNamed } from './context.ts';
import { condition, evaluate, hasUnknown } from './expressions.ts';
import { executeLoop } from './loops.ts';
import { givesRange, rangeOf, refer, scalar } from './names.ts';
import { rootOf } from './syntax-tree.ts';
import { type Scalar, extremes } from './types.ts';
import { conform } from './values.ts';
import { executeElasticWait, executeWait, isElasticWait } from './waits.ts';

export function execute(statements: readonly Statement[], context: Context): void {
  const { elaboration, waiter, markers } = context.unit;
  const first = Math.max(
    0,
    statements.findIndex((statement) => waiter?.seeks(statement)),
  );
  for (const statement of statements.slice(first)) {
    if (!elaboration.flow.alive) return;
    const isResumed = waiter?.seeks(statement);
    if (statement.tag && !isResumed) markers.pass(statement.tag.key, statement.span);
    waiter?.trail.push(statement);
    const arms = isResumed && 'arms' in statement ? statement.arms : [];
    const arm = arms.find(({ body }) => body.some((inner) => waiter?.seeks(inner)));
    if (arm) execute(arm.body, context);
    else executeOne(statement, context);
    waiter?.trail.pop();
  }
}

function executeOne(node: Statement, context: Context): void {
  const { flow } = context.unit.elaboration;
  switch (node.kind) {
    case 'assign':
      return assign(node, context);
    case 'if':
      return firstMatch(node.arms, context);
    case 'case': {
      const subject = scalar(node.subject, context);
      // The choices of a case are exhaustive, so the last arm needs no test.
      const matches = node.arms.slice(0, -1).map(({ test }) => matchesAny(subject, test, context));
      return flow.choose(matches, node.span, (index) =>
        execute(node.arms[index]?.body ?? [], context),
      );
    }
    case 'loop':
      return executeLoop(node, context, execute);
    case 'exit':
    case 'next': {
      const loop = context.loops.findLast(({ label }) => !node.label || label === node.label.key);
      if (!loop)
        throw new InputError(
          `there is no such loop around this ${node.kind}; remove it`,
          node.span,
        );
      const taken = node.when ? condition(node.when, context) : TRUE;
      return flow.branch(taken, node.span, () => flow.jump(loop[node.kind]));
    }
    case 'call':
      return isElasticWait(node.call)
        ? executeElasticWait(node, context)
        : callProcedure(node.call, context);
    case 'return':
      if (!context.leave)
        throw new InputError('this return stands outside any subprogram; remove it', node.span);
      return context.leave(node.value, node.span, context);
    case 'wait':
      return executeWait(node, context);
    case 'null':
      return;
  }
}

function assign({ target, operator, value }: StatementOf<'assign'>, context: Context): void {
  const { type, write } = refer(target, context, 'write');
  const root = rootOf(target);
  const kind = root && context.scope.find(root.key)?.kind;
  if (!write)
    throw new InputError(`'${root?.text}' cannot be assigned; declare a variable`, target.span);
  const proper = kind === 'signal' ? '<=' : ':=';
  if (operator !== proper)
    throw new InputError(`write ${proper} to assign to the ${kind} '${root?.text}'`, target.span);
  write(conform(evaluate(value, context, type), type, value.span));
}

function callProcedure(call: Expression, context: Context): void {
  const { span } = call;
  const entity = entityNamed(call.kind === 'apply' ? call.target : call, context);
  const items = call.kind === 'apply' ? call.items : [];
  if (entity?.kind !== 'overloads')
    throw new InputError('this is not a procedure; write := or <= and a value', span);
  if (!context.unit.call(entity.closures, { kind: 'procedure', items, span }, context))
    throw new InputError(
      'no procedure of this name takes these arguments; check their number and types',
      span,
    );
}

function firstMatch(
  [arm, ...others]: readonly Arm<Expression | undefined>[],
  context: Context,
): void {
  if (!arm?.test) return arm && execute(arm.body, context);
  const { elaboration } = context.unit;
  const { span } = arm.test;
  elaboration.flow.branch(
    condition(arm.test, context),
    span,
    () => execute(arm.body, context),
    () => firstMatch(others, context),
    elaboration.fork(span),
  );
}

function matchesAny(subject: Scalar, choices: readonly Expression[], context: Context): Wiring {
  const { builder } = context.unit.elaboration;
  return choices.reduce((matched, choice) => {
    const { span } = choice;
    const compare = (kind: 'le' | 'eq', a: Wiring, b: Wiring): Wiring =>
      builder.apply(kind, [a, b], BIT, span);
    let match = FALSE;
    if (givesRange(choice, context)) {
      const { min, max } = extremes(rangeOf(choice, context));
      match = builder.apply(
        'and',
        [
          compare('le', constant(min), subject.wiring),
          compare('le', subject.wiring, constant(max)),
        ],
        BIT,
        span,
      );
    } else if (subject.type.kind === 'enumeration' || !hasUnknown(choice)) {
      const wanted = conform(scalar(choice, context, subject.type), subject.type, span) as Scalar;
      match = compare('eq', subject.wiring, wanted.wiring);
    }
    return builder.apply('or', [matched, match], BIT, span);
  }, FALSE);
}
