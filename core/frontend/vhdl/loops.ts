import { type Wiring, constant, constantValue, typeOf } from '../../model/behaviour/wiring.ts';
import { InputError } from '../../model/util/errors.ts';
import { commonType } from '../../model/util/integers.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Label } from '../builder/flow.ts';
import type { Expression, Statement, StatementOf } from './ast.ts';
import { type Context, type Entity, fixed, inside, operatorsAt } from './context.ts';
import { condition } from './expressions.ts';
import { discrete, isRange, rangeOf } from './names.ts';
import { nodesOfKind } from './syntax-tree.ts';
import type { Scalar, Type } from './types.ts';
import type { Waiter } from './waiter.ts';

/** A loop that may wait is taken never to, if it has not after so many trips in one cycle. */
const MOST_TRIPS_IN_A_CYCLE = 64;

type Execute = (statements: readonly Statement[], context: Context) => void;
/** Runs the body, with its counter if it has one. */
type Trip = (exit: Label, next: Label, counter?: Scalar) => void;

interface Counting {
  readonly first: Wiring;
  readonly last: Wiring;
  readonly descending: boolean;
  readonly type: Type;
}

/** The bounds of a `for` loop, which may depend on data. */
function countingOf(control: Expression, context: Context): Counting {
  if (control.kind === 'binary' && isRange(control)) {
    const [first, last] = [control.left, control.right].map((bound) => discrete(bound, context));
    const descending = control.operator === 'downto';
    return { first: first.wiring, last: last.wiring, descending, type: first.type };
  }
  const { left, right, descending, of } = rangeOf(control, context);
  const type = of ?? operatorsAt(control.span, context).integer(FALSE).type;
  return { first: constant(left), last: constant(right), descending, type };
}

/** For a loop that has to be unrolled, and may not end. */
function remedyIn({ unit, calling }: Context): string {
  const bounded = 'count to a constant, and leave early with exit';
  if (!unit.clock.clocking || calling.some(({ returned }) => returned)) return bounded;
  return unit.waiter
    ? `put a wait for the clock's edge in the loop, or ${bounded}`
    : `${bounded}, or put a wait in the loop and drop the sensitivity list`;
}

export function executeLoop(node: StatementOf<'loop'>, context: Context, execute: Execute): void {
  const { label, counter, control, body, span, directives } = node;
  const { flow, builder, loops } = context.unit.elaboration;
  const loop = { key: node, label: label?.text, span, directives, remedy: remedyIn(context) };
  const trip: Trip = (exit, next, index) => {
    const inner = inside(context, label?.key);
    if (counter && index) {
      const isInteger = index.type.kind === 'integer';
      const value = isInteger ? operatorsAt(span, context).integer(index.wiring) : index;
      const entity: Entity = { kind: 'constant', isCounter: true, refer: () => fixed(value) };
      inner.scope.declare(counter.key, entity, span);
    }
    execute(body, { ...inner, loops: [...context.loops, { label: label?.key, exit, next }] });
  };
  const { waiter } = context.unit;
  if (waiter && nodesOfKind(body, 'wait', 'call').length > 0)
    return loopAcrossCycles(node, context, waiter, trip);
  const test = (): Wiring => (control ? condition(control, context) : TRUE);
  if (!counter || !control) return loops.run({ ...loop, test, body: trip });

  const { first, last, descending, type } = countingOf(control, context);
  // One bit more holds the value that ends the loop.
  const { width } = commonType([typeOf(first), typeOf(last), { width: 1, signed: true }]);
  const cell = flow.cell(counter.text, { width: width + 1, signed: true });
  const index = (): Wiring => flow.read(cell) ?? first;
  flow.write(cell, first);
  loops.run({
    ...loop,
    test: () => builder.compare(index(), descending ? '>=' : '<=', last, span),
    body: (exit, next) => trip(exit, next, { type, wiring: index() }),
    advance: () =>
      void flow.write(cell, builder.exactly(descending ? 'sub' : 'add', index(), TRUE, span)),
  });
  flow.release([cell]);
}

/** A loop that may wait. Its counter outlasts the cycle, and a trip may be taken up again in its middle. */
function loopAcrossCycles(
  node: StatementOf<'loop'>,
  context: Context,
  waiter: Waiter,
  trip: Trip,
): void {
  const { counter, control, span } = node;
  const { flow, builder } = context.unit;
  const isResumed = waiter.seeks(node);
  flow.labelled(span, (exit) => {
    const leaveUnless = (test: Wiring): void => flow.jumpUnless(test, exit, span);
    /** `most` is the number of trips that it has, where that is known. */
    const repeat = (once: (isFirst: boolean) => void, most?: number): void => {
      for (let trips = 0; flow.alive && trips !== most; trips++) {
        if (most === undefined && trips === MOST_TRIPS_IN_A_CYCLE)
          throw new InputError(
            'this loop can go round without waiting; put a wait on every way through it',
            span,
          );
        once(trips === 0);
      }
      flow.path = undefined;
    };
    if (!counter || !control)
      return repeat((isFirst) => {
        if (control && !(isFirst && isResumed)) leaveUnless(condition(control, context));
        flow.labelled(span, (next) => trip(exit, next));
      });

    const { first, last, descending, type } = countingOf(control, context);
    const needed = commonType([typeOf(first), typeOf(last)]);
    const [index, bound] = [counter.text, `${counter.text}_last`].map((name) =>
      waiter.counter(name, needed, (known) => commonType([known, needed])),
    );
    if (!isResumed) {
      leaveUnless(builder.compare(first, descending ? '>=' : '<=', last, span));
      flow.write(index, first);
      flow.write(bound, last);
    }
    // As a cycle begins no variable is constant, so a bound that is has never been anything else.
    const [from, to] = [first, last].map(constantValue);
    const end = to === undefined ? (flow.read(bound) ?? FALSE) : last;
    const most =
      from === undefined || to === undefined ? undefined : Math.abs(Number(to - from)) + 1;
    repeat(() => {
      const wiring = flow.read(index) ?? FALSE;
      flow.labelled(span, (next) => trip(exit, next, { type, wiring }));
      if (flow.alive) leaveUnless(builder.compare(wiring, '!=', end, span));
      flow.write(index, builder.exactly(descending ? 'sub' : 'add', wiring, TRUE, span));
    }, most);
  });
}
