import { hash } from 'node:crypto';
import type { Context } from '../../base/context.js';
import { findNode } from '../conversations/nodes.js';
import { findNote } from '../notes/store.js';
import { addressKey } from '../notes/threads.js';
import { currentUrl } from '../responses/comment-address.js';
import { findMessageAt, isPublicMessage, type StoredMessage } from '../responses/private-messages.js';
import { isReaction, type StoredResponse, type Way } from '../responses/response.js';

type Site = Pick<Context, 'db' | 'urls'>;

/** Someone's words that the owner can answer: a response under a note, or a message. */
export type Answerable = ({ kind: 'response'; said: StoredResponse } | { kind: 'message'; said: StoredMessage }) & {
  /** For an answer's `in-reply-to`. */
  address: string;
  way: Way;
  isPrivate: boolean;
  /** Stands for what it says now. A form sends it back, as proof of what the owner has read. */
  digest: string;
};

function digestOf({ url, authorUrl, title, warning, html, aliases }: StoredResponse | StoredMessage): string {
  return hash('sha256', JSON.stringify([url, authorUrl, title, warning, html, aliases])).slice(0, 24);
}

/** An imported pingback has a page of its own, unlike an imported comment. */
function wayOf({ via, type }: StoredResponse): Way {
  return via === 'import' && type !== 'reply' ? 'webmention' : via;
}

/** Undefined for a like, repost or bookmark, which has no words, and for a report, which has no author. */
export function answerableOf({ db, urls }: Site, said: StoredResponse | StoredMessage): Answerable | undefined {
  const digest = digestOf(said);
  if (!('status' in said)) {
    const isPrivate = !isPublicMessage(said);
    return said.isReport
      ? undefined
      : { kind: 'message', said, address: said.url, way: 'activitypub', isPrivate, digest };
  }
  const note = isReaction(said) ? undefined : findNote(db, said.noteId);
  const address = note && currentUrl(urls, note, said);
  return address ? { kind: 'response', said, address, way: wayOf(said), isPrivate: false, digest } : undefined;
}

/** Not by an address that a page only claims: a reply to the original of a bridged post goes to that original. */
export function findAnswerable(site: Site, address: string): Answerable | undefined {
  const said = findMessageAt(site.db, address) ?? findNode(site, address)?.response;
  const isClaim = said?.via === 'webmention' && addressKey(said.url) !== addressKey(address);
  return said && !isClaim ? answerableOf(site, said) : undefined;
}
