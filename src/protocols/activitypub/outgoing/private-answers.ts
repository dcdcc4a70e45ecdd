import { randomBytes } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import {
  findAnswerByForm,
  findPrivateAnswer,
  removePrivateAnswer,
  storePrivateAnswer,
} from '../../../core/answers/private-answers.js';
import { readHtml } from '../../../core/notes/reading/read.js';
import { previewNote } from '../../../core/notes/writing/publishing.js';
import { postUrl } from '../addresses.js';
import type { Addressee } from '../stored/posts.js';
import { newActivity, send } from './deliveries.js';
import { markupOf } from './markup.js';

/** Misskey cuts a post at 8,192 characters, and there is no page to link to for the rest. */
export const MAX_PRIVATE_LENGTH = 5000;

export interface NewPrivateAnswer {
  to: Pick<Addressee, 'id' | 'handle' | 'inbox'>;
  /** The id of their post. */
  parent: string;
  /** Markdown. */
  content: string;
  warning: string;
  /** Makes a repeat harmless: an answer with this key is sent once. */
  key: string;
}

async function markupFor(context: Context, content: string): Promise<string> {
  if ([...content].length > MAX_PRIVATE_LENGTH) {
    throw new InvalidInput('content', `A private answer can have ${MAX_PRIVATE_LENGTH} characters. Send it in parts.`);
  }
  const { html } = await previewNote(context, { properties: { content: [content] } });
  const { lines, media, isPartial } = readHtml(html);
  if (isPartial || media.length > 0 || lines.length === 0) {
    throw new InvalidInput('content', 'A private answer can hold only text and links: no picture, player or fold.');
  }
  return markupOf(lines, { urls: context.urls, mentions: [] });
}

/** Answers any post with a direct message to one account. Nobody else is told, whomever its text names. */
export async function answerPrivately(context: Context, input: NewPrivateAnswer): Promise<void> {
  const { db } = context;
  const { to, parent, warning, key } = input;
  const html = await markupFor(context, input.content);
  await db.write(() => {
    if (findAnswerByForm(db, key)) return;
    const id = randomBytes(16).toString('hex');
    const recipient = { account: to.id, handle: to.handle, inbox: to.inbox };
    storePrivateAnswer(db, { id, ...recipient, parent, writtenAt: Date.now(), warning, html }, key);
    send(context, id, { type: 'Create', answer: id }, [to.inbox]);
  });
}

/** For one that has not been delivered. */
export function sendAgain(context: Context, id: string): Promise<void> {
  return context.db.write(() => {
    const answer = findPrivateAnswer(context.db, id);
    if (answer?.deliveredAt === null) send(context, id, { type: 'Create', answer: id }, [answer.inbox]);
  });
}

/** Deletes an answer here, and asks its recipient's server to do the same. */
export function takeBack(context: Context, id: string): Promise<void> {
  const { db, urls } = context;
  return db.write(() => {
    const answer = findPrivateAnswer(db, id);
    if (!answer) return;
    removePrivateAnswer(db, id);
    const object = { id: postUrl(urls, id), type: 'Tombstone' };
    send(context, id, newActivity(context, 'Delete', { to: [answer.account], object }), [answer.inbox]);
  });
}
