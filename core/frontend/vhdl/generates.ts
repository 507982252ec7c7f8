import { range } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { constant, constantValue } from '../../model/wiring.ts';
import { Scope } from '../scope.ts';
import type { Concurrent, Process } from './ast.ts';
import { type Context, constantEntity, operatorsAt } from './context.ts';
import { type Allocator, declareAll } from './declarations.ts';
import { condition } from './expressions.ts';
import { rangeOf } from './names.ts';
import { indexAt, lengthOf } from './types.ts';

const MOST_PROCESSES = 4096;

/** One copy of a process. `key` is the same in every attempt at reading. */
export interface Instance {
  readonly key: string;
  readonly process: Process;
  readonly context: Context;
}

/** The processes of an architecture, with a copy of each for every time that a `generate` makes it. */
export function instancesOf(
  body: readonly Concurrent[],
  context: Context,
  signal: Allocator,
): Instance[] {
  const instances: Instance[] = [];
  let copies = 0;
  const expand = (nodes: readonly Concurrent[], outer: Context): void => {
    for (const node of nodes) {
      if (++copies > MOST_PROCESSES)
        throw new InputError(
          `there are more than ${MOST_PROCESSES} processes by here; write a for loop in one`,
          node.span,
        );
      if (!('control' in node))
        instances.push({ key: String(copies), process: node, context: outer });
      else
        for (const inner of contextsOf(node, outer)) {
          declareAll(node.declarations, inner, signal);
          expand(node.body, inner);
        }
    }
  };
  expand(body, context);
  return instances;
}

function contextsOf(
  { counter, control, span }: Exclude<Concurrent, Process>,
  outer: Context,
): Context[] {
  const inner = (): Context => ({ ...outer, scope: new Scope(outer.scope) });
  if (!counter) {
    const truth = constantValue(condition(control, outer));
    if (truth === undefined)
      throw new InputError('this depends on data; test it in a process', control.span);
    return truth === 0n ? [] : [inner()];
  }
  const bounds = rangeOf(control, outer);
  if (lengthOf(bounds) > MOST_PROCESSES)
    throw new InputError(
      `this makes more than ${MOST_PROCESSES} copies; write a for loop in a process`,
      span,
    );
  return range(lengthOf(bounds)).map((position) => {
    const context = inner();
    const index = operatorsAt(span, context).integer(constant(indexAt(bounds, position)));
    context.scope.declare(counter.key, constantEntity(index), counter.span);
    return context;
  });
}
