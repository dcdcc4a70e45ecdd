import type { IncomingMessage } from 'node:http';
import { InvalidInput, TooLarge } from '../../base/errors.js';
import { decodeText, parseMediaType } from '../../base/http/body.js';
import { HttpError } from '../../base/http/errors.js';
import { sizeInWords } from '../../base/quantities.js';
import { isObject, type Value, type ValueObject } from '../../core/notes/properties.js';
import { MAX_BODY_BYTES, MAX_NESTING } from './limits.js';
import { type Field, parseUrlencoded } from './urlencoded.js';

export type TextBody = { fields: Field[] } | { json: ValueObject };

const FORM = 'application/x-www-form-urlencoded';
const FIRST_FIELD = /^[a-z][\w%[\]-]*=/;
const KNOWN_FIELD = /(^|&)(h|action|content|photo|in-reply-to|(like|repost|bookmark)-of)(=|\[|%5[Bb])/;

/** Past the limit, the rest is dropped as it arrives, so that the client gets to see the answer. */
function readBytes(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const refuse = (): void => {
      request.off('data', take).resume();
      chunks.length = 0;
      const advice = 'Upload photos to the media endpoint instead of putting them in the text.';
      reject(new TooLarge('body', `The body is larger than ${sizeInWords(MAX_BODY_BYTES)}. ${advice}`));
    };
    const take = (chunk: Buffer): void => {
      length += chunk.length;
      if (length > MAX_BODY_BYTES) refuse();
      else chunks.push(chunk);
    };
    const brokenOff = (): void => reject(new HttpError(400, 'The request was broken off.'));
    if (request.destroyed) return brokenOff();
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) return refuse();
    request.on('data', take).on('error', brokenOff);
    request.on('end', () => resolve(Buffer.concat(chunks)));
  });
}

function checkNesting(value: Value, name: string, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_NESTING) throw new InvalidInput(name, `"${name}" is nested more than ${MAX_NESTING} levels deep.`);
  if (Array.isArray(value)) for (const item of value) checkNesting(item, name, depth + 1);
  // The names of properties are on the second level.
  else for (const [key, item] of Object.entries(value)) checkNesting(item, depth <= 2 ? key : name, depth + 1);
}

function parseJson(bytes: Buffer, charset: string | undefined): ValueObject {
  const text = decodeText(bytes, charset);
  if (text === undefined) throw new InvalidInput('body', 'The body is not valid text. Send it as UTF-8.');
  let json: Value;
  try {
    json = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, where a token can be.
    const position = / at position \d+/.exec(String(error))?.[0] ?? '';
    throw new InvalidInput('body', `The body is not valid JSON${position}.`);
  }
  if (!isObject(json)) throw new InvalidInput('body', 'The body must be a JSON object.');
  checkNesting(json, 'body', 1);
  return json;
}

/** Reads a form or JSON. Scripts and Shortcuts often mislabel them, so what the body plainly is comes first. */
export async function readTextBody(request: IncomingMessage): Promise<TextBody> {
  const header = request.headers['content-type'];
  const label = header === FORM ? undefined : parseMediaType(header);
  const type = label?.essence ?? header;
  const charset = label?.params.get('charset') ?? undefined;
  const bytes = await readBytes(request);
  if (bytes.length === 0) return { fields: [] };

  const opening = bytes.toString('utf8', 0, 64).trimStart();
  const isJson = opening.startsWith('{') || (/[/+]json$/.test(type ?? '') && !FIRST_FIELD.test(opening));
  if (isJson) return { json: parseJson(bytes, charset) };
  if (type === FORM || KNOWN_FIELD.test(bytes.toString('latin1'))) {
    return { fields: parseUrlencoded(bytes, charset) };
  }
  const subject = type ? `A body of type ${type}` : 'A body with no usable Content-Type';
  throw new HttpError(415, `${subject} cannot be read. Send ${FORM}, application/json or multipart/form-data.`);
}
