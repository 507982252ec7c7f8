import { counted, remembered } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
import { Scope } from '../builder/scope.ts';
import { DEEPEST, tooDeep, withinStack } from '../nesting.ts';
import { integer } from './arithmetic.ts';
import { callBuiltin, evaluateArguments } from './builtins.ts';
import { unsupported } from './constructs.ts';
import {
  type Context,
  type Entity,
  type Parameter,
  type Signature,
  type Value,
  type Variable,
  findEntity,
} from './context.ts';
import { cppRefusal } from './cpp.ts';
import { hasEffects } from './effects.ts';
import { TYPE_WORDS } from './keywords.ts';
import { Places } from './places.ts';
import { endScope, execute } from './statements.ts';
import { allocate } from './storage.ts';
import { type Syntax, findIn, optional, part, parts, unbracketed } from './syntax.ts';
import { isName } from './tokens.ts';
import {
  declaredType,
  functionPointer,
  layersOf,
  nameIn,
  parameterListOf,
  specifiedType,
  writtenLength,
} from './type-names.ts';
import { INT, type Type, usable } from './types.ts';

export function functionName(definition: Syntax): Syntax {
  return nameIn(part(definition, 'declarator'));
}

export function signatureOf(definition: Syntax, caller: Context): Signature {
  return remembered(caller.program.signatures, definition, () =>
    declaredSignature(definition, caller),
  );
}

function declaredSignature(definition: Syntax, caller: Context): Signature {
  const context = { ...caller, scope: caller.program.globals };
  const declarator = part(definition, 'declarator');
  const { type } = declaredType(definition, declarator, context);
  const list = parameterListOf(declarator);
  if (!list || type.kind !== 'refused' || !type.returned) throw unsupported(declarator);
  // An old definition lists only names, and declares them before its body.
  const old = definition.children
    .filter((child) => child.type === 'declaration')
    .flatMap((declaration) => parts(declaration, 'declarator').map((one) => [declaration, one]));
  const isVoid = (listed: Syntax): boolean =>
    listed.type === 'parameter_declaration' &&
    !optional(listed, 'declarator') &&
    specifiedType(listed, context).kind === 'void';
  const names = new Set<string>();
  const parameters = list.children
    .filter((listed) => !isVoid(listed))
    .map((listed): Signature['parameters'][number] => {
      if (listed.type === 'variadic_parameter') throw unsupported(listed);
      const own = optional(listed, 'declarator');
      const found = own ? [listed, own] : old.find(([, one]) => nameIn(one).text === listed.text);
      const name = found ? nameIn(found[1]) : listed;
      if (!isName(name) || TYPE_WORDS.has(name.text))
        throw new InputError(
          'write each parameter as a type and a name, such as int x',
          listed.span,
        );
      const isDependent = (node: Syntax): boolean =>
        findIn(node, ({ type: kind, text }) => kind === 'identifier' && names.has(text)) !==
        undefined;
      if (!found) return (names.add(name.text), { name, typeIn: () => INT });
      // The length of the array itself does not matter, since it is passed as a pointer.
      const outer = layersOf(found[1]).at(-2);
      const isVariable =
        outer?.type === 'array_declarator' && isDependent(outer) && !hasEffects(outer, context);
      const typeIn = (inner: Context): Type =>
        usable(
          declaredType(found[0], found[1], inner, (array) =>
            array === outer && isVariable ? undefined : writtenLength(array, inner),
          ).type,
        );
      const fixed = isDependent(own ? listed : found[1]) ? undefined : typeIn(context);
      names.add(name.text);
      return { name, typeIn: fixed ? () => fixed : typeIn };
    });
  return { name: functionName(definition), returned: usable(type.returned), parameters };
}

/** Runs a function's body on the given arguments, and gives the variable of its result. */
export function runFunction(
  definition: Syntax,
  actualFor: (parameter: Parameter, index: number) => Value,
  caller: Context,
  call?: Syntax,
): Variable | undefined {
  const { program } = caller;
  const { name, returned, parameters } = signatureOf(definition, caller);
  const scope = new Scope<Entity>(program.globals);
  const context = { program, scope, calling: [...caller.calling, name.text] };
  parameters.forEach(({ name: own, typeIn }, index) => {
    const type = typeIn(context);
    const actual = actualFor({ name: own, type }, index);
    const passed: Type = type.kind === 'array' ? { kind: 'pointer', to: type.of } : type;
    const variable = allocate(program, own.text, passed, own.span);
    new Places(program, own).store(variable.place, actual);
    scope.declare(own.text, { kind: 'variable', ...variable }, own.span);
  });
  const resultName = caller.calling.length === 0 ? 'result' : name.text;
  // Each call has its own result, since two may be wanted at once.
  const lifetime = { kind: 'automatic', token: call?.first } as const;
  const result =
    returned.kind === 'void'
      ? undefined
      : allocate(program, resultName, returned, name.span, lifetime);
  program.flow.labelled(name.span, (label) => {
    const returns = { label, place: result?.place };
    if (caller.calling.length === 0) program.exits = returns;
    withinStack(name.span, () => execute(part(definition, 'body'), { ...context, returns }));
    if (name.text === 'main' && result && returned.kind === 'integer')
      new Places(program, name).store(result.place, integer(INT, FALSE));
    endScope(scope, context);
  });
  return result;
}

export function inlineCall(call: Syntax, context: Context): Value | undefined {
  const callee = unbracketed(part(call, 'function'));
  const actuals = part(call, 'arguments').children;
  if (callee.type !== 'identifier') throw functionPointer(callee);
  if (TYPE_WORDS.has(callee.text)) throw cppRefusal(`${callee.text}(…)`, call.span);
  const declared = context.scope.find(callee.text);
  const origin = declared?.kind === 'deferred' ? declared.origin : undefined;
  const isPrototype = (one: Syntax): boolean =>
    nameIn(one).text === callee.text && parameterListOf(one) !== undefined;
  const isUndefined =
    origin?.type === 'declaration' && parts(origin, 'declarator').some(isPrototype);
  if (!declared || isUndefined) return callBuiltin(callee, call, context);
  if (findEntity(callee.text, context)?.kind !== 'function')
    throw new InputError(`'${callee.text}' is not a function; remove the call`, callee.span);
  const { calls } = context.program.elaboration;
  const name = calls.calleeFor(callee.text);
  const entity = findEntity(name, context);
  if (entity?.kind !== 'function')
    throw new InputError(
      `there is no function named '${name}' to stand in for this one`,
      call.span,
    );
  if (context.calling.includes(name))
    throw new InputError(`recursion is not supported; write ${callee.text} as a loop`, call.span);
  if (context.calling.length > DEEPEST.levels) throw tooDeep(call.span);
  const { length } = signatureOf(entity.definition, context).parameters;
  if (actuals.length !== length)
    throw new InputError(`write ${counted(length, 'argument')} for ${name}`, call.span);
  if (context.program.pragmas.directives.get(entity.definition)?.interval !== undefined)
    context.program.elaboration.warn(
      `${name} is inlined, so its pipeline pragma has no effect; put it in a loop or in the top function`,
      functionName(entity.definition).span,
    );
  const given = evaluateArguments(actuals, context);
  const result = calls.run(name, call.span, () =>
    runFunction(entity.definition, (_, index) => given[index], context, call),
  );
  if (!result) return undefined;
  const value = new Places(context.program, call).load(result.place);
  // Every later branch would copy and merge the result. A struct is still to be read from there.
  if (value.kind !== 'struct')
    for (const { locals } of result.banks) context.program.flow.release(locals);
  return value;
}
