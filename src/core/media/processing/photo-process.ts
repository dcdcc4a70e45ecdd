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
      // Left to adapt, glibc keeps what one step has freed while the next asks for more.
      env: { ...process.env, MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '262144' },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child.on('message', (answer: Answer) => this.#onAnswer?.(answer));
    this.#ended = new Promise<string | undefined>((resolve) => {
      this.#child.on('exit', (code) => resolve(code === null ? undefined : `it exited with code ${code}`));
      this.#child.on('error', (error) => this.#child.kill('SIGKILL') || resolve(error.message));
    }).then((fault) => {
      this.isAlive = false;
      unlock();
      // A photo can only get it killed. Any other end is a fault of the installation.
      const message = `The photo process could not run: ${fault}`;
      this.#onAnswer?.(fault === undefined ? undefined : { failure: { kind: 'system', message, code: '' } });
    });
  }

  /** Undefined if the process was killed over it, or took too long. */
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
