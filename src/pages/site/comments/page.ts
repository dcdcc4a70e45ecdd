import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import { escapeHtml, shorten } from '../../../base/text.js';
import type { Receipt } from '../../../core/comments/receive.js';
import type { TokenFault } from '../../../core/comments/signing.js';
import { type Mistake, readComment, type TypedComment } from '../../../core/comments/typed.js';
import { firstNoteOf } from '../../../core/conversations/ancestors.js';
import type { ShownNote } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { textOfHtml } from '../../../core/notes/reading/text.js';
import { commentRoute } from '../../../core/responses/comment-address.js';
import type { StoredResponse } from '../../../core/responses/response.js';
import { RESPONSE_LENGTHS } from '../../../core/responses/sanitize.js';
import type { SiteSettings } from '../../../core/settings/store.js';
import { type Phrase, wordsIn } from '../../../core/words/words.js';
import { lastingSettings } from '../frame.js';
import { sitePage } from '../layout.js';
import { mayLeadTo } from '../reply-context.js';

export type Refusal =
  Mistake | TokenFault | Exclude<Receipt, 'waits'> | 'commentParentGone' | 'commentsClosed' | 'commentFailed';

const FIELDS: Partial<Record<Refusal, keyof TypedComment>> = {
  commentEmpty: 'content',
  commentTooLong: 'content',
  commentNeedsName: 'name',
  commentOwnersName: 'name',
  commentBadAddress: 'url',
  commentRefusedAddress: 'url',
};

export interface Draft {
  /** Absent where readers cannot open it. */
  note?: ShownNote;
  parent?: StoredResponse;
  typed: TypedComment;
  /** With one, the page has a preview and can send. */
  token?: string;
  refusal?: Refusal;
}

/** What is being answered. A warning stands for the words that it folds. */
function quoteOf(site: SiteSettings, note: ShownNote, parent?: StoredResponse): { name: string; text: string } {
  if (!parent) return { name: site.author || site.name, text: note.title ?? note.excerpt };
  const text = parent.warning || textOfHtml(parent.html) || parent.title;
  const name = parent.authorName || wordsIn(site.language).text('someone');
  return { name, text: shorten(text, RESPONSE_LENGTHS.excerpt) };
}

function send(context: Context, reply: FastifyReply, view: string, title: Phrase, data: object): FastifyReply {
  const site = lastingSettings(context);
  const head = { title: wordsIn(site.language).text(title), stylesheet: 'comments.css' };
  const page = sitePage(context, site, view, head, data);
  return reply.type(page.type).send(page.body);
}

function backPath({ db, urls }: Context, note: ShownNote): string {
  const first = firstNoteOf(db, note);
  return urls.path(permalinkRoute(mayLeadTo(first, note) ? first : note));
}

/** The form on a page of its own, with all that was typed. No cache keeps it. */
export function sendDraft(context: Context, reply: FastifyReply, draft: Draft): FastifyReply {
  const { note, parent, typed, token, refusal } = draft;
  return send(context, reply, 'comment', 'writeComment', {
    ...draft,
    invalid: refusal && FIELDS[refusal],
    escapeHtml,
    limit: RESPONSE_LENGTHS.text,
    preview: token && !refusal && readComment(typed),
    quote: note && quoteOf(lastingSettings(context), note, parent),
    action: note && refusal !== 'commentsClosed' && context.urls.path(commentRoute(note)),
    back: note && backPath(context, note),
  });
}

export function sendThanks(context: Context, reply: FastifyReply, note: ShownNote): FastifyReply {
  return send(context, reply, 'comment-sent', 'thankYou', { back: backPath(context, note) });
}
