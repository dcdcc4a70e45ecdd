import type { Context } from '../../../base/context.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { TryLater } from '../../../base/jobs/job.js';
import { findCitedPost } from '../../../core/answers/cited-posts.js';
import { findNoteByUrl } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { findMessageAt, isPublicMessage } from '../../../core/responses/private-messages.js';
import { fediverseHandle } from '../../../core/settings/fediverse.js';
import { discoverEndpoint } from '../../webmention/discovery.js';
import { postUrl } from '../addresses.js';
import { fetchAccount, lookUpActor, readAccount } from '../network/actors.js';
import { discoverDocument, isPassing, NoDocument } from '../network/documents.js';
import { type Account, findAccount, findResponseAt, isBlocked, isFediverseHost } from '../stored/accounts.js';
import { type Addressee, findPost, isFederable, objectIdOf, type Target } from '../stored/posts.js';
import { type Document, idOf, idsOf, isPublic, isSameOrigin, isUnlisted, PUBLIC } from '../vocabulary.js';
import { goesAnotherWay, staysOffFediverse } from './answers.js';
import { consentTo } from './consent.js';
import { mentionsIn } from './content.js';
import { isOnFollowedServer } from './followers-only.js';
import { limitsOf } from './policy.js';
import { parentOf, publicLinksOf } from './references.js';

const MAX_MENTIONS = 20;
/** How long a note waits for a site that does not answer, before it goes out with a plain link to it. */
const PATIENCE_MS = 600_000;

function addresseeOf({ id, handle, url, inbox, sharedInbox }: Account): Addressee {
  return { id, handle, url, inbox, sharedInbox };
}

function isPatient({ updatedAt, publishedAt }: Note): boolean {
  return Date.now() < Math.max(updatedAt, publishedAt) + PATIENCE_MS;
}

/** A thread that began as an answer to a private message stays private, and one in a community stays there. */
function ownTarget(context: Context, written: string, own: Note): Target {
  const { db, urls } = context;
  if (!isFederable(own) || staysOffFediverse(db, own)) return { written };
  const id = objectIdOf(db, own);
  const links = publicLinksOf(context, own);
  if (links) return { written, id: postUrl(urls, id), group: links.target?.group };
  if (!parentOf(db, own)) return { written };
  const post = findPost(db, id);
  const above = post?.links.target;
  if (above?.isPrivate) return { ...above, written, id: postUrl(urls, id), limits: undefined };
  if (post && ['forbidden', 'rejected'].includes(consentTo(post))) return { written };
  throw new TryLater('The note that this one follows has not gone out yet.');
}

async function lookUpAddressee(context: Context, id: string, signal: AbortSignal): Promise<Addressee> {
  return addresseeOf(findAccount(context.db, id) ?? (await fetchAccount(context, id, undefined, signal)));
}

/** The community that a post names as its `audience`, as Lemmy's do. That can also be a collection, which is none. */
async function groupOf(
  context: Context,
  note: Note,
  post: Document,
  signal: AbortSignal,
): Promise<Addressee | undefined> {
  const id = idsOf(post.audience).find((each) => each !== PUBLIC);
  if (!id || !isPublic(post) || isBlocked(context.db, id)) return undefined;
  return lookUpAddressee(context, id, signal).catch((error) => {
    if (!(error instanceof UserError) || (isPassing(error) && isPatient(note))) throw error;
    return undefined;
  });
}

async function remoteTarget(context: Context, note: Note, written: string, signal: AbortSignal): Promise<Target> {
  const post = await discoverDocument(context, written, signal);
  const id = idOf(post);
  const by = idsOf(post.attributedTo).find((each) => isSameOrigin(each, id));
  // An account or a collection is no post.
  if (!by || post.inbox) return { written };
  const [author, group] = await Promise.all([
    lookUpAddressee(context, by, signal),
    groupOf(context, note, post, signal),
  ]);
  const limits = limitsOf(context, post, by);
  return { written, id, author, group, isPrivate: !isPublic(post), isQuiet: isUnlisted(post), limits };
}

/** Undefined if it is nothing that was sent here. Public posts that mention no note are among the messages too. */
async function receivedTarget(
  context: Context,
  note: Note,
  written: string,
  signal: AbortSignal,
): Promise<Target | undefined> {
  const { db } = context;
  const message = findMessageAt(db, written);
  const received = message
    ? { id: message.remoteId ?? '', account: message.account ?? '' }
    : findResponseAt(db, written);
  const mayBePrivate = message !== undefined && !isPublicMessage(message);
  const author = received && findAccount(db, received.account);
  if (mayBePrivate && !author) throw new NoDocument('Not sent, because it responds to a private message.');
  if (!received || !author) return undefined;
  const fetched = await remoteTarget(context, note, received.id, signal).catch(() => undefined);
  const isPrivate = mayBePrivate && fetched?.isPrivate !== false;
  const isQuiet = fetched?.isQuiet ?? true;
  return { ...fetched, written, id: received.id, author: addresseeOf(author), isPrivate, isQuiet };
}

/** A feed's post can be on the fediverse too, and its author would be told twice. */
async function goesByWebmention(context: Context, written: string, signal: AbortSignal): Promise<boolean> {
  if (findCitedPost(context.db, written)?.kind !== 'feed') return false;
  const found = await discoverEndpoint(context, written, signal).catch(() => undefined);
  return found?.endpoint !== undefined;
}

/** What a note answers, likes or reposts. It throws rather than guess, where that could be a private post. */
export async function lookUpTarget(
  context: Context,
  note: Note,
  written: string,
  signal: AbortSignal,
): Promise<Target> {
  if (goesAnotherWay(context.db, note, written)) return { written };
  const own = findNoteByUrl(context, written);
  if (own) return own.id === note.id ? { written } : ownTarget(context, written, own);
  const received = await receivedTarget(context, note, written, signal);
  if (received) return received;
  if (await goesByWebmention(context, written, signal)) return { written };
  try {
    return await remoteTarget(context, note, written, signal);
  } catch (error) {
    if (!(error instanceof UserError) || signal.aborted) throw error;
    const isPage = error instanceof NoDocument && error.status === 200;
    const mayBePrivate = !isPage && (isFediverseHost(context.db, written) || isOnFollowedServer(context.db, written));
    if (isPassing(error) && (mayBePrivate || isPatient(note))) throw new TryLater(error.message);
    if (!mayBePrivate) return { written };
    throw new NoDocument(`Not sent, because what it responds to is private or gone: ${error.message}`);
  }
}

export interface Mentioned {
  found: Addressee[];
  /** Why the others were not. */
  problems: { message: string; isPassing: boolean }[];
}

/** The accounts that a note names. One that cannot be found does not hold the note back. */
export async function lookUpMentions(
  context: Context,
  note: Note,
  known: Addressee[],
  signal: AbortSignal,
): Promise<Mentioned> {
  const own = fediverseHandle(context).toLowerCase();
  const handles = mentionsIn(note).filter((handle) => handle.toLowerCase() !== own);
  const results = await Promise.allSettled(
    handles.slice(0, MAX_MENTIONS).map(
      async (handle) =>
        known.find((each) => each.handle === handle) ?? {
          ...addresseeOf(readAccount(await lookUpActor(context, handle, signal))),
          handle,
        },
    ),
  );
  return {
    found: results.flatMap((each) =>
      each.status === 'fulfilled' && !isBlocked(context.db, each.value.id) ? each.value : [],
    ),
    problems: results.flatMap((each) =>
      each.status === 'rejected' ? { message: messageOf(each.reason), isPassing: isPassing(each.reason) } : [],
    ),
  };
}
