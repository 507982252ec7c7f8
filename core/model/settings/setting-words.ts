// Settings, problems and their fixes in the window's words. Messages are written for the command line.
import { formatAssignments } from '../behaviour/assignments.ts';
import { formatTimingConstraints } from '../behaviour/timing-constraints.ts';
import { formatMemoryGroups } from '../library/memory-parts.ts';
import { sameData } from '../util/collections.ts';
import { type Fix, type Problem, describeProblem } from '../util/errors.ts';
import {
  DEFAULT_VALUES,
  SETTINGS,
  type SettingChange,
  type SettingName,
  type SettingValues,
  settingWithFlag,
  valuesOf,
} from './setting-values.ts';
import type { Settings } from './settings.ts';

/** With its unit, as its field is labelled. */
export function labelOf(name: SettingName): string {
  const { label, unit } = SETTINGS[name];
  return unit ? `${label} (${unit})` : label;
}

/** As it is typed in its field. */
export function textOf(name: SettingName, values: SettingValues): string {
  const value = values[name];
  if (value === undefined) return '';
  if (name === 'timing') return formatTimingConstraints(values.timing);
  if (name === 'memoryGroups') return formatMemoryGroups(values.memoryGroups);
  if (Array.isArray(value)) return value.join(', ') || (name === 'modules' ? 'all' : '');
  return typeof value === 'object'
    ? formatAssignments(value as Record<string, number | string>)
    : String(value);
}

/** Such as `90 ns`, or `auto`. */
export function withUnit(name: SettingName, text: string): string {
  const { unit } = SETTINGS[name];
  return unit && Number.isFinite(Number(text)) ? `${text} ${unit}` : text;
}

/** The settings that are switched on and off, where the others are filled in. */
const SWITCHES: readonly SettingName[] = [
  'multicycle',
  'acrossBranches',
  'repartition',
  'lockstep',
];

/** A fix without the settings that already hold. One that clears only what a pragma has set comes out empty. */
export function whatIsNew(fix: Fix, settings: Settings): Fix[] {
  if (!('settings' in fix)) return [fix];
  const values = valuesOf(settings);
  const news = (Object.entries(fix.settings) as [SettingName, unknown][]).filter(
    ([name, value]) => !sameData(value ?? DEFAULT_VALUES[name], values[name]),
  );
  return news.length > 0 ? [{ settings: Object.fromEntries(news) }] : [];
}

/** The text of a fix's button. */
export function describeFix(fix: Fix): string {
  if ('edit' in fix) return fix.label;
  if ('library' in fix) return `Use the library ${fix.library}`;
  const change: SettingChange = fix.settings;
  const names = Object.keys(change) as SettingName[];
  const cleared = names.filter((name) => change[name] === null);
  const clauses = Object.entries({
    set: names
      .filter((name) => !cleared.includes(name))
      .map(
        (name) =>
          `${SETTINGS[name].label} to ${withUnit(name, textOf(name, change as SettingValues))}`,
      ),
    clear: cleared.filter((name) => !SWITCHES.includes(name)).map((name) => SETTINGS[name].label),
    'turn off': cleared.filter((name) => SWITCHES.includes(name)).map(quoted),
  }).flatMap(([verb, items]) => (items.length > 0 ? [`${verb} ${listed(items)}`] : []));
  return clauses.join(', and ').replace(/^./, (first) => first.toUpperCase());
}

const quoted = (name: SettingName): string => `“${SETTINGS[name].label}”`;
const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

/** For the flags that are no setting of a project. */
const OTHER_WORDS = new Map([
  ['--onto', 'building onto a design or a sketch'],
  ['--whitespace', 'a whitespace share'],
  ['--limit', 'a limit in ns'],
  ['--from-steady', 'the transient’s other choice'],
]);

/** A flag stands between spaces or in brackets. Anything quoted is the user's own text, and is matched only to pass it by. */
const FLAG = /(?<!\w)'[^']*'|(?<=^|[ (])--[a-z][a-z-]*(?=$|[ ,;:)])/g;
const WORKING_VALUES = /(?<=; )((?:--[a-z-]+ \S+ )+)works$/;

function wordFor(flag: string): string {
  const name = settingWithFlag(flag);
  return name ? quoted(name) : (OTHER_WORDS.get(flag) ?? flag);
}

function workingValues(flags: string): string {
  const values = [...flags.matchAll(/(\S+) (\S+) /g)].map(([, flag, value]) => {
    const name = settingWithFlag(flag);
    return name
      ? `${quoted(name)} at ${withUnit(name, value.replaceAll(',', ', '))}`
      : `${wordFor(flag)} of ${value}`;
  });
  return `it works with ${listed(values)}`;
}

/** A message with the fields' labels in place of flags. */
export function inWindowWords(message: string): string {
  return message
    .replace(WORKING_VALUES, (_, flags: string) => workingValues(flags))
    .replace(/(?<=; )leave out (?=--)/, 'clear ')
    .replace(/(?<= )with (?=--(top|define)\b)(\S+)( (?=\w+=))?/, (_, __, flag, value) =>
      value ? `under ${flag}: ` : `under ${flag}`,
    )
    .replace(FLAG, wordFor);
}

export function describeInWindow(problem: Problem): string {
  return describeProblem({ ...problem, message: inWindowWords(problem.message) });
}
