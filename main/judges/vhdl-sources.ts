import { CannotJudge } from './judge.ts';
import { type Declared, closingOf, declaredIn, shapeOf, zeroOf } from './vhdl-types.ts';

const SIMULATION_ONLY = /--\s*\w+\s+(translate|synthesis)[_ ]off\b[^]*?--\s*\w+\s+\1[_ ]on\b/gi;
const LITERAL_OR_COMMENT = /(?<!\w)'.'|"[^"\n]*"|--.*|\/\*[^]*?\*\//g;

const blank = (text: string): string => text.replace(/./g, ' ');

/** What synthesis sees of a file, with every line where it was. */
export function synthesisedText(text: string): string {
  return text
    .replace(SIMULATION_ONLY, blank)
    .replace(LITERAL_OR_COMMENT, (found) => (/^['"]/.test(found) ? found : blank(found)));
}

export interface Entity {
  /** The `library` and `use` clauses before it. */
  readonly context: string;
  readonly architecture: string;
  readonly generics: readonly Declared[];
  /** Their ends count from the start of the file. */
  readonly ports: readonly Declared[];
}

export function entityIn(text: string, top: string): Entity {
  const name = top.replace(/\W/g, '\\$&');
  const header = new RegExp(`\\bentity\\s+${name}\\s+is\\b`, 'i').exec(text);
  const architectures = new RegExp(`\\barchitecture\\s+(\\w+)\\s+of\\s+${name}\\b`, 'gi');
  const [, architecture] = [...text.matchAll(architectures)].at(-1) ?? [];
  if (!header || !architecture) throw new CannotJudge(`the source has no entity ${top}`);
  let at = header.index + header[0].length;
  const [generics, ports] = ['generic', 'port'].map((keyword) => {
    const [opening] = new RegExp(`^[\\s;]*${keyword}\\s*\\(`, 'i').exec(text.slice(at)) ?? [];
    if (opening === undefined) return [];
    const start = at + opening.length;
    at = closingOf(text, start - 1) + 1;
    return declaredIn(text.slice(start, at - 1)).map((one) => ({ ...one, end: start + one.end }));
  });
  const statements = text.slice(0, header.index).split(';').slice(0, -1);
  const first = statements.findLastIndex((one) => !/^\s*(library|use|context)\b/i.test(one)) + 1;
  const context = statements.slice(first).map((clause) => `${clause.trim()};`);
  return { context: context.join(' '), architecture, generics, ports };
}

/** Gives signals, variables and outputs the 0 that they start with in hardware, in place of 'U'. */
export function startingAtZero(text: string, { ports }: Entity, allTexts: string): string {
  const objects = [...text.matchAll(/(?<![(,]\s*)\b(?:signal|variable)\s[\w\s,]+:([^;:]*);/gi)]
    .map(({ 0: whole, 1: type, index }) => ({ type, end: index + whole.length - 1 }))
    .filter(({ end }) => isOutsideBrackets(text, end));
  const outputs = ports.filter(({ mode, initial }) => mode !== 'in' && initial === undefined);
  const types = new Map([...objects, ...outputs].map(({ end, type }) => [end, type]));
  return [...types]
    .sort(([a], [b]) => b - a)
    .reduce((result, [end, type]) => {
      const shape = shapeOf(type, allTexts);
      const zero = shape?.kind === 'discrete' ? undefined : zeroOf(shape);
      return zero === undefined ? result : `${result.slice(0, end)} := ${zero}${result.slice(end)}`;
    }, text);
}

/** A parameter is declared like an object, but within brackets. */
function isOutsideBrackets(text: string, at: number): boolean {
  const before = text.slice(0, at).replace(LITERAL_OR_COMMENT, '');
  return before.split('(').length === before.split(')').length;
}

/** Each file after those whose packages it uses, and a package's body after its declaration. */
export function inOrderOfUse<File extends { readonly text: string }>(
  files: readonly File[],
): File[] {
  const ordered: File[] = [];
  const seen = new Set<File>();
  const visit = (file: File): void => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const [, name] of file.text.matchAll(/\b(?:use\s+\w+\s*\.|package\s+body\s)\s*(\w+)/gi))
      files
        .filter(({ text }) => new RegExp(`\\bpackage\\s+${name}\\s+is\\b`, 'i').test(text))
        .forEach(visit);
    ordered.push(file);
  };
  files.forEach(visit);
  return ordered;
}

/** Planform takes a package from any library, and GHDL has them all in `work`. */
export function inWorkLibrary(text: string): string {
  return text
    .replace(
      /\b(library\s+)([\w\s,]+);/gi,
      (_, keyword: string, names: string) =>
        `${keyword}${names.replace(/\b(?!ieee\b|std\b)\w+/gi, 'work')};`,
    )
    .replace(/\b(use\s+)(?!ieee\b|std\b)\w+(?=\s*\.\s*\w+\s*\.)/gi, '$1work');
}
