import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { RENDERER } from './paths.ts';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

// CodeMirror and Svelte set styles inline; scripts come from the bundle alone.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export interface Asset {
  readonly body: Uint8Array<ArrayBuffer>;
  readonly headers: Readonly<Record<string, string>>;
}

/** A file of the built page, for either host. Nothing outside its folder can be had. */
export async function loadAsset(urlPath: string, folder = RENDERER): Promise<Asset | undefined> {
  const path = join(folder, urlPath.endsWith('/') ? `${urlPath}index.html` : urlPath);
  const type = TYPES[extname(path)];
  if (!path.startsWith(folder + sep) || !type) return undefined;
  const body = await readFile(path).catch(() => undefined);
  const headers = {
    'content-type': type,
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
  return body && { body, headers };
}
