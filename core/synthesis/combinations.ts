import { basicBlocksOf } from '../model/blocks.ts';
import { InputError } from '../model/errors.ts';
import { type SettingChange, settingFixes, settingWithFlag } from '../model/setting-values.ts';
import { type Constraints, crossesBranches } from '../model/settings.ts';
import { hasProcesses } from '../states/lockstep.ts';
import type { Request } from './request.ts';

/** What takes an option away again. A clocked design and the design to build onto are no settings. */
function without(option: string): SettingChange[] {
  if (option === 'a pipeline') return [{ ii: null }];
  if (option === '--memories') return [{ memories: null, memoryGroups: null }];
  const name = settingWithFlag(option);
  return name ? [{ [name]: null }] : [];
}

/** Whether `checkCombination` would let a pipeline have these constraints. */
export function allowsPipeline(constraints: Constraints): boolean {
  return !crossesBranches(constraints) && !constraints.controllerStages;
}

/** Refuses options that cannot go together, and says why. */
export function checkCombination({ behaviour, constraints, onto }: Request): void {
  const {
    bus,
    ii,
    acrossBranches,
    controllerStages,
    controllerBlocks = 1,
    samples = 1,
  } = constraints;
  const given = {
    'a pipeline':
      ii !== undefined || basicBlocksOf(behaviour).some(({ interval }) => interval !== undefined),
    '--ii': ii,
    '--steps': constraints.steps,
    '--buses': bus,
    '--multicycle': constraints.multicycle,
    '--timing': behaviour.spacings,
    '--across-branches': acrossBranches,
    '--controller-stages': controllerStages,
    '--controller-blocks': controllerBlocks > 1,
    '--memories': constraints.memories ?? constraints.memoryGroups,
    '--modules': behaviour.calls,
    '--sample-period': constraints.periodNs,
    '--self-loops': constraints.selfLoops !== undefined,
    '--onto': onto,
  };
  const refuse = (subject: string, cause: string, others: (keyof typeof given)[]): void => {
    const name = others.find((other) => given[other]);
    if (name)
      throw new InputError(
        `${subject} cannot go with ${name}: ${cause}`,
        undefined,
        settingFixes(...without(name), ...without(subject)),
      );
  };
  if (behaviour.clocking)
    refuse('a clocked design', 'it keeps its own timing', [
      '--ii',
      '--steps',
      '--buses',
      '--multicycle',
      '--across-branches',
      '--controller-stages',
      '--memories',
      '--modules',
      '--sample-period',
    ]);
  else if (crossesBranches(constraints))
    refuse(
      acrossBranches ? '--across-branches' : '--repartition',
      'its states take one cycle, and branch on what they compute',
      [
        'a pipeline',
        '--buses',
        '--multicycle',
        '--timing',
        '--controller-stages',
        '--memories',
        '--modules',
      ],
    );
  if (controllerStages)
    refuse('--controller-stages', 'such a controller runs ahead of one run, in one block', [
      'a pipeline',
      '--buses',
      '--controller-blocks',
    ]);
  if (bus)
    refuse('--buses', 'the bus scheduler does not offer it', [
      '--controller-blocks',
      '--timing',
      '--modules',
      '--self-loops',
      '--onto',
    ]);
  if (behaviour.calls)
    refuse('--modules', 'each module has a schedule and a floorplan of its own', [
      'a pipeline',
      '--multicycle',
      '--timing',
      '--onto',
    ]);
  if (samples > 1)
    refuse('--samples', 'each sample has operations and steps of its own', ['--timing', '--buses']);
  if (samples > (ii ?? 1))
    throw new InputError(
      `--samples needs --ii, the steps in which so many are taken; give at least ${samples}`,
      undefined,
      settingFixes({ ii: samples }, { samples: null }),
    );
  if (constraints.lockstep && !hasProcesses(behaviour))
    throw new InputError(
      '--lockstep needs clocked VHDL with two processes or more',
      undefined,
      settingFixes({ lockstep: null }),
    );
}
