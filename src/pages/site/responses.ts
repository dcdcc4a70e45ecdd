import type { Context } from '../../base/context.js';
import { renderView } from '../../base/http/serving/views.js';
import { escapeHtml } from '../../base/text.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { ownReplies } from '../../core/notes/threads.js';
import { isEmoji } from '../../core/responses/emoji.js';
import { withoutRepeats } from '../../core/responses/repeats.js';
import { domainOf, isReaction, type Response } from '../../core/responses/response.js';
import { approvedCounts, latestApproved } from '../../core/responses/store.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { type Words, wordsIn } from '../../core/words/words.js';
import { formatMoment } from './dates.js';

/** Of each type, the newest. The others are counted. */
export const MAX_SHOWN = 200;

/** The rows of names, in their order. */
const LEADS = { like: 'likedBy', emoji: 'reactions', repost: 'repostedBy', bookmark: 'bookmarkedBy' } as const;
const RSVP_VERBS = { yes: 'isGoing', no: 'isNotGoing', maybe: 'isUndecided', interested: 'isInterested' } as const;
const VERBS = {
  reply: 'replied',
  like: 'likedThis',
  repost: 'repostedThis',
  bookmark: 'bookmarkedThis',
  rsvp: 'answered',
  mention: 'mentionedThis',
} as const;

interface ResponseView extends Response {
  domain: string;
  verb: string;
  emoji: string;
  datetime: string;
  date: string;
  isOwn?: boolean;
}

/** The picture of a server's own emoji is on that server, so such a reaction shows without it. */
export function emojiOf({ reaction = '' }: Response): string {
  return isEmoji(reaction) ? reaction : '';
}

export function verbOf({ rsvp, type, isQuote }: Response, words: Words): string {
  if (isQuote) return words.text('quotedThis');
  return words.text(rsvp ? RSVP_VERBS[rsvp] : VERBS[type]);
}

function responseView(site: SiteSettings, response: Response, words: Words): ResponseView {
  const time = response.publishedAt ?? response.receivedAt;
  return {
    ...response,
    domain: domainOf(response.url),
    verb: verbOf(response, words),
    emoji: emojiOf(response),
    datetime: new Date(time).toISOString(),
    date: formatMoment(site, time),
  };
}

function ownReplyView({ urls }: Context, site: SiteSettings, note: ShownNote): ResponseView {
  const url = permalinkUrl(urls, note);
  const reply: Response = {
    type: 'reply',
    rsvp: null,
    authorName: site.author || site.name,
    authorUrl: urls.home,
    title: note.title ?? '',
    html: escapeHtml(note.excerpt),
    publishedAt: note.publishedAt,
    receivedAt: note.publishedAt,
    source: url,
    target: '',
    url,
  };
  return { ...responseView(site, reply, wordsIn(site.language)), isOwn: true };
}

/** A sender can claim any date, so it counts for the order only where it is not later than the arrival. */
function timeOf({ publishedAt, receivedAt }: Response): number {
  return Math.min(publishedAt ?? receivedAt, receivedAt);
}

/** The markup for a note's approved responses and the owner's own replies. It goes inside the note's h-entry. */
export function responsesHtml(context: Context, site: SiteSettings, noteId: number): string {
  const { db } = context;
  const words = wordsIn(site.language);
  const counts = approvedCounts(db, noteId);
  const views = [
    ...withoutRepeats(counts.flatMap(({ type }) => latestApproved(db, noteId, type, MAX_SHOWN))).map((m) =>
      responseView(site, m, words),
    ),
    ...ownReplies(db, noteId, MAX_SHOWN).map((note) => ownReplyView(context, site, note)),
  ]
    .reverse()
    .sort((one, other) => timeOf(one) - timeOf(other));
  if (views.length === 0) return '';

  const reactions = Object.entries(LEADS).map(([row, lead]) => ({
    lead,
    people: views.filter(({ type, reaction }) => (reaction ? 'emoji' : type) === row),
  }));
  return renderView('site/responses', {
    words,
    escapeHtml,
    reactions: reactions.filter(({ people }) => people.length > 0),
    comments: views.filter((view) => !isReaction(view)),
    unshown: counts.reduce((sum, { count }) => sum + Math.max(0, count - MAX_SHOWN), 0),
  });
}
