import type { Behaviour, Source } from '../../model/behaviour.ts';
import { InputError } from '../../model/errors.ts';
import { Names } from '../../model/names.ts';
import type { Reading } from '../../model/settings.ts';
import { Builder } from '../builder.ts';
import { Flow } from '../flow.ts';
import { Scope } from '../scope.ts';
import { chooseTop } from '../top.ts';
import type { Context, Entity } from './context.ts';
import { hasKeyword } from './declarations.ts';
import { functionName, inlineCall, parametersOf, runFunction } from './functions.ts';
import { declareGlobals } from './globals.ts';
import { type GrammarLoader, type Syntax, loadParser, part } from './syntax.ts';

export async function readC(
  source: Source,
  reading: Reading,
  loadGrammar: GrammarLoader,
): Promise<Behaviour> {
  const parse = await loadParser(loadGrammar);
  const file = parse(source.name, source.text);
  const builder = new Builder();
  const flow = new Flow(builder);
  const globals = new Scope<Entity>();
  const program = { builder, flow, globals, statics: new Map<Syntax, Entity>(), call: inlineCall };
  const context: Context = { program, scope: globals, expanding: [] };
  declareGlobals(file, parse, context);

  const top = findTop(file, reading.top);
  const bound = parametersOf(top, context).map((parameter) => {
    const cell = { name: parameter.name.text, type: parameter.type };
    if (!parameter.isPointer) flow.write(cell, builder.input(cell.name, cell.type));
    else flow.persist(cell, 0n, 'unreadable');
    return [parameter, cell] as const;
  });
  const result = runFunction(top, bound, context);

  const name = functionName(top);
  const pointers = bound.filter(([{ isPointer }]) => isPointer);
  for (const [parameter, cell] of pointers) {
    const value = flow.read(cell);
    if (!value) {
      throw new InputError(
        `nothing is written to ${cell.name}; write *${cell.name} = …, or remove it`,
        parameter.name.span,
      );
    }
    builder.output(cell.name, cell.type, value);
  }
  if (result) {
    const portNames = new Names(bound.map(([, cell]) => cell.name));
    builder.output(portNames.claim('result'), result.type, result.wiring);
  } else if (pointers.length === 0) {
    throw new InputError(
      `${name.text} has no output; return a value, or write through a pointer parameter`,
      name.span,
    );
  }
  flow.finish();
  return builder.finish(name.text);
}

/** Without `--top`, the one external function that no other calls, `main` aside. */
function findTop(file: Syntax, wanted: string | undefined): Syntax {
  const all = file.children
    .filter(({ type }) => type === 'function_definition')
    .map((definition) => ({
      definition,
      name: functionName(definition).text,
      span: functionName(definition).span,
    }));
  const ordinary = all.filter(({ name }) => name !== 'main');
  const called = new Set(ordinary.flatMap(({ definition }) => calleesIn(definition)));
  return chooseTop(wanted, {
    noun: 'function',
    file: file.span.file,
    all,
    likely: ordinary.filter(
      ({ name, definition }) => !called.has(name) && !hasKeyword(definition, 'static'),
    ),
    matches: (candidate, name) => candidate.name === name,
  }).definition;
}

function calleesIn(node: Syntax): string[] {
  const own = node.type === 'call_expression' ? [part(node, 'function').text] : [];
  return [...own, ...node.children.flatMap(calleesIn)];
}
