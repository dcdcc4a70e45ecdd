import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import type { Outcome } from '../../../base/jobs/job.js';
import { enqueue } from '../../../base/jobs/store.js';
import { findMessage, setPublic, unsortedMessages } from '../../../core/responses/private-messages.js';
import { type Document, idOf, idsOf, isPublic } from '../vocabulary.js';

/** Few enough to leave room among the posts that wait to be fetched. */
const AT_A_TIME = 50;

/**
 * 1.1.0 filed public mentions with private messages, and only their servers can tell them apart. Each is asked for
 * once, and is private unless the answer says otherwise.
 */
export async function askAboutOldMessages(db: Db, delayMs: number): Promise<void> {
  if (unsortedMessages(db, 1).length === 0) return;
  await db.write(() => {
    for (const message of unsortedMessages(db, AT_A_TIME)) {
      const id = message.remoteId ?? '';
      setPublic(db, message, false);
      enqueue(db, { kind: 'fetch-post', key: id, peer: new URL(id).host, payload: { id, isOld: true }, delayMs });
    }
  });
}

export async function sortOldMessage({ db }: Context, post: Document | undefined): Promise<Outcome> {
  const message = post && isPublic(post) && findMessage(db, idsOf(post.attributedTo)[0] ?? '', idOf(post));
  if (!message) return { state: 'skipped', result: 'The message stays private.' };
  await db.write(() => setPublic(db, message, true));
  return { state: 'done', result: 'The message is a public mention.' };
}
