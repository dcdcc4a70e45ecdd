import { codeOf } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { deliverOutbound } from '../../../base/http/outbound/fetch.js';
import { TryLater } from '../../../base/jobs/job.js';
import { mayPass } from '../../../base/jobs/peer-answer.js';
import { listAt, textAt, valueAt } from '../service/json.js';
import { absentOn, Refusal, requiredText, type Site } from '../service/requests.js';
import type { Found } from '../service/service.js';
import { type MastodonClient, statusPath } from './client.js';
import { STATUS_PAGE } from './dialect.js';
import { handleOf } from './responses.js';

/** A search can also give posts that only mention an address. A post has several, which end in one of its ids. */
function isAt(status: unknown, url: string): boolean {
  const bare = (address: string): string => address.replace(/\/?(#.*)?$/, '');
  const end = (address: string): string => /\/([^/?#]+)\/?([?#]|$)/.exec(address.replace('//', ''))?.[1] ?? address;
  const addresses = [textAt(status, 'url'), textAt(status, 'uri')];
  const ids = [textAt(status, 'id'), ...addresses.map(end)];
  return addresses.map(bare).includes(bare(url)) || (STATUS_PAGE.test(url) && ids.includes(end(url)));
}

/** Not if it may not be asked, or its name is gone. */
function isDown(error: unknown): boolean {
  const isSilent = error instanceof OutboundError && ['timeout', 'network'].includes(error.reason);
  return isSilent && !/^(ENOTFOUND|EAI_AGAIN)$/.test(codeOf(error.cause));
}

/** A search also finds nothing while the post's own server is down, and a reply must not lose its thread to that. */
async function requireUp(site: Site, url: string, signal?: AbortSignal): Promise<void> {
  const isOut = await deliverOutbound(site, url, { signal }).then(({ status }) => mayPass(status), isDown);
  if (isOut) throw new TryLater(`${new URL(url).host}, which has the post that the note responds to, is down.`);
}

export async function findPost(
  site: Site,
  client: MastodonClient,
  url: string,
  id?: string,
): Promise<Found | undefined> {
  const search = async (): Promise<unknown> => {
    const query = new URLSearchParams({ q: url, type: 'statuses', resolve: 'true', limit: '5' });
    // A token that may not search is no reason to hold up a reply to an ordinary page.
    const statuses = STATUS_PAGE.test(url) ? [404, 422] : [403, 404, 422];
    const found = await client.json(`/api/v2/search?${query}`).catch(absentOn(...statuses));
    const status = listAt(found, 'statuses').find((each) => isAt(each, url));
    if (!status && STATUS_PAGE.test(url)) await requireUp(site, url, client.signal);
    return status;
  };
  const status = id ? await client.unlessGone(statusPath(id)) : await search();
  if (!status) return undefined;
  if (['private', 'direct'].includes(textAt(status, 'visibility'))) {
    throw new Refusal('The note responds to a post that is not public, so it is not copied.', 0);
  }
  const isOwn = textAt(status, 'account.id') === client.account.remoteId;
  const handle = isOwn ? undefined : handleOf(client, valueAt(status, 'account'));
  return { id: requiredText(status, 'id'), handle };
}
