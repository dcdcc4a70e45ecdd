import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { pageAddress } from '../../../core/people/addresses.js';
import { listAt, textAt, timeAt, valueAt } from '../service/json.js';
import { requiredList } from '../service/requests.js';
import { type IsCopy, READ_LIMITS, type Responses } from '../service/service.js';
import type { BlueskyClient } from './client.js';
import { postPage, WEB_APP } from './pages.js';
import { readThread } from './thread.js';

type Response = Responses['responses'][number];

const LISTS = [
  { type: 'like', method: 'getLikes', list: 'likes', author: 'actor', count: 'likeCount' },
  { type: 'repost', method: 'getRepostedBy', list: 'repostedBy', author: '', count: 'repostCount' },
] as const;
/** The first is an account's own wish not to be shown to people who are not signed in. */
const HIDING_LABELS = ['!no-unauthenticated', '!hide', '!takedown', '!suspend', 'spam'];
const WARNING_LABELS = ['!warn', 'porn', 'sexual', 'nudity', 'graphic-media', 'gore'];

function hasLabel(view: unknown, wanted: string[]): boolean {
  return listAt(view, 'labels').some((label) => wanted.includes(textAt(label, 'val')) && !valueAt(label, 'neg'));
}

function isShown(author: unknown): boolean {
  const isShunned = ['muted', 'blocking', 'blockedBy'].some((flag) => valueAt(author, `viewer.${flag}`));
  return textAt(author, 'did') !== '' && !isShunned && !hasLabel(author, HIDING_LABELS);
}

/** What stands for an account in an address. A handle that no longer checks out reads `handle.invalid`. */
function nameOf(author: unknown): string {
  return textAt(author, 'handle').replace(/^handle\.invalid$/, '') || textAt(author, 'did');
}

function reactionOf(type: Response['type'], author: unknown): Response {
  const did = textAt(author, 'did');
  const site = nameOf(author) === did ? '' : `https://${nameOf(author)}`;
  return {
    type,
    rsvp: null,
    account: did,
    // A handle is a domain, and Bluesky has checked that the domain names this account.
    authorPage: isWebUrl(site) ? pageAddress(site) : undefined,
    authorFace: textAt(author, 'avatar'),
    handle: `@${nameOf(author)}`,
    authorName: textAt(author, 'displayName').trim() || nameOf(author),
    authorUrl: `${WEB_APP}/profile/${nameOf(author)}`,
    remoteId: `${did}#${type}`,
    url: `${WEB_APP}/profile/${did}`,
    title: '',
    html: '',
    publishedAt: null,
  };
}

const anchor = (url: string, text: string): string => `<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`;

/** No server checks a post's facets, so one that overlaps another, leaves the text or splits a character is ignored. */
function htmlOf(record: unknown): string {
  const bytes = Buffer.from(textAt(record, 'text'));
  const isEdge = (at: number): boolean =>
    Number.isInteger(at) && at <= bytes.length && ((bytes[at] ?? 0) & 0xc0) !== 0x80;
  const links = listAt(record, 'facets').map((facet) => ({
    start: Number(valueAt(facet, 'index.byteStart')),
    end: Number(valueAt(facet, 'index.byteEnd')),
    url: listAt(facet, 'features')
      .map((feature) => textAt(feature, 'uri'))
      .find(isWebUrl),
  }));
  let [html, done] = ['', 0];
  for (const { start, end, url } of links.sort((one, other) => one.start - other.start)) {
    if (!url || start < done || end <= start || !isEdge(start) || !isEdge(end)) continue;
    html += escapeHtml(bytes.toString('utf8', done, start)) + anchor(url, bytes.toString('utf8', start, end));
    done = end;
  }
  return `<p>${(html + escapeHtml(bytes.toString('utf8', done))).replaceAll('\n', '<br>')}</p>`;
}

function replyOf(client: BlueskyClient, copy: string, post: unknown): Response {
  const [uri, author, embed] = [textAt(post, 'uri'), valueAt(post, 'author'), valueAt(post, 'record.embed')];
  const [url, parent] = [postPage(uri), textAt(post, 'record.reply.parent.uri')];
  const label = textAt(embed, 'images.0.alt') || textAt(embed, 'external.title') || 'attachment';
  return {
    ...reactionOf('reply', author),
    remoteId: uri,
    inReplyTo: parent === copy ? '' : parent,
    isOwn: textAt(author, 'did') === client.account.remoteId,
    url,
    aliases: [postPage(uri, nameOf(author))],
    html: htmlOf(valueAt(post, 'record')) + (embed ? `<p>${anchor(url, `[${label}]`)}</p>` : ''),
    warning: hasLabel(post, WARNING_LABELS) ? 'Sensitive content' : '',
    // The author's own date can be any.
    publishedAt: Math.min(timeAt(post, 'record.createdAt') ?? Infinity, timeAt(post, 'indexedAt') ?? Date.now()),
  };
}

function isPublic(post: unknown): boolean {
  return isShown(valueAt(post, 'author')) && !hasLabel(post, HIDING_LABELS);
}

async function readReactions(client: BlueskyClient, uri: string, source: (typeof LISTS)[number]): Promise<Responses> {
  const { type, method, list, author } = source;
  const responses: Response[] = [];
  for (let [page, cursor] = [0, '']; page < READ_LIMITS.pages; page++) {
    const json = await client.query(`app.bsky.feed.${method}`, { uri, limit: '100', ...(cursor && { cursor }) });
    const authors = requiredList(json, list).map((item) => valueAt(item, author));
    responses.push(...authors.filter(isShown).map((each) => reactionOf(type, each)));
    cursor = textAt(json, 'cursor');
    if (!cursor) return { responses, partial: [] };
  }
  return { responses, partial: [type] };
}

export async function readResponses(client: BlueskyClient, uri: string, isCopy: IsCopy): Promise<Responses> {
  const { post, replies, isWhole } = await readThread(client, uri, (reply) => isCopy(postPage(reply)));
  const shown = replies.filter(isPublic);
  const responses = shown.slice(0, READ_LIMITS.replies).map((reply) => replyOf(client, uri, reply));
  const parts: Responses[] = [{ responses, partial: isWhole && shown.length === responses.length ? [] : ['reply'] }];
  for (const source of LISTS) {
    if (valueAt(post, source.count) !== 0) parts.push(await readReactions(client, uri, source));
  }
  return { responses: parts.flatMap((part) => part.responses), partial: parts.flatMap((part) => part.partial) };
}
