import type { Context } from '../../../base/context.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import { type PrivateAnswer, privateAnswersTo } from '../../../core/answers/private-answers.js';
import { findNode, type Node } from '../../../core/conversations/nodes.js';
import { shownHtml } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { urlOf, valuesOf } from '../../../core/notes/properties.js';
import { remarksOf } from '../../../core/notes/remarks.js';
import { selectNotes } from '../../../core/notes/store.js';
import { addressKeys } from '../../../core/notes/threads.js';
import { isPublicMessage, messagesFrom } from '../../../core/responses/private-messages.js';
import { findDelivery } from '../../../protocols/activitypub/outgoing/deliveries.js';
import { withoutReplyContext } from '../../site/reply-context.js';
import { type Turn, theirTurn } from './turn.js';

const MAX_EARLIER = 6;

/** An answer is shown whole, and the note that began it all by its first words. */
export function noteTurn(context: Context, note: Note): Turn {
  const badge = note.state === 'public' ? undefined : { label: note.state };
  const [url, trouble] = [context.urls.path(permalinkRoute(note)), remarksOf(context, note).join(' ')];
  const html = note.postType === 'reply' ? shownHtml(withoutReplyContext(note), context.urls, 'elsewhere') : '';
  return { time: note.publishedAt, url, title: note.title, html, text: note.excerpt, badge, trouble };
}

function deliveryOf(
  context: Context,
  { id, inbox, deliveredAt, problem }: PrivateAnswer,
): Pick<Turn, 'badge' | 'trouble' | 'canRetry'> {
  if (deliveredAt !== null) return { badge: { label: 'delivered', tone: 'success' } };
  const job = findDelivery(context, 'Create', id, inbox);
  if (job?.state === 'held')
    return { badge: { label: 'held', tone: 'warning' }, trouble: 'It waits for your decision.' };
  if (job?.dueAt != null)
    return { badge: { label: 'under way', tone: 'warning' }, trouble: job.result, canRetry: job.result !== '' };
  return { badge: { label: 'not delivered', tone: 'error' }, trouble: problem, canRetry: true };
}

export function privateTurn(context: Context, answer: PrivateAnswer): Turn {
  const { id, writtenAt: time, handle, warning, html } = answer;
  return { time, handle, warning, html, answerId: id, ...deliveryOf(context, answer) };
}

function nodeAbove(context: Context, { note, response }: Node<Note>): Node<Note> | undefined {
  const address = response ? response.inReplyTo : urlOf(valuesOf(note.properties, 'in-reply-to')[0]);
  return (address ? findNode(context, address) : undefined) ?? (response && { note });
}

/** The nearest turns above a response, the oldest first. */
function earlierTurns(context: Context, address: string): Turn[] {
  const turns: Turn[] = [];
  let node = findNode(context, address);
  while (turns.length < MAX_EARLIER) {
    node = node && nodeAbove(context, node);
    if (!node) break;
    turns.unshift(node.response ? theirTurn(context, node.response) : noteTurn(context, node.note));
  }
  return turns;
}

/** The owner's notes that answer it already. */
function laterTurns(context: Context, { address }: Answerable): Turn[] {
  const clauses = `FROM notes WHERE state <> 'deleted' AND id IN
    (SELECT note_id FROM reply_addresses WHERE address IN (SELECT value FROM json_each(:keys))) ORDER BY id`;
  const notes = selectNotes(context.db, clauses, { keys: JSON.stringify(addressKeys(address)) });
  return notes.map((note) => noteTurn(context, note));
}

/** All that one account and the owner have said to each other in private. */
function privateExchange(context: Context, answered: Answerable): Turn[] {
  const { db } = context;
  const { id, account = '' } = answered.said;
  const messages = messagesFrom(db, account).filter((message) => !isPublicMessage(message) && !message.isReport);
  return [
    ...messages.map((message) => ({ ...theirTurn(context, message), isAnswered: message.id === id })),
    ...privateAnswersTo(db, account).map((answer) => privateTurn(context, answer)),
    ...laterTurns(context, answered),
  ].sort((one, other) => one.time - other.time);
}

/** The words that are being answered, among those before and after them. */
export function turnsAround(context: Context, answered: Answerable): Turn[] {
  if (answered.isPrivate) return privateExchange(context, answered);
  const own = { ...theirTurn(context, answered.said), url: answered.address, isAnswered: true };
  return [...earlierTurns(context, answered.address), own, ...laterTurns(context, answered)];
}
