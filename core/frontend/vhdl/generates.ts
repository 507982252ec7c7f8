import { type Wiring, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Alternative, Concurrent, Generate, Process } from './ast.ts';
import { armsTaken } from './choices.ts';
import { type Context, constantEntity, inside, valueWithin } from './context.ts';
import { type Allocator, declareAll } from './declarations.ts';
import { condition } from './expressions.ts';
import { rangeOf } from './names.ts';
import { indicesOf, lengthOf } from './types.ts';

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
      if ('reason' in node) throw new InputError(node.reason, node.span);
      if (!('alternatives' in node)) {
        instances.push({ key: String(copies), process: node, context: outer });
        continue;
      }
      const alternative = chosenOf(node, outer);
      if (!alternative) continue;
      for (const inner of contextsOf(node, outer)) {
        declareAll(alternative.declarations, inner, signal);
        expand(alternative.body, inner);
      }
    }
  };
  expand(body, context);
  return instances;
}

function chosenOf(
  { counter, control, alternatives, span }: Generate,
  context: Context,
): Alternative | undefined {
  const holds = (truth: Wiring, at: Span): boolean => {
    const known = constantValue(truth);
    if (known === undefined) throw new InputError('this depends on data; test it in a process', at);
    return known !== 0n;
  };
  if (counter || !control)
    return alternatives.find(({ test }) => !test || holds(condition(test, context), test.span));
  const arms = alternatives.map(({ choices = [] }) => choices);
  const taken = armsTaken({ subject: control, arms, span }, context);
  return alternatives.at(taken.findIndex((truth) => holds(truth, control.span)));
}

function contextsOf({ label, counter, control, span }: Generate, outer: Context): Context[] {
  if (!counter || !control) return [inside(outer, label)];
  const bounds = rangeOf(control, outer);
  if (lengthOf(bounds) > MOST_PROCESSES)
    throw new InputError(
      `this makes more than ${MOST_PROCESSES} copies; write a for loop in a process`,
      span,
    );
  return indicesOf(bounds).map((value) => {
    const context = inside(outer, label);
    const index = valueWithin(bounds.of, constant(value), span, context);
    context.scope.declare(counter.key, constantEntity(index), counter.span);
    return context;
  });
}
