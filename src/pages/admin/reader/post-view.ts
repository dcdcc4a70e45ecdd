import type { Context } from '../../../base/context.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../base/quantities.js';
import { shortUrl } from '../../../base/text.js';
import { pictureAddress } from '../../../core/reader/pictures/address.js';
import type { Cited, Poll, Post } from '../../../core/reader/post.js';
import { coverOf, openingOf } from '../../../core/reader/shown/folding.js';
import { shownPost, withEmoji } from '../../../core/reader/shown/post.js';
import { faceHtml } from '../../site/faces.js';
import { mediaView } from './media-view.js';

export const POST_STYLES = ['faces.css', 'reader.css', 'reader-post.css', 'formulas.css'];

export interface Showing {
  /** The name of the feed that brought it. */
  feedName?: string;
  isWhole?: boolean;
  /** The admin route that shows it whole. Without one, a long post leads to its own page. */
  wholeRoute?: string;
}

function ageOf(time: number): string {
  const age = Date.now() - time;
  if (age < HOUR_MS) return age < MINUTE_MS ? 'now' : `${Math.floor(age / MINUTE_MS)} min`;
  if (age < 30 * DAY_MS) return age < DAY_MS ? `${Math.floor(age / HOUR_MS)} h` : `${Math.floor(age / DAY_MS)} d`;
  return new Date(time).toISOString().slice(0, 10);
}

function pollView(context: Context, { options, voters, endsAt }: Poll, emoji: Post['emoji']): object {
  const total = voters ?? options.reduce((sum, { votes }) => sum + votes, 0);
  const shareOf = (votes: number): number => Math.min(100, Math.round((100 * votes) / (total || 1)));
  const rows = options.map(({ name, votes }) => ({ name: withEmoji(context, name, emoji), share: shareOf(votes) }));
  return { rows, total, isOver: endsAt !== undefined && endsAt < Date.now() };
}

function citedView(context: Context, cited: Cited | undefined, url = ''): object | undefined {
  return cited && { url, label: shortUrl(url), post: cited.post && postView(context, cited.post) };
}

/** For the view `admin/reader-post`. The post has been through `cleanPost`. */
export function postView(context: Context, stored: Post, { feedName = '', isWhole, wholeRoute }: Showing = {}): object {
  const opening = isWhole ? undefined : openingOf(stored);
  const isFolded = opening !== undefined;
  const addresses = {
    parent: stored.parent && { url: stored.parent.url },
    quote: stored.quote && { url: stored.quote.url },
  };
  const post = shownPost(context, { ...stored, ...addresses, html: isFolded ? '' : stored.html });
  const { author, emoji, url, link, publishedAt } = post;
  const name = feedName || author.name || author.handle || shortUrl(url).replace(/\/.*/s, '');
  const hasCover = isFolded || !stored.html.includes('<img ');
  return {
    ...post,
    name: withEmoji(context, name, emoji),
    byline: feedName && !feedName.includes(author.name) ? author.name : author.handle,
    face: faceHtml(context, { authorName: name }, pictureAddress(context, author.faceUrl, 'face')),
    age: ageOf(publishedAt),
    datetime: new Date(publishedAt).toISOString(),
    warning: withEmoji(context, post.warning ?? '', emoji),
    opening,
    wholePath: wholeRoute && context.urls.path(wholeRoute),
    cover: pictureAddress(context, hasCover ? coverOf(stored) : '', 'post'),
    media: mediaView(context, post.attachments, isFolded ? '' : stored.html),
    link: link && { url: link, label: shortUrl(link) },
    poll: post.poll && pollView(context, post.poll, emoji),
    parent: citedView(context, stored.parent, post.parent?.url),
    quote: citedView(context, stored.quote, post.quote?.url),
  };
}
