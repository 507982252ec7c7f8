import { join } from 'node:path';
import { type BirpcReturn, createBirpc } from 'birpc';
import { type Result, toProblem } from '../../core/model/errors.ts';
import type { Events } from '../service/api.ts';
import { ROOT } from '../service/paths.ts';
import type { Electron } from './electron.ts';

type Remote = BirpcReturn<Record<string, (...parameters: unknown[]) => Result<unknown>>, Events>;

/** Calls the service in its utility process. If that dies, its calls fail and the next one starts it again. */
export function linkService(
  { utilityProcess }: Electron,
  events: Events,
  file: string | null,
): (name: string, parameters: unknown[]) => Promise<Result<unknown>> {
  let remote: Remote | undefined;
  const start = (): Remote => {
    const child = utilityProcess.fork(
      join(ROOT, 'out', 'main', 'service-process.js'),
      file === null ? [] : [file],
      { serviceName: 'Planform service' },
    );
    const started: Remote = createBirpc(events, {
      post: (message: unknown) => child.postMessage(message),
      on: (receive) => child.on('message', receive),
      timeout: -1,
    });
    child.once('exit', () => {
      remote = undefined;
      started.$rejectPendingCalls(({ reject }) =>
        reject(new Error('the service stopped; try again')),
      );
    });
    return started;
  };
  return (name, parameters) =>
    (remote ??= start())
      .$call(name, ...parameters)
      .catch((error: unknown) => ({ ok: false, problem: toProblem(error) }));
}
