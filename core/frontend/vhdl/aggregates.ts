import { range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { hull } from '../../model/util/integers.ts';
import { MOST_ELEMENTS } from '../builder/bank.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import type { Context } from './context.ts';
import { constantOf, givesRange, rangeOf } from './names.ts';
import {
  type ArrayType,
  type Bounds,
  type VectorType,
  type RecordType,
  type Type,
  type Value,
  extremes,
  impliedBounds,
  isIndexed,
  lengthOf,
  positionOf,
  BITS,
} from './types.ts';
import { conform, elementType, elementsOf, fits, fromElements } from './values.ts';

type Aggregate = ExpressionOf<'aggregate'>;

export function hasOthers(node: Expression): boolean {
  return (
    node.kind === 'aggregate' && node.items.some(({ choices }) => choices[0]?.kind === 'others')
  );
}

/** The type without its bounds, as an operator's parameter has it. */
export function unconstrained(type: Type): Type {
  return isIndexed(type) ? { ...type, bounds: undefined } : type;
}

/** Where nothing says what it is, only bits can tell by themselves. */
export function aggregate(node: Aggregate, context: Context, expected: Type | undefined): Value {
  if (expected?.kind === 'record') return recordAggregate(node, expected, context);
  const type = isIndexed(expected) ? expected : BITS;
  if (hasOthers(node) && !type.bounds)
    throw new InputError(
      "others needs bounds, which this place does not give; name them, as in (7 downto 0 => '0')",
      node.span,
    );
  return arrayAggregate(node, type, context);
}

function recordAggregate(node: Aggregate, type: RecordType, context: Context): Value {
  const { items, span } = node;
  const names = (choice: Expression, { key }: { key: string }): boolean =>
    choice.kind === 'others' || (choice.kind === 'name' && choice.name.key === key);
  const stray = items
    .flatMap(({ choices }) => choices)
    .find((choice) => !type.fields.some((field) => names(choice, field)));
  if (stray || items.length > type.fields.length + Number(hasOthers(node)))
    throw new InputError(
      `${type.name} has only the fields ${type.fields.map(({ text }) => text).join(', ')}`,
      stray?.span ?? span,
    );
  const elements = type.fields.map((field, position) => {
    const item = items.find(({ choices }, index) =>
      choices.length === 0 ? index === position : choices.some((choice) => names(choice, field)),
    );
    if (!item)
      throw new InputError(
        `this aggregate leaves out the field ${field.text}; give it a value`,
        span,
      );
    const value = context.unit.evaluate(item.value, context, field.type);
    return conform(value, field.type, item.value.span);
  });
  return conform({ type, elements }, type, span);
}

function arrayAggregate(
  node: Aggregate,
  expected: ArrayType | VectorType,
  context: Context,
): Value {
  const { span } = node;
  const element = elementType(expected, span);
  const rangeFor = (choice: Expression): Bounds => {
    if (givesRange(choice, context)) return rangeOf(choice, context);
    const index = constantOf(choice, context, 'write a constant index');
    return { left: index, right: index, descending: false };
  };
  // Since VHDL-2008 an item may be a slice, and not only one element.
  const items = node.items.map(({ choices, value }) => {
    const ranges = choices.filter(({ kind }) => kind !== 'others').map(rangeFor);
    const hint =
      value.kind === 'aggregate' && element.kind === 'logic'
        ? { ...expected, bounds: ranges.at(0) }
        : element;
    const given = context.unit.evaluate(value, context, hint);
    const isSlice = isIndexed(given.type) && !fits(given.type, element);
    const values = (isSlice ? elementsOf(given, span) : [given]).map((one) =>
      conform(one, element, value.span),
    );
    return { choices, ranges, isSlice, values };
  });
  const positional = items.flatMap(({ choices, values }) => (choices.length === 0 ? values : []));
  const named = items.flatMap(({ ranges }) => ranges);
  const stated = expected.bounds;
  const direction =
    items.find(({ isSlice }) => isSlice)?.ranges.at(0) ?? stated ?? impliedBounds(expected, 0);
  // Without `others`, the choices give the bounds.
  const bounds =
    named.length > 0 && !hasOthers(node)
      ? spanning(named, direction.descending)
      : (stated ?? impliedBounds(expected, positional.length));
  const length = lengthOf(bounds);
  if (length > MOST_ELEMENTS)
    throw new InputError(`this aggregate is too long; use at most ${MOST_ELEMENTS} elements`, span);
  const elements = range(length).map((position) => positional.at(position));
  for (const { choices, ranges, isSlice, values } of items)
    ranges.forEach((chosen, index) => {
      const at = choices[index].span;
      const { min } = extremes(chosen);
      const count = lengthOf(chosen);
      if (isSlice && values.length !== count)
        throw new InputError(`write ${count} elements for this range`, at);
      for (let offset = 0; offset < count; offset++) {
        const position = positionOf(min + BigInt(offset), bounds, at);
        if (elements[position])
          throw new InputError(`index ${min + BigInt(offset)} is given twice`, at);
        elements[position] =
          values[isSlice ? (bounds.descending ? count - 1 - offset : offset) : 0];
      }
    });
  const rest = items.find(({ choices }) => choices[0]?.kind === 'others')?.values[0];
  const filled = elements.map((one) => one ?? rest);
  if (positional.length > length || !filled.every((one) => one !== undefined))
    throw new InputError(`write exactly ${length} elements, or end with others => …`, span);
  const like =
    expected.kind === 'array' ? { ...expected, element: filled.at(0)?.type ?? element } : expected;
  return fromElements(like, bounds, filled, span);
}

function spanning(ranges: readonly Bounds[], descending: boolean): Bounds {
  const all = ranges.map(extremes);
  const [{ min }, { max }] = [hull(all.map((one) => one.min)), hull(all.map((one) => one.max))];
  return descending ? { left: max, right: min, descending } : { left: min, right: max, descending };
}
