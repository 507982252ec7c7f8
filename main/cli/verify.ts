import { scheduled } from '../../core/flow/edit/apply.ts';
import { formatAssignments } from '../../core/model/behaviour/assignments.ts';
import type { Design } from '../../core/model/design/design.ts';
import { PROJECT_EXTENSION } from '../../core/model/design/project.ts';
import {
  DEFAULT_STIMULUS,
  type Original,
  type Stimulus,
  type TriedRun,
  describeJudge,
  describeTrial,
} from '../../core/model/results/trial.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { counted } from '../../core/model/util/collections.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { inScratchFolder } from '../judges/tools.ts';
import { readSource, writeFile } from '../service/files.ts';
import { WORK } from '../service/work.ts';
import type { SynthOptions } from './options.ts';
import type { OutputOptions } from './output.ts';
import { onSource } from './synth.ts';

export interface VerifyOptions extends SynthOptions, OutputOptions {
  readonly design?: string;
  readonly runs?: number;
  readonly inputSeed?: number;
  readonly inputs?: readonly string[];
  readonly inputsFile?: string;
  readonly vcd?: string;
  readonly native: boolean;
}

const MISMATCH = 3;

export async function verify(path: string, options: VerifyOptions): Promise<void> {
  if (options.inputs && options.inputsFile !== undefined)
    throw new InputError('give --inputs or --inputs-file, not both');
  const [design, saved, original] = await designIn(path, options);
  const file =
    options.inputsFile === undefined
      ? { name: '--inputs', text: options.inputs?.join('\n') }
      : readSource(options.inputsFile);
  if (file.text !== undefined && !/^[^#\n]*=/m.test(file.text))
    throw new InputError(`${file.name} has no runs; write one such as a=1, b=2`);
  const { runs = saved.runs, inputSeed: seed = saved.seed } = options;
  const given = file.text ?? ((options.runs ?? options.inputSeed) === undefined ? saved.given : '');
  const { vcd, ...trial } = await inScratchFolder((folder) =>
    WORK.trial(
      design,
      { given, runs, seed },
      { dumps: options.vcd !== undefined, name: file.name },
      options.native ? { ...original, folder } : null,
    ),
  );
  if (options.vcd !== undefined && vcd !== undefined) {
    writeFile(options.vcd, vcd);
    console.error(`wrote ${options.vcd}`);
  }
  const listed = trial.runs.flatMap((run, index) =>
    given.trim() !== '' || run.faults.length > 0 ? [describeRun(run, index)] : [],
  );
  console.log(
    options.json
      ? JSON.stringify({ ...trial, shown: undefined })
      : [...listed, describeTrial(trial), ...describeJudge(trial)].join('\n'),
  );
  if (!trial.passed) process.exitCode = MISMATCH;
}

async function designIn(
  path: string,
  options: VerifyOptions,
): Promise<[Design, Stimulus, Original]> {
  if (extensionOf(path) !== PROJECT_EXTENSION) {
    if (options.design !== undefined) throw new InputError('--design needs a project');
    const [{ source, settings }, { design }] = await onSource(path, options, (...given) =>
      WORK.synthesise(...given),
    );
    return [design, DEFAULT_STIMULUS, { source, reading: settings.reading }];
  }
  const [{ openProject }, { revisionIn }] = await Promise.all([
    import('../store/project-file.ts'),
    import('./projects.ts'),
  ]);
  const project = openProject(path);
  const { design, source, settings } = revisionIn(project, options.design);
  return [scheduled(design), project.stimulus, { source, reading: settings.reading }];
}

function describeRun({ inputs, outputs, cycles, faults }: TriedRun, index: number): string {
  const results = [
    ...[formatAssignments(outputs)].filter(Boolean),
    `after ${counted(cycles, 'cycle')}`,
  ].join(' ');
  return [
    `Run ${index + 1}: ${formatAssignments(inputs)} → ${results}`,
    ...faults.map((fault) => `  ${fault}`),
  ].join('\n');
}
