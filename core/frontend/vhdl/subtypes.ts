import { InputError, type Span } from '../../model/util/errors.ts';
import { MOST_ELEMENTS } from '../builder/bank.ts';
import type { Expression, Identifier, Subtype, TypeDefinition } from './ast.ts';
import { type Context, entityNamed } from './context.ts';
import { givesRange, positional, rangeOf, typeOfName } from './names.ts';
import { type Bounds, type Type, counting, enumerationType, isIndexed, lengthOf } from './types.ts';

const LONGEST = { vector: 1024, array: MOST_ELEMENTS };

export function definedType(
  { text: name, span }: Identifier,
  definition: TypeDefinition,
  context: Context,
): Type {
  switch (definition.kind) {
    case 'refused':
      throw new InputError(definition.reason, definition.span);
    case 'physical':
      return { kind: 'physical', name };
    case 'subtype':
      return resolveSubtype(definition.subtype, context);
    case 'range': {
      const type: Type = { kind: 'integer', bounds: counting(1), base: name };
      return bounded(type, rangeOf(definition.range, context), span);
    }
    case 'enumeration':
      return enumerationType(
        name,
        definition.literals.map(({ key }) => key),
      );
    case 'record': {
      const fields = definition.fields.flatMap(({ names, subtype }) =>
        names.map(({ key, text }) => ({ key, text, type: resolveSubtype(subtype, context) })),
      );
      return { kind: 'record', name, fields };
    }
    case 'array':
      return definition.indices.reduceRight(
        (element: Type, index) => {
          const open: Type =
            element.kind === 'logic'
              ? { kind: 'vector', family: 'plain', base: name }
              : { kind: 'array', element, base: name };
          if (index.kind !== 'open') return bounded(open, rangeOf(index, context), index.span);
          return { ...open, index: index.index && rangeOf(index.index, context) };
        },
        resolveSubtype(definition.element, context),
      );
  }
}

export function resolveSubtype({ mark, range }: Subtype, context: Context): Type {
  const named = (node: Expression): Type => {
    if (node.kind === 'attribute') return typeOfName(node, context);
    const entity = entityNamed(node, context);
    if (entity?.kind === 'type') return entity.type;
    throw new InputError('write the name of a type, such as integer', mark.span);
  };
  const { root, lists } = constraintsOf(mark);
  const type = constrained(named(root), lists, context);
  // The range of a physical type or of a logic value only guards against mistakes.
  if (!range || type.kind === 'physical' || type.kind === 'logic') return type;
  return bounded(type, rangeOf(range, context), range.span);
}

/** Takes `name(…)(…)` apart. */
function constraintsOf(node: Expression): { root: Expression; lists: Expression[][] } {
  if (node.kind !== 'apply') return { root: node, lists: [] };
  const { root, lists } = constraintsOf(node.target);
  return { root, lists: [...lists, positional(node)] };
}

/** The first list is for an array's dimensions or a record's fields, and those after it for the elements. */
function constrained(
  type: Type,
  [list, ...deeper]: readonly Expression[][],
  context: Context,
): Type {
  if (!list) return type;
  if (type.kind === 'record') {
    const given = list.map(constraintsOf);
    const fields = type.fields.map((field) => {
      const own = given.find(({ root }) => root.kind === 'name' && root.name.key === field.key);
      return { ...field, type: constrained(field.type, own?.lists ?? [], context) };
    });
    return { ...type, fields };
  }
  const [first, ...others] = list;
  if (!isIndexed(type) || !(first.kind === 'open' || givesRange(first, context)))
    throw new InputError(
      isIndexed(type)
        ? 'write a range, such as 7 downto 0'
        : 'this type has no index; write range and its bounds',
      first.span,
    );
  const inner = others.length > 0 ? [others, ...deeper] : deeper;
  const own =
    type.kind === 'array' ? { ...type, element: constrained(type.element, inner, context) } : type;
  return first.kind === 'open' ? own : bounded(own, rangeOf(first, context), first.span);
}

function bounded(type: Type, bounds: Bounds, span: Span): Type {
  if (type.kind === 'integer' || type.kind === 'enumeration') return { ...type, bounds };
  if (type.kind !== 'vector' && type.kind !== 'array')
    throw new InputError('this type takes no range; remove it', span);
  const own = { ...type, bounds };
  const length = type.kind === 'array' ? scalarsIn(own) : lengthOf(bounds);
  if (length <= LONGEST[type.kind]) return own;
  throw new InputError(
    `this ${type.kind} is too long; use at most ${LONGEST[type.kind]} elements`,
    span,
  );
}

function scalarsIn(type: Type): number {
  return type.kind === 'array' ? lengthOf(type.bounds ?? counting(1)) * scalarsIn(type.element) : 1;
}
