import type { Context } from '../../base/context.js';
import { enqueue, findJob } from '../../base/jobs/store.js';
import type { ActivityEvent } from '../../core/activity/event.js';
import { listChannels } from './channels.js';
import { beginStream, readProgress, type Stream } from './stored/progress.js';
import { isChosen, KINDS } from './topics.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    notify: Stream;
  }
}

/** What comes together goes together, and what is taken back at once does not go. */
const SETTLE_MS = 3000;

export function jobKeyOf({ channel, topic }: Stream): string {
  return `${channel} ${topic}`;
}

/** The job finds out for itself what there is to tell, so one that waits already serves for any number of events. */
export function queueNotifications(context: Context, event: Pick<ActivityEvent, 'id' | 'kind'>): void {
  const { db } = context;
  const { topic, choice } = KINDS[event.kind];
  for (const { name } of isChosen(db, choice) ? listChannels(context) : []) {
    const stream = { channel: name, topic };
    const key = jobKeyOf(stream);
    if (findJob(db, 'notify', key)?.state === 'waiting') continue;
    beginStream(db, stream, event.id);
    const delayMs = Math.max(SETTLE_MS, readProgress(db, stream).quietUntil - Date.now());
    enqueue(db, { kind: 'notify', key, peer: name, payload: stream, delayMs });
  }
}
