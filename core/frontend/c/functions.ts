import { counted } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import { BIT, type IntType } from '../../model/integers.ts';
import { FALSE } from '../builder.ts';
import type { Cell } from '../flow.ts';
import { Scope } from '../scope.ts';
import { type Value, convert } from './arithmetic.ts';
import { type Context, type Entity, findEntity } from './context.ts';
import { nameIn } from './declarations.ts';
import { entityOf, evaluate, scalar, store } from './expressions.ts';
import { execute } from './statements.ts';
import { type Syntax, optional, part, unsupported } from './syntax.ts';
import { specifiedType } from './type-names.ts';
import { INT } from './types.ts';

export interface Parameter {
  readonly name: Syntax;
  readonly type: IntType;
  readonly isPointer: boolean;
}

export function functionName(definition: Syntax): Syntax {
  return nameIn(part(definition, 'declarator'));
}

export function parametersOf(definition: Syntax, context: Context): Parameter[] {
  const declarator = part(definition, 'declarator');
  if (declarator.type !== 'function_declarator') throw unsupported(declarator);
  const declarations = part(declarator, 'parameters').children.filter(
    ({ text }) => text !== 'void',
  );
  return declarations.map((declaration) => {
    const outer = optional(declaration, 'declarator');
    if (!outer)
      throw new InputError(
        'write each parameter as a type and a name, such as int x',
        declaration.span,
      );
    const isPointer = outer.type === 'pointer_declarator';
    const name = isPointer ? part(outer, 'declarator') : outer;
    if (name.type !== 'identifier') {
      throw new InputError(
        'array parameters are not supported; pass each element as a parameter',
        outer.span,
      );
    }
    return { name, type: specifiedType(part(declaration, 'type'), context), isPointer };
  });
}

/** Runs a function's body with its parameters standing for the given cells. */
export function runFunction(
  definition: Syntax,
  bound: readonly (readonly [Parameter, Cell])[],
  caller: Context,
): Value | undefined {
  const { program } = caller;
  const name = functionName(definition);
  const scope = new Scope<Entity>(program.globals);
  for (const [parameter, cell] of bound) {
    const entity: Entity = parameter.isPointer
      ? { kind: 'pointer', target: cell }
      : { kind: 'variable', storage: cell, writable: true };
    scope.declare(parameter.name.text, entity, parameter.name.span);
  }
  const context = { program, scope, expanding: [...caller.expanding, name.text] };
  const returned = part(definition, 'type');
  const resultName = caller.expanding.length === 0 ? 'result' : name.text;
  const cell =
    returned.text === 'void'
      ? undefined
      : { name: resultName, type: specifiedType(returned, context) };
  program.flow.labelled(name.span, (label) => {
    execute(part(definition, 'body'), { ...context, returns: { label, cell } });
  });
  if (!cell) return undefined;
  const wiring = program.flow.alive ? program.flow.read(cell) : FALSE;
  if (!wiring)
    throw new InputError(
      `${name.text} returns no value; end it with a return statement`,
      name.span,
    );
  return { type: cell.type, wiring };
}

export function inlineCall(call: Syntax, context: Context): Value | undefined {
  const callee = part(call, 'function');
  const actuals = part(call, 'arguments').children;
  const entity = findEntity(callee.text, context);
  if (!entity && callee.text === 'abs' && actuals.length === 1)
    return absolute(actuals[0], context);
  if (entity?.kind !== 'function') {
    throw new InputError(
      `'${callee.text}' is not a function of this file; define it here, or remove the call`,
      callee.span,
    );
  }
  if (context.expanding.includes(callee.text)) {
    throw new InputError(`recursion is not supported; write ${callee.text} as a loop`, call.span);
  }
  const parameters = parametersOf(entity.definition, {
    ...context,
    scope: context.program.globals,
  });
  if (actuals.length !== parameters.length) {
    throw new InputError(
      `write ${counted(parameters.length, 'argument')} for ${callee.text}`,
      call.span,
    );
  }
  const bound = parameters.map((parameter, index) => {
    const actual = actuals[index];
    if (parameter.isPointer) return [parameter, pointee(actual, parameter, context)] as const;
    const cell = { name: parameter.name.text, type: parameter.type };
    store(cell, evaluate(actual, context), actual, context);
    return [parameter, cell] as const;
  });
  return runFunction(entity.definition, bound, context);
}

function pointee(actual: Syntax, { type }: Parameter, context: Context): Cell {
  const passedOn = actual.type === 'identifier' ? entityOf(actual, context) : undefined;
  let cell = passedOn?.kind === 'pointer' ? passedOn.target : undefined;
  if (actual.type === 'pointer_expression' && part(actual, 'operator').text === '&') {
    cell = scalar(part(actual, 'argument'), context, 'write');
  }
  if (cell?.type.width === type.width && cell.type.signed === type.signed) return cell;
  throw new InputError(
    "pass the address of one variable of the parameter's type, as &name",
    actual.span,
  );
}

function absolute(actual: Syntax, context: Context): Value {
  const { builder } = context.program;
  const { span } = actual;
  const { wiring } = convert(builder, evaluate(actual, context), INT, span);
  const negative = builder.apply('lt', [wiring, FALSE], BIT, span);
  return {
    type: INT,
    wiring: builder.select(negative, builder.apply('neg', [wiring], INT, span), wiring, span),
  };
}
