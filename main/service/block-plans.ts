import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { configured, planFrom, powered, setupOf } from '../../core/io/hotspot/plan.ts';
import type { Source } from '../../core/model/behaviour/behaviour.ts';
import type { BlockPlan } from '../../core/model/design/design.ts';
import { FLOORPLAN_EXTENSION, extensionOf } from '../../core/model/settings/formats.ts';
import { pushAll } from '../../core/model/util/collections.ts';
import { InputError, describeProblem } from '../../core/model/util/errors.ts';
import { atPath, readSource } from './files.ts';
import { confined, namesakeOf } from './siblings.ts';

interface Annotated {
  readonly design: BlockPlan;
  readonly notes: readonly string[];
}

export function withCompanion(plan: BlockPlan, path: string, extension?: string): Annotated {
  const { design, notes } = joined(plan, path, extension);
  return { design, notes: [`Read ${basename(path)}.`, ...notes] };
}

function joined(plan: BlockPlan, path: string, extension = extensionOf(path)): Annotated {
  const source = readSource(path, basename(path));
  if (extension !== 'config' && extension !== 'materials')
    return { design: powered(plan, source), notes: [] };
  const given = { ...plan, [extension]: source };
  const setup = setupOf(given);
  return {
    design: given.config ? configured(given, setup) : given,
    notes: setup.notes.map((note) => `Note: ${note}.`),
  };
}

/** Opens one of HotSpot's files, with those beside it that plainly belong to it. */
export function openBlockPlan(path: string): Annotated & { readonly source: Source } {
  atPath(path, () => statSync(path));
  const floorplan = partnerOf(path, [FLOORPLAN_EXTENSION]);
  if (floorplan === undefined)
    throw new InputError(`${path}: open the .flp that this belongs to first, then this file`);
  const source = readSource(confined(floorplan, path), basename(floorplan));
  return { source, ...withNeighbours(planFrom(source), path) };
}

/** The plan with the power, configuration and materials that lie beside a file. */
export function withNeighbours(plan: BlockPlan, path: string): Annotated {
  let design = plan;
  // HotFloorplan takes mean powers, and a trace beside its description is most likely another floorplan's.
  const companions = [
    ['materials'],
    ['config'],
    extensionOf(path) === 'desc' ? ['p'] : ['ptrace', 'p'],
  ];
  const read: string[] = [];
  const notes: string[] = [];
  for (const companion of companions.flatMap((extensions) => partnerOf(path, extensions) ?? [])) {
    try {
      const added = joined(design, confined(companion, path));
      read.push(basename(companion));
      design = added.design;
      pushAll(notes, added.notes);
    } catch (error) {
      // A file that was only guessed at must not keep the floorplan from opening.
      if (companion === path || !(error instanceof InputError)) throw error;
      notes.push(`Left out ${describeProblem(error)}.`);
    }
  }
  if (read.length > 0) notes.unshift(`Read ${read.join(', ')}.`);
  if (!design.trace) notes.push('No block has any power yet: open a .ptrace or .p file.');
  return { design, notes };
}

/** The file itself, or the one of the same name, or the only one of its kind in the folder. */
function partnerOf(path: string, extensions: readonly string[]): string | undefined {
  if (extensions.includes(extensionOf(path))) return path;
  const folder = dirname(path);
  const names = atPath(folder, () => readdirSync(folder));
  const only = extensions
    .map((extension) => names.filter((name) => extensionOf(name) === extension))
    .find(({ length }) => length === 1);
  return namesakeOf(path, extensions) ?? (only && join(folder, only[0]));
}
