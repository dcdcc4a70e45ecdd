import { listAt, textAt, valueAt } from '../service/json.js';
import { absentOn, requiredText } from '../service/requests.js';
import { READ_LIMITS } from '../service/service.js';
import type { BlueskyClient } from './client.js';

const DEPTH = 50;

interface Thread {
  post: unknown;
  /** Parents come before their replies. */
  replies: unknown[];
  isWhole: boolean;
}

function getThread(client: BlueskyClient, uri: string): Promise<unknown> {
  const parameters = { uri, depth: String(DEPTH), parentHeight: '0' };
  return client.query('app.bsky.feed.getPostThread', parameters, { maxBytes: READ_LIMITS.bytes });
}

/** A reply that is left out takes its own replies with it. */
function viewsUnder(view: unknown, isLeftOut: (uri: string) => boolean): unknown[] {
  return listAt(view, 'replies').flatMap((reply) => {
    const uri = textAt(reply, 'post.uri');
    return !uri || isLeftOut(uri) ? [] : [reply, ...viewsUnder(reply, isLeftOut)];
  });
}

/** Bluesky gives fewer levels than are asked for. At the last one, a post has a count of replies but no list. */
function isCutOff(view: unknown): boolean {
  return valueAt(view, 'replies') === undefined && Number(valueAt(view, 'post.replyCount')) > 0;
}

/** A post and all below it, without the replies that its author hid and those that belong elsewhere. */
export async function readThread(
  client: BlueskyClient,
  uri: string,
  isElsewhere: (uri: string) => boolean,
): Promise<Thread> {
  const json = await getThread(client, uri);
  requiredText(json, 'thread.post.uri');
  const hidden = new Set(
    ['threadgate', 'thread.post.threadgate'].flatMap((gate) => listAt(json, `${gate}.record.hiddenReplies`)),
  );
  const isLeftOut = (reply: string): boolean => hidden.has(reply) || isElsewhere(reply);
  const views = viewsUnder(valueAt(json, 'thread'), isLeftOut);
  let [branches, isWhole] = [0, true];
  // This also comes to the views that it adds.
  for (const view of views) {
    if (!isCutOff(view)) continue;
    const hasRoom = ++branches <= READ_LIMITS.branches && views.length < READ_LIMITS.replies;
    const branch = hasRoom && (await getThread(client, textAt(view, 'post.uri')).catch(absentOn(400)));
    isWhole &&= textAt(branch, 'thread.post.uri') !== '';
    views.push(...viewsUnder(valueAt(branch, 'thread'), isLeftOut));
  }
  return { post: valueAt(json, 'thread.post'), replies: views.map((view) => valueAt(view, 'post')), isWhole };
}
