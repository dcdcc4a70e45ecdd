import { parse } from 'node:querystring';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { TooLarge } from '../../../base/errors.js';
import { MAX_FORM_BYTES, MAX_FORM_FIELDS } from './limits.js';

export const URL_ENCODED = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

export function hasBodyType(request: FastifyRequest, type: string): boolean {
  return request.headers['content-type']?.toLowerCase().startsWith(type) ?? false;
}

/** The admin's scripts send the same forms, and ask for JSON in place of a page. */
export function isFromScript(request: FastifyRequest): boolean {
  return request.headers.accept === 'application/json';
}

async function parseForm(_request: FastifyRequest, body: string): Promise<object> {
  if (body.split('&', MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) {
    throw new TooLarge('body', `A form can have at most ${MAX_FORM_FIELDS} fields.`);
  }
  return parse(body, '&', '=', { maxKeys: MAX_FORM_FIELDS });
}

/** A URL-encoded form arrives in `request.body`. A multipart one is left unread, for `readMultipart`. */
export function acceptForms(scope: FastifyInstance, bodyLimit = MAX_FORM_BYTES): void {
  scope.addContentTypeParser(URL_ENCODED, { parseAs: 'string', bodyLimit }, parseForm);
  scope.addContentTypeParser(MULTIPART, (_request, _body, done) => done(null));
}
