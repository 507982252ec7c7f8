// What combines with what. Every pair that has no rule here works. docs/combinations.md has the same table.
import { basicBlocksOf } from '../behaviour/basic-blocks.ts';
import type { Behaviour } from '../behaviour/behaviour.ts';
import type { Design } from '../design/design.ts';
import { InputError } from '../util/errors.ts';
import { type SettingName, type SettingValues, settingFixes } from './setting-values.ts';

interface Description {
  /** What messages call it. */
  readonly name: string;
  /** The settings that ask for it. */
  readonly settings: readonly SettingName[];
}

const feature = (name: string, ...settings: SettingName[]): Description => ({ name, settings });

export const FEATURES = {
  clocked: feature('a clocked design'),
  /** The whole design or a loop of it. */
  pipeline: feature('a pipeline', 'ii'),
  /** The whole design, by the option or by a pragma. */
  ii: feature('--ii', 'ii'),
  samples: feature('--samples', 'samples'),
  modules: feature('--modules', 'modules'),
  acrossBranches: feature('--across-branches', 'acrossBranches'),
  repartition: feature('--repartition', 'repartition'),
  controllerStages: feature('--controller-stages', 'controllerStages'),
  controllerBlocks: feature('--controller-blocks', 'controllerBlocks'),
  conditionStates: feature('--controller states', 'controller'),
  islands: feature('--islands', 'islands'),
  buses: feature('--buses', 'buses'),
  /** Moshnyaga's architecture. Buses without it join islands. */
  row: feature('a row of bus blocks', 'phases', 'blockRegisters'),
  multicycle: feature('--multicycle', 'multicycle'),
  timing: feature('--timing', 'timing'),
  memories: feature('--memories', 'memories', 'memoryGroups'),
  selfLoops: feature('--self-loops', 'selfLoops'),
  steps: feature('--steps', 'steps'),
  samplePeriod: feature('--sample-period', 'periodNs'),
};

/** What can be done with a design or its source. Each name completes "this design cannot be…". */
export const ACTIONS = {
  reschedule: 'rescheduled',
  rebind: 'edited in its schedule',
  reclock: 'reclocked',
  resynthesise: 'built onto',
  cool: 'cooled',
  predict: 'predicted',
  explore: 'explored',
  planClock: 'given another clock or other stages before scheduling',
  planMemories: 'given other memories',
};

export type Feature = keyof typeof FEATURES;
export type Action = keyof typeof ACTIONS;

export interface Rule {
  readonly feature: Feature;
  readonly others: readonly (Feature | Action)[];
  /** A redundant feature is accepted, and the user is told why it changes nothing. */
  readonly verdict: 'refused' | 'redundant';
  readonly reason: string;
}

const rule =
  (verdict: Rule['verdict']) =>
  (own: Feature, others: Rule['others'], reason: string): Rule => ({
    feature: own,
    others,
    verdict,
    reason,
  });
const [refused, redundant] = [rule('refused'), rule('redundant')];

const INSTEAD =
  'buses between two or more islands, without --phases and --block-registers, allow this';

export const RULES: readonly Rule[] = [
  refused(
    'clocked',
    ['pipeline', 'ii', 'samples', 'steps', 'samplePeriod'],
    'its source fixes what happens in each cycle, so it has no runs to overlap or to limit',
  ),
  refused(
    'clocked',
    ['controllerStages'],
    'its source reacts to an input at the next edge, and a pipelined controller takes longer',
  ),
  refused(
    'clocked',
    ['multicycle', 'reclock', 'planClock'],
    'each of its states is one cycle, so no unit can take several',
  ),
  refused(
    'clocked',
    ['memories', 'planMemories'],
    'its source may use all of its arrays in one cycle, so they cannot take turns at a shared port',
  ),
  redundant(
    'acrossBranches',
    ['clocked'],
    'each state already runs through branches, as far as the next wait',
  ),
  redundant(
    'acrossBranches',
    ['ii'],
    'the branches of a pipeline are selects in one basic block, so operations cross them already',
  ),
  redundant(
    'repartition',
    ['ii'],
    "a pipeline's controller only counts its steps, since each run under way has conditions of its own",
  ),
  redundant(
    'conditionStates',
    ['controllerStages'],
    'a pipelined controller reads a condition each time that it needs it, and remembers none',
  ),

  refused(
    'islands',
    ['clocked', 'acrossBranches', 'repartition'],
    'the next state depends on results of the same cycle, which leaves no cycle for a transfer',
  ),
  redundant(
    'islands',
    ['predict'],
    'bounds hold with or without islands, and estimates are for a single datapath',
  ),
  redundant('controllerBlocks', ['islands'], 'each island has a controller of its own already'),
  refused(
    'buses',
    ['clocked', 'acrossBranches', 'repartition'],
    'a bus datapath loads no register on a condition of the same step, and states need that',
  ),
  refused('row', ['modules'], `a block holds one unit, and a module has several; ${INSTEAD}`),
  refused(
    'row',
    ['islands'],
    'islands have one phase and no blocks; leave out --phases and --block-registers',
  ),
  refused(
    'row',
    ['controllerStages'],
    `a block does not hold conditions for the steps by which such a controller reads ahead; ${INSTEAD}`,
  ),
  refused('row', ['controllerBlocks'], `the row has a place for one controller; ${INSTEAD}`),
  refused(
    'row',
    ['timing'],
    `an operation waits until all of its operands have free segments, and nothing bounds that wait; ${INSTEAD}`,
  ),
  refused(
    'row',
    ['samples'],
    `the row takes all inputs in the first step and gives all outputs after the last; ${INSTEAD}`,
  ),
  refused(
    'row',
    ['selfLoops'],
    `the registers of a block both feed its unit and take its results; ${INSTEAD}`,
  ),
  refused(
    'row',
    ['resynthesise'],
    'a new block or transfer changes the segments and switches along the whole row',
  ),
  redundant(
    'buses',
    ['predict'],
    'bounds hold for any interconnect, and estimates are for multiplexers',
  ),
  redundant(
    'modules',
    ['predict'],
    'bounds hold with or without modules, and estimates are for a flat design',
  ),
];

