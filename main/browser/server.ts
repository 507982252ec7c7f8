import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createBirpc } from 'birpc';
import { type WebSocket, WebSocketServer } from 'ws';
import * as z from 'zod';
import { InputError } from '../../core/model/util/errors.ts';
import type { Api, Events } from '../service/api.ts';
import { loadAsset } from '../service/assets.ts';
import { createService } from '../service/service.ts';

/** Any port will do, since an SSH tunnel may change it. Another name means DNS rebinding. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/;

const messageSchema = z.object({
  t: z.literal('q'),
  i: z.string(),
  m: z.string(),
  a: z.array(z.unknown()),
});

export interface BrowserHost {
  readonly url: string;
  readonly close: () => void;
}

export interface Serving {
  readonly file: string | null;
  /** 0 takes any free port. */
  readonly port: number;
  /** The built page; by default the one in the package. */
  readonly pageFolder?: string;
}

/** Serves the window on the loopback address, under a secret path. */
export async function serve({ file, port, pageFolder }: Serving): Promise<BrowserHost> {
  const prefix = Buffer.from(`/${randomBytes(16).toString('hex')}`);

  /** The path below the secret, if the request may be answered at all. */
  const admit = ({
    url = '',
    headers: { host = '', origin },
  }: IncomingMessage): string | undefined => {
    const given = Buffer.from(url).subarray(0, prefix.length);
    const knowsSecret = given.length === prefix.length && timingSafeEqual(given, prefix);
    const sameOrigin = origin === undefined || origin === `http://${host}`;
    return knowsSecret && sameOrigin && LOOPBACK_HOST.test(host)
      ? url.slice(prefix.length).split('?')[0]
      : undefined;
  };

  const server = createServer((request, response) => {
    const path = admit(request);
    if (path === undefined)
      return void response.writeHead(403).end('Open the address that Planform printed.');
    void loadAsset(path, pageFolder).then((asset) =>
      response.writeHead(asset ? 200 : 404, asset?.headers).end(asset?.body),
    );
  });
  const sockets = new WebSocketServer({ noServer: true });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request) !== '/api') return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    sockets.handleUpgrade(request, socket, head, (connection) => attend(connection, file));
  });

  await once(server.listen(port, '127.0.0.1'), 'listening').catch(() => {
    throw new InputError(
      `port ${port} cannot be used; choose another with --port, or leave it out`,
    );
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix.toString()}/`,
    close: () => {
      for (const connection of sockets.clients) connection.terminate();
      server.close().closeAllConnections();
    },
  };
}

/** Gives one page a service of its own, for as long as it is connected. */
function attend(connection: WebSocket, file: string | null): void {
  const service = createService({ progress: (progress) => void page.progress(progress) }, file);
  const page = createBirpc<Events, Api>(service.api, {
    post: (data: string) => connection.send(data),
    on: (receive) => connection.on('message', receive),
    serialize: JSON.stringify,
    deserialize: (data: Buffer): unknown => messageSchema.parse(JSON.parse(data.toString())),
    eventNames: ['progress'],
    onGeneralError: () => {
      connection.terminate();
      return true;
    },
  });
  connection.on('error', () => connection.terminate());
  connection.on('close', service.close);
}
