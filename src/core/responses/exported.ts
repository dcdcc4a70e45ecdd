import type { Db } from '../../base/db/db.js';
import { InvalidInput } from '../../base/errors.js';
import { cleanLine } from '../../base/text.js';
import { readDate } from '../notes/dates.js';
import { isObject, type ValueObject } from '../notes/properties.js';
import { vouchedAuthor } from '../people/addresses.js';
import { meetPerson } from '../people/meeting.js';
import type { Person } from '../people/person.js';
import { profileOf } from './authors.js';
import { isPlainUrl } from './plain-url.js';
import { isFromAccount, RESPONSE_TYPES, type Response, RSVP_ANSWERS, WAYS } from './response.js';
import { cleanReading, RESPONSE_LENGTHS } from './sanitize.js';
import { findByAddress, findRepeated, insertResponse } from './store.js';

/** More than any export holds, and little enough to sanitise inside a transaction. */
export const MAX_RESTORED_LENGTH = 16_000;

/** A response as an export holds it, without what is not known. These names are part of the export format. */
export function exportedResponse(response: Response, author?: Person): ValueObject {
  const { type, rsvp, source, target, url, authorName, authorUrl, title, html, publishedAt, receivedAt } = response;
  const fields = {
    type,
    rsvp,
    source,
    target,
    url,
    'author-name': authorName,
    'author-url': authorUrl,
    'author-face': author?.faceUrl,
    title,
    html,
    published: publishedAt !== null && new Date(publishedAt).toISOString(),
    received: new Date(receivedAt).toISOString(),
    via: response.via !== 'webmention' && response.via,
    account: isFromAccount(response) && response.account,
    handle: response.handle,
    'remote-id': response.remoteId,
    warning: response.warning,
    reaction: response.reaction,
    quote: response.isQuote,
    aliases: response.aliases?.length && response.aliases,
    'in-reply-to': response.inReplyTo,
    own: response.isOwn,
  };
  return Object.fromEntries(Object.entries(fields).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function invalid(name: string, expected: string): InvalidInput {
  return new InvalidInput('mentions', `A mention's "${name}" must be ${expected}.`);
}

function text(data: ValueObject, name: string): string {
  const value = data[name] ?? '';
  if (typeof value === 'string' && value.length <= MAX_RESTORED_LENGTH) return value;
  throw invalid(name, `text of at most ${MAX_RESTORED_LENGTH} characters`);
}

function address(data: ValueObject, name: string): string {
  const value = text(data, name);
  if (isPlainUrl(value)) return value;
  throw invalid(name, 'a web address');
}

function time(data: ValueObject, name: string): number {
  return readDate(name, text(data, name), 'UTC').time;
}

function choice<Word extends string>(data: ValueObject, name: string, words: readonly Word[]): Word {
  const word = words.find((candidate) => candidate === data[name]);
  if (word) return word;
  throw invalid(name, `one of: ${words.join(', ')}`);
}

function readExported(data: unknown): Response {
  if (!isObject(data)) throw new InvalidInput('mentions', 'A mention must be an object.');
  const type = choice(data, 'type', RESPONSE_TYPES);
  return {
    source: new URL(address(data, 'source')).href,
    target: address(data, 'target'),
    url: new URL(address(data, 'url')).href,
    receivedAt: time(data, 'received'),
    via: data.via ? choice(data, 'via', WAYS) : 'webmention',
    account: text(data, 'account'),
    handle: cleanLine(text(data, 'handle'), RESPONSE_LENGTHS.name),
    remoteId: text(data, 'remote-id'),
    isOwn: data.own === true,
    ...cleanReading({
      inReplyTo: text(data, 'in-reply-to'),
      warning: text(data, 'warning'),
      reaction: text(data, 'reaction'),
      isQuote: data.quote === true,
      aliases: [data.aliases].flat().filter((alias) => typeof alias === 'string'),
      type,
      rsvp: type === 'rsvp' ? choice(data, 'rsvp', RSVP_ANSWERS) : null,
      authorName: text(data, 'author-name'),
      authorUrl: text(data, 'author-url'),
      authorFace: text(data, 'author-face'),
      title: text(data, 'title'),
      html: text(data, 'html'),
      publishedAt: data.published ? time(data, 'published') : null,
    }),
  };
}

/**
 * Brings back an `exportedResponse`, from a file that anyone may have written. Call it inside `db.write`.
 * False if the note already has it. Throws `InvalidInput` before it changes anything.
 */
export function restoreResponse(db: Db, noteId: number, data: unknown): boolean {
  const response = readExported(data);
  if (findByAddress(db, noteId, response.url) || findRepeated(db, noteId, response)) return false;
  const account = response.via === 'webmention' ? vouchedAuthor(response.url, response.authorUrl) : response.account;
  // A file is the weakest of sources.
  if (account) meetPerson(db, profileOf({ ...response, account }, 'page'));
  insertResponse(db, noteId, { ...response, account }, 'approved');
  return true;
}
