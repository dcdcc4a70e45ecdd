import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { fetchOutbound } from '../../base/http/outbound/fetch.js';
import type { Outcome, Payloads } from '../../base/jobs/job.js';
import { ANSWER_BYTES, failOrRetry, isSuccess } from '../../base/jobs/peer-answer.js';
import { findNote } from '../../core/notes/store.js';
import { discoverEndpoint } from './discovery.js';
import { notifiedTargets, recordNotified, showsLinkTo } from './targets.js';

type Payload = Payloads['send-webmention'];

/** Many receivers fetch the source before they answer. */
export const DELIVERY_TIMEOUT_MS = 20_000;

const WITHDRAWN: Outcome = { state: 'skipped', result: 'The link was gone before that page had heard of it.' };

/**
 * The slug to send as the source. A target keeps the one that it heard first, which redirects for ever: a new one
 * would be a second mention there. Undefined if the target never heard of the note and is not to any more.
 */
function sourceSlug(db: Db, { noteId, slug, target }: Payload): string | undefined {
  const note = findNote(db, noteId);
  // Removed for good, and with it the record of who knows it.
  if (!note) return slug;
  return notifiedTargets(db, noteId).get(target) ?? (showsLinkTo(note, target) ? note.slug : undefined);
}

/** In one transaction, so that a note which is hidden just now is either never sent or sent again. */
function commitToSend(db: Db, payload: Payload): string | undefined {
  const slug = sourceSlug(db, payload);
  if (slug !== undefined) recordNotified(db, payload.noteId, payload.target, slug);
  return slug;
}

/** Every try discovers the endpoint anew, because some are good only once. */
export async function sendWebmention(context: Context, payload: Payload, signal: AbortSignal): Promise<Outcome> {
  const { db, urls } = context;
  const { target } = payload;
  if (sourceSlug(db, payload) === undefined) return WITHDRAWN;

  const { page, endpoint } = await discoverEndpoint(context, target, signal);
  if (endpoint === undefined) {
    if (!isSuccess(page)) return failOrRetry('The page', page);
    return { state: 'skipped', result: 'The page takes no Webmentions.' };
  }

  signal.throwIfAborted();
  const slug = await db.write(() => commitToSend(db, payload));
  if (slug === undefined) return WITHDRAWN;
  const answer = await fetchOutbound(context, endpoint, {
    audience: 'peer',
    form: { source: urls.note(slug), target },
    timeoutMs: DELIVERY_TIMEOUT_MS,
    maxBytes: ANSWER_BYTES,
    truncate: true,
    signal,
  });
  // Only the host, because an endpoint's query can hold a key.
  const who = `The endpoint at ${new URL(endpoint).host}`;
  return isSuccess(answer) ? { state: 'done', result: `${who} answered ${answer.status}.` } : failOrRetry(who, answer);
}
