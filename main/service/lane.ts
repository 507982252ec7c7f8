import { Worker } from 'node:worker_threads';
import type { Progress } from '../../core/model/results/analysis.ts';
import type { Problem, Result } from '../../core/model/util/errors.ts';
import { WORKER } from './paths.ts';

/** Some of the jobs that the worker has, by name. */
type Jobs<Work> = Record<keyof Work, (...parameters: never[]) => unknown>;

export interface ToWorker {
  readonly name: string;
  readonly parameters: readonly unknown[];
}

export type FromWorker = { readonly progress: Progress } | { readonly result: Result<unknown> };

/**
 * A worker thread that runs one job at a time; a new job replaces the one under way. A busy loop
 * cannot hear a message, so cancelling ends the thread. Between jobs it is kept, and stays warm.
 */
export class Lane<Work extends Jobs<Work>> {
  private worker: Worker | undefined;
  private settle: ((result: Result<unknown>) => void) | undefined;
  private readonly onProgress: (progress: Progress) => void;

  constructor(onProgress: (progress: Progress) => void = () => undefined) {
    this.onProgress = onProgress;
  }

  run<Name extends keyof Work & string>(
    name: Name,
    ...parameters: Parameters<Work[Name]>
  ): Promise<Result<Awaited<ReturnType<Work[Name]>>>> {
    this.cancel();
    return new Promise((resolve) => {
      this.settle = resolve as (result: Result<unknown>) => void;
      (this.worker ??= this.start()).postMessage({ name, parameters } satisfies ToWorker);
    });
  }

  cancel(): void {
    if (this.settle) this.close();
  }

  close(): void {
    this.stop({ kind: 'cancelled', message: 'cancelled' });
  }

  private start(): Worker {
    const worker = new Worker(WORKER);
    worker.on('message', (message: FromWorker) => {
      if (worker !== this.worker) return;
      if ('progress' in message) this.onProgress(message.progress);
      else this.finish(message.result);
    });
    const crashed = (cause: string): void => {
      if (worker === this.worker)
        this.stop({ kind: 'internal', message: `the job crashed: ${cause}` });
    };
    worker.on('error', (error: Error) => crashed(error.message));
    worker.on('exit', () => crashed('its thread has ended'));
    return worker;
  }

  private stop(problem: Problem): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.finish({ ok: false, problem });
  }

  private finish(result: Result<unknown>): void {
    this.settle?.(result);
    this.settle = undefined;
  }
}
