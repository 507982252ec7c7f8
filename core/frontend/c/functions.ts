import { counted } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { DEEPEST, tooDeep, withinStack } from '../nesting.ts';
import { Scope } from '../scope.ts';
import { callBuiltin } from './builtins.ts';
import {
  type Context,
  type Entity,
  type Parameter,
  type Signature,
  type Value,
  type Variable,
  findEntity,
} from './context.ts';
import { evaluate } from './expressions.ts';
import { Places } from './places.ts';
import { endScope, execute } from './statements.ts';
import { allocate } from './storage.ts';
import { type Syntax, optional, part, parts, unsupported } from './syntax.ts';
import { declaredBy, nameIn, specifiedType } from './type-names.ts';
import { INT, usable } from './types.ts';

export function functionName(definition: Syntax): Syntax {
  return nameIn(part(definition, 'declarator'));
}

export function signatureOf(definition: Syntax, caller: Context): Signature {
  const { signatures } = caller.program;
  const signature = signatures.get(definition) ?? declaredSignature(definition, caller);
  signatures.set(definition, signature);
  return signature;
}

function declaredSignature(definition: Syntax, caller: Context): Signature {
  const context = { ...caller, scope: caller.program.globals };
  let returned = specifiedType(part(definition, 'type'), context);
  let declarator = part(definition, 'declarator');
  for (; declarator.type === 'pointer_declarator'; declarator = part(declarator, 'declarator'))
    returned = { kind: 'pointer', to: returned };
  const declaredIn = (declaration: Syntax): Parameter[] =>
    parts(declaration, 'declarator').map((one) => {
      const { name, type } = declaredBy(
        one,
        specifiedType(part(declaration, 'type'), context),
        context,
      );
      if (!name)
        throw new InputError(
          'write each parameter as a type and a name, such as int x',
          declaration.span,
        );
      return { name, type: usable(type) };
    });
  // An old definition lists only names, and declares them before its body.
  const old = definition.children.filter(({ type }) => type === 'declaration').flatMap(declaredIn);
  const parameters = part(declarator, 'parameters')
    .children.filter(({ text }) => text !== 'void')
    .flatMap((listed) => {
      if (optional(listed, 'declarator')) return declaredIn(listed);
      if (listed.type === 'variadic_parameter') throw unsupported(listed);
      return [old.find(({ name }) => name.text === listed.text) ?? { name: listed, type: INT }];
    });
  return { name: functionName(definition), returned: usable(returned), parameters };
}

/** Runs a function's body on the given arguments, and gives the variable of its result. */
export function runFunction(
  definition: Syntax,
  actuals: readonly Value[],
  caller: Context,
): Variable | undefined {
  const { program } = caller;
  const { name, returned, parameters } = signatureOf(definition, caller);
  const scope = new Scope<Entity>(program.globals);
  parameters.forEach(({ name: own, type }, index) => {
    const variable = allocate(
      program,
      own.text,
      type.kind === 'array' ? { kind: 'pointer', to: type.of } : type,
      own.span,
    );
    new Places(program, own).store(variable.place, actuals[index]);
    scope.declare(own.text, { kind: 'variable', ...variable }, own.span);
  });
  const resultName = caller.calling.length === 0 ? 'result' : name.text;
  const result =
    returned.kind === 'void' ? undefined : allocate(program, resultName, returned, name.span);
  const context = { program, scope, calling: [...caller.calling, name.text] };
  program.elaboration.flow.labelled(name.span, (label) => {
    withinStack(name.span, () =>
      execute(part(definition, 'body'), { ...context, returns: { label, place: result?.place } }),
    );
    endScope(scope, context);
  });
  return result;
}

export function inlineCall(call: Syntax, context: Context): Value | undefined {
  const callee = part(call, 'function');
  const actuals = part(call, 'arguments').children;
  if (findEntity(callee.text, context)?.kind !== 'function') return callBuiltin(call, context);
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
  const given = actuals.map((actual) => evaluate(actual, context));
  const result = calls.run(name, call.span, () => runFunction(entity.definition, given, context));
  if (!result) return undefined;
  const value = new Places(context.program, call).load(result.place);
  // Every later branch would copy and merge the result. A struct is still to be read from there.
  if (value.kind !== 'struct')
    for (const { locals } of result.banks) context.program.elaboration.flow.release(locals);
  return value;
}
