import type { Context } from '../../base/context.js';
import { anchorOf, type Node } from '../../core/conversations/nodes.js';
import type { Turn } from '../../core/conversations/thread.js';
import { shownHtml } from '../../core/notes/links.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { currentUrl } from '../../core/responses/comment-address.js';
import { domainOf, isComment, type Response, type StoredResponse } from '../../core/responses/response.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { type Words, wordsIn } from '../../core/words/words.js';
import { formatMoment } from './dates.js';
import { faceHtml } from './faces.js';
import { withoutReplyContext } from './reply-context.js';

/** Deeper turns stand in no further, so that they stay readable on a phone. */
const MAX_INDENT = 2;

const RSVP_VERBS = { yes: 'isGoing', no: 'isNotGoing', maybe: 'isUndecided', interested: 'isInterested' } as const;
const VERBS = {
  reply: 'replied',
  like: 'likedThis',
  repost: 'repostedThis',
  bookmark: 'bookmarkedThis',
  rsvp: 'answered',
  mention: 'mentionedThis',
} as const;

interface Speaker {
  name: string;
  url: string;
  face: string;
  isOwner: boolean;
}

export interface TurnView {
  anchor: string;
  indent: number;
  url: string;
  speaker: Speaker;
  verb: string;
  /** Empty for what was written on this site. */
  domain: string;
  datetime: string;
  date: string;
  /** What it answers. `label` is empty where that stands right above it. */
  parent?: { url: string; label: string };
  response?: StoredResponse;
  /** The whole of one of the owner's notes. */
  note?: { title: string | null; html: string };
}

function verbOf(response: Response, words: Words): string {
  const { rsvp, type, isQuote } = response;
  if (isComment(response)) return words.text('commented');
  if (isQuote) return words.text('quotedThis');
  return words.text(rsvp ? RSVP_VERBS[rsvp] : VERBS[type]);
}

function urlOf({ urls }: Context, { note, response }: Node): string {
  return response ? currentUrl(urls, note, response) : permalinkUrl(urls, note);
}

function nameOf(site: SiteSettings, { response }: Node): string {
  return response ? response.authorName : site.author || site.name;
}

function speakerOf(context: Context, site: SiteSettings, turn: Turn): Speaker {
  const [{ response }, name] = [turn, nameOf(site, turn)];
  if (response && !response.isOwn)
    return { name, url: response.authorUrl, face: faceHtml(context, response), isOwner: false };
  return { name, url: context.urls.home, face: faceHtml(context, { authorName: name }, site.avatar), isOwner: true };
}

/** `above` is the turn before it on the page. */
export function turnView(context: Context, site: SiteSettings, turn: Turn, above: Turn | undefined): TurnView {
  const { note, response, parent, depth } = turn;
  const words = wordsIn(site.language);
  const time = response ? (response.publishedAt ?? response.receivedAt) : note.publishedAt;
  return {
    anchor: anchorOf(turn),
    indent: Math.min(depth, MAX_INDENT),
    url: urlOf(context, turn),
    speaker: speakerOf(context, site, turn),
    verb: response ? verbOf(response, words) : words.text('replied'),
    domain: response && !isComment(response) ? domainOf(response.url) : '',
    datetime: new Date(time).toISOString(),
    date: formatMoment(site, time),
    parent: parent && {
      url: urlOf(context, parent),
      label: parent === above ? '' : nameOf(site, parent) || words.text('someone'),
    },
    response,
    note: response
      ? undefined
      : { title: note.title, html: shownHtml(withoutReplyContext(note), context.urls, 'list') },
  };
}
