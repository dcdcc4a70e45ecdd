import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../context.js';
import { renderView } from '../http/views.js';
import type { ShownNote } from '../notes/note.js';
import { findNote } from '../notes/store.js';
import { findSession } from '../sessions/session.js';
import { readSiteSettings } from '../settings/store.js';
import { formatMoment } from '../site/dates.js';

/**
 * The owner's controls above a note at its own URL. Undefined when the request is not the owner's; the reply is then
 * untouched, so that a hidden note cannot be told from a missing one.
 */
export async function ownerBar(
  context: Context,
  _request: FastifyRequest,
  reply: FastifyReply,
  note: ShownNote,
): Promise<string | undefined> {
  const { db, urls } = context;
  // Read before any wait, so that it is the version that the page shows.
  const version = findNote(db, note.id)?.version;
  const session = await findSession(context, reply);
  if (!session) return undefined;
  const date = formatMoment(readSiteSettings(db), note.publishedAt);
  return renderView('admin/owner-bar', { urls, note, version, date, csrf: session.csrf });
}
