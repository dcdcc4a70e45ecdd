import type { Context } from '../../../base/context.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { fediverseHandle } from '../../../base/http/fediverse-handle.js';
import { TryLater } from '../../../base/jobs/job.js';
import { findNoteByUrl } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { postUrl } from '../addresses.js';
import { fetchAccount, lookUpActor, readAccount } from '../network/actors.js';
import { discoverDocument, isPassing, NoDocument } from '../network/documents.js';
import {
  type Account,
  findAccount,
  findMessageAt,
  findResponseAt,
  isBlocked,
  isFediverseHost,
} from '../stored/accounts.js';
import { type Addressee, findPost, isFederable, objectIdOf, type Target } from '../stored/posts.js';
import { idOf, idsOf, isPublic, isSameOrigin } from '../vocabulary.js';
import { mentionsIn } from './content.js';
import { parentOf, publicLinksOf } from './references.js';

const MAX_MENTIONS = 20;
/** How long a note waits for a site that does not answer, before it goes out with a plain link to it. */
const PATIENCE_MS = 600_000;

function addresseeOf({ id, handle, url, inbox, sharedInbox }: Account): Addressee {
  return { id, handle, url, inbox, sharedInbox };
}

/** A thread that began as an answer to a private message stays private. */
function ownTarget(context: Context, written: string, own: Note): Target {
  const { db, urls } = context;
  if (!isFederable(own)) return { written };
  const id = objectIdOf(db, own);
  if (publicLinksOf(context, own)) return { written, id: postUrl(urls, id) };
  if (!parentOf(db, own)) return { written };
  const above = findPost(db, id)?.links.target;
  if (!above?.isPrivate) throw new TryLater('The note that this one follows has not gone out yet.');
  return { ...above, written, id: postUrl(urls, id) };
}

async function remoteTarget(context: Context, written: string, signal: AbortSignal): Promise<Target> {
  const object = await discoverDocument(context, written, signal);
  const id = idOf(object);
  const by = idsOf(object.attributedTo).find((each) => isSameOrigin(each, id));
  // An account or a collection is no post.
  if (!by || object.inbox) return { written };
  const author = findAccount(context.db, by) ?? (await fetchAccount(context, by, undefined, signal));
  return { written, id, author: addresseeOf(author), isPrivate: !isPublic(object) };
}

/** Undefined if it is nothing that was sent here. Public posts that mention no note are among the messages too. */
async function receivedTarget(context: Context, written: string, signal: AbortSignal): Promise<Target | undefined> {
  const { db } = context;
  const message = findMessageAt(db, written);
  const received = message ?? findResponseAt(db, written);
  const author = received && findAccount(db, received.account);
  if (message && !author) throw new NoDocument('Not sent, because it responds to a private message.');
  if (!received || !author) return undefined;
  const fetched = message && (await remoteTarget(context, message.id, signal).catch(() => undefined));
  const isPrivate = message !== undefined && fetched?.isPrivate !== false;
  return { written, id: received.id, author: addresseeOf(author), isPrivate };
}

/** What a note answers, likes or reposts. It throws rather than guess, where that could be a private post. */
export async function lookUpTarget(
  context: Context,
  note: Note,
  written: string,
  signal: AbortSignal,
): Promise<Target> {
  const own = findNoteByUrl(context, written);
  if (own) return own.id === note.id ? { written } : ownTarget(context, written, own);
  const received = await receivedTarget(context, written, signal);
  if (received) return received;
  try {
    return await remoteTarget(context, written, signal);
  } catch (error) {
    if (!(error instanceof UserError) || signal.aborted) throw error;
    const isPage = error instanceof NoDocument && error.status === 200;
    const mayBePrivate = !isPage && isFediverseHost(context.db, written);
    const isPatient = Date.now() < Math.max(note.updatedAt, note.publishedAt) + PATIENCE_MS;
    if (isPassing(error) && (mayBePrivate || isPatient)) throw new TryLater(error.message);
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
  const own = fediverseHandle(context.config).toLowerCase();
  const handles = mentionsIn(context, note).filter((handle) => handle.toLowerCase() !== own);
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
