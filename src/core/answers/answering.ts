import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import type { Note } from '../notes/note.js';
import { urlOf, valuesOf } from '../notes/properties.js';
import { isReachable } from '../notes/visibility.js';
import type { Change } from '../notes/writing/announcements.js';
import { isPlainUrl } from '../responses/plain-url.js';
import type { Way } from '../responses/response.js';
import { setStatusWhere } from '../responses/store.js';
import { type Answerable, findAnswerable } from './answerable.js';

/** What a note answers, and the one way by which it goes back there. */
export interface WayBack {
  /** As the note's page spells it. */
  address: string;
  way: Way;
}

/** A like goes back as an answer does. */
function parentAddress(note: Note | undefined): string {
  const written = note ? urlOf(valuesOf(note.properties, note.postType === 'like' ? 'like-of' : 'in-reply-to')[0]) : '';
  return isPlainUrl(written) ? new URL(written).href : '';
}

function answeredBy(context: Context, note: Note): Answerable | undefined {
  const address = parentAddress(note);
  return address && isReachable(note) ? findAnswerable(context, address) : undefined;
}

/** What a change begins to answer. Not what was answered already, here or on the site that a note was imported from. */
export function newlyAnswered(context: Context, { before, after, imported }: Change): Answerable | undefined {
  const wasSent = isReachable(before) || Boolean(before?.importKey && before.state !== 'draft');
  const isOut = wasSent && parentAddress(before) === parentAddress(after);
  return imported || isOut ? undefined : answeredBy(context, after);
}

export function wayBackOf(db: Db, noteId: number): WayBack | undefined {
  return db.get('SELECT address, way FROM answers WHERE note_id = ?', noteId);
}

function approveWaiting(db: Db, { id, version }: { id: number; version: number }): void {
  setStatusWhere(db, 'approved', "id = :id AND version = :version AND status = 'pending'", { id, version });
}

/**
 * The first to hear of a change, because the protocols go by the way that it records. An app does not say which version
 * of a response the owner read, so only one that was never edited is approved here.
 */
export function recordAnswer(context: Context, change: Change): void {
  const { db } = context;
  const { before, after } = change;
  const address = parentAddress(after);
  if (before && parentAddress(before) !== address) db.run('DELETE FROM answers WHERE note_id = ?', after.id);
  const answered = newlyAnswered(context, change);
  if (!answered) return;
  db.run('INSERT OR IGNORE INTO answers (note_id, address, way) VALUES (?, ?, ?)', after.id, address, answered.way);
  const isApproving = answered.kind === 'response' && after.postType !== 'like';
  if (isApproving) approveWaiting(db, { id: answered.said.id, version: 1 });
}

/** Approves what a note answers, if it waits and still says what the form with this `digest` showed. */
export async function approveIfRead(context: Context, note: Note, digest: string): Promise<void> {
  const answered = answeredBy(context, note);
  if (answered?.kind !== 'response' || answered.said.status !== 'pending' || answered.digest !== digest) return;
  await context.db.write(() => approveWaiting(context.db, answered.said));
}
