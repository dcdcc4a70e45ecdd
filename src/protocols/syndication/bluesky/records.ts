import { TryLater } from '../../../base/jobs/job.js';
import { textAt } from '../service/json.js';
import { absentOn, Refusal, requiredText, SignedOut } from '../service/requests.js';
import type { Found, Plan } from '../service/service.js';
import type { BlueskyClient } from './client.js';
import { POST_PAGE } from './pages.js';

/** The AppView's words for an account that is unknown, suspended or deactivated. */
const NO_ACCOUNT = /Profile not found|Account (has been suspended|is deactivated)/;

/** Nobody could say whether a handle is an account's. */
export class Unresolved extends TryLater {}

export const collectionOf = (kind: Plan['kind']): string => `app.bsky.feed.${kind}`;

export function addressOf(uri: string): Record<'repo' | 'collection' | 'rkey', string> {
  const [, , repo = '', collection = '', rkey = ''] = uri.split('/');
  return { repo, collection, rkey };
}

/** Undefined only if the server says that there is no such record. */
export function getRecord(client: BlueskyClient, uri: string): Promise<unknown> {
  return client.query('com.atproto.repo.getRecord', addressOf(uri)).catch((error) => {
    if (error instanceof Refusal && error.code === 'RecordNotFound') return undefined;
    throw error;
  });
}

/** Asked of the AppView, whose failures the PDS passes on as what they are. */
function profileOf(client: BlueskyClient, handle: string): Promise<unknown> {
  return client.query('app.bsky.actor.getProfile', { actor: handle }).catch((error) => {
    if (!(error instanceof Refusal) || error instanceof SignedOut) throw error;
    if (!NO_ACCOUNT.test(error.message)) throw new Unresolved(`Bluesky could not say who ${handle} is.`);
  });
}

/** Empty if there is no such account. */
export async function didOf(client: BlueskyClient, handle: string): Promise<string> {
  if (handle.startsWith('did:')) return handle;
  const account = await client.query('com.atproto.identity.resolveHandle', { handle }).catch((error) => {
    // A PDS says this of an unknown handle, and also after any failure of the AppView.
    const isUnsure =
      error instanceof Refusal && error.code !== 'HandleNotFound' && /Unable to resolve/.test(error.message);
    return isUnsure ? profileOf(client, handle) : absentOn(400)(error);
  });
  return textAt(account, 'did');
}

export async function findPost(client: BlueskyClient, url: string): Promise<Found | undefined> {
  const [, author, key] = POST_PAGE.exec(url) ?? [];
  const did = author && (await didOf(client, author));
  const id = `at://${did}/${collectionOf('post')}/${key}`;
  const record = did && (await getRecord(client, id).catch(absentOn(400)));
  if (!record) return undefined;
  const cid = requiredText(record, 'cid');
  const root = {
    uri: textAt(record, 'value.reply.root.uri') || id,
    cid: textAt(record, 'value.reply.root.cid') || cid,
  };
  return { id, cid, root };
}
