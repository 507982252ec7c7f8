// Planform as a library; `docs/scripting.md` describes it. What is exported here stays in every later release.
import { applyEdit as applyChecked } from '../core/flow/edit/apply.ts';
import { withRewrite } from '../core/frontend/passes/apply.ts';
import { inputsSchema } from '../core/io/schemas/design.ts';
import { editSchema } from '../core/io/schemas/edit.ts';
import { checked } from '../core/io/schemas/json.ts';
import { sketchSchema } from '../core/io/schemas/reuse.ts';
import type { Source } from '../core/model/behaviour/behaviour.ts';
import type { Design } from '../core/model/design/design.ts';
import type { Edit } from '../core/model/design/edit.ts';
import type { Sketch } from '../core/model/design/reuse.ts';
import { DEFAULT_LIBRARY, type Library } from '../core/model/library/library.ts';
import { DEFAULT_HEAT, type HeatModel } from '../core/model/physical/heat.ts';
import type { Analysed, Progress } from '../core/model/results/analysis.ts';
import { DEFAULT_DESIGNS, type Exploration } from '../core/model/results/exploration.ts';
import type { Prediction } from '../core/model/results/prediction.ts';
import {
  type Constraints,
  DEFAULT_METHOD,
  type Inputs,
  type Method,
  type Reading,
} from '../core/model/settings/settings.ts';
import { analyse } from '../core/physical/analysis/analyse.ts';
import { readBehaviourSource } from './service/includes.ts';
import { loadLibrary } from './service/libraries.ts';
import { WORK } from './service/work.ts';

export { analyse, loadLibrary };
export { reportOf, type Report } from '../core/io/reports/report.ts';
export { InputError, ProblemError, describeProblem } from '../core/model/util/errors.ts';
export { frontOf } from '../core/model/results/exploration.ts';
export { describeHandWork, lostHandWork, type HandWork } from '../core/model/design/hand-work.ts';
export { commit, newProject, withDesign, type Project } from '../core/model/design/project.ts';
export { verify } from '../core/verify/verify.ts';
export { exportDesign } from './service/export.ts';
export { openProject, saveProject } from './store/project-file.ts';
export type {
  Analysed,
  Constraints,
  Design,
  Edit,
  Exploration,
  Inputs,
  Library,
  Prediction,
  Progress,
  Sketch,
  Source,
};

// The command starts the packaged Node for itself, but a library cannot.
if (parseInt(process.versions.node) < 24)
  throw new Error(`Planform's library needs Node 24 or later, and this is ${process.version}`);

/** What is left out has the command line's default. */
export interface Options {
  /** A shipped library's name, a file's path, or a library itself. */
  readonly library?: string | Library;
  readonly reading?: Reading;
  readonly constraints?: Constraints;
  readonly method?: Partial<Method>;
  readonly heat?: Partial<HeatModel>;
}

/** Gathers and checks what a job starts from. The source is a file's path, or a text whose name ends as a file's would. */
export function inputsFrom(
  source: string | Source,
  { library = DEFAULT_LIBRARY, reading = {}, constraints = {}, method, heat }: Options = {},
): Inputs {
  const given = checked(inputsSchema, {
    source: typeof source === 'string' ? readBehaviourSource(source) : source,
    library: typeof library === 'string' ? loadLibrary(library) : library,
    settings: {
      reading: { ...reading, rewrites: undefined },
      constraints,
      method: { ...DEFAULT_METHOD, ...method },
      heat: { ...DEFAULT_HEAT, ...heat },
    },
  });
  return (reading.rewrites ?? []).reduce(withRewrite, given);
}

/** Schedules, binds and floorplans. The design has been verified. */
export function synthesise(
  inputs: Inputs,
  report?: (progress: Progress) => void,
): Promise<Analysed> {
  return WORK.synthesise(inputs, report);
}

/** Synthesises again, keeping what it can of an earlier design or of a sketch: its units, registers and placement. */
export function resynthesise(
  inputs: Inputs,
  onto: Design | Sketch,
  report?: (progress: Progress) => void,
): Promise<Analysed> {
  return WORK.resynthesise(inputs, 'netlist' in onto ? onto : checked(sketchSchema, onto), report);
}

/** Bounds and estimates of area and time, without scheduling. */
export function predict(inputs: Inputs): Promise<Prediction> {
  return WORK.predict(inputs);
}

/** Builds designs across the trade-off, on all cores. */
export function explore(
  inputs: Inputs,
  count = DEFAULT_DESIGNS,
  report?: (progress: Progress) => void,
): Promise<Exploration> {
  return WORK.explore({ ...inputs, count, designs: [] }, {}, report);
}

/** A new, verified design. The given one is left as it is. */
export function applyEdit(design: Design, edit: Edit): Analysed {
  return applyChecked(design, checked(editSchema, edit));
}
