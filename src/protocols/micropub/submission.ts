import type { FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError } from '../../base/http/errors.js';
import { fields as textsOf } from '../../base/http/serving/fields.js';
import { discardMedia } from '../../core/media/incoming.js';
import type { ValueObject } from '../../core/notes/properties.js';
import { Access } from './access.js';
import { groupFields } from './brackets.js';
import type { Upload } from './multipart-body.js';
import { queryOf } from './parameters.js';
import type { Permission, Scopes } from './scopes.js';
import { readTextBody } from './text-body.js';
import type { Field } from './urlencoded.js';

/** A POST whose token is the owner's. */
export interface Submission {
  scopes: Scopes;
  /** The parameters in the address. */
  query: ValueObject;
  /** The JSON object, or the form's names with their lists of values. */
  body: ValueObject;
  /** The form as it arrived. Undefined for JSON. */
  fields?: Field[];
  uploads: Upload[];
}

async function read(
  context: Context,
  request: FastifyRequest,
  forFiles: Permission,
): Promise<Omit<Submission, 'query'>> {
  const access = new Access(context, request);
  const { 'content-type': type = '', 'content-encoding': encoding = 'identity' } = request.headers;
  // Some Android libraries put the charset here.
  if (!/^(identity|utf-?8)$/i.test(encoding)) throw new HttpError(415, 'Send the body without a Content-Encoding.');
  if (/^multipart\/form-data/i.test(type)) {
    const { readMultipartBody } = await import('./multipart-body.js');
    return readMultipartBody(context, request.raw, access, forFiles);
  }
  const text = await readTextBody(request.raw);
  const [body, fields] = 'json' in text ? [text.json] : [groupFields(text.fields), text.fields];
  for (const token of textsOf(body, 'access_token')) access.offer(token);
  return { scopes: await access.scopes(), body, fields, uploads: [] };
}

/** Reads and authenticates a POST for `use`. The files that `use` has not kept are gone when this settles. */
export async function withSubmission<Result>(
  context: Context,
  request: FastifyRequest,
  forFiles: Permission,
  use: (submission: Submission) => Promise<Result>,
): Promise<Result> {
  const submission = await read(context, request, forFiles);
  try {
    return await use({ ...submission, query: queryOf(request) });
  } finally {
    await Promise.all(submission.uploads.map(discardMedia));
  }
}
