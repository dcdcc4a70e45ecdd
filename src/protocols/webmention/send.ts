import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { isUnreached } from '../../base/http/outbound/error.js';
import { deliverOutbound } from '../../base/http/outbound/fetch.js';
import { isAccepted } from '../../base/http/outbound/redirects.js';
import type { Outcome, Payloads } from '../../base/jobs/job.js';
import { failOrRetry, isSuccess } from '../../base/jobs/peer-answer.js';
import type { Note } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { findNote } from '../../core/notes/store.js';
import { discoverEndpoint } from './discovery.js';
import { forgetNotified, notifiedTargets, recordNotified, showsLinkTo } from './targets.js';

type Payload = Payloads['send-webmention'];

/** Many receivers fetch the source before they answer. */
export const DELIVERY_TIMEOUT_MS = 20_000;

const WITHDRAWN: Outcome = { state: 'skipped', result: 'The link was gone before that page had heard of it.' };

/** The endpoint has turned the request away unread. */
const NOT_NOW = [429, 503];

/**
 * The route to send as the source. A target keeps the one that it heard first, which redirects for ever: a new one
 * would be a second mention there. Undefined if the target never heard of the note and is not to any more.
 */
function sourceOf(db: Db, { noteId, target, heardAs }: Payload): { route: string; unheardOf?: Note } | undefined {
  const note = findNote(db, noteId);
  const route = note ? notifiedTargets(db, noteId).get(target) : heardAs;
  if (route !== undefined) return { route };
  return note && showsLinkTo(note, target) ? { route: permalinkRoute(note), unheardOf: note } : undefined;
}

/** In one transaction, so that a note which is hidden just now is either never sent or sent again. */
function commitToSend(db: Db, payload: Payload): ReturnType<typeof sourceOf> {
  const source = sourceOf(db, payload);
  if (source?.unheardOf) recordNotified(db, source.unheardOf, payload.target);
  return source;
}

/** Every try discovers the endpoint anew, because some are good only once. */
export async function sendWebmention(context: Context, payload: Payload, signal: AbortSignal): Promise<Outcome> {
  const { db, urls } = context;
  const { noteId, target } = payload;
  if (!sourceOf(db, payload)) return WITHDRAWN;

  const { page, endpoint } = await discoverEndpoint(context, target, signal);
  if (endpoint === undefined) {
    if (!isSuccess(page)) return failOrRetry('The page', page);
    return { state: 'skipped', result: 'The page takes no Webmentions.' };
  }

  signal.throwIfAborted();
  const source = await db.write(() => commitToSend(db, payload));
  if (!source) return WITHDRAWN;
  const retract = async (): Promise<void> => {
    if (source.unheardOf) await db.write(() => forgetNotified(db, noteId, target));
  };
  const answer = await deliverOutbound(context, endpoint, {
    audience: 'peer',
    form: { source: urls.absolute(source.route), target },
    timeoutMs: DELIVERY_TIMEOUT_MS,
    signal,
  }).catch(async (error) => {
    if (isUnreached(error)) await retract();
    throw error;
  });
  if (NOT_NOW.includes(answer.status)) await retract();
  // Only the host, because an endpoint's query can hold a key.
  const who = `The endpoint at ${new URL(endpoint).host}`;
  return isAccepted(answer) ? { state: 'done', result: `${who} answered ${answer.status}.` } : failOrRetry(who, answer);
}
