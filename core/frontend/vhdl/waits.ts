import type { Bounds } from '../../model/behaviour/bounds.ts';
import { type Wiring, constant } from '../../model/behaviour/wiring.ts';
import { indexBy } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Expression, ExpressionOf, Statement, StatementOf } from './ast.ts';
import { looksLikeClock } from './clock.ts';
import type { Context } from './context.ts';
import { condition } from './expressions.ts';
import { constantOf, positional, refer } from './names.ts';
import { Places } from './places.ts';
import { levelTestsIn, namesEdge, nodesOfKind } from './syntax-tree.ts';
import { scalarsOf } from './values.ts';
import type { Wait, Waiter } from './waiter.ts';

const MOST_ELASTIC_CYCLES = 64;

type Ending = Pick<Wait, 'test' | 'onArrival'>;

export function executeWait(node: StatementOf<'wait'>, context: Context): void {
  const { span, directives, isTimed } = node;
  if (isTimed)
    throw new InputError('time has no meaning in hardware; wait for edges of the clock', span);
  waitAt(node, endingOf(node, context), directives.cycles, context);
}

/** `wait_source(min, max)`, which a source may define for its simulator as it likes. */
export function executeElasticWait(node: StatementOf<'call'>, context: Context): void {
  const { clock } = context.unit;
  const [min, max] = positional(node.call as ExpressionOf<'apply'>, 2).map((bound) =>
    Number(constantOf(bound, context, 'write constant bounds')),
  );
  clock.need();
  waitAt(node, { test: () => constant(clock.isAtEdge) }, { min, max }, context);
}

function waitAt(
  { tag, span }: Statement,
  ending: Ending,
  cycles: Bounds | undefined,
  { unit }: Context,
): void {
  const name = tag?.text ?? `wait${span.line}`;
  unit.waiterFor(span).wait({ name, span, elastic: checked(cycles, span), ...ending });
}

export function isElasticWait(call: Expression): boolean {
  return (
    call.kind === 'apply' &&
    call.items.length === 2 &&
    call.target.kind === 'name' &&
    call.target.name.key === 'wait_source'
  );
}

function checked(bounds: Bounds | undefined, span: Span): Bounds | undefined {
  const { min = 0, max = null } = bounds ?? {};
  if (min >= 0 && min <= (max ?? min) && (max ?? min) <= MOST_ELASTIC_CYCLES) return bounds;
  throw new InputError(
    `write bounds from 0 to ${MOST_ELASTIC_CYCLES} cycles, the smaller first`,
    span,
  );
}

function endingOf({ on, until, span }: StatementOf<'wait'>, context: Context): Ending {
  const { clock, elaboration, builder } = context.unit;
  const isMet = (): Wiring => (until ? condition(until, context) : TRUE);
  const portOf = (name: Expression): string | undefined =>
    name.kind === 'name' && context.scope.find(name.name.key)?.kind !== 'overloads'
      ? refer(name, context, 'read').port
      : undefined;
  const clockTest = levelTestsIn(until).find(({ test }) => {
    const port = portOf(test);
    return port !== undefined && (clock.is(port) || looksLikeClock(port));
  });
  if (clockTest) clock.event(portOf(clockTest.test), span);
  if (clockTest ?? namesEdge(until)) {
    // Evaluating it finds the clock, if that is not known yet.
    if (!clock.clocking) isMet();
    return { test: () => (clock.isAtEdge || on.length !== 1 ? isMet() : FALSE) };
  }
  if (on.some((name) => looksLikeClock(portOf(name) ?? '')))
    throw new InputError('this would end at both edges of the clock; add until and one edge', span);

  // As in a simulator, a signal has to change. Here it is seen to at an edge.
  clock.need();
  const watched = on.length > 0 ? on : signalsIn(until, context);
  const places = new Places(elaboration, span);
  const changed = (waiter: Waiter): Wiring =>
    watched.reduce((any, name) => {
      const now = refer(name, context, 'read').read();
      const text = `last_${'name' in name ? name.name.text : 'value'}`;
      const kept = waiter.variable({ text, span }, now, name.kind === 'name' ? '' : undefined);
      const before = scalarsOf(places.load(kept));
      places.store(kept, now);
      return scalarsOf(now).reduce(
        (some, { wiring }, index) =>
          builder.or(some, builder.compare(wiring, '!=', before[index].wiring, span), span),
        any,
      );
    }, FALSE);
  const waiter = context.unit.waiterFor(span);
  return {
    onArrival: () => void changed(waiter),
    test: () => (clock.isAtEdge ? builder.and(isMet(), changed(waiter), span) : FALSE),
  };
}

function signalsIn(test: Expression | undefined, context: Context): Expression[] {
  const names = nodesOfKind<ExpressionOf<'name'>>(test, 'name').filter(({ name }) => {
    const entity = context.scope.find(name.key);
    return entity?.kind === 'signal' || (entity?.kind === 'constant' && entity.isInput);
  });
  return [...indexBy(names, ({ name }) => name.key).values()];
}
