// Where each setting is in the panel, and when it is shown.
import {
  type Behaviour,
  isStateGraph,
  languageOf,
  regionsIn,
} from '../../core/model/behaviour/behaviour.ts';
import { FEATURES, type Feature, obstacleTo } from '../../core/model/settings/combinations.ts';
import {
  DEFAULT_VALUES,
  SETTINGS,
  type SettingName,
  type SettingValues,
} from '../../core/model/settings/setting-values.ts';
import { inWindowWords, textOf, withUnit } from '../../core/model/settings/setting-words.ts';
import { sameData, unique } from '../../core/model/util/collections.ts';
import type { Control } from './controls.ts';

export const USUAL: readonly SettingName[] = ['units', 'steps', 'clockNs', 'maxAreaUm2'];

export const FOLDS: Readonly<Record<string, readonly SettingName[]>> = {
  Speed: [
    'ii',
    'periodNs',
    'samples',
    'flushRate',
    'rewrites',
    'timing',
    'multicycle',
    'acrossBranches',
  ],
  'Shape and sharing': [
    'aspect',
    'islands',
    'buses',
    'phases',
    'segmented',
    'blockRegisters',
    'memories',
    'memoryGroups',
    'modules',
    'equivalents',
    'lockstep',
  ],
  'Power and heat': ['supplyV', 'maxTempC'],
  'Control and test': [
    'controller',
    'controllerStages',
    'controllerBlocks',
    'selfLoops',
    'repartition',
  ],
  'Reading the source': ['top', 'defines', 'width', 'trips', 'odds'],
  Search: [
    'scheduler',
    'seed',
    'effort',
    'restarts',
    'generosity',
    'timeLimitS',
    'distribution',
    'instance',
    'connection',
    'register',
    'wireFeedback',
  ],
};

export function isSet(name: SettingName, values: SettingValues): boolean {
  return textOf(name, values) !== '' && !sameData(values[name], DEFAULT_VALUES[name]);
}

/** Such as `Clock 90 ns`, for a fold's heading. */
export function briefOf(
  name: SettingName,
  values: SettingValues,
  control: Control<unknown>,
): string {
  if (control.kind === 'check') return control.brief;
  const option =
    control.kind === 'choice' ? control.options.find(([one]) => one === values[name]) : undefined;
  return `${SETTINGS[name].label} ${option?.[1] ?? withUnit(name, textOf(name, values))}`;
}

/** The settings that have nothing to work on. Without `behaviour`, the source may hold whatever its language can. */
export function inapplicable(
  values: SettingValues,
  fileName: string,
  behaviour: Behaviour | undefined,
): Set<SettingName> {
  const language = languageOf(fileName);
  const isGraph = language === 'dot';
  const isClocked = behaviour?.clocking !== undefined;
  // A state graph no longer shows the loops and branches that it was made from.
  const regions = behaviour && !isStateGraph(behaviour) ? regionsIn(behaviour.body) : undefined;
  const processes = unique(behaviour?.state.flatMap(({ process }) => process ?? []) ?? []);
  const hasBuses = values.buses !== undefined;
  const isPipeline = (values.ii ?? behaviour?.interval) !== undefined;
  const hasModules = values.modules !== undefined;

  const rules: [boolean, ...SettingName[]][] = [
    [isGraph, 'top', 'defines', 'modules', 'trips', 'odds', 'memories', 'memoryGroups'],
    [language === 'c', 'width'],
    [language !== 'vhdl' || (behaviour !== undefined && !isClocked), 'lockstep'],
    [isClocked && processes.length < 2, 'lockstep'],
    [isClocked, 'trips'],
    [behaviour?.memories.length === 0, 'memories', 'memoryGroups'],
    [regions?.every((one) => one.kind !== 'loop' || one.known === 'exactly') === true, 'trips'],
    [regions !== undefined && behaviour?.odds.length === 0, 'odds'],
    [!isPipeline, 'samples', 'flushRate'],
    [!hasBuses, 'phases', 'segmented', 'blockRegisters'],
    [!hasModules, 'equivalents'],
    [values.scheduler !== 'exact', 'timeLimitS'],
    [values.scheduler !== '3d', 'wireFeedback'],
  ];
  return new Set(rules.flatMap(([holds, ...names]) => (holds ? names : [])));
}

/** The settings that the table of combinations would refuse beside these features, each with why. */
export function ruledOut(present: ReadonlySet<Feature>): Map<SettingName, string> {
  return new Map(
    (Object.keys(FEATURES) as Feature[]).flatMap((wanted) => {
      const pair = obstacleTo(wanted, present);
      if (!pair) return [];
      const { name } = FEATURES[pair.feature === wanted ? (pair.other as Feature) : pair.feature];
      const why = inWindowWords(`not with ${name}: ${pair.reason}`);
      return FEATURES[wanted].settings.map((setting) => [setting, why] as const);
    }),
  );
}
