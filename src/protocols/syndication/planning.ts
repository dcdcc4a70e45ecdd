import type { Context } from '../../base/context.js';
import { isWebUrl } from '../../base/http/urls.js';
import { TryLater } from '../../base/jobs/job.js';
import { findJob } from '../../base/jobs/store.js';
import { findNoteByUrl } from '../../core/notes/addresses.js';
import type { Note } from '../../core/notes/note.js';
import { urlOf, valuesOf } from '../../core/notes/properties.js';
import { isPrivateAt } from '../../core/responses/private-messages.js';
import { type Basis, copiesOf } from './copies.js';
import { dialectOf, fingerprintOf } from './dialects.js';
import { draftFor } from './drafts/draft.js';
import { firstLink, reactionIn, type Source } from './drafts/source.js';
import type { Account } from './service/accounts.js';
import { Refusal } from './service/requests.js';
import type { Found, Plan, Service } from './service/service.js';

const CARD_WAIT_MS = 30_000;

export interface Planning {
  context: Context;
  account: Account;
  service: Service;
  note: Note;
  source: Source;
  /** It is posted in the thread that it answers, or not at all. */
  isAnswer: boolean;
}

/** The post on the service that an address stands for. For one of the site's own notes, that is its copy. */
async function findSubject({ context, account, service, note }: Planning, url: string): Promise<Found | undefined> {
  const { db } = context;
  const parent = findNoteByUrl(context, url);
  if (!parent) return service.findPost(url);
  const copy = copiesOf(db, parent.id).find((each) => each.account === account.uid);
  if (copy?.post?.kind === 'post') return service.findPost(copy.post.url, copy.post.id);
  // Only for an older note, so that two which answer each other do not wait for each other.
  if (copy && parent.id < note.id && findJob(db, 'copy-note', String(copy.id))?.dueAt != null) {
    throw new TryLater('It waits for the copy of the note that it continues.');
  }
  const isThere = (address: string): boolean =>
    isWebUrl(address) && new URL(address).host === new URL(account.uid).host;
  const known = valuesOf(parent.properties, 'syndication').map(urlOf).find(isThere);
  return known === undefined ? undefined : service.findPost(known);
}

function refusePrivate({ db }: Context, url: string): void {
  if (!isPrivateAt(db, url)) return;
  throw new Refusal('The note answers a private message, so it is not copied.', 0);
}

/** The site fetches a link's card at the same time, and a copy that cannot be edited could not get it later. */
export function awaitsCard({ context, account, source }: Planning): boolean {
  const job = dialectOf(account).takesCards ? findJob(context.db, 'fetch-card', firstLink(source) ?? '') : undefined;
  return job?.dueAt != null && !job.result && job.updatedAt > Date.now() - CARD_WAIT_MS;
}

/** What to make of a note on the service. Undefined for a like of something that is not there. */
export async function planCopy(planning: Planning): Promise<{ plan: Plan; basis: Basis } | undefined> {
  const { context, account, source } = planning;
  const { response } = source;
  if (response) refusePrivate(context, response.url);
  const reaction = reactionIn(source);
  const found =
    response && (reaction || response.kind === 'reply') ? await findSubject(planning, response.url) : undefined;
  if (planning.isAnswer && !found) throw new Refusal('The post that the note answers is no longer there.', 0);
  const subject = response && found && { url: response.url, handle: found.handle };
  if (reaction && found) return { plan: { kind: reaction, target: found }, basis: { fingerprint: '', subject } };
  if (reaction === 'like' && response?.isWordless) return undefined;
  const draft = draftFor(source, dialectOf(account), subject);
  return { plan: { kind: 'post', draft, parent: found }, basis: { fingerprint: fingerprintOf(draft), subject } };
}
