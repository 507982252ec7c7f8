import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Intent } from '../../core/frontend/elaboration.ts';
import { readBehaviour } from '../../core/frontend/read.ts';
import { variantsOf } from '../../core/hierarchy/equivalents.ts';
import type { Behaviour, Source } from '../../core/model/behaviour.ts';
import { type Inputs, crossesBranches } from '../../core/model/settings.ts';
import type { Request } from '../../core/synthesis/synthesise.ts';
import { loadSolver } from './solver.ts';

export function read(source: Source, intent: Intent): Promise<Behaviour> {
  return readBehaviour(source, intent, () =>
    readFile(createRequire(import.meta.url).resolve('tree-sitter-c/tree-sitter-c.wasm')),
  );
}

export async function withSolver(request: Request): Promise<Request> {
  const { scheduler, timeLimitS } = request.method;
  return scheduler === 'exact' ? { ...request, solver: await loadSolver(timeLimitS) } : request;
}

export async function requestOf({
  source,
  library,
  settings: { reading, ...rest },
}: Inputs): Promise<Request> {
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
