import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { scratchFolder } from '../../testing/fixtures.ts';
import { serve } from './server.ts';

async function start() {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'page'));
  writeFileSync(join(folder, 'page', 'index.html'), 'page');
  writeFileSync(join(folder, 'outside.html'), 'private');
  const host = await serve({ file: null, port: 0, pageFolder: join(folder, 'page') });
  onTestFinished(host.close);
  const { hostname, port, pathname } = new URL(host.url);
  const request = async (path, headers = {}) =>
    (await once(get({ hostname, port, path, headers }), 'response'))[0].resume();
  return { url: host.url, hostname, secret: pathname, request };
}

test('the page is served on loopback, to those who know the secret and use its own name', async () => {
  const { hostname, secret, request } = await start();
  expect(hostname).toBe('127.0.0.1');
  expect((await request(secret)).headers['content-security-policy']).toContain(
    "script-src 'self';",
  );
  const status = async (...given) => (await request(...given)).statusCode;
  expect(await status(secret, { host: 'localhost:9000' })).toBe(200);
  expect(await status('/')).toBe(403);
  expect(await status(`/${'0'.repeat(32)}/`)).toBe(403);
  expect(await status(secret, { host: 'other.example' })).toBe(403);
  expect(await status(secret, { origin: 'http://other.example' })).toBe(403);
  expect(await status(`${secret}../outside.html`)).toBe(404);
});

test('the socket answers its own page only, and survives nonsense', async () => {
  const { url } = await start();
  const address = `${url.replace('http', 'ws')}api`;
  await expect(
    once(new WebSocket(address, { origin: 'http://other.example' }), 'open'),
  ).rejects.toThrow('403');
  const talk = async (text, event) => {
    const socket = new WebSocket(address, { origin: new URL(url).origin });
    await once(socket, 'open');
    socket.send(text);
    return (await once(socket, event))[0];
  };
  for (const nonsense of ['{', 'null']) await talk(nonsense, 'close');
  expect(
    JSON.parse(await talk(JSON.stringify({ t: 'q', i: '1', m: 'cancel', a: [] }), 'message')).r,
  ).toEqual({ ok: true });
});
