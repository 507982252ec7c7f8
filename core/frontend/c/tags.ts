import { constant } from '../../model/behaviour/wiring.ts';
import { memoised, range } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { isInType } from '../../model/util/integers.ts';
import { integer } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import { type Context, type Entity, constantOf, deferred, lazy } from './context.ts';
import { type Member, layoutOf, sizeOf } from './layout.ts';
import { checkAssertion } from './measures.ts';
import { type Syntax, optional, part, parts } from './syntax.ts';
import { isName } from './tokens.ts';
import { attributesOn, declaredType, specifiedType, tagOf } from './type-names.ts';
import { ANONYMOUS, INT, type Type, signed, unsigned } from './types.ts';

/** Declares the structs, unions, enums and enumerators that a specifier defines. */
export function declareTags(specifier: Syntax, context: Context): void {
  const members = optional(specifier, 'body')?.children;
  if (!members || !/^(struct|union|enum)_specifier$/.test(specifier.type)) return;
  // A cast or a `sizeof` may be come to many times in one scope.
  const own = context.scope.findOwn(tagOf(specifier));
  if (own?.kind === 'deferred' && own.origin === specifier) return;
  let typeOf = (): Type => aggregate(specifier, context);
  if (specifier.type === 'enum_specifier') typeOf = declareEnumerators(specifier, context);
  else for (const member of members) declareTags(part(member, 'type'), context);
  const entity = deferred(specifier, () => ({ kind: 'type', type: typeOf() }));
  context.scope.set(tagOf(specifier), entity);
}

function aggregate(specifier: Syntax, context: Context): Type {
  const { span, last } = specifier;
  const isUnion = specifier.type === 'union_specifier';
  const membersIn = memoised((body: Syntax) =>
    body.children.flatMap((member, index) => membersOf(member, index, context)),
  );
  const members = (): Member[] => membersIn(part(specifier, 'body'));
  const packing = attributesOn([specifier], context);
  const limit = context.program.pragmas.packingAt(last);
  const whole = { ...packing, isUnion, limit, span };
  const circular = 'this contains itself; use a pointer or an index';
  const layout = lazy(() => layoutOf(members(), whole), circular, specifier);
  if (isUnion) return { kind: 'refused', error: unsupported(specifier), size: layout };
  let fields: Map<string, Type> | undefined;
  const fieldOf = ({ name, type, bits }: Member): [string, Type][] => {
    const own: Type =
      bits && type.kind === 'integer' ? { ...type, width: bits, isBitField: true } : type;
    return name === undefined ? [] : [[name, own]];
  };
  return {
    kind: 'struct',
    definition: () => specifier,
    fields: () => (fields ??= new Map(members().flatMap(fieldOf))),
    layout,
  };
}

function membersOf(member: Syntax, index: number, context: Context): Member[] {
  if (member.type === 'static_assertion') return [];
  const declarators = parts(member, 'declarator');
  const specifier = part(member, 'type');
  const isAnonymous = /^(struct|union)_/.test(specifier.type) && !optional(specifier, 'name');
  if (declarators.length === 0 && isAnonymous) {
    const type = specifiedType(member, context);
    return [{ name: `${ANONYMOUS}${index}`, type, ...attributesOn([member], context) }];
  }
  return declarators.map((declarator): Member => {
    const { name, type } = declaredType(member, declarator, context);
    const common = {
      ...attributesOn([member, declarator], context),
      name: name && isName(name) ? name.text : undefined,
    };
    const clause = member.children.at(member.children.indexOf(declarator) + 1);
    if (type.kind === 'array' && type.length === undefined) {
      const { span } = declarator;
      const error = new InputError(
        'flexible array members are not supported; give it a length',
        span,
      );
      const size = { ...sizeOf(type.of, span), bytes: 0 };
      return { ...common, type: { kind: 'refused', error, size: () => size } };
    }
    if (clause?.type !== 'bitfield_clause' || type.kind === 'refused') return { ...common, type };
    if (type.kind !== 'integer')
      throw new InputError('give a bit-field an integer type', clause.span);
    const bits = Number(constantOf(clause.children[0], context, 'write a constant width'));
    if (bits < (common.name ? 1 : 0) || bits > type.width)
      throw new InputError(`give the field 1 to ${type.width} bits`, clause.span);
    return { ...common, type, bits };
  });
}

/** Checks the assertions among a struct's members. */
export function checkMembers(specifier: Syntax, context: Context): void {
  if (!/^(struct|union)_specifier$/.test(specifier.type)) return;
  for (const member of optional(specifier, 'body')?.children ?? [])
    if (member.type === 'static_assertion') checkAssertion(member, context);
    else checkMembers(part(member, 'type'), context);
}

/** Gives what works out the enum's own type. */
function declareEnumerators(specifier: Syntax, context: Context): () => Type {
  const members = part(specifier, 'body').children;
  const values: bigint[] = [];
  const valueAt = (index: number): bigint => {
    while (values.length <= index) {
      const given = optional(members[values.length], 'value');
      values.push(
        given ? constantOf(given, context, 'write a constant') : (values.at(-1) ?? -1n) + 1n,
      );
    }
    return values[index];
  };
  const holding = (all: readonly bigint[], least: number): typeof INT => {
    const typeOf = all.some((value) => value < 0n) ? signed : unsigned;
    const types = [8, 16, 32].filter((width) => width >= least).map(typeOf);
    return types.find((type) => all.every((value) => isInType(value, type))) ?? typeOf(64);
  };
  const typeOfAll = (): typeof INT => {
    const fixed = optional(specifier, 'underlying_type');
    if (fixed) throw new InputError("an enum's own type is not supported; remove it", fixed.span);
    const { isPacked, width } = attributesOn([specifier], context);
    return holding(range(members.length).map(valueAt), width ?? (isPacked ? 8 : 32));
  };
  let open = 0;
  members.forEach((member, index) => {
    const { text, span } = part(member, 'name');
    const resolve = (): Entity => {
      if (open > 0 && index >= values.length)
        throw new InputError(`${text} is used before it has a value; move it up`, span);
      const isInside = open++ > 0;
      try {
        const value = valueAt(index);
        // One that is too large for an int has the enum's type, once that is complete.
        const type = isInType(value, INT) ? INT : isInside ? holding([value], 32) : typeOfAll();
        return { kind: 'constant', value: integer(type, constant(value)) };
      } finally {
        open--;
      }
    };
    context.scope.declare(text, { kind: 'deferred', origin: member, resolve }, span);
  });
  return typeOfAll;
}
