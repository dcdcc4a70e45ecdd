import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { type Properties, urlOf, valuesOf } from '../../core/notes/properties.js';
import { findNote } from '../../core/notes/store.js';
import { amendNote } from '../../core/notes/writing/publishing.js';
import { responsesVia } from '../../core/responses/from-accounts.js';
import type { StoredResponse } from '../../core/responses/response.js';
import { removeResponse } from '../../core/responses/store.js';
import { readSetting } from '../../core/settings/store.js';
import { type Copy, changeCopy, findCopy, removeCopy } from './copies.js';
import type { Account } from './service/accounts.js';

function without(properties: Properties, name: string, address: string): Properties {
  const { [name]: values = [], ...others } = properties;
  const kept = values.filter((value) => urlOf(value) !== address);
  return kept.length > 0 ? { ...properties, [name]: kept } : others;
}

/** Gives a note the address of its copy, unless it has it. */
export async function linkCopy(context: Context, noteId: number, url: string): Promise<void> {
  const isLinked = (properties: Properties): boolean => valuesOf(properties, 'syndication').map(urlOf).includes(url);
  if (!url || isLinked(findNote(context.db, noteId)?.properties ?? {})) return;
  await amendNote(context, noteId, ({ properties }) =>
    isLinked(properties) ? properties : { ...properties, syndication: [...valuesOf(properties, 'syndication'), url] },
  );
}

/** The stored responses that this copy brought home. */
export function responsesTo(db: Db, { service }: Account, { noteId, responses }: Copy): StoredResponse[] {
  const brought = new Set(responses);
  return noteId === null ? [] : responsesVia(db, noteId, service).filter(({ remoteId }) => brought.has(remoteId));
}

/** After a copy has been deleted, its link and its responses go too. The owner's choice of the account stays. */
export async function clearCopy(context: Context, account: Account, { id, noteId, post }: Copy): Promise<void> {
  const { db } = context;
  if (noteId !== null && post?.url) {
    await amendNote(context, noteId, ({ properties }) => without(properties, 'syndication', post.url));
  }
  await db.write(() => {
    const copy = findCopy(db, id);
    for (const mention of copy ? responsesTo(db, account, copy) : []) removeResponse(db, mention);
    changeCopy(db, id, { attempt: null, post: null, responses: [], readAt: null });
  });
}

/** A copy that was deleted on the service must not come back, so the choice goes as well. */
export async function forgetCopy(context: Context, account: Account, copy: Copy): Promise<void> {
  const { db } = context;
  // Responses that are no longer the copy's stay when it goes.
  if (readSetting(db, 'keepsResponses')) await db.write(() => changeCopy(db, copy.id, { responses: [] }));
  if (copy.noteId !== null) {
    await amendNote(context, copy.noteId, ({ properties }) => without(properties, 'mp-syndicate-to', account.uid));
  }
  await clearCopy(context, account, copy);
  await db.write(() => removeCopy(db, copy.id));
}
