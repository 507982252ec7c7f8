import type { Behaviour, Source } from '../../model/behaviour/behaviour.ts';
import { InputError } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { Elaboration, type Intent } from '../builder/elaboration.ts';
import { Scope } from '../builder/scope.ts';
import { chooseTop } from '../top.ts';
import { integer } from './arithmetic.ts';
import { unsupported } from './constructs.ts';
import { type Context, type Entity, type Program, findEntity } from './context.ts';
import { compoundLiteral, declareGlobals } from './declarations.ts';
import { pragmasOf } from './directives.ts';
import { calleesIn } from './effects.ts';
import { evaluate, locate } from './expressions.ts';
import { functionName, inlineCall, runFunction, signatureOf } from './functions.ts';
import { parseC } from './parse.ts';
import { Ports } from './ports.ts';
import { preprocess } from './preprocess.ts';
import { runBlock } from './statements.ts';
import { type GrammarLoader, type Syntax, type TranslationUnit, hasKeyword } from './syntax.ts';
import { declareTags } from './tags.ts';
import { describedType } from './type-names.ts';
import { INT } from './types.ts';

export async function readC(
  source: Source,
  intent: Intent,
  loadGrammar: GrammarLoader,
): Promise<Behaviour> {
  const unit = await parseC(preprocess(source, intent.defines), source.name, loadGrammar);
  const linked = unit.items.find(({ type }) => type === 'linkage_specification');
  if (linked) throw unsupported(linked);
  const top = findTop(unit, intent);
  const pragmas = pragmasOf(unit);
  const interval = intent.interval ?? pragmas.directives.get(top)?.interval;
  return Elaboration.of({ ...intent, interval }, (elaboration) => {
    for (const { message, span } of [...unit.warnings, ...pragmas.warnings])
      elaboration.warn(message, span);
    const globals = new Scope<Entity>();
    for (const [name, value] of Object.entries({ true: TRUE, false: FALSE, nullptr: FALSE }))
      globals.offer(name, { kind: 'constant', value: integer(INT, value) });
    const program: Program = {
      elaboration,
      flow: elaboration.flow,
      builder: elaboration.builder,
      globals,
      pragmas,
      attributes: unit.attributes,
      volatileReads: 0,
      statics: new Map(),
      signatures: new Map(),
      targets: [],
      unmoved: new Map(),
      lastChecks: [],
      call: inlineCall,
      evaluate,
      locate,
      describedType,
      declareTags,
      runBlock,
      compoundLiteral,
    };
    const context: Context = { program, scope: globals, calling: [] };
    declareGlobals(unit.items, context);
    // This checks the attributes of its prototypes too.
    findEntity(functionName(top).text, context);
    const { name, parameters } = signatureOf(top, context);
    const ports = new Ports(program, new Names(parameters.map((parameter) => parameter.name.text)));
    ports.close(
      runFunction(top, (parameter) => ports.argumentFor(parameter), context)?.place,
      name,
    );
    for (const check of program.lastChecks) check();
    if (ports.hasOutput) return name.text;
    throw new InputError(
      `${name.text} has no output; return a value, or write through a pointer or an array parameter`,
      name.span,
    );
  });
}

/** Without `--top`, the one external function that no other calls, `main` aside. */
function findTop({ file, items }: TranslationUnit, { top, equivalents = {} }: Intent): Syntax {
  const all = items
    .filter(({ type }) => type === 'function_definition')
    .map((definition) => {
      const { text: name, span } = functionName(definition);
      return { definition, name, span };
    });
  const ordinary = all.filter(({ name }) => name !== 'main');
  const called = new Set([
    ...ordinary.flatMap(({ definition, name }) =>
      calleesIn(definition).filter((callee) => callee !== name),
    ),
    ...Object.values(equivalents),
  ]);
  return chooseTop(top, {
    noun: 'function',
    file,
    all,
    likely: ordinary.filter(
      ({ name, definition }) => !called.has(name) && !hasKeyword(definition, 'static'),
    ),
    matches: (candidate, name) => candidate.name === name,
  }).definition;
}
