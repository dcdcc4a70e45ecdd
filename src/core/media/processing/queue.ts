import type { Config } from '../../../base/config/config.js';
import type { Context } from '../../../base/context.js';
import { InvalidInput, TooLarge } from '../../../base/errors.js';
import { perWorker } from '../../../base/per-worker.js';
import { isAnotherWaiting, LOCK_POLL_MS, lockPhotos } from './locks.js';
import { PhotoProcess } from './photo-process.js';
import type { Answer, Input, Output, Request, TaskFailure, TaskName } from './tasks.js';

/** Starting the process takes longer than a small photo does, so it stays for the next one of an import. */
const IDLE_MS = 3000;

const DAMAGED = 'The photo is damaged or incomplete. Save it again and upload that.';
const CRASHED = 'The photo could not be read. It is damaged, or needs more memory than the server has. Scale it down.';

/** One photo at a time in this worker, and by the lock in all of them. */
class PhotoQueue {
  #last: Promise<unknown> = Promise.resolve();
  #process?: PhotoProcess;
  #idleWatch?: NodeJS.Timeout;

  constructor(private readonly config: Config) {}

  add(request: Request): Promise<Answer | undefined> {
    // The process may have been killed for no fault of this photo.
    const answer = this.#last.then(async () => (await this.#ask(request)) ?? this.#ask(request));
    this.#last = answer.catch(() => {});
    return answer;
  }

  async #ask(request: Request): Promise<Answer | undefined> {
    clearInterval(this.#idleWatch);
    if (this.#shouldGiveWay()) await this.#end();
    if (!this.#process?.isAlive) this.#process = await this.#start();
    const answer = await this.#process.ask(request);
    const idleUntil = performance.now() + IDLE_MS;
    this.#idleWatch = setInterval(() => {
      if (performance.now() > idleUntil || this.#shouldGiveWay()) void this.#end();
    }, 2 * LOCK_POLL_MS).unref();
    return answer;
  }

  async #start(): Promise<PhotoProcess> {
    const unlock = await lockPhotos(this.config);
    try {
      return new PhotoProcess(unlock);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  #shouldGiveWay(): boolean {
    try {
      return this.#process !== undefined && isAnotherWaiting(this.config);
    } catch {
      // Whatever is wrong with the lock is reported to the next photo, which has to take it anew.
      return true;
    }
  }

  async #end(): Promise<void> {
    clearInterval(this.#idleWatch);
    const process = this.#process;
    this.#process = undefined;
    await process?.end();
  }
}

const queueOf = perWorker(({ config }) => new PhotoQueue(config));

function errorOf({ kind, message, code }: TaskFailure): Error {
  if (kind === 'too-large') return new TooLarge('file', message);
  if (kind === 'system') return Object.assign(new Error(message), { code });
  return Object.assign(new InvalidInput('file', DAMAGED), { cause: message });
}

/** Has the photo process do a task. It rejects with `InvalidInput` if the fault is the photo's. */
export async function runPhotoTask<Name extends TaskName>(
  context: Context,
  name: Name,
  input: Input<Name>,
): Promise<Output<Name>> {
  const answer = await queueOf(context).add({ name, input } as Request);
  if (!answer) throw new InvalidInput('file', CRASHED);
  if ('failure' in answer) throw errorOf(answer.failure);
  return answer.output as Output<Name>;
}
