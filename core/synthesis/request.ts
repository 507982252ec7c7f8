import type { Progress } from '../model/analysis.ts';
import type { Behaviour } from '../model/behaviour.ts';
import type { Design } from '../model/design.ts';
import { InputError } from '../model/errors.ts';
import type { HeatModel } from '../model/heat.ts';
import type { Library } from '../model/library.ts';
import type { Sketch } from '../model/reuse.ts';
import type { Constraints, Method } from '../model/settings.ts';
import type { Solver } from '../schedule/exact.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { uniformChoices } from '../select/choices.ts';

export interface Request {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly constraints: Constraints;
  readonly method: Method;
  readonly heat: HeatModel;
  /** For the exact scheduler. */
  readonly solver?: Solver;
  /** The behaviour with equivalent functions in place of some that are kept as modules. */
  readonly variants?: readonly Behaviour[];
  /** What is to be kept of an earlier design, or of a sketch. */
  readonly onto?: Design | Sketch;
  /** An earlier design of which only the hand work is kept. The rest is synthesised afresh around that. */
  readonly around?: Design;
}

export type Report = (progress: Progress) => void;

export function moduleChoices({ behaviour: read, library, constraints }: Request): TaskGraph[] {
  const { ii } = constraints;
  const section = read.body.find((region) => region.kind !== 'block');
  if (section && ii !== undefined)
    throw new InputError(
      'a pipeline needs this unrolled, so the source has to be read for one',
      section.span,
    );
  const behaviour = ii === read.interval ? read : { ...read, interval: ii };
  return uniformChoices({ behaviour, library, constraints });
}
