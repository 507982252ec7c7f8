import type { Source } from '../behaviour/behaviour.ts';
import { nominalOf } from '../library/library.ts';
import { DEFAULT_HEAT } from '../physical/heat.ts';
import type { Exploration } from '../results/exploration.ts';
import { DEFAULT_STIMULUS, type Stimulus } from '../results/trial.ts';
import { allows } from '../settings/combinations.ts';
import { DEFAULT_METHOD, type Inputs, type Settings } from '../settings/settings.ts';
import { maxOf, sameData } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';
import { type AnyDesign, type Design, isBlockPlan } from './design.ts';

export const PROJECT_EXTENSION = 'planform';

/** A design, with the source and settings that it was made from. */
export interface Revision {
  readonly source: Source;
  readonly settings: Settings;
  readonly design: AnyDesign;
}

/** A design that the designer has named. It never changes. */
export interface Commit {
  readonly id: number;
  readonly name: string;
  /** The commit that it was derived from. */
  readonly parent: number | null;
  /** In ISO 8601. */
  readonly time: string;
  readonly revision: Revision;
}

/** The inputs of a synthesis, with the design that it follows. That design's hand work is kept. */
export interface NextInputs extends Inputs {
  readonly earlier?: Revision;
}

export interface Project extends Inputs {
  readonly current: Revision | null;
  readonly commits: readonly Commit[];
  /** The commit that the current design derives from. */
  readonly head: number | null;
  readonly stimulus: Stimulus;
  readonly exploration: Exploration | null;
}

export const DEFAULT_SETTINGS: Settings = {
  reading: {},
  constraints: {},
  method: DEFAULT_METHOD,
  heat: DEFAULT_HEAT,
};

export function newProject({ source, library, settings }: Inputs): Project {
  return {
    source,
    library,
    settings,
    current: null,
    commits: [],
    head: null,
    stimulus: DEFAULT_STIMULUS,
    exploration: null,
  };
}

/** The project with a new current design, and what that was made from. */
export function withDesign(
  project: Project,
  { source, settings }: Omit<Revision, 'design'>,
  design: AnyDesign,
): Project {
  return { ...project, current: { source, settings, design } };
}

/** The project with its design edited. Changes to the limits and the package carry over to the next synthesis. */
export function withEdit(
  project: Project,
  { source, settings, design: before }: Revision,
  design: AnyDesign,
): Project {
  const { constraints, heat } = design;
  const changed = (['units', 'maxTempC'] as const).filter(
    (limit) => !sameData(before.constraints[limit], constraints[limit]),
  );
  const own = project.settings;
  const followed = {
    ...own,
    constraints: {
      ...own.constraints,
      ...Object.fromEntries(changed.map((limit) => [limit, constraints[limit]])),
    },
    heat: sameData(before.heat, heat) ? own.heat : heat,
  };
  return withDesign(
    { ...project, settings: followed },
    { source, settings: { ...settings, constraints, heat } },
    design,
  );
}

export function commit(project: Project, wishedName: string, time: Date): Project {
  const { current, commits, head } = project;
  const name = wishedName.trim();
  if (!current) throw new InputError('there is no design to commit; synthesise one first');
  if (name === '') throw new InputError('a commit needs a name');
  if (commits.some((other) => other.name === name))
    throw new InputError(`a commit is named '${name}' already; choose another name`);
  const id = Math.max(0, maxOf(commits.map((other) => other.id))) + 1;
  return {
    ...project,
    commits: [...commits, { id, name, parent: head, time: time.toISOString(), revision: current }],
    head: id,
  };
}

export function commitNamed({ commits }: Project, name: string): Commit {
  const found = commits.find((one) => one.name === name);
  if (found) return found;
  const known =
    commits.length > 0
      ? `choose from ${commits.map((one) => one.name).join(', ')}`
      : 'nothing is committed';
  throw new InputError(`there is no commit named '${name}'; ${known}`);
}

/** Brings back a commit's design, with the inputs that it was made from. The next commit follows the latest. */
export function restore(project: Project, { revision }: Commit): Project {
  const { source, settings, design } = revision;
  return {
    ...project,
    source,
    settings,
    library: isBlockPlan(design) ? project.library : nominalOf(design.library),
    current: revision,
  };
}

/** Restores a commit, and makes it the parent of the next. */
export function branchFrom(project: Project, from: Commit): Project {
  return { ...restore(project, from), head: from.id };
}

/** Which inputs have changed since the current design was made. */
export function staleInputs({
  source,
  library,
  settings,
  current,
}: Inputs & Pick<Project, 'current'>): string[] {
  if (!current || isBlockPlan(current.design)) return [];
  const changes = {
    source: source.text !== current.source.text,
    library: !sameData(library, nominalOf(current.design.library)),
    constraints: !sameData(settings, current.settings),
  };
  return Object.entries(changes).flatMap(([name, changed]) => (changed ? [name] : []));
}

/** Whether the source has been edited, and nothing else changed, since a design was made that can be built onto. */
export function isOnlySourceNew(project: Inputs & Pick<Project, 'current'>): boolean {
  const design = project.current?.design;
  if (!design || isBlockPlan(design) || !allows('resynthesise', design)) return false;
  return isSourceOf(design, project.source) && sameData(staleInputs(project), ['source']);
}

/** A source that no longer mentions the design's name is taken to be another design. */
function isSourceOf({ behaviour }: Design, { text }: Source): boolean {
  return text.toLowerCase().includes(behaviour.name.toLowerCase());
}
