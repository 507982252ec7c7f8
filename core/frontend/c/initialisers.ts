import { constant } from '../../model/behaviour/wiring.ts';
import { lookup } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { MOST_ELEMENTS } from '../builder/bank.ts';
import { integer } from './arithmetic.ts';
import { type Context, type Value, constantOf } from './context.ts';
import { hasEffects } from './effects.ts';
import { evaluate } from './expressions.ts';
import { charactersOf } from './literals.ts';
import { type Syntax, part, parts, unbracketed } from './syntax.ts';
import {
  type StructType,
  type Type,
  countOf,
  elementOf,
  isSameStruct,
  pathTo,
  usable,
} from './types.ts';

/** A part of a variable: the fields that lead to it, and its index among that field's elements. */
export interface Slot {
  readonly type: Type;
  readonly fields: readonly string[];
  readonly index: number;
}

export interface Given extends Slot {
  readonly value: Value;
  readonly node: Syntax;
}

/** The members that one designator chooses. */
interface Step {
  readonly first: number;
  readonly last: number;
}

/** What an initialiser gives to which parts of a type. Inner braces may be left out. */
export function givenBy(
  initialiser: Syntax,
  type: Type,
  context: Context,
): { given: Given[]; length: number } {
  const filler = new Filler(context);
  const length = filler.fill({ type, fields: [], index: 0 }, [initialiser]);
  return { given: filler.given, length };
}

function memberOf({ type, fields, index }: Slot, position: number): Slot | undefined {
  if (type.kind === 'array')
    return position < (type.length ?? Infinity)
      ? { type: type.of, fields, index: index + position * countOf(type.of) }
      : undefined;
  if (type.kind !== 'struct') return position === 0 ? { type, fields, index } : undefined;
  const name = [...type.fields().keys()].at(position);
  if (name === undefined) return undefined;
  const own = lookup(type.fields(), name);
  return { type: own, fields: [...fields, name], index: index * countOf(own) };
}

function isTextFor(type: Type, node: Syntax): boolean {
  return (
    /^(string_literal|concatenated_string)$/.test(unbracketed(node).type) &&
    type.kind === 'array' &&
    type.of.kind === 'integer'
  );
}

function isWithin(inner: Slot, outer: Slot): boolean {
  if (!outer.fields.every((name, depth) => inner.fields[depth] === name)) return false;
  let [type, { index }] = [outer.type, inner];
  for (const name of inner.fields.slice(outer.fields.length)) {
    type = lookup((elementOf(type) as StructType).fields(), name);
    index = Math.floor(index / countOf(type));
  }
  return index >= outer.index && index < outer.index + countOf(outer.type);
}

class Filler {
  given: Given[] = [];
  private readonly context: Context;
  /** Only after a designator can a part be given twice. */
  private mayRepeat = false;

  constructor(context: Context) {
    this.context = context;
  }

  /** Takes as many of the reversed items as the slot needs. Returns how many of its members were reached. */
  fill(slot: Slot, items: Syntax[]): number {
    const { type } = slot;
    const node = unbracketed(items[items.length - 1]);
    if (node.type === 'initializer_list') {
      const inner = items.splice(-1)[0].children.toReversed();
      this.forget(slot);
      const isBracedText = inner.length === 1 && isTextFor(type, inner[0]);
      return isBracedText ? this.fill(slot, inner) : this.fillBraces(slot, inner);
    }
    if (isTextFor(type, node)) {
      const { codes: characters, type: character } = charactersOf(node);
      items.pop();
      this.forget(slot);
      characters.forEach((code, position) => {
        const member = memberOf(slot, position);
        if (!member) throw tooMany(node);
        this.given.push({ ...member, value: integer(character, constant(code)), node });
      });
      return characters.length + 1;
    }
    const { flow } = this.context.program.elaboration;
    const isWhole =
      type.kind === 'struct'
        ? isSameStruct(flow.unreached(() => evaluate(node, this.context)).type, type)
        : type.kind !== 'array';
    if (isWhole) {
      this.given.push({ ...slot, value: evaluate(items.splice(-1)[0], this.context), node });
      return 1;
    }
    if (!memberOf(slot, 0)) throw tooMany(node);
    return this.fillOnward(slot, 0, items);
  }

  /** Fills members from this one on, until a designator comes. Returns the first that it has not reached. */
  private fillOnward(slot: Slot, from: number, items: Syntax[]): number {
    for (let position = from; ; position++) {
      const member = items.length > 0 && memberOf(slot, position);
      if (!member || items[items.length - 1].type === 'initializer_pair') return position;
      this.fill(member, items);
    }
  }

  /** Braces replace whatever an earlier designator gave to the same part. */
  private forget(slot: Slot): void {
    if (this.mayRepeat) this.given = this.given.filter((one) => !isWithin(one, slot));
  }

  private fillBraces(slot: Slot, items: Syntax[]): number {
    let reached = 0;
    for (let position = 0; items.length > 0; reached = Math.max(reached, ++position)) {
      const node = items[items.length - 1];
      if (node.type === 'initializer_pair') {
        items[items.length - 1] = part(node, 'value');
        const steps = this.stepsOf(slot.type, parts(node, 'designator'));
        this.mayRepeat ||= steps[0].first < reached;
        this.designate(slot, steps, items);
        position = steps[0].last;
        continue;
      }
      const member = memberOf(slot, position);
      if (!member) throw tooMany(node);
      this.fill(member, items);
    }
    return reached;
  }

  /** Fills the designated part. Values without designators then go to the parts that follow it. */
  private designate(slot: Slot, [step, ...rest]: readonly Step[], items: Syntax[]): void {
    const value = items[items.length - 1];
    for (let position = step.first; position <= step.last; position++) {
      const member = memberOf(slot, position);
      if (!member) throw tooMany(value);
      const own = position < step.last ? [value] : items;
      if (position < step.last && hasEffects(value, this.context))
        throw new InputError(
          'side effects in the value of a range are not supported; use a variable',
          value.span,
        );
      if (rest.length === 0) {
        this.fill(member, own);
        continue;
      }
      // As in gcc, naming a part of a struct that was given whole discards the rest.
      if (this.mayRepeat && member.type.kind === 'struct')
        this.given = this.given.filter(
          (one) => one.fields.length !== member.fields.length || !isWithin(one, member),
        );
      this.designate(member, rest, own);
      this.fillOnward(member, rest[0].last + 1, own);
    }
  }

  private stepsOf(whole: Type, designators: readonly Syntax[]): Step[] {
    const steps: Step[] = [];
    let type = whole;
    for (const designator of designators) {
      if (usable(type).kind === 'struct' && designator.type.startsWith('field')) {
        for (const name of pathTo(type, designator.children.at(0) ?? designator)) {
          const fields = (type as StructType).fields();
          const position = [...fields.keys()].indexOf(name);
          steps.push({ first: position, last: position });
          type = lookup(fields, name);
        }
        continue;
      }
      const isIndex = designator.type.startsWith('subscript');
      const [first = -1, last = first] = (isIndex ? designator.children : []).map((index) =>
        Number(constantOf(index, this.context, 'write a constant index')),
      );
      if (type.kind !== 'array' || first < 0 || last < first || last >= MOST_ELEMENTS)
        throw new InputError(
          `'${designator.text}' names no part of this variable; remove it`,
          designator.span,
        );
      steps.push({ first, last });
      type = type.of;
    }
    return steps;
  }
}

function tooMany(node: Syntax): InputError {
  return new InputError('there are more values than elements; remove this one', node.span);
}
