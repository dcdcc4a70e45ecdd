import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { isSameToken } from '../../../base/tokens.js';
import type { Session } from '../../../core/sessions/session.js';
import { hasBodyType, MULTIPART } from './form-bodies.js';

const PEEK_BYTES = 1024;
const FIRST_PART = /^\s*--.+\r\n(?:.+\r\n)*?.*; name="?_csrf"?\r\n(?:.+\r\n)*\r\n(.*)\r\n--/;

/** The start of a body. It is put back, so that the route reads the body whole. */
function peek(body: IncomingMessage): Promise<string> {
  return new Promise((resolve) => {
    let head = Buffer.alloc(0);
    const finish = (): void => {
      body.off('readable', read).off('close', finish);
      if (head.length > 0 && !body.destroyed) body.unshift(head);
      resolve(head.toString('latin1', 0, PEEK_BYTES));
    };
    const read = (): void => {
      head = Buffer.concat([head, body.read() ?? Buffer.alloc(0)]);
      if (body.complete || head.length >= PEEK_BYTES) finish();
    };
    if (body.destroyed) finish();
    else body.on('readable', read).on('close', finish);
  });
}

async function givenToken(request: FastifyRequest): Promise<string> {
  const header = field(request.headers, 'x-csrf-token');
  if (header) return header;
  if (hasBodyType(request, MULTIPART)) return FIRST_PART.exec(await peek(request.raw))?.[1] ?? '';
  return field(request.body, '_csrf');
}

export async function hasCsrfToken(request: FastifyRequest, session: Session): Promise<boolean> {
  return isSameToken(await givenToken(request), session.csrf);
}

export function staleForm(): HttpError {
  return new HttpError(403, 'This form is from an earlier session, so nothing was changed. Reload it and try again.');
}
