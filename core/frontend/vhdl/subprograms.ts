import { InputError, type Span, catching } from '../../model/util/errors.ts';
import type { Label } from '../builder/flow.ts';
import { withinStack } from '../nesting.ts';
import type { Association, Expression, Identifier } from './ast.ts';
import { isBuiltin } from './builtins.ts';
import {
  type Call,
  type Called,
  type Closure,
  type Context,
  type Entity,
  type Reference,
  constantEntity,
  entityOf,
  inside,
} from './context.ts';
import { declareAll, firstValue, variableAt } from './declarations.ts';
import { evaluate, needsContext } from './expressions.ts';
import { refer, typeOfName } from './names.ts';
import { type Place, Places, allocate, banksOf } from './places.ts';
import { References } from './references.ts';
import { execute } from './statements.ts';
import { resolveSubtype } from './subtypes.ts';
import { type Declared, oneByOne } from './syntax-tree.ts';
import { type Type, type Value, baseOf, isIndexed } from './types.ts';
import { conform, defaultOf, fits, isConstant } from './values.ts';

interface Binding extends Declared {
  readonly type: Type;
  /** Absent where the default is taken. */
  readonly actual: Expression | undefined;
  /** For an operator, whose operands have been worked out already. */
  readonly value: Value | undefined;
  readonly given?: Reference;
}

/** Inlines the innermost of the subprograms that takes the call's arguments. */
export function callSubprogram(
  written: readonly Closure[],
  call: Call,
  caller: Context,
): Called | undefined {
  const closures = standingFor(written, call.span, caller);
  // An argument is worked out once, however many subprograms it is tried on.
  const references = new Map<Expression, Reference>();
  const referTo = (actual: Expression, type: Type): Reference => {
    const reference = references.get(actual) ?? refer(actual, caller, 'read', type);
    if (!needsContext(actual, caller)) references.set(actual, reference);
    return reference;
  };
  const suits = ({ type, actual, value }: Binding): boolean => {
    if (!actual) return true;
    if (actual.kind === 'aggregate') return isIndexed(type) || type.kind === 'record';
    return isOfType((value ?? referTo(actual, type)).type, type);
  };
  // An overload for a type that cannot be synthesised counts only if no other one serves.
  let refusal: InputError | undefined;
  const attempt = <T>(work: () => T): T | undefined =>
    catching(InputError, work, (error) => void (refusal ??= error));
  const possible = closures.flatMap((closure) => {
    const isOfKind = Boolean(closure.subprogram.returned) === (call.kind === 'function');
    const bindings = isOfKind ? attempt(() => bind(closure, call)) : undefined;
    return bindings?.every(suits) ? [{ closure, bindings }] : [];
  });
  const givesExpected = ({ subprogram: { returned }, context }: Closure): boolean => {
    const type = returned && attempt(() => typeOfName(returned, context));
    return Boolean(type && call.expected && isOfType(type, call.expected));
  };
  const chosen = possible.findLast(({ closure }) => givesExpected(closure)) ?? possible.at(-1);
  if (!chosen) {
    if (refusal && !call.values && !isBuiltin(closures[0].subprogram.name.key)) throw refusal;
    return undefined;
  }
  const { subprogram } = chosen.closure;
  if (caller.calling.includes(subprogram))
    throw new InputError(
      `recursion is not supported; write ${subprogram.name.text} as a loop`,
      call.span,
    );
  const bindings = chosen.bindings.map((binding) => ({
    ...binding,
    given: binding.actual && references.get(binding.actual),
  }));
  return { result: run(chosen.closure, bindings, call, caller) };
}

function isOfType(found: Type, wanted: Type): boolean {
  const [a, b] = [found, wanted].map(baseOf);
  return fits(found, wanted) && (a === undefined || b === undefined || a === b);
}

/** The subprograms of that name, or those of an equivalent one. */
function standingFor(written: readonly Closure[], span: Span, caller: Context): readonly Closure[] {
  const { text } = written.at(0)?.subprogram.name ?? {};
  const name = text && caller.unit.elaboration.calls.calleeFor(text);
  if (!name || name === text) return written;
  const entity = entityOf({ key: name.toLowerCase(), text: name, span }, caller);
  if (entity.kind === 'overloads' && entity.closures.length > 0) return entity.closures;
  throw new InputError(`there is no subprogram named '${name}' to stand in for this one`, span);
}

function bind({ subprogram, context }: Closure, { items, values }: Call): Binding[] | undefined {
  const formals = oneByOne(subprogram.parameters);
  const given = formals.map(({ name }, position) => {
    const isFor = ({ choices: [choice] }: Association, index: number): boolean =>
      choice ? choice.kind === 'name' && choice.name.key === name.key : index === position;
    return items.find(isFor)?.value;
  });
  const actuals = given.map((actual) => (actual?.kind === 'open' ? undefined : actual));
  const isComplete = formals.every(
    ({ declaration }, position) => actuals[position] ?? declaration.initial,
  );
  const partial = items.flatMap(({ choices }) => choices).find(({ kind }) => kind !== 'name');
  if (partial)
    throw new InputError(
      'passing a parameter in parts is not supported; pass all of it',
      partial.span,
    );
  if (!isComplete || given.filter(Boolean).length !== items.length) return undefined;
  return formals.map((formal, position) => ({
    ...formal,
    type: resolveSubtype(formal.declaration.subtype, context),
    actual: actuals[position],
    value: values?.[position],
  }));
}

