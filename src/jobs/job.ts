import type { Context } from '../context.js';
import { UserError } from '../errors.js';

/** Each kind of job, and what it needs to know. */
export interface Payloads {
  'send-webmention': { noteId: number; slug: string; target: string };
  'verify-webmention': { source: string; target: string };
  /** With no tag, the site's own feeds. */
  'ping-hub': { tag?: string };
}

export type JobKind = keyof Payloads;

export const JOB_STATES = ['waiting', 'running', 'done', 'skipped', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const PATIENT = [5 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, 24 * HOUR];

/** The pause after each failed try. When they run out, the job has failed. */
export const RETRY_DELAYS_MS: Record<JobKind, readonly number[]> = {
  'send-webmention': PATIENT,
  // Strangers cause these, so they do not get to hold a place in the queue for long.
  'verify-webmention': [5 * SECOND, 2 * MINUTE, 30 * MINUTE],
  'ping-hub': PATIENT,
};

export const JOB_KINDS = Object.keys(RETRY_DELAYS_MS) as JobKind[];

/** How a job ended, in a sentence for the owner. `skipped`: there turned out to be nothing to do. */
export interface Outcome {
  state: 'done' | 'skipped' | 'failed';
  result: string;
}

/** A job can run more than once, so this has to be safe to repeat. If it throws, the job is tried again. */
export type JobHandler<Kind extends JobKind> = (
  context: Context,
  payload: Payloads[Kind],
  signal: AbortSignal,
) => Promise<Outcome>;

export type JobHandlers = { [Kind in JobKind]: () => Promise<JobHandler<Kind>> };

/** The other server is in trouble for now, and may have said how long to stay away. */
export class TryLater extends UserError {
  constructor(
    message: string,
    readonly delayMs: number = 0,
  ) {
    super(message);
  }
}
