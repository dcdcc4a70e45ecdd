import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { textOfHtml } from '../../../core/notes/reading/text.js';
import { isAnothers, vouchedPage } from '../../../core/people/addresses.js';
import { withoutEmoji } from '../../../core/responses/emoji.js';
import { pollHtml } from '../../../core/responses/poll.js';
import { listAt, textAt, timeAt, valueAt } from '../service/json.js';
import { requiredList } from '../service/requests.js';
import { type IsCopy, type Placed, READ_LIMITS, type Responses } from '../service/service.js';
import { type MastodonClient, statusPath } from './client.js';

type Response = Responses['responses'][number];

const LISTS = [
  ['like', 'favourited_by', 'favourites_count'],
  ['repost', 'reblogged_by', 'reblogs_count'],
] as const;
const MAX_MARKUP = 50_000;

export function pageOf(status: unknown): string {
  return [textAt(status, 'url'), textAt(status, 'uri')].find(isWebUrl) ?? '';
}

export function handleOf({ account }: MastodonClient, author: unknown): string {
  const acct = textAt(author, 'acct') || textAt(author, 'username');
  return `@${acct}${acct.includes('@') ? '' : account.name.slice(account.name.lastIndexOf('@'))}`;
}

/** Not if moderators have hidden the account, or it asks to be left out by search engines, bots or bridges. */
function isShown(author: unknown): boolean {
  const isHidden = ['suspended', 'limited', 'noindex'].some((flag) => valueAt(author, flag) === true);
  return !isHidden && !/#no(bot|bridge|index|archive)\b/i.test(textOfHtml(textAt(author, 'note').slice(0, MAX_MARKUP)));
}

/** Trust goes by a response's host, so its page counts only if that is on the server of its id. */
function addressesOf(object: unknown): { id: string; page: string } {
  const page = textAt(object, 'url');
  const id = textAt(object, 'uri') || page;
  const isBeside = isWebUrl(page) && isWebUrl(id) && new URL(page).host === new URL(id).host;
  return { id, page: isBeside ? page : id };
}

/**
 * GoToSocial and Akkoma give an account no id, only the page that it claims. That counts if it fits the handle, which
 * they have checked. Otherwise the account is known by its handle.
 */
function accountOf(author: unknown): { id: string; page: string } {
  const [username = '', domain] = textAt(author, 'acct').split('@');
  const given = addressesOf(author);
  if (textAt(author, 'uri') || !domain) return given;
  const isOnDomain = isWebUrl(given.page) && `.${new URL(given.page).host}`.endsWith(`.${domain.toLowerCase()}`);
  if (isOnDomain && !isAnothers(given.page, username)) return given;
  return { id: `acct:${username}@${domain}`, page: `https://${domain}/@${username}` };
}

function emojiOf(object: unknown): string[] {
  return listAt(object, 'emojis').map((emoji) => textAt(emoji, 'shortcode'));
}

function reactionOf(client: MastodonClient, type: Response['type'], author: unknown): Response {
  const { id, page } = accountOf(author);
  const name = withoutEmoji(textAt(author, 'display_name'), emojiOf(author)).trim();
  return {
    type,
    rsvp: null,
    account: id,
    handle: handleOf(client, author),
    authorName: name || textAt(author, 'username'),
    authorUrl: page,
    authorPage: vouchedPage(id, textAt(author, 'username'), page),
    authorFace: textAt(author, 'avatar_static') || textAt(author, 'avatar'),
    remoteId: `${id}#${type}`,
    url: page,
    title: '',
    html: '',
    publishedAt: null,
  };
}

function replyOf(client: MastodonClient, status: unknown, parent: unknown): Response {
  const { id, page } = addressesOf(status);
  const media = listAt(status, 'media_attachments').map(
    (file) =>
      `<p><a href="${escapeHtml(page)}">[${escapeHtml(textAt(file, 'description') || textAt(file, 'type'))}]</a></p>`,
  );
  const poll = pollHtml(listAt(status, 'poll.options').map((option) => textAt(option, 'title')));
  const warning = textAt(status, 'spoiler_text');
  return {
    ...reactionOf(client, 'reply', valueAt(status, 'account')),
    remoteId: id,
    inReplyTo: addressesOf(parent).id,
    isOwn: textAt(status, 'account.id') === client.account.remoteId,
    url: page,
    html: withoutEmoji((textAt(status, 'content') + poll + media.join('')).slice(0, MAX_MARKUP), emojiOf(status)),
    warning: withoutEmoji(warning, emojiOf(status)).trim() || (warning && 'Sensitive content'),
    publishedAt: timeAt(status, 'created_at'),
  };
}

async function readReplies(client: MastodonClient, id: string, isCopy: IsCopy): Promise<Responses> {
  const context = await client.json(statusPath(id, '/context'), { maxBytes: READ_LIMITS.bytes });
  // What follows the copy of another note belongs to that note. Parents come before their replies.
  const elsewhere = new Set<string>();
  const replies = requiredList(context, 'descendants').filter((status) => {
    if (isCopy(pageOf(status)) || elsewhere.has(textAt(status, 'in_reply_to_id'))) elsewhere.add(textAt(status, 'id'));
    const isPublic = textAt(status, 'visibility') === 'public' && valueAt(status, 'local_only') !== true;
    return isPublic && !elsewhere.has(textAt(status, 'id')) && isShown(valueAt(status, 'account'));
  });
  const byId = new Map(replies.map((status) => [textAt(status, 'id'), status]));
  const responses = replies
    .slice(0, READ_LIMITS.replies)
    .map((status) => replyOf(client, status, byId.get(textAt(status, 'in_reply_to_id'))));
  return { responses, partial: replies.length > responses.length ? ['reply'] : [] };
}

async function readReactions(client: MastodonClient, type: 'like' | 'repost', path: string): Promise<Responses> {
  const responses: Response[] = [];
  for (let [page, query] = [0, '?limit=80']; page < READ_LIMITS.pages; page++) {
    const { json, headers } = await client.ask(path + query);
    const authors = requiredList(json, '');
    responses.push(...authors.filter(isShown).map((author) => reactionOf(client, type, author)));
    // Only its query is taken, so that the token goes to no other address.
    const next = /<[^>?]*(\?[^>]*)>\s*;\s*rel="?next/.exec(String(headers.link ?? ''))?.[1];
    if (!next || authors.length === 0) return { responses, partial: [] };
    query = next;
  }
  return { responses, partial: [type] };
}

export async function readResponses(
  client: MastodonClient,
  { id }: Placed,
  isCopy: IsCopy,
): Promise<Responses | undefined> {
  const status = await client.unlessGone(statusPath(id));
  if (!status) return undefined;
  const parts = [await readReplies(client, id, isCopy)];
  for (const [type, list, count] of LISTS) {
    if (valueAt(status, count) !== 0) parts.push(await readReactions(client, type, statusPath(id, `/${list}`)));
  }
  return { responses: parts.flatMap((part) => part.responses), partial: parts.flatMap((part) => part.partial) };
}