/** One pair that a rule covers. */
export interface RuledPair extends Omit<Rule, 'others'> {
  readonly other: Feature | Action;
}

export const RULED_PAIRS: readonly RuledPair[] = RULES.flatMap(({ others, ...rest }) =>
  others.map((other) => ({ ...rest, other })),
);

export function isFeature(name: Feature | Action): name is Feature {
  return name in FEATURES;
}

/** Islands have one phase too, so beside --islands that does not ask for a row. */
function asksForRow({ phases, blockRegisters, islands }: SettingValues): boolean {
  const isOnePhaseOfIslands = phases === 1 && (islands ?? 1) > 1;
  return (
    (phases !== undefined && !isOnePhaseOfIslands) || blockRegisters !== undefined || islands === 1
  );
}

/** What some settings ask for, and what a source brings with it. */
export function featuresOf(values: SettingValues, behaviour?: Behaviour): Set<Feature> {
  const isWhole = (values.ii ?? behaviour?.interval) !== undefined;
  const blocks = behaviour ? basicBlocksOf(behaviour) : [];
  const present: Record<Feature, unknown> = {
    clocked: behaviour?.clocking,
    pipeline: isWhole || blocks.some(({ interval }) => interval !== undefined),
    ii: isWhole,
    samples: (values.samples ?? 1) > 1,
    modules: values.modules,
    acrossBranches: values.acrossBranches,
    repartition: values.repartition,
    controllerStages: values.controllerStages,
    controllerBlocks: (values.controllerBlocks ?? 1) > 1,
    conditionStates: values.controller === 'states',
    islands: (values.islands ?? 1) > 1 || behaviour?.partition,
    buses: values.buses,
    row: values.buses && asksForRow(values),
    multicycle: values.multicycle,
    timing: values.timing?.length,
    memories: values.memories ?? values.memoryGroups,
    selfLoops: values.selfLoops !== undefined,
    steps: values.steps,
    samplePeriod: values.periodNs,
  };
  return new Set((Object.keys(present) as Feature[]).filter((name) => present[name]));
}

/** A design, or what one is to be made from. */
type Specified = Pick<Design, 'behaviour' | 'constraints' | 'bus'>;

export function featuresIn({ behaviour, constraints, bus }: Specified): Set<Feature> {
  const { calls, spacings: timing } = behaviour;
  const { count: buses, ...ofBuses } = { ...(bus?.style ?? constraints.bus) };
  return featuresOf(
    {
      ...constraints,
      ...ofBuses,
      buses,
      modules: calls && [],
      timing,
    },
    behaviour,
  );
}

export function pairsAmong(
  present: Iterable<Feature | Action>,
  verdict: Rule['verdict'],
): RuledPair[] {
  const all = new Set(present);
  return RULED_PAIRS.filter(
    (pair) => pair.verdict === verdict && all.has(pair.feature) && all.has(pair.other),
  );
}

/** The rule that keeps a feature or an action from joining some features, if there is one. */
export function obstacleTo(
  wanted: Feature | Action,
  present: Iterable<Feature>,
): RuledPair | undefined {
  return pairsAmong([...present, wanted], 'refused').find(
    (pair) => pair.feature === wanted || pair.other === wanted,
  );
}

export function describePair({ feature: own, other, verdict, reason }: RuledPair): string {
  const { name } = FEATURES[own];
  if (!isFeature(other))
    return verdict === 'refused'
      ? `a design with ${name} cannot be ${ACTIONS[other]}: ${reason}`
      : `${name} changes nothing in what is ${ACTIONS[other]}: ${reason}`;
  const relation = verdict === 'refused' ? 'cannot go with' : 'changes nothing with';
  return `${name} ${relation} ${FEATURES[other].name}: ${reason}`;
}

/** The error for a refused pair. Its fixes clear either feature. */
export function refusalOf(pair: RuledPair): InputError {
  const changes = [pair.other, pair.feature]
    .filter(isFeature)
    .map((name) => FEATURES[name].settings)
    .filter(({ length }) => length > 0)
    .map((settings) => Object.fromEntries(settings.map((name) => [name, null])));
  return new InputError(describePair(pair), undefined, settingFixes(...changes));
}

export function allows(action: Action, design: Specified): boolean {
  return !obstacleTo(action, featuresIn(design));
}

export function checkAction(action: Action, design: Specified): void {
  const pair = obstacleTo(action, featuresIn(design));
  if (pair) throw new InputError(`this design cannot be ${ACTIONS[action]}: ${pair.reason}`);
}

/** Why some of a design's options changed nothing. */
export function redundanciesIn(design: Specified, ...actions: Action[]): string[] {
  return pairsAmong([...featuresIn(design), ...actions], 'redundant').map(describePair);
}
