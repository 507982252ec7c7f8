import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { variantsOf } from '../../core/flow/modules/equivalents.ts';
import type { SynthesisProblem } from '../../core/flow/synthesis/synthesise.ts';
import type { Intent } from '../../core/frontend/builder/elaboration.ts';
import { readBehaviour } from '../../core/frontend/read.ts';
import type { Behaviour, Source } from '../../core/model/behaviour/behaviour.ts';
import { type Inputs, crossesBranches } from '../../core/model/settings/settings.ts';
import { loadSolver } from './solver.ts';

export function read(source: Source, intent: Intent): Promise<Behaviour> {
  return readBehaviour(source, intent, () =>
    readFile(createRequire(import.meta.url).resolve('tree-sitter-c/tree-sitter-c.wasm')),
  );
}

export async function withSolver(problem: SynthesisProblem): Promise<SynthesisProblem> {
  const { scheduler, timeLimitS } = problem.method;
  return scheduler === 'exact' ? { ...problem, solver: await loadSolver(timeLimitS) } : problem;
}

export async function problemOf({
  source,
  library,
  settings: { reading, ...rest },
}: Inputs): Promise<SynthesisProblem> {
  const intent = {
    ...reading,
    interval: rest.constraints.ii,
    acrossBranches: crossesBranches(rest.constraints),
  };
  const behaviour = await read(source, intent);
  if (!reading.equivalents) return { behaviour, library, ...rest };
  const variants = await variantsOf(behaviour, reading, (replaced) =>
    read(source, { ...intent, replaced }),
  );
  return { behaviour, variants, library, ...rest };
}
