// Serves the page and its frames on the loopback, to whoever has the token.

import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Packr } from 'msgpackr';
import { packageRoot } from '../engine/package-root.js';
import { ScreeError } from '../scene/errors.js';
import { sliceOf } from './slice.js';
import type { Source } from './source.js';

const pageFolder = join(packageRoot, 'src/viewer/page');
const packr = new Packr({ moreTypes: true, useRecords: false });
const commonHeaders = {
  'cache-control': 'no-store',
  'content-security-policy':
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

let script: Promise<Uint8Array> | undefined;

async function bundle(): Promise<Uint8Array> {
  const { build } = await import('esbuild');
  const entryPoints = [join(pageFolder, 'main.ts')];
  return (
    await build({ entryPoints, bundle: true, format: 'esm', minify: true, write: false, logLevel: 'silent' })
  ).outputFiles[0].contents;
}

/** Any port is allowed, since a tunnel may change it. Another name would be that of a site which points at the loopback. */
function isOwnPage({
  headers: { host = '', origin, 'sec-fetch-site': site, 'sec-fetch-mode': mode },
}: IncomingMessage): boolean {
  const isLoopback = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(host);
  const isSameSite = site === undefined || site === 'same-origin' || mode === 'navigate';
  return isLoopback && isSameSite && (origin === undefined || origin === `http://${host}`);
}

function reply(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response.writeHead(status, { ...commonHeaders, 'content-type': type }).end(body);
}

function follow(source: Source, response: ServerResponse): void {
  const send = (): void => {
    // A page that has stopped reading gets the latest status when it goes on.
    if (!response.writableNeedDrain) response.write(`data: ${JSON.stringify(source.status())}\n\n`);
  };
  response.writeHead(200, { ...commonHeaders, 'content-type': 'text/event-stream' });
  source.on('change', send);
  response.on('drain', send).on('close', () => source.off('change', send));
  send();
}

/** Undefined if there is no such thing. */
async function dataFor(source: Source, route: string, query: URLSearchParams): Promise<unknown> {
  if (route === 'series') return source.series();
  const frame = ['picture', 'slice'].includes(route)
    ? await source.frame(Number(query.get('key')))
    : undefined;
  if (!frame || route === 'picture') return frame?.picture;
  const [grid, axis] = [frame.grids.get(query.get('grid') ?? ''), Number(query.get('axis'))];
  return grid && [0, 1, 2].includes(axis)
    ? sliceOf(grid, axis, Number(query.get('level')), frame.picture.origin)
    : undefined;
}

async function answer(
  source: Source,
  route: string,
  query: URLSearchParams,
  { method }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (method === 'POST') {
    const steps = Number(query.get('steps'));
    if (source.steer && (route === 'pause' || route === 'resume')) source.steer({ action: route });
    else if (source.steer && route === 'step' && Number.isSafeInteger(steps) && steps > 0)
      source.steer({ action: route, steps });
    else {
      reply(
        response,
        400,
        'text/plain',
        'A live run can be paused, resumed, or stepped by a whole number of 1 or more.',
      );
      return;
    }
    reply(response, 200, 'text/plain', '');
    return;
  }
  if (route === '') {
    reply(response, 200, 'text/html; charset=utf-8', await readFile(join(pageFolder, 'index.html')));
    return;
  }
  if (route === 'style.css') {
    reply(response, 200, 'text/css', await readFile(join(pageFolder, route)));
    return;
  }
  if (route === 'main.js') {
    reply(response, 200, 'text/javascript', await (script ??= bundle()));
    return;
  }
  if (route === 'status') {
    follow(source, response);
    return;
  }
  const data = await dataFor(source, route, query);
  if (data === undefined) reply(response, 404, 'text/plain', 'There is no such thing.');
  else reply(response, 200, 'application/octet-stream', Buffer.from(packr.pack(data)));
}

/** A port of 0 is any that is free. */
export async function serve(source: Source, port: number): Promise<{ address: string; server: Server }> {
  const prefix = Buffer.from(`/${randomBytes(16).toString('hex')}/`);
  source.setMaxListeners(0);
  const server = createServer((request, response) => {
    const [path, query] = (request.url ?? '').split('?');
    const given = Buffer.from(path).subarray(0, prefix.length);
    if (!isOwnPage(request) || given.length < prefix.length || !timingSafeEqual(given, prefix)) {
      reply(response, 403, 'text/plain', 'Open the whole address that scree has printed.');
      return;
    }
    answer(source, path.slice(prefix.length), new URLSearchParams(query), request, response).catch(
      (error: unknown) => reply(response, 500, 'text/plain; charset=utf-8', (error as Error).message),
    );
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (cause) {
    throw new ScreeError(
      `The viewer cannot listen on port ${port} (${(cause as Error).message}). Give another --port, or none.`,
      { cause },
    );
  }
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix.toString()}`,
    server,
  };
}
