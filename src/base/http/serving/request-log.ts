import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Log } from '../../log.js';

/** One line for a request. The query is left out, because tokens and codes can be in it. */
export function logRequest(log: Log, request: IncomingMessage, response: ServerResponse, elapsedMs?: number): void {
  const { method, url = '' } = request;
  const status = response.statusCode;
  const level = (method === 'GET' || method === 'HEAD') && status < 400 ? 'debug' : 'info';
  if (!log.isLevelEnabled(level)) return;
  const duration_ms = elapsedMs && Math.round(elapsedMs * 10) / 10;
  log[level](
    { event: 'request', method, path: url.replace(/\?.*/s, '').slice(0, 300), status, duration_ms },
    'request',
  );
}
