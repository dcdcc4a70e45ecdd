import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { InvalidInput } from '../../base/errors.js';
import { type Outcome, type Payloads, TryLater } from '../../base/jobs/job.js';
import type { Note } from '../../core/notes/note.js';
import { findNote } from '../../core/notes/store.js';
import { isChosen, isWanted, isWayBack } from './answers.js';
import { type Basis, type Copy, changeCopy, findCopy, isCopy, type Post, removeCopy } from './copies.js';
import { fingerprintOf, redraft } from './dialects.js';
import { reactionIn, sourceOf } from './drafts/source.js';
import { awaitsCard, type Planning, planCopy } from './planning.js';
import { MIN_READ_PAUSE_MS, queueReading } from './read-schedule.js';
import type { Account } from './service/accounts.js';
import { Refusal, SignedOut } from './service/requests.js';
import type { Attempt, Placed, Service } from './service/service.js';
import { withService } from './services.js';
import { SERVICE_NAMES } from './targets.js';
import { clearCopy, forgetCopy, linkCopy } from './traces.js';

const DONE = { post: 'Posted.', like: 'Liked.', repost: 'Reposted.' };

const againSoon = (): Outcome => ({ state: 'skipped', result: '', againAt: Date.now() + 1000 });

function noteOf(db: Db, { noteId }: Copy): Note | undefined {
  return noteId === null ? undefined : findNote(db, noteId);
}

/** Stores a copy that is there. If a worker that stalled past its lease made a second one, that one is deleted. */
async function settle({ db }: Context, service: Service, copy: Copy, placed: Placed, basis: Basis): Promise<Post> {
  const post = await db.write(() => {
    const first = findCopy(db, copy.id)?.post;
    if (first) return first;
    const made = { ...placed, fingerprint: basis.fingerprint, subject: basis.subject, placedAt: Date.now() };
    const readAt = placed.kind === 'post' ? made.placedAt + MIN_READ_PAUSE_MS : null;
    changeCopy(db, copy.id, { attempt: null, post: made, readAt });
    queueReading(db, copy.account);
    return made;
  });
  if (post.id !== placed.id) await service.remove(placed);
  return post;
}

async function create(planning: Planning, copy: Copy): Promise<Post | undefined> {
  const { context, service } = planning;
  const { db } = context;
  const planned = await planCopy(planning);
  if (!planned) return undefined;
  const { plan, basis } = planned;
  const earlier = copy.attempt?.kind === plan.kind ? copy.attempt : undefined;
  const remember = (attempt: Attempt): Promise<void> =>
    db.write(() => {
      // Uploads take time, in which the note can be hidden or another worker can take over.
      const now = findCopy(db, copy.id);
      if (!now || now.post || !isDeepStrictEqual(now.attempt, copy.attempt) || !isWanted(db, now, noteOf(db, now))) {
        throw new TryLater('The note changed while its copy was being made.');
      }
      changeCopy(db, copy.id, { attempt: { ...attempt, ...basis } });
    });
  const placed = await service.send(plan, remember, earlier).catch(async (error) => {
    if (error instanceof Refusal && !earlier) await db.write(() => changeCopy(db, copy.id, { attempt: null }));
    throw error;
  });
  // A server that knew the earlier try answers with that one's text, which an edit then puts right.
  const fingerprint = earlier && service.edit ? earlier.fingerprint : basis.fingerprint;
  return settle(context, service, copy, placed, { ...basis, fingerprint });
}

async function update(
  { context, account, service, source }: Planning,
  copy: Copy,
  post: Post,
): Promise<Outcome | undefined> {
  const { db } = context;
  const draft = redraft(source, account, post);
  const fingerprint = fingerprintOf(draft);
  if (post.kind !== 'post' || fingerprint === post.fingerprint) return undefined;
  if (!service.edit) {
    return { state: 'skipped', result: `${SERVICE_NAMES[account.service]} has no edits, so the copy stays as it was.` };
  }
  const edited = await service.edit(post, { kind: 'post', draft });
  if (!edited) {
    await forgetCopy(context, account, { ...copy, post });
    return { state: 'skipped', result: 'The copy was deleted there.' };
  }
  await db.write(() => changeCopy(db, copy.id, { post: { ...post, ...edited, fingerprint } }));
  return { state: 'done', result: 'Edited.' };
}

async function takeDown(context: Context, account: Account, service: Service, copy: Copy): Promise<void> {
  if (copy.post) await service.remove(copy.post);
  await clearCopy(context, account, copy);
}

/** Each step first stores what it would take to go on from there, so this can stop anywhere and run again. */
async function reconcile(context: Context, account: Account, service: Service, id: number): Promise<Outcome> {
  const { db } = context;
  let copy = findCopy(db, id);
  if (!copy) return { state: 'skipped', result: 'The account is no longer chosen for this note.' };
  const isFirst = !copy.post;
  if (copy.attempt) {
    const placed = await service.recover(copy.attempt, (url) => isCopy(db, url));
    if (placed) copy = { ...copy, attempt: null, post: await settle(context, service, copy, placed, copy.attempt) };
  }

  const note = noteOf(db, copy);
  if (!isWanted(db, copy, note)) {
    const { post } = copy;
    await takeDown(context, account, service, copy);
    await db.write(() => {
      const now = findCopy(db, id);
      if (now && !isChosen(db, now, noteOf(db, now))) removeCopy(db, id);
    });
    return post ? { state: 'done', result: 'Deleted.' } : { state: 'skipped', result: 'There is no copy to delete.' };
  }

  const source = sourceOf(context, note);
  const planning = { context, account, service, note, source, isAnswer: isWayBack(db, copy) };
  const { kind = 'post', subject } = copy.post ?? {};
  const isMoved = copy.post !== null && subject?.url !== source.response?.url;
  if (kind === 'post' ? planning.isAnswer && isMoved : kind !== reactionIn(source) || isMoved) {
    await takeDown(context, account, service, copy);
    copy = { ...copy, post: null };
  }
  if (!copy.post && awaitsCard(planning)) return againSoon();
  const post = copy.post ?? (await create(planning, copy));
  if (!post)
    return { state: 'skipped', result: 'What the note likes is not a post there, so there is nothing to copy.' };
  await linkCopy(context, note.id, post.url);
  const unchanged = isFirst || !copy.post ? DONE[post.kind] : 'The copy is up to date.';
  return (await update(planning, copy, post)) ?? { state: 'done', result: unchanged };
}

export function copyNote(context: Context, payload: Payloads['copy-note'], signal: AbortSignal): Promise<Outcome> {
  return withService(context, payload.account, signal, (service, account) =>
    reconcile(context, account, service, payload.copy).catch(async (error): Promise<Outcome> => {
      const isFinal = error instanceof InvalidInput || (error instanceof Refusal && !(error instanceof SignedOut));
      if (!isFinal) throw error;
      if (error instanceof Refusal && (await service.learnFrom?.(error))) return againSoon();
      const advice = error instanceof InvalidInput || error.status === 422 ? ' Change the note, or try again.' : '';
      return { state: 'failed', result: error.message + advice };
    }),
  );
}
