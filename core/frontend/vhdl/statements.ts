import { sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { TRUE } from '../builder/builder.ts';
import type { Arm, Expression, Statement, StatementOf } from './ast.ts';
import { armsTaken } from './choices.ts';
import { type Context, type Reference, entityNamed } from './context.ts';
import { condition, evaluate } from './expressions.ts';
import { executeLoop } from './loops.ts';
import { refer } from './names.ts';
import { sizeOf } from './signal-uses.ts';
import { rootOf } from './syntax-tree.ts';
import { type Value, counting, isIndexed, lengthOf, vectorType } from './types.ts';
import { conform, elementsOf, fits, fromElements } from './values.ts';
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
  const { flow } = context.unit;
  switch (node.kind) {
    case 'assign':
      return assign(node, context);
    case 'if':
      return firstMatch(node.arms, context);
    case 'case': {
      const matches = armsTaken({ ...node, arms: node.arms.map(({ test }) => test) }, context);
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
    case 'refused':
      throw new InputError(node.reason, node.span);
    case 'null':
      return;
  }
}

function assign({ target, operator, value }: StatementOf<'assign'>, context: Context): void {
  const { metavalues, signals } = context.unit;
  const isSplit = target.kind === 'aggregate';
  if (isSplit && target.items.some(({ choices }) => choices.length > 0))
    throw new InputError(
      'a target with named parts is not supported; write them in order',
      target.span,
    );
  const names = isSplit ? target.items.map((item) => item.value) : [target];
  const parts = names.map((name) => assignable(name, operator, context));
  const areBits = parts.every(({ type }) => type.kind === 'logic' || type.kind === 'vector');
  const length = sum(parts, ({ type }) => sizeOf(type));
  const expected = isSplit ? (areBits ? vectorType('literal', length) : undefined) : parts[0].type;
  const given = metavalues.lowered(evaluate(value, context, expected), value);
  const values = isSplit ? split(given, parts, target) : [given];
  parts.forEach(({ type, write, extent }, position) => {
    if (extent) signals.drive(extent, names[position].span);
    write?.(conform(values[position], type, value.span));
  });
}

function assignable(target: Expression, operator: string, context: Context): Reference {
  const reference = refer(target, context, 'write');
  const name = rootOf(target)?.text;
  if (!reference.write)
    throw new InputError(`'${name}' cannot be assigned; declare a variable`, target.span);
  const [kind, proper] = reference.extent ? ['signal', '<='] : ['variable', ':='];
  if (operator === proper) return reference;
  throw new InputError(`write ${proper} to assign to the ${kind} '${name}'`, target.span);
}

/** Gives each part of a target such as `(carry, sum)` an element or a slice. */
function split(value: Value, parts: readonly Reference[], { span }: Expression): Value[] {
  const elements = elementsOf(value, span);
  const lengths = parts.map(({ type }) =>
    isIndexed(type) &&
    type.bounds &&
    isIndexed(value.type) &&
    !fits(elements[0]?.type ?? type, type)
      ? lengthOf(type.bounds)
      : undefined,
  );
  const total = sum(lengths, (length) => length ?? 1);
  if (total !== elements.length)
    throw new InputError(
      `this target has ${total} elements, and its value ${elements.length}`,
      span,
    );
  const rest = [...elements];
  return lengths.map((length) => {
    const own = rest.splice(0, length ?? 1);
    return length === undefined ? own[0] : fromElements(value.type, counting(length), own, span);
  });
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
