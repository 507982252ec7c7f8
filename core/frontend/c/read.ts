import type { Behaviour, Source } from '../../model/behaviour.ts';
import { InputError } from '../../model/errors.ts';
import { Names } from '../../model/names.ts';
import { Elaboration, type Intent } from '../elaboration.ts';
import { Scope } from '../scope.ts';
import { chooseTop } from '../top.ts';
import type { Context, Entity, Program } from './context.ts';
import { declareGlobals } from './declarations.ts';
import { directivesOf } from './directives.ts';
import { evaluate } from './expressions.ts';
import { functionName, inlineCall, runFunction, signatureOf } from './functions.ts';
import { parseC } from './parse.ts';
import { preprocess } from './preprocess.ts';
import { Ports } from './ports.ts';
import {
  type GrammarLoader,
  type Syntax,
  type TranslationUnit,
  hasKeyword,
  part,
} from './syntax.ts';

export async function readC(
  source: Source,
  intent: Intent,
  loadGrammar: GrammarLoader,
): Promise<Behaviour> {
  const unit = await parseC(preprocess(source, intent.defines), source.name, loadGrammar);
  const top = findTop(unit, intent);
  const directives = directivesOf(unit);
  const interval = intent.interval ?? directives.get(top)?.interval;
  return Elaboration.of({ ...intent, interval }, (elaboration) => {
    const globals = new Scope<Entity>();
    const program: Program = {
      elaboration,
      globals,
      directives,
      statics: new Map(),
      signatures: new Map(),
      targets: [],
      unmoved: new Map(),
      lastChecks: [],
      call: inlineCall,
      evaluate,
    };
    const context: Context = { program, scope: globals, calling: [] };
    declareGlobals(unit.items, context);
    const { name, parameters } = signatureOf(top, context);
    const ports = new Ports(program, new Names(parameters.map((parameter) => parameter.name.text)));
    const actuals = parameters.map((parameter) => ports.argumentFor(parameter));
    ports.close(runFunction(top, actuals, context)?.place, name);
    for (const check of program.lastChecks) check();
    if (ports.hasOutput) return name.text;
    throw new InputError(
      `${name.text} has no output; return a value, or write through a pointer or an array parameter`,
      name.span,
    );
  });
}

/** Without `--top`, the one external function that no other calls, `main` aside. */
function findTop(
  { file, items }: TranslationUnit,
  { top: wanted, equivalents = {} }: Intent,
): Syntax {
  const all = items
    .filter(({ type }) => type === 'function_definition')
    .map((definition) => ({
      definition,
      name: functionName(definition).text,
      span: functionName(definition).span,
    }));
  const ordinary = all.filter(({ name }) => name !== 'main');
  const called = new Set([
    ...ordinary.flatMap(({ definition, name }) =>
      calleesIn(definition).filter((callee) => callee !== name),
    ),
    ...Object.values(equivalents),
  ]);
  return chooseTop(wanted, {
    noun: 'function',
    file,
    all,
    likely: ordinary.filter(
      ({ name, definition }) => !called.has(name) && !hasKeyword(definition, 'static'),
    ),
    matches: (candidate, name) => candidate.name === name,
  }).definition;
}

function calleesIn(node: Syntax): string[] {
  const callees: string[] = [];
  const visit = (inner: Syntax): void => {
    if (inner.type === 'call_expression') callees.push(part(inner, 'function').text);
    inner.children.forEach(visit);
  };
  visit(node);
  return callees;
}
