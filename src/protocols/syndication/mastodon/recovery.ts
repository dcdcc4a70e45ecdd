import { textOfHtml } from '../../../core/notes/reading/text.js';
import { listAt, textAt, timeAt } from '../service/json.js';
import { Refusal, requiredList } from '../service/requests.js';
import type { Attempt, IsCopy } from '../service/service.js';
import type { MastodonClient } from './client.js';
import { pageOf } from './responses.js';

/** Of 40 posts each. */
const RECOVERY_PAGES = 25;

/**
 * What stays the same when a server turns a text into HTML: its letters and digits, without handles' domains.
 * The parent's id is no part of it, because snac's ids change.
 */
export function gistOf(text: string, isReply: boolean, photos: number): string {
  const letters = text.replace(/&#?\w+;|(@[\w.-]+)@[\w.:-]+/g, '$1').replace(/[^\p{L}\p{N}\p{So}]/gu, '');
  return `${isReply} ${photos} ${letters.normalize('NFC').toLowerCase()}`;
}

/**
 * Some servers change the text further, but also give it as it was sent. A post without text goes by its warning,
 * which Mastodon makes its text and other servers leave where it was.
 */
function gistsOf(status: unknown): string[] {
  const shown = textOfHtml(textAt(status, 'content'));
  const others = [textAt(status, 'text'), shown.trim() ? '' : textAt(status, 'spoiler_text')].filter(Boolean);
  const [isReply, photos] = [textAt(status, 'in_reply_to_id') !== '', listAt(status, 'media_attachments').length];
  return [shown, ...others].map((text) => gistOf(text, isReply, photos));
}

export async function ownPosts(client: MastodonClient, query: Record<string, string>): Promise<unknown[]> {
  const path = `/api/v1/accounts/${encodeURIComponent(client.account.remoteId)}/statuses`;
  return requiredList(await client.json(`${path}?${new URLSearchParams({ exclude_reblogs: 'true', ...query })}`), '');
}

/** The server forgets an Idempotency-Key within an hour, and some never heed it. So the post itself is looked for. */
export async function findAttempted(
  client: MastodonClient,
  { after, gist }: Attempt,
  isCopy: IsCopy,
): Promise<unknown> {
  const isEarlier = (status: unknown): boolean =>
    after !== undefined &&
    (textAt(status, 'id') === after.id || (timeAt(status, 'created_at') ?? after.time) < after.time);
  for (let [page, last] = [0, '']; page < RECOVERY_PAGES; page++) {
    const statuses = await ownPosts(client, { limit: '40', ...(last && { max_id: last }) });
    const end = statuses.findIndex(isEarlier);
    const since = end < 0 ? statuses : statuses.slice(0, end);
    const found = since.findLast((status) => gistsOf(status).includes(gist ?? '') && !isCopy(pageOf(status)));
    if (found) return found;
    if (end >= 0 || [last, ''].includes(textAt(statuses.at(-1), 'id'))) return undefined;
    last = textAt(statuses.at(-1), 'id');
  }
  throw new Refusal('An earlier try may have made this copy, and the account has too many newer posts to tell.', 0);
}
