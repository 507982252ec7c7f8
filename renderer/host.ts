import { createBirpc } from 'birpc';
import type { Progress } from '../core/model/results/analysis.ts';
import type { Result } from '../core/model/util/errors.ts';
import type { Bridge } from '../main/desktop/bridge.ts';
import type { Api, Events } from '../main/service/api.ts';

/** Present in the desktop window only. */
export const desktop = (window as { planform?: Bridge }).planform;

const listeners: ((progress: Progress) => void)[] = [];
const announce = (progress: Progress): void => listeners.forEach((listener) => listener(progress));

export function onProgress(listener: (progress: Progress) => void): void {
  listeners.push(listener);
}

let tellConnected: (isConnected: boolean) => void = () => undefined;

export function onConnection(listener: typeof tellConnected): void {
  tellConnected = listener;
}

/** It counts as cancelled, and so raises no notice, as the status bar already says what to do. */
const DISCONNECTED: Result<never> = {
  ok: false,
  problem: { kind: 'cancelled', message: 'The connection to Planform is lost.' },
};

type Call = (name: string, parameters: unknown[]) => Promise<unknown>;

/** The browser host's service. A dropped connection, as of a tunnel, is made again at the next call. */
function overSocket(): Call {
  let connection: Promise<Call> | undefined;
  const connect = (): Promise<Call> =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(new URL('api', location.href.replace(/^http/, 'ws')));
      const events: Events = { progress: announce };
      const remote = createBirpc<Record<string, (...parameters: unknown[]) => unknown>, Events>(
        events,
        {
          post: (data: string) => socket.send(data),
          on: (receive) => socket.addEventListener('message', ({ data }) => receive(data)),
          serialize: JSON.stringify,
          deserialize: JSON.parse,
          timeout: -1,
        },
      );
      socket.addEventListener('open', () => {
        tellConnected(true);
        resolve((name, parameters) => remote.$call(name, ...parameters));
      });
      socket.addEventListener('close', () => {
        connection = undefined;
        tellConnected(false);
        remote.$close();
        reject(new Error('closed'));
      });
    });
  return (name, parameters) =>
    (connection ??= connect()).then((call) => call(name, parameters)).catch(() => DISCONNECTED);
}

desktop?.on('progress', announce);

const call: Call = desktop
  ? (name, parameters) => Reflect.apply(desktop.api[name as keyof Api], undefined, parameters)
  : overSocket();

/** A fault of ours is logged here, whichever view shows it, or does not. */
async function operate(name: string, ...parameters: unknown[]): Promise<Result<unknown>> {
  const result = (await call(name, parameters)) as Result<unknown>;
  if (!result.ok && result.problem.kind === 'internal')
    console.error(`internal error in ${name}: ${result.problem.message}`);
  return result;
}

export const api = new Proxy({} as Api, { get: (_, name: string) => operate.bind(null, name) });
