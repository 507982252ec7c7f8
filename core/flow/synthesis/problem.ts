import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import type { Design } from '../../model/design/design.ts';
import type { Sketch } from '../../model/design/reuse.ts';
import type { Library } from '../../model/library/library.ts';
import type { HeatModel } from '../../model/physical/heat.ts';
import type { Progress } from '../../model/results/analysis.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import { InputError } from '../../model/util/errors.ts';
import type { Solver } from '../../schedule/exact.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { uniformChoices } from '../../schedule/selection/choices.ts';

export interface SynthesisProblem {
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

export type ProgressCallback = (progress: Progress) => void;

export function moduleChoices({
  behaviour: read,
  library,
  constraints,
}: SynthesisProblem): TaskGraph[] {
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
