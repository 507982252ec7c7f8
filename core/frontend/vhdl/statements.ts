import { InputError, type Span } from '../../model/errors.ts';
import { BIT } from '../../model/integers.ts';
import { type Wiring, constant } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Label } from '../flow.ts';
import { Scope } from '../scope.ts';
import type { Arm, Expression, Statement } from './ast.ts';
import { type Context, type Entity, type Place, entityOf, operatorsAt } from './context.ts';
import { condition, evaluate, isRange, rangeOf, scalar, select, selected } from './expressions.ts';
import { type Scalar, type Type, type Value, boundsOf, extremes, lengthOf } from './types.ts';
import { conform, elementsOf, fromElements, load, store } from './values.ts';

type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export function execute(statements: readonly Statement[], context: Context): void {
  for (const statement of statements) if (context.flow.alive) executeOne(statement, context);
}

function executeOne(node: Statement, context: Context): void {
  switch (node.kind) {
    case 'assign': {
      const target = targetOf(node.target, node.operator, context);
      return target.write(
        conform(evaluate(node.value, context, target.type), target.type, node.value.span),
      );
    }
    case 'if':
      return firstMatch(
        node.arms,
        (test) => (test ? condition(test, context) : TRUE),
        node.span,
        context,
      );
    case 'case': {
      const subject = scalar(node.subject, context);
      // The choices of a case are exhaustive, so the last arm needs no test.
      const last = node.arms.at(-1)?.test;
      const matches = (choices: readonly Expression[]): Wiring =>
        choices === last ? TRUE : matchesAny(subject, choices, context);
      return firstMatch(node.arms, matches, node.span, context);
    }
    case 'loop':
      return executeLoop(node, context);
    case 'exit':
    case 'next': {
      const loop = context.loops.findLast(({ label }) => !node.label || label === node.label.key);
      if (!loop)
        throw new InputError(
          `there is no such loop around this ${node.kind}; remove it`,
          node.span,
        );
      const taken = node.when ? condition(node.when, context) : TRUE;
      return context.flow.branch(taken, node.span, () => context.flow.jump(loop[node.kind]));
    }
    case 'wait':
      throw new InputError('a wait can only begin or end the process; remove this one', node.span);
    case 'null':
      return;
  }
}

function firstMatch<Test>(
  [arm, ...others]: readonly Arm<Test>[],
  holds: (test: Test) => Wiring,
  span: Span,
  context: Context,
): void {
  if (!arm) return;
  context.flow.branch(
    holds(arm.test),
    span,
    () => execute(arm.body, context),
    () => firstMatch(others, holds, span, context),
  );
}

function matchesAny(subject: Scalar, choices: readonly Expression[], context: Context): Wiring {
  return choices.reduce((matched, choice) => {
    const operators = operatorsAt(choice.span, context);
    let match: Scalar;
    if (isRange(choice)) {
      const { min, max } = extremes(rangeOf(choice, context));
      const [low, high] = [min, max].map((bound) => operators.integer(constant(bound)));
      match = operators.binary(
        'and',
        operators.binary('>=', subject, low),
        operators.binary('<=', subject, high),
      );
    } else match = operators.binary('=', subject, scalar(choice, context, subject.type));
    return context.builder.apply('or', [matched, match.wiring], BIT, choice.span);
  }, FALSE);
}

function executeLoop(
  { label, counter, control, body, span }: StatementOf<'loop'>,
  context: Context,
): void {
  const advice = 'write a for loop with constant bounds, and leave early with exit';
  const bounds = counter && control && rangeOf(control, context, advice);
  let trips = 0;
  const test = (): Wiring => {
    if (bounds) return trips < lengthOf(bounds) ? TRUE : FALSE;
    return control ? condition(control, context) : TRUE;
  };
  const runBody = (exit: Label, next: Label): void => {
    const scope = new Scope<Entity>(context.scope);
    if (bounds) {
      const index = bounds.left + BigInt(bounds.descending ? -trips : trips);
      scope.declare(
        counter.key,
        { kind: 'value', value: operatorsAt(span, context).integer(constant(index)) },
        span,
      );
    }
    trips++;
    execute(body, {
      ...context,
      scope,
      loops: [...context.loops, { label: label?.key, exit, next }],
    });
  };
  context.flow.unroll({ test, body: runBody, advice }, span);
}

/** What an assignment writes to: a whole object, an element, or a slice. */
interface Target {
  readonly type: Type;
  readonly read: () => Value;
  readonly write: (value: Value) => void;
  /** Present while the target is still a whole place. */
  readonly place?: Place;
}

function targetOf(node: Expression, operator: string, context: Context): Target {
  const { span } = node;
  const whole = (place: Place): Target => ({
    type: place.type,
    place,
    read: () => load(place, context, span),
    write: (value) => store(place, value, context, span),
  });
  if (node.kind === 'name') {
    const entity = entityOf(node.name, context);
    if (!('place' in entity))
      throw new InputError(`'${node.name.text}' cannot be assigned; declare a variable`, span);
    const proper = entity.kind === 'output' ? '<=' : ':=';
    if (operator === proper) return whole(entity.place);
    throw new InputError(
      `write ${proper} to assign to the ${entity.kind} '${node.name.text}'`,
      span,
    );
  }
  if (node.kind !== 'apply')
    throw new InputError('this cannot be assigned; write the name of a variable', span);
  const outer = targetOf(node.target, operator, context);
  const selection = select(node, outer.type, context);
  const { position, bounds } = selection;
  if (!bounds && outer.place && 'elements' in outer.place)
    return whole(outer.place.elements[position]);
  const read = (): Value => selected(outer.read(), selection, span);
  const write = (value: Value): void => {
    const replacement = bounds ? elementsOf(value, span) : [value];
    const elements = elementsOf(outer.read(), span).toSpliced(
      position,
      replacement.length,
      ...replacement,
    );
    outer.write(fromElements(outer.type, boundsOf(outer.type, span), elements, span));
  };
  return { type: read().type, read, write };
}
