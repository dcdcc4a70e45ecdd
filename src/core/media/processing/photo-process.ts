import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Unlock } from '../../../base/db/file-lock.js';
import type { Answer, Request } from './tasks.js';

/** Far longer than the largest photo takes on a slow server. */
export const MAX_TASK_MS = 5 * 60_000;

/** A worker's end of one photo process. It does not keep the worker alive while it is idle. */
export class PhotoProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #onAnswer?: (answer?: Answer) => void;
  isAlive = true;

  /** `unlock` is called once the process has gone, and its memory with it. */
  constructor(unlock: Unlock) {
    this.#child = fork(fileURLToPath(new URL('./main.js', import.meta.url)), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child.on('message', (answer: Answer) => this.#onAnswer?.(answer));
    this.#ended = new Promise<void>((resolve) => {
      this.#child.on('exit', () => resolve()).on('error', () => this.#child.kill('SIGKILL') || resolve());
    }).then(() => {
      this.isAlive = false;
      unlock();
      this.#onAnswer?.();
    });
  }

  /** Undefined if the process died over it, or took too long. */
  async ask(request: Request): Promise<Answer | undefined> {
    const deadline = setTimeout(() => this.end(), MAX_TASK_MS);
    this.#child.ref();
    const answer = await new Promise<Answer | undefined>((resolve) => {
      this.#onAnswer = resolve;
      this.#child.send(request);
    });
    clearTimeout(deadline);
    this.#child.unref();
    this.#child.channel?.unref();
    return answer;
  }

  end(): Promise<void> {
    this.#child.ref();
    this.#child.kill('SIGKILL');
    return this.#ended;
  }
}
