// What operations and values are called on the screen. Files and the command line keep their ids.
import { indexBy, leastBy, range } from '../util/collections.ts';
import { Excerpts } from '../util/excerpts.ts';
import {
  type Behaviour,
  type Operation,
  type Source,
  isStateGraph,
  languageOf,
  operationsOf,
} from './behaviour.ts';
import { OPERATORS } from './operators.ts';
import { undivided } from './undivided.ts';
import { type Wiring, constantValue, sourcesOf } from './wiring.ts';

/** Each takes an id. One that is not an operation's, such as an input's, is returned as it is. */
export interface SourceNames {
  /** All that is known, as in `term = pair*h[tap] #3`. */
  readonly whole: (id: string) => string;
  /** As much of that as fits in so many letters. */
  readonly fitted: (id: string, letters: number) => string;
  /** The least that tells it from the others, as in `term #3`, shortened if it has to be. */
  readonly brief: (id: string, letters?: number) => string;
  /** A message or a condition, with brief names for the numbered ids in it, such as `t5`. */
  readonly reworded: (text: string) => string;
}

interface Wording {
  readonly whole: string;
  /** The variable that it is assigned to, or else the expression. */
  readonly brief: string;
  /** The expression without its longest operand, as in `…*k5`. */
  readonly elided?: string;
  /** What tells it from others with the same brief name. It is never cut off. */
  readonly tag?: string;
}

