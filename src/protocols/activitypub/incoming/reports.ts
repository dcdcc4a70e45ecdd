import type { Context } from '../../../base/context.js';
import { escapeHtml } from '../../../base/text.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { cleanResponse } from '../../../core/responses/from-accounts.js';
import { recordMessage } from '../../../core/responses/private-messages.js';
import { idsOf, stringOf } from '../vocabulary.js';
import { type Arrival, type Effect, findOwnNote, requireRoom } from './arrival.js';
import { MAX_HTML_LENGTH, NO_WORDS, originOf } from './reading.js';

const MAX_NOTES = 10;

/** A `Flag` is meant for the moderators of a server, which here is the owner. Its reason is plain text. */
export function receiveFlag(context: Context, { id, activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  const ours = idsOf(activity.object).filter((each) => urls.routeOf(each) !== undefined);
  if (ours.length === 0) return undefined;
  const notes = ours.slice(0, MAX_NOTES + 1).flatMap((each) => findOwnNote(context, each) ?? []);
  const [first, ...others] = notes;
  const reason = (stringOf(activity.content) || stringOf(activity.summary)).slice(0, MAX_HTML_LENGTH);
  const links = others.map((note) => escapeHtml(permalinkUrl(urls, note))).map((url) => `<a href="${url}">${url}</a>`);
  const html = [escapeHtml(reason).replaceAll('\n', '<br>'), ...links].map((line) => `<p>${line}</p>`).join('');
  // A report has no page, so it leads to the server that sent it.
  const origin = originOf(sender, id, sender.url, sender.id);
  const report = cleanResponse({ ...origin, ...NO_WORDS, html, type: 'reply', target: urls.home });
  return () => {
    const noteId = (first && findNote(db, first.id)?.id) ?? null;
    if (report) requireRoom(recordMessage(db, noteId, { ...report, isReport: true }));
  };
}
