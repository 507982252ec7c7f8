import { InputError, type Warning } from '../../model/util/errors.ts';
import { type Directives, directivesIn } from '../pragmas.ts';
import { type Pragma, type Syntax, type TranslationUnit, enclosing } from './syntax.ts';

const LOOPS = ['for_statement', 'while_statement', 'do_statement'];

/** They guide warnings, editors, the optimiser or the linker, or need a flag that gcc is not given. */
const HARMLESS =
  /^(GCC (diagnostic|visibility|optimize|target|push_options|pop_options|reset_options|ivdep|novector|system_header|poison|dependency)|clang (diagnostic|loop)|STDC|omp|acc|message|warning|region|endregion|mark|comment|ident|ivdep|(end)?scop|weak \w+$|scalar_storage_order (default|little-endian)|ms_struct off)\b|^$/;
/** They change layout or meaning in a way that is not followed. */
const REFUSED = /^(scalar_storage_order|redefine_extname|weak|ms_struct|options|GCC error)\b/;

export interface Pragmas {
  /** By loop or function. */
  readonly directives: ReadonlyMap<Syntax, Directives>;
  /** The most bytes that a member is aligned to, if `#pragma pack` is in force at this token. */
  readonly packingAt: (token: number) => number | undefined;
  readonly warnings: readonly Warning[];
}

export function pragmasOf({ items, pragmas }: TranslationUnit): Pragmas {
  const directives = new Map<Syntax, Directives>();
  const warnings: Warning[] = [];
  const isPack = ({ text }: Pragma): boolean => /^pack\b/.test(text);
  for (const pragma of pragmas.filter((one) => !isPack(one))) {
    const { text, span } = pragma;
    const asked = directivesIn(text, span);
    const warn = (why: string): void =>
      void warnings.push({ message: `#pragma ${text} has no effect: ${why}`, span });
    if (Object.keys(asked).length > 0) {
      const owner = ownerOf(pragma, items);
      if (owner) directives.set(owner, { ...directives.get(owner), ...asked });
      if (!owner || (owner.type === 'function_definition' && !('interval' in asked)))
        warn('it stands at no loop');
    } else if (HARMLESS.test(text)) continue;
    else if (REFUSED.test(text))
      throw new InputError(`#pragma ${text} is not supported; remove it`, span);
    else warn('Planform does not know it');
  }
  return { directives, packingAt: packing(pragmas.filter(isPack)), warnings };
}

/** A pragma of Vitis stands inside what it is for, and any other just before its loop. */
function ownerOf({ text, before }: Pragma, items: readonly Syntax[]): Syntax | undefined {
  const around = enclosing(items, before);
  let following = around.find((node) => node.first === before && node.type.endsWith('statement'));
  while (following?.type === 'labeled_statement') following = following.children.at(-1);
  return following && LOOPS.includes(following.type) && !/^hls\b/i.test(text)
    ? following
    : around.findLast(
        ({ type, first }) => first < before && [...LOOPS, 'function_definition'].includes(type),
      );
}

function packing(pragmas: readonly Pragma[]): Pragmas['packingAt'] {
  const stack: { name: string | undefined; bytes: number | undefined }[] = [];
  let bytes: number | undefined;
  const changes = pragmas.map(({ text, span, before }) => {
    const match = /^pack\((?:(push|pop)(?:,([a-z_]\w*))?(?:,|(?=\))))?(0|1|2|4|8|16)?\)$/i.exec(
      text.replaceAll(' ', ''),
    );
    if (!match)
      throw new InputError(
        'write pack(N), pack(), pack(push, N) or pack(pop), where N is 1, 2, 4, 8 or 16',
        span,
      );
    const [, action, name, number] = match;
    if (action === 'push') stack.push({ name, bytes });
    if (action === 'pop') {
      const level = stack.findLastIndex((saved) => !name || saved.name === name);
      if (stack.length > 0) bytes = stack.splice(level)[0].bytes;
    } else if (number || !action) bytes = Number(number) || undefined;
    return { before, bytes };
  });
  return (token) => changes.findLast(({ before }) => before <= token)?.bytes;
}