const BRIEF_LETTERS = 24;
const OPERAND_LETTERS = 12;
const GENERATED_ID = /^(?:t\d+|choice)(?:_\d+)*$/;
/** Some operations are implied by a statement, an initialiser or a declaration, and have its span. */
const NO_EXPRESSION = /^(?:(?:for|while|do|if|case|switch|wait|return)\b|\{|[\p{L}\p{N}_$]*$)|;/iu;
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;

export function sourceNames(behaviour: Behaviour, source: Source): SourceNames {
  // The nodes of a graph are named by its author.
  const original = undivided(behaviour);
  const wordings =
    languageOf(source.name) === 'dot'
      ? new Map(operationsOf(original).map(({ id }) => [id, assigned(undefined, id)]))
      : toldApart(wordingsOf(original, new Excerpts(source)), original);
  const wordingOf = (id: string): Wording => {
    const name = id.replace(/''$/, '').replace(/'$/, isStateGraph(behaviour) ? '' : '′');
    return wordings.get(id) ?? assigned(undefined, name);
  };
  // A transfer, or an access to a register file, is named after the value that it carries.
  for (const { id, kind, copyOf, destination, memory } of operationsOf(behaviour)) {
    if (copyOf === undefined) continue;
    const { tag = '', ...carried } = wordingOf(copyOf);
    const way = `${kind === 'load' ? '←' : '→'}${memory ?? destination}`;
    wordings.set(id, { ...carried, tag: `${tag} ${way}` });
  }
  const whole = (id: string): string => wordingOf(id).whole + (wordingOf(id).tag ?? '');
  const brief = (id: string, letters = BRIEF_LETTERS): string => shortened(wordingOf(id), letters);
  return {
    whole,
    brief,
    fitted: (id, letters) => (whole(id).length <= letters ? whole(id) : brief(id, letters)),
    reworded: (text) =>
      text.replace(WORD, (word, at: number) => {
        // An id without a number may be an ordinary word, and is its variable's name anyway.
        if (!wordings.has(word) || !/\d$/.test(word)) return word;
        const isOperand = text.slice(0, at).endsWith('not ') || text[at + word.length] === '[';
        return isOperand && /[-+*/%<>=&|^?]| \w/.test(brief(word))
          ? `(${brief(word)})`
          : brief(word);
      }),
  };
}

function shortened({ brief, elided = brief, tag = '' }: Wording, letters: number): string {
  if (brief.length + tag.length <= letters) return brief + tag;
  const end = tag.trim();
  const room = Math.max(2, letters - end.length);
  // The shortest words are cut last, so that the operators stay: `cen…*k1`.
  const abbreviated = range(Math.max(0, room - 2)).map((less) =>
    elided.replace(WORD, (word) => cut(word, room - less)),
  );
  const kept = [brief, ...abbreviated].find(({ length }) => length <= room);
  return (kept ?? cut(elided.length < brief.length && room < 5 ? brief : elided, room)) + end;
}

function cut(text: string, letters: number): string {
  const all = [...text];
  return all.length <= letters ? text : `${all.slice(0, letters - 1).join('')}…`.replace('……', '…');
}

function wordingsOf(behaviour: Behaviour, excerpts: Excerpts): Map<string, Wording> {
  const operations = operationsOf(behaviour);
  const byId = indexBy(operations, ({ id }) => id);
  const wordings = new Map<string, Wording>();
  const operandName = (operand: Wiring): string => {
    const names = sourcesOf(operand).map((id) => {
      const name = shortened(wordings.get(id) ?? assigned(undefined, id), OPERAND_LETTERS);
      return /[-+*/<>=&|^? ]/.test(name) ? `(${name})` : name;
    });
    return names.join(':') || String(constantValue(operand) ?? '…');
  };

  for (const operation of operations) {
    const { id, kind, span, operands } = operation;
    const quoted = excerpts.quote(span);
    const isQuoted = !NO_EXPRESSION.test(quoted);
    const stem = GENERATED_ID.test(id) ? undefined : id.replace(/(?:_\d+)+$/, '');
    // The select that joins the arms of an `if` has the condition's span.
    const isJoin = kind === 'select' && !/\?|\bwhen\b|^\w+\(.*,/i.test(quoted);
    if (isJoin) {
      wordings.set(id, assigned(stem, `${isQuoted ? quoted : operandName(operands[2])} ? … : …`));
    } else if (!isQuoted) {
      wordings.set(id, assigned(stem, speltOut(operation, operands.map(operandName))));
    } else if (kind === 'store') {
      wordings.set(id, assigned(undefined, /[^=!<>]=[^=]/.test(quoted) ? quoted : `${quoted}=…`));
    } else {
      const inner = operands.flatMap(sourcesOf).flatMap((source) => byId.get(source)?.span ?? []);
      const elided = leastBy(
        [quoted, ...inner.map((omitted) => excerpts.quote(span, omitted))],
        ({ length }) => length,
      );
      // A value that only goes to a memory is not named after a variable.
      const written = excerpts.targetOf(span);
      const target = stem !== undefined || written === id ? written : undefined;
      const updated = excerpts.updatedBy(span);
      wordings.set(
        id,
        updated !== undefined
          ? { whole: quoted, brief: updated }
          : { ...assigned(target, quoted), ...(target === undefined && { elided }) },
      );
    }
  }
  return wordings;
}

function assigned(variable: string | undefined, expression: string): Wording {
  return variable === undefined
    ? { whole: expression, brief: expression }
    : { whole: `${variable} = ${expression}`, brief: variable };
}

/** An expression for an operation that the source has none for. */
function speltOut({ kind, memory }: Operation, operands: readonly string[]): string {
  const [a, b] = operands;
  const { symbol, arity } = OPERATORS[kind];
  if (memory !== undefined) return `${memory}[${a}]${kind === 'store' ? `=${b}` : ''}`;
  if (arity > 2 || /\w/.test(symbol)) return `${kind}(${operands.join(',')})`;
  return arity === 1 ? `${symbol}${a}` : `${a}${symbol}${b}`;
}

/**
 * Operations of one name, as from an unrolled loop or an inlined call, are numbered in order. A
 * variable's one new value has a prime, to tell it from the value on entry.
 */
function toldApart(wordings: Map<string, Wording>, behaviour: Behaviour): Map<string, Wording> {
  const { inputs, state, variables } = behaviour;
  const taken = new Set([...inputs, ...state, ...variables].map(({ name }) => name));
  const namesakes = Map.groupBy(wordings, ([, { brief }]) => brief);
  return new Map(
    [...namesakes].flatMap(([brief, same]) =>
      same.map(([id, wording], index): [string, Wording] => {
        if (same.length > 1) return [id, { ...wording, tag: ` #${index + 1}` }];
        if (!taken.has(brief)) return [id, wording];
        return [id, { whole: wording.whole.replace(' = ', '′ = '), brief: `${brief}′` }];
      }),
    ),
  );
}
