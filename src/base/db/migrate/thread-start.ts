import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf, UserError } from '../../errors.js';
import type { Applied, Run } from './apply.js';
import type { Notify, Waited } from './lock.js';

export type ThreadInput = Omit<Run, 'notify'>;

export type ThreadMessage =
  | { kind: 'waiting' }
  | { kind: 'log'; line: Parameters<Notify> }
  | { kind: 'done'; applied: Applied; waited: Waited }
  | { kind: 'refused'; reason: string };

/**
 * Applies what is pending in a thread, because SQLite blocks the one that it runs on. Resolves once the thread asks
 * for the lock. The caller holds the lock until then, so that the other workers do not each start a thread too.
 */
export async function startMigrationThread({ notify, ...input }: Run): Promise<{ finished: Promise<Applied> }> {
  const thread = new Worker(new URL('./thread.js', import.meta.url), { workerData: input });
  const finished = new Promise<Applied>((resolve, reject) => {
    let subject = 'The migration';
    const stopped = (why: string): void => reject(new UserError(`${subject} stopped before its end: ${why}.`));
    thread.on('message', (message: ThreadMessage) => {
      if (message.kind === 'log') {
        const [, facts] = message.line;
        if ('migration' in facts) subject = `The migration ${facts.migration}`;
        notify(...message.line);
      }
      if (message.kind === 'refused') reject(new UserError(message.reason));
      if (message.kind !== 'done') return;
      Object.assign(input.waited, message.waited);
      resolve(message.applied);
    });
    thread.on('error', (error) => stopped(messageOf(error)));
    thread.on('exit', () => stopped('a script exited, or waits for a promise that never settles'));
    // A script may have left a timer behind, or after a failed rollback an open connection.
  }).finally(() => thread.terminate());
  await Promise.race([finished, once(thread, 'message').catch(() => finished)]);
  return { finished };
}
