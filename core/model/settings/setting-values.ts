// The settings as a designer meets them: one flat list of named values.
import { type BusRequest, DEFAULT_BUS_STYLE } from '../design/bus.ts';
import type { Fix } from '../util/errors.ts';
import {
  type Constraints,
  DEFAULT_METHOD,
  type ForceWeights,
  type Method,
  type Reading,
  type Settings,
} from './settings.ts';

export interface SettingValues
  extends
    Reading,
    Omit<Constraints, 'bus'>,
    Partial<Omit<BusRequest, 'count'>>,
    Partial<Omit<Method, 'weights' | 'keepsPlan'>>,
    Partial<ForceWeights> {
  readonly buses?: number;
}

export type SettingName = keyof SettingValues;

/** Null puts a setting back to its default. Unlike undefined, it survives JSON. */
export type SettingChange = { readonly [Name in SettingName]?: SettingValues[Name] | null };

export interface Setting {
  readonly part: 'reading' | 'constraints' | 'bus' | 'method' | 'weights';
  /** What the window calls it. */
  readonly label: string;
  /** What the command line calls it. */
  readonly flag?: string;
  readonly unit?: string;
}

const named =
  (part: Setting['part']) =>
  (label: string, flag?: string, unit?: string): Setting => ({ part, label, flag, unit });
const [reading, constraint, bus, method, weight] = (
  ['reading', 'constraints', 'bus', 'method', 'weights'] as const
).map(named);

export const SETTINGS: Readonly<Record<SettingName, Setting>> = {
  top: reading('Top', '--top'),
  width: reading('Width', '--width', 'bits'),
  defines: reading('Macros or generics', '--define'),
  trips: reading('Trips', '--trips'),
  odds: reading('Odds', '--odds'),
  rewrites: reading('Rewrites', '--rewrite'),
  timing: reading('Timing', '--timing'),
  modules: reading('Modules', '--modules'),
  equivalents: reading('Equivalents', '--equivalent'),

  units: constraint('Units', '--units'),
  steps: constraint('Steps', '--steps'),
  clockNs: constraint('Clock', '--clock', 'ns'),
  maxAreaUm2: constraint('Area', '--max-area', 'µm²'),
  aspect: constraint('Aspect', '--aspect'),
  maxTempC: constraint('Limit', '--max-temp', '°C'),
  multicycle: constraint('Slow modules may take several cycles', '--multicycle'),
  ii: constraint('Interval', '--ii'),
  samples: constraint('Samples', '--samples'),
  flushRate: constraint('Flush rate', '--flush-rate'),
  periodNs: constraint('Sample period', '--sample-period', 'ns'),
  supplyV: constraint('Supply', '--supply', 'V'),
  controller: constraint('Controller', '--controller'),
  controllerStages: constraint('Controller stages', '--controller-stages'),
  controllerBlocks: constraint('Controller blocks', '--controller-blocks'),
  acrossBranches: constraint('Schedule across branches', '--across-branches'),
  repartition: constraint("Move logic across the controller's boundary", '--repartition'),
  memories: constraint('Memories', '--memories'),
  memoryGroups: constraint('Memory groups', '--memory-groups'),
  lockstep: constraint('Processes in lockstep share hardware', '--lockstep'),
  selfLoops: constraint('Self-loops', '--self-loops'),

  islands: constraint('Islands', '--islands'),
  buses: bus('Buses', '--buses'),
  phases: bus('Phases', '--phases'),
  segmented: bus('Segments', '--unsegmented'),
  blockRegisters: bus('Registers', '--block-registers'),

  scheduler: method('Scheduler', '--scheduler'),
  seed: method('Seed', '--seed'),
  effort: method('Effort', '--effort'),
  restarts: method('Restarts', '--restarts'),
  timeLimitS: method('Time limit', '--time-limit', 's'),
  generosity: method('Generosity', '--generosity'),
  wireFeedback: method('Wire delays steer the schedule', '--no-wire-feedback'),
  distribution: weight('Distribution'),
  instance: weight('Instance'),
  connection: weight('Connection'),
  register: weight('Register'),
};

export function settingWithFlag(flag: string): SettingName | undefined {
  return (Object.keys(SETTINGS) as SettingName[]).find((name) => SETTINGS[name].flag === flag);
}

/** What holds where nothing is set. Most settings have no value then. */
export const DEFAULT_VALUES: SettingValues = {
  ...valuesOf({ reading: {}, constraints: {}, method: DEFAULT_METHOD }),
  segmented: DEFAULT_BUS_STYLE.segmented,
};

export function valuesOf(settings: Omit<Settings, 'heat'>): SettingValues {
  const { bus: style, ...constraints } = settings.constraints;
  const { weights, ...search } = settings.method;
  const { count: buses, ...ofBuses } = { ...style };
  return { ...settings.reading, ...constraints, buses, ...ofBuses, ...search, ...weights };
}

export function withValues(settings: Settings, change: SettingChange): Settings {
  return (Object.keys(change) as SettingName[]).reduce(
    (changed, name) => withValue(changed, name, change[name] ?? DEFAULT_VALUES[name]),
    settings,
  );
}

function withValue(settings: Settings, name: SettingName, value: unknown): Settings {
  const { part } = SETTINGS[name];
  const { constraints, method: search } = settings;
  if (part === 'weights')
    return { ...settings, method: { ...search, weights: { ...search.weights, [name]: value } } };
  if (part === 'bus') {
    const { count, segmented } = DEFAULT_BUS_STYLE;
    const style =
      name === 'buses' && value === undefined
        ? undefined
        : { count, segmented, ...constraints.bus, [name === 'buses' ? 'count' : name]: value };
    return { ...settings, constraints: { ...constraints, bus: style } };
  }
  // Equivalents stand in for modules, and are refused without them.
  const dependent = name === 'modules' && value === undefined && { equivalents: undefined };
  return { ...settings, [part]: { ...settings[part], [name]: value, ...dependent } };
}

/** One fix for each change. */
export function settingFixes(...changes: readonly SettingChange[]): Fix[] {
  return changes.map((settings) => ({ settings }));
}
