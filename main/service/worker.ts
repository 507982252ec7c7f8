import { parentPort } from 'node:worker_threads';
import type { Progress } from '../../core/model/results/analysis.ts';
import { attempt } from '../../core/model/util/errors.ts';
import type { FromWorker, ToWorker } from './lane.ts';
import { WORK } from './work.ts';

const send = (message: FromWorker): void => parentPort?.postMessage(message);

parentPort?.on('message', ({ name, parameters }: ToWorker) => {
  const work = WORK[name as keyof typeof WORK] as (...given: unknown[]) => unknown;
  const report = (progress: Progress): void => send({ progress });
  void attempt(() => work(...parameters, report)).then((result) => send({ result }));
});