function run(
  { subprogram, context: home }: Closure,
  bindings: readonly Binding[],
  { kind, span }: Call,
  caller: Context,
): Value | undefined {
  const { elaboration, flow, metavalues, signals } = caller.unit;
  const statements = subprogram.body;
  if (!statements)
    throw new InputError(
      `${subprogram.name.text} has no body yet; write one before this call, or put its package's body beside the source`,
      span,
    );
  const { depth } = flow;
  const places = new Places(elaboration, span);
  const context: Context = {
    ...inside(home, subprogram.name.key),
    loops: [],
    calling: [...caller.calling, subprogram],
  };
  const locals: Place[] = [];
  // A procedure may wait, and then what it has must outlast the cycle.
  const waiter = kind === 'procedure' ? caller.unit.waiter : undefined;
  const isResumed = waiter?.seeks(waiter.trail.at(-1)) ?? false;
  const local = (name: Pick<Identifier, 'text' | 'span'>, first: Value): Place => {
    const place =
      waiter?.variable(name, first) ??
      allocate(elaboration, name.text, first, name.span, () => ({ kind: 'automatic', depth }));
    if (!isResumed) new Places(elaboration, waiter ? span : name.span).store(place, first);
    locals.push(place);
    return place;
  };
  const taken = (name: Identifier, given: Value): Value => {
    if (!waiter) return given;
    const place = local(name, given);
    return isResumed && !isConstant(given) ? places.load(place) : given;
  };
  const copyBack: (() => void)[] = [];
  const entityFor = (binding: Binding): Entity => {
    const { name, declaration, type, actual, value } = binding;
    if (value || !actual)
      return constantEntity(
        value ? conform(value, type, span) : firstValue({ ...declaration, role: 'constant' }, home),
      );
    const references = new References(caller, actual.span);
    if (declaration.role === 'signal')
      return {
        kind: 'signal',
        refer: (access) => references.as(refer(actual, caller, access), type),
      };
    const given = binding.given ?? refer(actual, caller, 'read', type);
    const { write } = given;
    signals.read(given.extent, actual.span);
    if (declaration.mode !== 'in' && !write)
      throw new InputError(`${name.text} is assigned; pass a variable for it`, actual.span);
    // An array stays where it is, which may be a memory.
    if (given.place && type.kind === 'array')
      return { kind: 'variable', refer: () => references.as(given, type) };
    const first = conform(given.read(), type, actual.span);
    if (!write || declaration.mode === 'in') return constantEntity(taken(name, first));
    const isBlank = declaration.mode === 'out' && type.kind !== 'vector' && type.kind !== 'record';
    const place = local(name, isBlank ? defaultOf(first.type, span) : first);
    copyBack.push(() => write(conform(places.load(place), given.type, actual.span)));
    return variableAt(place, name.span, context);
  };
  for (const binding of bindings)
    context.scope.declare(binding.name.key, entityFor(binding), binding.name.span);

  const returned = subprogram.returned && typeOfName(subprogram.returned, home);
  const { guard } = flow;
  let result: Place | undefined;
  let certain: Value | undefined;
  const body = (end: Label): void => {
    const leave: Context['leave'] = (node, at, inner) => {
      if (Boolean(node) !== Boolean(returned))
        throw new InputError(
          returned ? 'write the value to return' : 'a procedure returns no value; remove it',
          at,
        );
      if (node && returned) {
        const value = conform(evaluate(node, inner, returned), result?.type ?? returned, node.span);
        // A constant that is certain to be returned needs no variable, so it may be empty or hold don't-cares.
        const isCertain = !result && flow.guard.length === guard.length && flow.depth === depth;
        if (isCertain && isConstant(value)) certain = value;
        else
          places.store((result ??= local(subprogram.name, value)), metavalues.lowered(value, node));
      }
      flow.jump(end);
    };
    withinStack(span, () => execute(statements, { ...context, leave }));
  };
  elaboration.calls.run(subprogram.name.text, span, () => {
    declareAll(subprogram.declarations, context, (_, name, first) =>
      variableAt(local(name, first), name.span, context),
    );
    flow.labelled(span, body);
  });
  if (returned && !result && !certain)
    throw new InputError(
      `${subprogram.name.text} returns no value; end it with a return statement`,
      subprogram.name.span,
    );
  const value = result ? places.load(result) : certain;
  for (const copy of copyBack) copy();
  for (const bank of locals.flatMap(({ storage }) => banksOf(storage))) flow.release(bank.locals);
  return value;
}
