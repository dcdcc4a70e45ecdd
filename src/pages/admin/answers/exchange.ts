import type { Context } from '../../../base/context.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import { type PrivateAnswer, privateAnswersTo } from '../../../core/answers/private-answers.js';
import { findNode, type Node } from '../../../core/conversations/nodes.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { urlOf, valuesOf } from '../../../core/notes/properties.js';
import { selectNotes } from '../../../core/notes/store.js';
import { addressKeys } from '../../../core/notes/threads.js';
import { isPublicMessage, messagesFrom } from '../../../core/responses/private-messages.js';
import { findDelivery } from '../../../protocols/activitypub/outgoing/deliveries.js';
import { type Turn, theirTurn } from './turn.js';

const MAX_EARLIER = 6;

function noteTurn({ urls }: Context, note: Note): Turn {
  const badge = note.state === 'public' ? undefined : { label: note.state };
  return { time: note.publishedAt, url: urls.path(permalinkRoute(note)), title: note.title, text: note.excerpt, badge };
}

function deliveryOf(context: Context, { id, inbox, deliveredAt, problem }: PrivateAnswer): Turn['badge'] {
  if (deliveredAt !== null) return { label: 'delivered', tone: 'success' };
  const job = findDelivery(context, 'Create', id, inbox);
  if (job?.state === 'held') return { label: 'held', tone: 'warning', reason: 'It waits for your decision.' };
  if (job?.dueAt != null) return { label: 'under way', tone: 'warning', reason: job.result };
  return { label: 'not delivered', tone: 'error', reason: problem };
}

export function privateTurn(context: Context, answer: PrivateAnswer): Turn {
  const { id, writtenAt: time, handle, warning, html } = answer;
  return { time, handle, warning, html, badge: deliveryOf(context, answer), answerId: id };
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
    turns.unshift(node.response ? theirTurn(node.response) : noteTurn(context, node.note));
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
    ...messages.map((message) => ({ ...theirTurn(message), isAnswered: message.id === id })),
    ...privateAnswersTo(db, account).map((answer) => privateTurn(context, answer)),
    ...laterTurns(context, answered),
  ].sort((one, other) => one.time - other.time);
}

/** The words that are being answered, among those before and after them. */
export function turnsAround(context: Context, answered: Answerable): Turn[] {
  if (answered.isPrivate) return privateExchange(context, answered);
  const own = { ...theirTurn(answered.said), url: answered.address, isAnswered: true };
  return [...earlierTurns(context, answered.address), own, ...laterTurns(context, answered)];
}
