import {
  type Behaviour,
  SOURCE_EXTENSIONS,
  type Source,
  cppFile,
  isCpp,
  languageOf,
} from '../model/behaviour/behaviour.ts';
import { InputError, spanAt } from '../model/util/errors.ts';
import type { Intent } from './builder/elaboration.ts';
import type { GrammarLoader } from './c/syntax.ts';
import { rewritten } from './passes/apply.ts';

/** Only the parser that the source needs is loaded. */
export async function readBehaviour(
  source: Source,
  intent: Intent,
  loadCGrammar: GrammarLoader,
): Promise<Behaviour> {
  return rewritten(await asWritten(source, intent, loadCGrammar), intent.rewrites);
}

async function asWritten(
  source: Source,
  intent: Intent,
  loadCGrammar: GrammarLoader,
): Promise<Behaviour> {
  try {
    switch (languageOf(source.name)) {
      case 'c':
        return await (await import('./c/read.ts')).readC(source, intent, loadCGrammar);
      case 'vhdl':
        return (await import('./vhdl/read.ts')).readVhdl(source, intent);
      case 'dot':
        return (await import('./dot/read.ts')).readDot(source, intent);
      case undefined: {
        if (isCpp(source.name)) throw cppFile(source.name);
        const endings = SOURCE_EXTENSIONS.map((extension) => `.${extension}`).join(', ');
        throw new InputError(
          `${source.name}: the language is unknown; end the name in one of ${endings}`,
        );
      }
    }
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    const start = spanAt(source.name, source.text, 0);
    throw new InputError('the source nests too deeply; split its longest expression', start);
  }
}
