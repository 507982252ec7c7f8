import type { Progress } from '../model/analysis.ts';
import type { Behaviour } from '../model/behaviour.ts';
import type { HeatModel } from '../model/heat.ts';
import type { Library } from '../model/library.ts';
import type { Constraints, Method } from '../model/settings.ts';
import type { Solver } from '../schedule/exact.ts';

export interface Request {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly constraints: Constraints;
  readonly method: Method;
  readonly heat: HeatModel;
  /** For the exact scheduler. */
  readonly solver?: Solver;
}

export type Report = (progress: Progress) => void;
