import { join } from 'node:path';
import { type BirpcReturn, createBirpc } from 'birpc';
import type { UtilityProcess } from 'electron';
import { type Result, toProblem } from '../../core/model/util/errors.ts';
import type { Events } from '../service/api.ts';
import { ROOT } from '../service/paths.ts';
import type { Electron } from './electron.ts';

type Remote = BirpcReturn<Record<string, (...parameters: unknown[]) => Result<unknown>>, Events>;

/** Calls the service in its utility process. If that ends, its calls fail and the next one starts it again. */
export class ServiceLink {
  /** What a service that starts now tells its page to open. */
  file: string | null;
  private readonly electron: Electron;
  private readonly events: Events;
  private running: { readonly child: UtilityProcess; readonly remote: Remote } | undefined;

  constructor(electron: Electron, events: Events, file: string | null) {
    this.electron = electron;
    this.events = events;
    this.file = file;
  }

  call(name: string, parameters: unknown[]): Promise<Result<unknown>> {
    return (this.running ??= this.start()).remote
      .$call(name, ...parameters)
      .catch((error: unknown) => ({ ok: false, problem: toProblem(error) }));
  }

  stop(): Promise<void> {
    const child = this.running?.child;
    return new Promise((resolve) => {
      if (!child?.once('exit', () => resolve()).kill()) resolve();
    });
  }

  private start(): { child: UtilityProcess; remote: Remote } {
    const child = this.electron.utilityProcess.fork(
      join(ROOT, 'out', 'main', 'service-process.js'),
      this.file === null ? [] : [this.file],
      { serviceName: 'Planform service' },
    );
    const remote: Remote = createBirpc(this.events, {
      post: (message: unknown) => child.postMessage(message),
      on: (receive) => child.on('message', receive),
      timeout: -1,
    });
    // Unheard, this event would be thrown in the main process. An exit follows it.
    child.on('error', (type, location) => console.error(`Planform service: ${type} ${location}`));
    child.once('exit', () => {
      this.running = undefined;
      remote.$rejectPendingCalls(({ reject }) =>
        reject(new Error('the service stopped; try again')),
      );
    });
    return { child, remote };
  }
}
