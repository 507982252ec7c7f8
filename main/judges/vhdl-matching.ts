import { closingOf } from './vhdl-types.ts';

const CASE_PARTS =
  /"[^"\n]*"|\bend\s+case\b\s*\??|\bcase\b\s*(\?)?([^;]*?)\bis\b|(?<=(?:;|\bis|=>)\s*)when\b([^;]*?)=>/gi;
const SELECTION = /\bwith\b([^;]*?)\bselect\s*\?([^;]*?(?:<=|:=))([^;]*);/gi;

const isOthers = (choices: string): boolean => /^\s*others\s*$/i.test(choices);

function anyMatch(subject: string, choices: string): string {
  const flat = subject.replace(/\s+/g, ' ');
  return choices
    .split('|')
    .map((choice) => `((${flat}) ?= ${choice})`)
    .join(' or ');
}

function splitAtCommas(text: string): string[] {
  const starts = [0];
  for (let at = 0; at < text.length; at++)
    if (text[at] === '(') at = Math.max(at, closingOf(text, at));
    else if (text[at] === ',') starts.push(at + 1);
  return starts.map((start, index) =>
    text.slice(start, (starts.at(index + 1) ?? text.length + 1) - 1),
  );
}

/** GHDL 2 runs `case?` as a plain `case`, and does not parse `select?`. The standard defines both by `?=`, which it has. */
export function withoutMatchingCases(text: string): string {
  const subjects: (string | undefined)[] = [];
  const rewrite = (found: string, mark?: string, subject?: string, choices?: string): string => {
    if (found.startsWith('"')) return found;
    if (subject !== undefined) {
      subjects.push(mark && subject);
      return mark ? `if false then${found.replace(/[^\n]/g, '')}` : found;
    }
    if (choices === undefined) return subjects.pop() ? 'end if ' : found;
    const own = subjects.at(-1);
    if (!own) return found;
    return isOthers(choices) ? 'else' : `elsif ${anyMatch(own, choices)} then`;
  };
  return text
    .replace(CASE_PARTS, rewrite)
    .replace(SELECTION, (_, subject: string, target: string, arms: string) => {
      const conditional = splitAtCommas(arms).map((arm) => {
        const [value, choices = 'others'] = arm.split(/\bwhen\b/i);
        return isOthers(choices) ? value : `${value} when ${anyMatch(subject, choices)}`;
      });
      return `${target}${conditional.join(' else ')};`;
    });
}
