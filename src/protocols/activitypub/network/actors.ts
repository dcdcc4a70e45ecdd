import type { Context } from '../../../base/context.js';
import { isLoopbackHost } from '../../../base/http/outbound/address-rule.js';
import { fetchOutbound, type OutboundResponse } from '../../../base/http/outbound/fetch.js';
import { cleanLine, shorten } from '../../../base/text.js';
import { vouchedPage } from '../../../core/people/addresses.js';
import { withoutEmoji } from '../../../core/responses/emoji.js';
import { isPlainUrl } from '../../../core/responses/plain-url.js';
import type { Actor } from '../stored/accounts.js';
import {
  type Document,
  emojiNamesOf,
  idOf,
  isDocument,
  isSameOrigin,
  listOf,
  pageOf,
  parseDocument,
  stringOf,
} from '../vocabulary.js';
import { discoverDocument, fetchDocument, NoDocument } from './documents.js';

const MAX_NAME_LENGTH = 100;
const MAX_KEY_LENGTH = 4096;

export const HANDLE = /^@?([^\s@/]+)@([^\s@/?#\\]+)$/;

/** Of an actor's keys, the one with this id, or else its first. */
function keyIn(actor: Document, keyId?: string): unknown {
  const keys = listOf(actor.publicKey);
  return keys.find((key) => idOf(key) === keyId) ?? keys[0];
}

/** An icon is an image with a `url`, or only an address. */
function faceOf({ icon }: Document): string {
  const [image] = listOf(icon);
  return idOf(isDocument(image) ? (image.url ?? image.href) : image);
}

/** Reads an actor that is known to come from its own server. */
export function readAccount(actor: Document, keyId?: string): Actor {
  const [id, inbox] = [idOf(actor), idOf(actor.inbox)];
  if (!id || !inbox) throw new NoDocument(`${id || 'That address'} is not an account.`);
  const key = keyIn(actor, keyId);
  const isOwn = isDocument(key) && idOf(key.owner ?? id) === id && isSameOrigin(idOf(key), id);
  const publicKey = isOwn ? stringOf(key.publicKeyPem) : '';
  // The host is the actor's own, so that no handle can pass for one on another server.
  const username = cleanLine(stringOf(actor.preferredUsername), MAX_NAME_LENGTH).replace(/[@\s]/g, '');
  return {
    id,
    handle: `${username && `@${username}`}@${new URL(id).host}`,
    name: cleanLine(withoutEmoji(stringOf(actor.name), emojiNamesOf(actor)), MAX_NAME_LENGTH) || username,
    url: pageOf(actor) || id,
    page: vouchedPage(id, username, pageOf(actor) || id),
    faceUrl: faceOf(actor),
    inbox,
    sharedInbox: (isDocument(actor.endpoints) && idOf(actor.endpoints.sharedInbox)) || null,
    keyId: idOf(key),
    publicKey: publicKey.length <= MAX_KEY_LENGTH ? publicKey : '',
  };
}

/** The key is read from the actor, never the other way round, so a key cannot claim an owner. */
export async function fetchAccount(context: Context, id: string, keyId?: string, signal?: AbortSignal): Promise<Actor> {
  const actor = await fetchDocument(context, id, signal);
  const key = keyIn(actor, keyId);
  const isApart = typeof key === 'string' && isSameOrigin(key, id);
  return readAccount(isApart ? { ...actor, publicKey: await fetchDocument(context, key, signal) } : actor, keyId);
}

/** Where WebFinger is asked about a handle. Only a trial on loopback does without https. */
export function webFingerUrl({ config }: Pick<Context, 'config'>, handle: string): string {
  const [, name, host] = HANDLE.exec(handle) ?? [];
  if (!URL.canParse(`https://${host}`) || !name) throw new NoDocument(`"${shorten(handle, 80)}" is not a handle.`);
  const scheme = config.DEV_MODE && isLoopbackHost(new URL(`https://${host}`).hostname) ? 'http' : 'https';
  const url = new URL(`${scheme}://${host}/.well-known/webfinger`);
  return `${url}?resource=acct:${encodeURIComponent(name)}@${url.host}`;
}

/** The actor that a WebFinger answer names. */
export function actorInWebFinger(body: Buffer): string {
  const links = listOf(parseDocument(body)?.links).filter(isDocument);
  return idOf(links.find(({ rel, type }) => rel === 'self' && /activity\+json|ld\+json/.test(stringOf(type)))?.href);
}

/** In a trial, a server with a name of its own may speak either https or http. */
function askWebFinger(context: Context, handle: string, signal?: AbortSignal): Promise<OutboundResponse> {
  const headers = { accept: 'application/jrd+json, application/json' };
  const ask = (url: string): Promise<OutboundResponse> =>
    fetchOutbound(context, url, { audience: 'peer', headers, signal });
  const url = webFingerUrl(context, handle);
  if (!context.config.DEV_MODE || url.startsWith('http:')) return ask(url);
  return ask(url).catch((error) => ask(url.replace('https:', 'http:')).catch(() => Promise.reject(error)));
}

/** It signs nothing, so it works while the fediverse is off. */
export async function idOfHandle(context: Context, handle: string, signal?: AbortSignal): Promise<string> {
  const { status, body } = await askWebFinger(context, handle, signal);
  const id = status === 200 && actorInWebFinger(body);
  if (!id) throw new NoDocument(`${handle} was not found: its server answered ${status}.`, status);
  return id;
}

/** The actor of a handle, or of a profile's address. */
export async function lookUpActor(context: Context, written: string, signal?: AbortSignal): Promise<Document> {
  return discoverDocument(context, isPlainUrl(written) ? written : await idOfHandle(context, written, signal), signal);
}
