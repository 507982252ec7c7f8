// Where each setting is in the panel, and when it is shown.
import { type Behaviour, isStateGraph, languageOf, regionsIn } from '../../core/model/behaviour.ts';
import { sameData, unique } from '../../core/model/collections.ts';
import {
  DEFAULT_VALUES,
  SETTINGS,
  type SettingName,
  type SettingValues,
} from '../../core/model/setting-values.ts';
import { textOf, withUnit } from '../../core/model/setting-words.ts';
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

/** The settings that would do nothing, or be refused. Without `behaviour`, the source may hold whatever its language can. */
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
  const crossesBranches = values.acrossBranches === true || values.repartition !== undefined;
  const hasModules = values.modules !== undefined;

  const rules: [boolean, ...SettingName[]][] = [
    [isGraph, 'top', 'defines', 'modules', 'trips', 'odds', 'memories', 'memoryGroups'],
    [language === 'c', 'width'],
    [language !== 'vhdl' || (behaviour !== undefined && !isClocked), 'lockstep'],
    [isClocked && processes.length < 2, 'lockstep'],
    [isClocked, 'steps', 'periodNs', 'acrossBranches', 'trips'],
    [
      isClocked || crossesBranches,
      'ii',
      'buses',
      'multicycle',
      'controllerStages',
      'memories',
      'memoryGroups',
      'modules',
    ],
    [!isClocked && crossesBranches, 'timing'],
    [behaviour?.memories.length === 0, 'memories', 'memoryGroups'],
    [regions?.every((one) => one.kind !== 'loop' || one.known === 'exactly') === true, 'trips'],
    [regions !== undefined && behaviour?.odds.length === 0, 'odds'],
    [!isPipeline, 'samples', 'flushRate'],
    [isPipeline || hasBuses, 'acrossBranches', 'repartition', 'controllerStages', 'modules'],
    [!hasBuses, 'phases', 'segmented', 'blockRegisters'],
    [hasBuses, 'controllerBlocks', 'timing', 'selfLoops', 'samples'],
    [!hasModules, 'equivalents'],
    [hasModules, 'ii', 'multicycle', 'timing', 'buses', 'acrossBranches', 'repartition'],
    [values.scheduler !== 'exact', 'timeLimitS'],
    [values.scheduler !== '3d', 'wireFeedback'],
  ];
  return new Set(rules.flatMap(([holds, ...names]) => (holds ? names : [])));
}
