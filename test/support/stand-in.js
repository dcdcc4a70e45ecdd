import { buffer } from 'node:stream/consumers';
import { startHttpServer } from './net.js';

async function bodyOf(incoming) {
  const [bytes, type = ''] = [await buffer(incoming), incoming.headers['content-type']];
  if (type.includes('json')) return JSON.parse(bytes);
  if (!type.includes('form')) return bytes;
  return Object.fromEntries(await new Response(bytes, { headers: { 'content-type': type } }).formData());
}

/**
 * A service's JSON API on loopback. `serve(request)` gives `{ status, headers, json }`. A request's `line` is such as
 * `POST /api/v1/statuses`. `once(pattern, fault)` lets `fault(serve)` answer the next request whose line matches.
 * If a fault gives nothing, the connection is cut.
 */
export async function startStandIn(t, serve) {
  const [requests, faults] = [[], []];
  const url = await startHttpServer(t, async (incoming, response) => {
    const { pathname, searchParams } = new URL(incoming.url, url);
    const { method, headers } = incoming;
    const line = `${method} ${pathname}`;
    const request = { line, headers, query: Object.fromEntries(searchParams), body: await bodyOf(incoming) };
    requests.push(request);
    const index = faults.findIndex(({ pattern }) => pattern.test(line));
    const answer = await (index < 0 ? serve(request) : faults.splice(index, 1)[0].fault(() => serve(request)));
    if (!answer) return response.destroy();
    response.writeHead(answer.status ?? 200, { 'content-type': 'application/json', ...answer.headers });
    response.end(answer.body ?? JSON.stringify(answer.json ?? {}));
  });
  return {
    url,
    requests,
    once: (pattern, fault) => faults.push({ pattern, fault }),
    sent: (pattern) => requests.filter(({ line }) => pattern.test(line)),
  };
}

/** A fault: the service does the work, and its answer never arrives. */
export async function loseAnswer(serve) {
  await serve();
}
