// Posts and their authors, as their own servers have them.
import { LRUCache } from 'lru-cache';
import type { Context } from '../../../../base/context.js';
import { perWorker } from '../../../../base/per-worker.js';
import { HOUR_MS } from '../../../../base/quantities.js';
import { findPerson } from '../../../../core/people/store.js';
import type { Author } from '../../../../core/reader/post.js';
import { fetchAccount } from '../../network/actors.js';
import { fetchDocument, NoDocument } from '../../network/documents.js';
import { type Actor, findAccount, isBlocked } from '../../stored/accounts.js';
import { type Document, idOf, idsOf, isSameOrigin, typeOf } from '../../vocabulary.js';
import { POST_TYPES } from '../responses.js';

export interface Authored {
  object: Document;
  author: Author;
}

/** Those who are only boosted or answered are not stored: there are thousands, and they would be in every backup. */
const strangersOf = perWorker(() => new LRUCache<string, Actor>({ max: 300, ttl: HOUR_MS }));

export function authorOf({ db }: Context, { id, name, handle, url, faceUrl }: Actor): Author {
  return { account: id, name, handle, url, faceUrl: faceUrl ?? findPerson(db, id)?.faceUrl ?? '' };
}

async function lookUpAuthor(context: Context, id: string, signal?: AbortSignal): Promise<Author> {
  const strangers = strangersOf(context);
  const known = findAccount(context.db, id) ?? strangers.get(id);
  const account = known ?? (await fetchAccount(context, id, undefined, signal));
  if (!known) strangers.set(id, account);
  return authorOf(context, account);
}

/** Rejects with `NoDocument` for what is gone, is no post, or is by somebody who is blocked. */
export async function fetchAuthored(context: Context, id: string, signal?: AbortSignal): Promise<Authored> {
  if (isBlocked(context.db, id)) throw new NoDocument(`${id} is on a blocked server.`);
  const fetched = await fetchDocument(context, id, signal);
  // A forum passes on the activity that made a post.
  const object = typeOf(fetched) === 'Create' ? await fetchDocument(context, idOf(fetched.object), signal) : fetched;
  if (typeOf(object) === 'Tombstone') throw new NoDocument(`${id} was deleted.`, 410);
  const by = idsOf(object.attributedTo).find((each) => isSameOrigin(each, idOf(object)));
  if (!by || !POST_TYPES.includes(typeOf(object))) throw new NoDocument(`${id} is no post.`);
  if (isBlocked(context.db, by)) throw new NoDocument(`${by} is blocked.`);
  return { object, author: await lookUpAuthor(context, by, signal) };
}
