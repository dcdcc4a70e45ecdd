import { randomUUID } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { enqueue, findJob, type ListedJob } from '../../../base/jobs/store.js';
import { actorUrl } from '../addresses.js';
import type { Follower } from '../stored/followers.js';
import type { Document } from '../vocabulary.js';

/**
 * What to send. A post, a private answer or the actor is read when it is sent, so that a late try never carries words that have since
 * been changed or withdrawn.
 */
export type Message =
  | { type: string; activity: Document }
  | { type: 'Create' | 'Update' | 'Like' | 'Announce'; post: string }
  | { type: 'Create'; answer: string }
  | { type: 'Update'; actor: true };

declare module '../../../base/jobs/job.js' {
  interface Payloads {
    'deliver-activity': Message & { inbox: string };
  }
}

/**
 * Queues a message once for each inbox. An inbox gets the messages about one `subject` in their order. Two of one type
 * that wait together become one.
 */
export function send({ db }: Context, subject: string, message: Message, inboxes: string[], delayMs = 0): void {
  // Such a message is whole, and its place among the others counts.
  const name = 'activity' in message ? String(message.activity.id) : `${message.type} ${subject}`;
  for (const inbox of new Set(inboxes)) {
    enqueue(db, {
      kind: 'deliver-activity',
      key: `${name} ${inbox}`,
      series: `${subject} ${inbox}`,
      peer: new URL(inbox).host,
      payload: { ...message, inbox },
      delayMs,
    });
  }
}

/** The job that `send` queued for a message that is not whole. Undefined once it has been pruned. */
export function findDelivery({ db }: Context, type: string, subject: string, inbox: string): ListedJob | undefined {
  return findJob(db, 'deliver-activity', `${type} ${subject} ${inbox}`);
}

/** An activity that exists only as a delivery. */
export function newActivity(
  { urls }: Context,
  type: string,
  properties: Document,
): { type: string; activity: Document } {
  const actor = actorUrl(urls);
  return { type, activity: { id: `${actor}#${type.toLowerCase()}/${randomUUID()}`, type, actor, ...properties } };
}

export function answerFollow(
  context: Context,
  type: 'Accept' | 'Reject',
  { id, inbox, followId }: Pick<Follower, 'id' | 'inbox' | 'followId'>,
): void {
  const object = { id: followId, type: 'Follow', actor: id, object: actorUrl(context.urls) };
  send(context, id, newActivity(context, type, { to: [id], object }), [inbox]);
}
