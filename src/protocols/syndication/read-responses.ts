import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { type Outcome, type Payloads, TryLater } from '../../base/jobs/job.js';
import { counted, DAY_MS } from '../../base/quantities.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { findNote } from '../../core/notes/store.js';
import { cleanResponse, recordResponse } from '../../core/responses/from-accounts.js';
import { removeResponse } from '../../core/responses/store.js';
import { isWanted } from './answers.js';
import { type Copy, changeCopy, findCopy, isCopy, selectCopies } from './copies.js';
import { MIN_READ_PAUSE_MS, nextReadAt, pauseAfter } from './read-schedule.js';
import { type Account, setTrouble } from './service/accounts.js';
import { Refusal, SignedOut } from './service/requests.js';
import type { Service } from './service/service.js';
import { withService } from './services.js';
import { forgetCopy, responsesTo } from './traces.js';

/** A run begins no further copy after this many. With the pause between runs, that is a third of Mastodon's limit. */
export const REQUESTS_PER_RUN = 30;
const PAUSE_AFTER_FAILURE_MS = 10 * 60_000;
const MAX_PAUSE_ASKED_MS = DAY_MS;
/** Responses in one write, so that a thousand of them hold up neither readers nor the owner. */
const BATCH = 50;

/** Makes what is stored match what the service shows. Resolves to how many responses are new. */
async function readCopy(context: Context, account: Account, service: Service, copy: Copy): Promise<number> {
  const { db, urls } = context;
  const { id, post } = copy;
  const note = findNote(db, copy.noteId ?? 0);
  // Such a copy is about to be deleted.
  if (!post || !isWanted(db, copy, note)) return 0;
  const found = await service.read(post, (url) => isCopy(db, url));
  const whileThere = (work: (now: Copy) => void): Promise<void> =>
    db.write(() => {
      const now = findCopy(db, id);
      if (now?.post?.id === post.id && now.noteId !== null) work(now);
    });
  if (!found) {
    // It may be we who have just deleted it.
    if (findCopy(db, id)?.post?.id === post.id && isWanted(db, copy, findNote(db, note.id)))
      await forgetCopy(context, account, copy);
    return 0;
  }

  const origin = { via: account.service, target: permalinkUrl(urls, note) };
  const seen = new Set<string>();
  for (let start = 0; start < found.responses.length; start += BATCH) {
    await nextTurn();
    const batch = found.responses.slice(start, start + BATCH).filter((response) => response.account);
    const mentions = batch.flatMap((response) => cleanResponse({ ...response, ...origin }) ?? []);
    for (const { remoteId } of batch) seen.add(remoteId);
    await whileThere((now) => {
      for (const mention of mentions) recordResponse(db, note.id, mention);
      changeCopy(db, id, { responses: [...new Set([...now.responses, ...seen])] });
    });
  }
  const known = new Set(copy.responses);
  const news = [...seen].filter((remoteId) => !known.has(remoteId)).length;
  await whileThere((now) => {
    for (const mention of responsesTo(db, account, now)) {
      if (found.partial.includes(mention.type)) seen.add(mention.remoteId);
      if (!seen.has(mention.remoteId)) removeResponse(db, mention);
    }
    changeCopy(db, id, { responses: [...seen] });
  });
  return news;
}

async function readDue(context: Context, account: Account, service: Service): Promise<Outcome> {
  const { db } = context;
  // The newest first: an old copy can wait for the next run.
  const clauses = "WHERE account = :uid AND read_at <= :now ORDER BY post ->> 'placedAt' DESC LIMIT :limit";
  const due = selectCopies(db, clauses, { uid: account.uid, now: Date.now(), limit: REQUESTS_PER_RUN });
  let [read, news, notBefore] = [0, 0, Date.now()];
  let failure: UserError | undefined;
  for (const copy of due) {
    if (service.requests >= REQUESTS_PER_RUN || (failure && !(failure instanceof Refusal))) break;
    const added = await readCopy(context, account, service, copy).catch((error) => {
      if (!(error instanceof UserError) || error instanceof SignedOut) throw error;
      failure = error;
      return 0;
    });
    // Also after a failure, so that one copy which cannot be read does not hold up the others.
    const readAt = Date.now() + pauseAfter(Date.now() - (copy.post?.placedAt ?? 0), added > 0);
    await db.write(() => findCopy(db, copy.id)?.post && changeCopy(db, copy.id, { readAt }));
    [read, news, notBefore] = [read + 1, news + added, Date.now() + MIN_READ_PAUSE_MS];
  }

  if (failure) {
    const asked = failure instanceof TryLater ? Math.min(failure.delayMs, MAX_PAUSE_ASKED_MS) : 0;
    notBefore = Date.now() + Math.max(asked, PAUSE_AFTER_FAILURE_MS);
  }
  const next = nextReadAt(db, account.uid);
  const againAt = next === undefined ? undefined : Math.max(next, notBefore);
  if (!failure) {
    const result = `Looked at ${read} ${read === 1 ? 'copy' : 'copies'}, and found ${counted(news, 'new response')}.`;
    return { state: 'done', result, againAt };
  }
  const result = `Responses could not be read: ${failure.message}`;
  if (failure instanceof Refusal) await db.write(() => setTrouble(db, account.uid, result));
  return { state: 'failed', result, againAt };
}

export function readResponses(
  context: Context,
  payload: Payloads['read-responses'],
  signal: AbortSignal,
): Promise<Outcome> {
  return withService(context, payload.account, signal, (service, account) => readDue(context, account, service));
}
