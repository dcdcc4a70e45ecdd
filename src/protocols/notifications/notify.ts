import { hash } from 'node:crypto';
import type { Context } from '../../base/context.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { type Outcome, TryLater } from '../../base/jobs/job.js';
import { cancelRerun } from '../../base/jobs/store.js';
import { lastEventId } from '../../core/activity/store.js';
import { jobKeyOf } from './announce.js';
import { type Channel, findChannel } from './channels.js';
import { compose } from './compose.js';
import { gather } from './gather.js';
import type { Message } from './message.js';
import { send } from './send.js';
import { markTold, readProgress, type Stream, storePace } from './stored/progress.js';
import { storeResult } from './stored/results.js';
import { chosenKinds, nextPace } from './topics.js';

/** A try counts towards the pace however it ends, so that a flood does not hammer a channel that fails. */
function nextMessage(
  context: Context,
  channel: Channel,
  stream: Stream,
): { text: Omit<Message, 'url'>; upTo: number } | undefined {
  const { db, urls } = context;
  const progress = readProgress(db, stream);
  const gathered = gather(db, chosenKinds(db, stream.topic), progress.toldUpTo);
  const newest = gathered.lines[0]?.event;
  if (!newest) return undefined;
  storePace(db, stream, nextPace(stream.topic, progress, Date.now()));
  // An event since this job was claimed is in this message, and asked for a run before there was a pause.
  cancelRerun(db, 'notify', jobKeyOf(stream));
  const id = hash('sha256', `${urls.home} ${newest.id} ${newest.happenedAt}`).slice(0, 32);
  return { text: { id, ...compose(context, channel, gathered) }, upTo: lastEventId(db) };
}

/** Tells one channel what is new in one topic. What does not get through is part of its next message. */
export async function notify(context: Context, stream: Stream, signal: AbortSignal): Promise<Outcome> {
  const { db } = context;
  const channel = findChannel(context, stream.channel);
  if (!channel) return { state: 'skipped', result: 'Notifications no longer go there.' };
  const message = await db.write(() => nextMessage(context, channel, stream));
  if (!message) return { state: 'skipped', result: 'It has been told, read or withdrawn meanwhile.' };

  const trouble = await send(context, channel, message.text, signal);
  // A worker that is stopping has cut the connection itself.
  if (trouble) signal.throwIfAborted();
  await db.write(() => {
    storeResult(db, channel.name, trouble?.message ?? '');
    if (!trouble) markTold(db, stream, message.upTo);
  });
  if (trouble instanceof TryLater || trouble instanceof OutboundError) throw trouble;
  return trouble
    ? { state: 'failed', result: trouble.message }
    : { state: 'done', result: `Sent to ${channel.label}.` };
}
