import type { Config } from '../config/config.js';
import type { Context } from '../context.js';
import { UserError } from '../errors.js';

/** Each kind of job, and what it needs to know. Whoever queues a kind adds it here with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Payloads {}

export type JobKind = keyof Payloads;

export const JOB_STATES = ['waiting', 'running', 'done', 'skipped', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

/** How a job ended, in a sentence for the owner. `skipped`: there turned out to be nothing to do. */
export interface Outcome {
  state: 'done' | 'skipped' | 'failed';
  result: string;
  /** For a job that polls: it then waits until this time, with all its tries ahead of it. */
  againAt?: number;
}

/** A job can run more than once, so this has to be safe to repeat. If it throws, the job is tried again. */
export type JobHandler<Kind extends JobKind> = (
  context: Context,
  payload: Payloads[Kind],
  signal: AbortSignal,
) => Promise<Outcome>;

/** For the owner: what a job is, the page that it is about, and the note on this side. */
export interface JobDescription {
  what: string;
  url: string;
  note?: string;
}

export interface JobDefinition<Kind extends JobKind> {
  /** The pause after each failed try. When they run out, the job has failed. */
  retryDelaysMs: readonly number[];
  /** How many may be under way in each worker. Default: `SLOTS_PER_KIND`. */
  slots?: number;
  /** How many each worker may start in a second, so that thousands at once leave time for readers. */
  perSecond?: number;
  /** Where this is false the jobs wait, and their handler is not loaded. */
  isEnabled?(config: Config): boolean;
  load(): Promise<JobHandler<Kind>>;
  describe(context: Context, payload: Payloads[Kind]): JobDescription;
}

export type JobTable = { [Kind in JobKind]: JobDefinition<Kind> };

/** The other server is in trouble for now, and may have said how long to stay away. */
export class TryLater extends UserError {
  constructor(
    message: string,
    readonly delayMs: number = 0,
  ) {
    super(message);
  }
}

/** The trouble is with the whole server, so its other jobs of this kind wait too, behind those of working servers. */
export class PeerUnavailable extends TryLater {}
