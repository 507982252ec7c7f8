// The utility process: the service, out of the way of the windows.
import { createBirpc } from 'birpc';
import type { Api, Events } from '../service/api.ts';
import { createService } from '../service/service.ts';

const { api } = createService(
  { progress: (progress) => void shell.progress(progress) },
  process.argv.at(2) ?? null,
);

const shell = createBirpc<Events, Api>(api, {
  post: (message: unknown) => process.parentPort.postMessage(message),
  on: (receive) => process.parentPort.on('message', ({ data }) => receive(data)),
  eventNames: ['progress'],
});
